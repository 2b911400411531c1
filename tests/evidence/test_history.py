"""An archive of months, built in turn."""

import csv
import datetime as dt
import io
import shutil

import pandas as pd
import pytest

import reporter
from reporter.results.history import KeyFigures
from tests.documents import render_page, report_text
from tests.evidence.bundles import build, command
from tests.projects import finding, random_prices

ENDS = [day.date() for day in pd.date_range("2025-08-31", "2025-12-31", freq="ME")]
ALONE = "methods = []"


def books(project, sizes=(1e6, 2e6, 3e6, 4e6, 5e6), **options):
    rows = [f"{day},fx,USD,{size}" for day, size in zip(ENDS, sizes, strict=True)]
    capital = [f"{day},{3e7 + at * 1e6},2e8" for at, day in enumerate(ENDS)]
    return project.write(
        positions="\n".join(["date,type,instrument,amount", *rows]),
        capital="\n".join(["date,total_capital,rwa", *capital]),
        prices=random_prices(400),
        **{"var": ALONE} | options,
    )


def month(project, day, **options):
    return build(project, str(day), as_of=day, **{"previous": "latest"} | options)


def printed(project):
    outcome = command("history", project.folder.parent / "out")
    assert outcome.exit_code == 0
    return list(csv.DictReader(io.StringIO(outcome.stdout))), outcome.stderr


def test_each_month_carries_the_earlier_ones_as_they_were_reported(project):
    bundles = [month(books(project), day) for day in ENDS]
    assert "the history begins here" in bundles[0].warnings[0]
    last = bundles[-1].results
    assert [(one.as_of, one.var, one.ratio_after, one.restated) for one in last.history] == [
        (one.results.as_of, one.results.risk().var, one.results.capital.ratio_after, None)
        for one in bundles[:-1]
    ]
    assert reporter.verify(bundles[-1].path, recompute=True)
    assert "Capital ratio, month by month" in render_page("board", last, "en")
    assert "In the reports since 31 August 2025" in report_text(last)
    rows, gaps = printed(project)
    assert [float(row["var"]) for row in rows] == [one.results.risk().var for one in bundles]
    assert gaps == ""


def test_a_month_whose_inputs_were_mended_is_marked_and_kept(project):
    first = month(books(project), ENDS[0]).results
    second = month(books(project, (2e6, 2e6, 3e6, 4e6, 5e6)), ENDS[1]).results
    (entry,) = second.history
    assert entry.var == first.risk().var
    assert (entry.restated.var, entry.restated.found_on) == (pytest.approx(2 * entry.var), ENDS[1])
    for report in ("supervisory", "board"):
        assert "The figures of 31 August 2025 are restated" in report_text(second, report)
    third = month(project, ENDS[2]).results
    assert third.history[0] == entry
    assert "are restated" not in report_text(third)
    assert [row["restated_on"] for row in printed(project)[0]] == [str(ENDS[1]), "", ""]


def test_a_report_built_against_its_own_date_restates_it(project):
    first = month(books(project), ENDS[0])
    again = month(books(project, [2e6] * 5), ENDS[0], previous=first.path, replace=True)
    (entry,) = month(project, ENDS[1]).results.history
    assert (entry.var, entry.restated.var) == (first.results.risk().var, again.results.risk().var)
    rows, warnings = printed(project)
    assert (rows[0]["revisions"], warnings) == ("1", "")


def test_another_level_is_no_restatement_and_no_trend(project):
    month(books(project), ENDS[0])
    month(project, ENDS[1])
    results = month(books(project, var=f"{ALONE}\nconfidence = 0.95"), ENDS[2]).results
    assert [one.restated for one in results.history] == [None, None]
    assert "10 days, month by month" not in report_text(results, "board")


def test_two_years_are_kept(project):
    first = month(books(project), ENDS[0])
    days = pd.date_range(end="2025-07-31", periods=30, freq="ME")
    figures = {"approach": "standardised", "minimum": 0.08, "confidence": 0.99, "horizon": 10}
    old = [KeyFigures(as_of=day.date(), breaches=0, warnings=0, **figures) for day in days]
    path = project.put("old.json", first.results.model_copy(update={"history": old}).to_json())
    history = project.compute(as_of=ENDS[1], previous=path).history
    assert (len(history), history[0].as_of) == (24, dt.date(2023, 9, 30))


def test_an_archives_gaps_are_named(project):
    bundles = [month(books(project), day) for day in (*ENDS[:2], ENDS[3])]
    assert "that of 2025-09-30 is used" in bundles[-1].warnings[0]
    shutil.rmtree(bundles[0].path)
    rows, gaps = printed(project)
    assert [bool(row["bundle"]) for row in rows] == [False, True, True]
    assert "2025-08: the bundle is missing" in gaps
    assert "2025-10: there is no report" in gaps


def test_latest_passes_over_other_banks_and_revisions_and_refuses_a_doubt(project):
    month(books(project), ENDS[0])
    kept = month(books(project, [2e6] * 5), ENDS[0], replace=True).results
    build(books(project, name="Other Bank"), "other", as_of=ENDS[1])
    assert month(books(project, [2e6] * 5), ENDS[2]).results.history[0].var == kept.risk().var
    build(books(project), "draft", as_of=ENDS[2])
    with pytest.raises(reporter.InputError, match="are both of 2025-10-31"):
        month(project, ENDS[3])


def test_a_restatement_that_uncovers_a_breach_is_one(project):
    limit = '[[limits]]\nmeasure = "position"\nlimit = 2e7'
    month(books(project, more=limit), ENDS[1])
    results = month(books(project, (1e6, 9e7, 1e6, 1e6, 1e6), more=limit), ENDS[2]).results
    assert finding(results, "restated").severity == "breach"
    assert "a breach that was not reported" in report_text(results)


def test_files_that_are_moved_away_restate_nothing(project):
    model = '[capital]\napproach = "internal_model"'
    month(books(project, more=model), ENDS[2])
    rows = (project.folder / "positions.csv").read_text().split("\n")
    project.put("positions.csv", "\n".join([rows[0], *rows[3:]]))
    assert month(project, ENDS[3]).results.history[0].restated is None


def test_a_month_that_is_replaced_after_the_next_was_built_is_marked(project):
    first = month(books(project), ENDS[0]).results
    month(project, ENDS[1])
    again = month(books(project, (2e6, 2e6, 3e6, 4e6, 5e6)), ENDS[0], replace=True).results
    assert "2025-08-31 has been replaced" in month(project, ENDS[2]).warnings[0]
    row = printed(project)[0][0]
    assert (float(row["var"]), float(row["restated_var"])) == (first.risk().var, again.risk().var)
