"""Dropping files, and the questions on them."""

import datetime as dt
import shutil
import tomllib

import pytest

import reporter
from reporter.app.recognition import likely_kinds
from reporter.app.settings_file import SettingsFile
from reporter.load.files import File
from tests.app.pages import CAPITAL, Visitor, daily_position, workbook
from tests.evidence.bundles import command
from tests.projects import DEMO, END, ROOT, random_prices, snapshot

READY = "Build the reports"
PRICES = random_prices(260).stack().rename_axis(["date", "instrument"]).to_frame("price")


@pytest.fixture
def visitor(tmp_path):
    return Visitor(tmp_path / "bank").start()


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("demo/positions.csv", ["positions"]),
        ("demo/banking_book.csv", ["banking_book"]),
        ("demo/pnl.csv", ["pnl"]),
        ("demo/simulated_curves.csv", ["rates"]),
        ("demo/ecb_rates.csv", ["positions", "prices"]),
        ("sheets/capital.xlsx", ["capital"]),
        ("sheets/depositary.xlsx", ["positions"]),
        ("sheets/gap.xlsx", ["banking_book"]),
    ],
)
def test_what_a_file_is(name, kinds):
    assert likely_kinds(File(name, (ROOT / "inputs" / name).read_bytes())) == kinds


@pytest.mark.parametrize(
    ("text", "question", "answer", "usd"),
    [
        (
            "date,type,instrument,amount,book\n{},fx,USD,5,Eigen",
            "does “Eigen” mean",
            "Trading book",
            5,
        ),
        ("date;type;instrument;amount\n{};fx;USD;1,500", "the decimal mark", "A comma", 1.5),
        ("date,type,instrument,Menge\n{},fx,USD,5", "column holds “Amount”", "Menge", 5),
        (
            "date,type,instrument,amount,x\n{},fx,USD,5,-1",
            "the column “x” hold",
            "Pass over “x”",
            5,
        ),
    ],
)
def test_a_question_is_asked_once(visitor, text, question, answer, usd):
    visitor.drop(prices__csv=PRICES, november__csv=text.format("2025-12-30"))
    if (visitor.folder / "inbox/november.csv").exists():
        visitor.post("inbox", name="inbox/november.csv", **{"as": "positions"})
    assert question in visitor.get().text
    assert READY in visitor.choose(answer)
    assert READY in visitor.drop(december__csv=text.format(END))
    (summary,) = reporter.api.check(visitor.folder, formats=["json"])
    assert (str(summary.as_of), summary.positions[0].amount) == (END, usd)


def test_a_new_month_of_a_single_file_replaces_the_old_and_does_not_add(project):
    project.write(positions=snapshot("2025-12-30", USD=5), more="# Our comment")
    visitor = Visitor(project.folder)
    visitor.drop(next__csv=snapshot(USD=7))
    assert project.compute().positions[0].amount == 7
    assert "# Our comment" in visitor.settings


def test_another_layout_beside_the_positions_is_asked_about(visitor):
    visitor.drop(a__csv=snapshot(USD=5), prices__csv=PRICES)
    text = visitor.drop(b__xlsx=daily_position("2025-12"))
    assert ("What is “b.xlsx”?" in text, READY in text) == (True, False)
    assert "A further part" in visitor.get("inbox?name=inbox/b.xlsx").text
    assert READY in visitor.post("set-aside", name="inbox/b.xlsx").text


def test_a_missing_date_goes_into_the_files_name(visitor):
    visitor.drop(book__csv="type,instrument,amount\nfx,USD,5", prices__csv=PRICES)
    visitor.post("inbox", name="inbox/book.csv", **{"as": "positions"})
    text = visitor.get().text
    question = text.partition('name="question" value="')[2][:12]
    assert READY in visitor.post("answer", question=question, answer=0, typed=END).text
    assert [path.name for path in (visitor.folder / "positions").iterdir()] == [f"{END} book.csv"]


def test_a_fault_stands_on_its_cell(visitor):
    visitor.drop(book__csv=snapshot(USD=5, EUR="five"))
    assert '<td class="at-fault">five' in visitor.get("source/positions/0").text


def test_the_blank_example_takes_files_and_keeps_its_comments(tmp_path):
    command("init", tmp_path, "--example", "blank")
    visitor = Visitor(tmp_path)
    comments = [line for line in visitor.settings.splitlines() if line.startswith("#")]
    text = visitor.drop(a__csv=snapshot(USD=5), b__csv=PRICES, c__xlsx=CAPITAL)
    assert (READY in text, "Capital after a devaluation" in text) == (True, True)
    assert [line for line in visitor.settings.splitlines() if line.startswith("#")] == comments


@pytest.mark.parametrize("source", [DEMO, ROOT / "inputs/sheets"])
def test_every_form_of_the_settings_can_be_edited(tmp_path, source):
    shutil.copy(source / "report.toml", tmp_path)
    settings, old = SettingsFile(tmp_path), (tmp_path / "report.toml").read_text()
    for kind in ("positions", "prices", "capital", "pnl", "sensitivities"):
        settings.add_source(kind, "new")
        settings.set_in_source(kind, 0, ["words", "book", 'H"T.M'], "banking")
    settings.explain({"finding": "a"}, {"text": "One\ntwo"})
    settings.set("board", "commentary", "Ours")
    settings.save()
    new = (tmp_path / "report.toml").read_text()
    read = tomllib.loads(new)
    assert read["inputs"]["prices"][0]["words"] == {"book": {'H"T.M': "banking"}}
    assert (read["inputs"]["prices"][0]["cross"], read["gap"]) == (
        {"USD": 1.7},
        tomllib.loads(old)["gap"],
    )
    assert read["explanations"] == [{"finding": "a", "text": "One\ntwo"}]
    assert all(line in new for line in old.splitlines() if line.strip().startswith("#"))


def test_capital_of_a_month_end_on_a_weekend_is_not_lost(visitor):
    capital = "date,total_capital,rwa\n2025-11-30,3e7,2e8"
    prices = random_prices().stack().rename_axis(["date", "instrument"]).to_frame("price")
    text = visitor.drop(a__csv=snapshot("2025-11-28", USD=5), b__csv=prices, c__csv=capital)
    assert 'name="as_of" value="2025-11-30"' in text


def amounts(visitor, day):
    (summary,) = reporter.api.check(
        visitor.folder, formats=["json"], as_of=dt.date.fromisoformat(day)
    )
    return [one.amount for one in summary.positions]


def test_next_months_file_of_the_same_name_keeps_the_month_before(visitor):
    visitor.drop(prices__csv=PRICES, export__csv=snapshot("2025-12-30", USD=5))
    visitor.drop(export__csv=snapshot(USD=7))
    assert (amounts(visitor, "2025-12-30"), amounts(visitor, END)) == ([5], [7])


def test_a_corrected_file_can_take_the_place_of_its_twin(visitor):
    visitor.drop(prices__csv=PRICES, first__csv=snapshot(USD=5))
    visitor.drop(corrected__csv=snapshot(USD=7))
    assert (
        "“first.csv” is for the same dates." in visitor.get("inbox?name=inbox/corrected.csv").text
    )
    visitor.post("inbox", name="inbox/corrected.csv", replace="1", **{"as": "positions 0"})
    assert amounts(visitor, END) == [7]


def test_the_archive_says_when_the_inputs_have_moved_on(visitor):
    visitor.drop(prices__csv=PRICES, month__csv=snapshot(USD=5))
    reporter.build(visitor.folder, out=visitor.folder / "outputs" / END, formats=["json"])
    assert "Build again" not in visitor.get("archive").text
    visitor.drop(month__csv=snapshot(USD=7))
    assert "Build again" in visitor.get("archive").text
    assert "Build again" in visitor.get(f"bundle?name={END}").text


def month(day, title="in thousands of units of each currency", size="Nominal"):
    return workbook(
        {
            "FX": [[title], ["Date", "Currency", "Net position"], [day, "USD", 5]],
            "Bonds": [
                ["Date", "ISIN", "Book", "Currency", "Coupon", "Maturity", size],
                [day, "AZ0000000001", "banking", "AZN", 5, "2030-01-01", 1000],
            ],
        }
    )


@pytest.mark.parametrize(
    ("second", "codes"),
    [({}, set()), ({"title": ""}, {"scales_differ"}), ({"size": "Nm."}, {"sheet_not_read"})],
)
def test_a_month_that_lost_its_scale_or_a_heading_is_warned_of(visitor, second, codes):
    visitor.drop(prices__csv=PRICES, a__xlsx=month("2025-12-30"))
    (visitor.folder / "positions/b.xlsx").write_bytes(month(END, **second))
    (summary,) = reporter.api.check(visitor.folder, formats=["json"])
    assert {one.code for one in summary.findings} & {"scales_differ", "sheet_not_read"} == codes
