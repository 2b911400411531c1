"""One input from many files: each source's snapshot holds until that source's next."""

import openpyxl
import pytest

import reporter
from tests.documents import report_text
from tests.evidence.bundles import build, command
from tests.load.books.test_book_slips import CAPITAL, bank
from tests.projects import END, finding, random_prices, snapshot

PRICES = random_prices(names=("USD", "EUR", "ACME"))


def with_sources(project, sources, **options):
    project.write(prices=PRICES, **options)
    text = project.config.read_text().replace("{ path = 'positions.csv' }", sources)
    project.put("report.toml", text)
    return project


def test_month_end_shares_hold_between_the_daily_currencies(project):
    for day in ("2025-11-28", "2025-12-30", END):
        project.put(f"daily/fx {day}.csv", "Currency,Net position\nUSD,1000\n")
    project.put("shares.csv", "date,ticker,value,IFRS\n2025-11-28,ACME,5000,HFT\n")
    sources = '["daily", { path = "shares.csv", defaults = { type = "equity" } }]'
    results = with_sources(project, sources).compute()
    held = {position.instrument: position.amount for position in results.positions}
    assert held == pytest.approx({"USD": 1000, "ACME": 5000 / PRICES["ACME"]["2025-11-28"]})
    assert [source.files for source in results.sources[:2]] == [3, 1]
    assert finding(results, "type_vanished") is None
    assert finding(results, "stale_positions").details == {"date": "2025-11-28"}
    assert reporter.verify(build(project).path, recompute=True)


def test_a_source_that_begins_late_is_told_of(project):
    project.put("fx.csv", snapshot("2025-11-28", USD=1))
    project.put("shares.csv", snapshot(ACME=1))
    text = report_text(with_sources(project, '["fx.csv", "shares.csv"]').compute())
    assert "Nothing of shares.csv counts before 31 December 2025" in text


def test_a_fault_names_its_own_file(project):
    project.put("daily/a.csv", snapshot("2025-12-30", USD=1))
    project.put("daily/b.csv", snapshot(GBP=1))
    assert with_sources(project, '"daily/*.csv"').fault().file == "daily/b.csv"


def test_each_bank_of_a_sector_keeps_its_sources_apart(project):
    head = "date,bank,type,instrument,amount\n"
    project.put("fx.csv", f"{head}2025-11-28,A,fx,USD,5\n{END},A,fx,USD,7\n{END},B,fx,USD,1")
    project.put("shares.csv", f"{head}2025-11-28,A,equity,ACME,9")
    built = build(with_sources(project, '["fx.csv", "shares.csv"]'))
    held = reporter.load_results(built.path / "banks" / "a").positions
    assert [position.amount for position in held] == [7, 9]
    assert reporter.verify(built.path, recompute=True)


@pytest.mark.parametrize(("again", "fault"), [("1e7", None), ("2e7", "repeated_day")])
def test_monthly_statements_may_repeat_a_date_alike(project, again, fault):
    project.put("capital/1.csv", "date,total_capital,rwa\n2025-11-30,1e7,5e7")
    project.put("capital/2.csv", f"date,total_capital,rwa\n2025-11-30,{again},5e7\n{END},3e7,5e7")
    project.write(capital=project.folder / "capital")
    assert (
        project.fault().code == fault if fault else project.compute().capital.total_capital == 3e7
    )


def test_rows_that_the_settings_leave_out_are_a_finding(project):
    project.write(
        positions=snapshot(USD=1e6) + f"{END},Cash,Till,5",
        options={"positions": 'words = { type = { Cash = "ignore" } }'},
    )
    assert finding(project.compute(), "rows_ignored").details == {"rows": [3]}


def test_check_shows_capital_and_sizes_that_do_not_fit(project):
    project.write(capital=f"date,total_capital,tier1,rwa\n{END},9000,8000,50000")
    said = command("check", project.config).stdout.replace("\xa0", " ")
    assert "Capital of 31 December 2025: AZN 9,000" in said
    assert "The sizes of two inputs do not fit each other" in said


def test_a_files_own_equivalents_are_held_against_the_market(project):
    project.write(positions=f"date,currency,position,equivalent\n{END},USD,1e6,9e9")
    assert finding(project.compute(), "equivalent_differs").details == {"names": ["USD"]}


def test_a_row_wholly_of_errors_is_a_fault(project):
    book = openpyxl.Workbook()
    for row in (["date", "type", "instrument", "amount"], [END, "fx", "USD", 5], ["#REF!"] * 4):
        book.active.append(row)
    book.save(project.put("book.xlsx", b""))
    assert {
        fault.row for fault in project.write(positions=project.folder / "book.xlsx").faults()
    } == {3}


def test_a_wide_bucket_is_spread_evenly_over_time(project):
    wide = bank(project, f"{END},AZN,1-5Y,8e6,0\n").compute().repricing
    parts = {"1.5Y": 1e6, "2Y": 1e6, "3Y": 2e6, "4Y": 2e6, "5Y": 2e6}
    rows = "".join(f"{END},AZN,{name},{amount},0\n" for name, amount in parts.items())
    assert wide == bank(project, rows).compute().repricing


def test_an_open_bucket_is_tried_at_both_ends(project):
    def results(**settings):
        return bank(project, f"{END},AZN,>5Y,7e6,0\n", capital=CAPITAL, **settings).compute()

    assert results().repricing.outlier is None
    assert "by the mean maturity of the last bucket" in report_text(results())
    nearest = '[gap]\nopen_bucket_years = 5.5\namounts = "cash_flows"'
    assert results(more=nearest).repricing.outlier is False
    assert results(more="[gap]\nopen_bucket_years = 20").repricing.outlier is True


def test_buckets_may_not_overlap(project):
    assert (
        bank(project, f"{END},AZN,1-5Y,1,0\n{END},AZN,3Y,1,0\n").fault().code
        == "overlapping_buckets"
    )
