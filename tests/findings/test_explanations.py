import pandas as pd
import pytest

from tests.documents import report_text
from tests.evidence.bundles import TWO_BANKS, build, command
from tests.projects import END, finding, random_prices, snapshot

WORDS = "Checked <b>twice</b> & {{ 7*7 }}"


def jumping(*days_back):
    prices = random_prices()
    for back in days_back:
        prices.loc[prices.index[-back] :, "USD"] *= 1.15
    return prices


def explanation(keys='finding = "large_move"\nsubject = "usd"', until="2026-06-30", table=""):
    return f"[[{table}explanations]]\n{keys}\ntext = '{WORDS}'\nuntil = {until}\n"


def main_text_and_annexes(results):
    main, _, annexes = report_text(results).rpartition("\nReferences\n")
    return main, annexes


def test_an_explained_warning_on_the_data_moves_to_the_annex(project, tmp_path):
    results = project.write(prices=jumping(30), more=explanation()).compute()
    main, annexes = main_text_and_annexes(results)
    assert finding(results, "large_move").severity == "warning"
    assert "USD moved sharply" not in main
    assert "one warning on the data, which the bank has explained" in main
    assert f"The bank’s explanation: {WORDS}" in annexes
    assert "USD moved sharply" not in report_text(results, "board")
    options = "--format", "json", "--fail-on", "warning", "--out", tmp_path / "b"
    assert "large_move" not in command("build", project.config, *options).stderr


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (explanation(until="2025-12-30"), "It lapsed on 30 December 2025"),
        (explanation('finding = "large_move"\nsubject = "EUR"'), "no such finding"),
    ],
)
def test_one_that_has_lapsed_or_is_of_another_subject_moves_nothing(project, given, words):
    main, annexes = main_text_and_annexes(project.write(prices=jumping(30), more=given).compute())
    assert ("USD moved sharply" in main, WORDS in main, words in annexes) == (True, False, True)


def test_words_without_the_subject_hide_nothing(project):
    project.write(prices=jumping(30), more=explanation('finding = "large_move"'))
    main, _ = main_text_and_annexes(project.compute())
    assert ("USD moved sharply" in main, WORDS in main) == (True, True)


def test_a_later_jump_is_not_covered_by_the_old_words(project):
    project.write(
        positions=snapshot("2025-09-30", USD=1e6), prices=jumping(90, 30), more=explanation()
    )
    states = [
        build(project, day, as_of=pd.Timestamp(day), previous="latest")
        .results.explanations[0]
        .state
        for day in ("2025-09-30", "2025-10-31", "2025-11-28", END)
    ]
    assert states == ["applies", "applies", "overtaken", "overtaken"]


def test_a_breach_never_moves(project):
    given = explanation('finding = "limit_breached"\nsubject = "own_var"')
    results = project.write(more=f'[[limits]]\nmeasure = "var"\nlimit = 1\n{given}').compute()
    assert (
        f"report the breach. The bank’s explanation: {WORDS}" in main_text_and_annexes(results)[0]
    )
    assert WORDS in report_text(results, "board")


def test_an_exception_has_its_words_beside_it(project):
    day = project.write().compute().backtest().exception_days[0].date
    main, _ = main_text_and_annexes(project.write(more=explanation(f"exception = {day}")).compute())
    (row,) = (line for line in main.splitlines() if WORDS in line)
    assert row.startswith(f"| {day.day} {day:%b}")


def test_a_mistyped_code_is_refused(project):
    fault = project.write(more=explanation('finding = "large_moves"')).fault()
    assert (fault.value, "large_move" in fault.remedy) == ("large_moves", True)


def test_in_a_sector_a_banks_words_stay_its_own(project):
    project.write(positions=TWO_BANKS, prices=jumping(30), more=explanation(table="banks.Alfa."))
    bundle = build(project).path
    said = {
        path.parent.name: b"twice" in path.read_bytes()
        for path in bundle.glob("banks/*/results.json")
    }
    assert sorted(said.values()) == [False, True]
    assert said["alfa"]
