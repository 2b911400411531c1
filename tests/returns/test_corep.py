import csv
import datetime as dt
import io
import subprocess
import sys
import zipfile

import pytest

import reporter
from reporter.evidence.tie_outs import tie_out
from reporter.results import Results
from tests.documents import report_text
from tests.evidence.bundles import build
from tests.filers import (
    BASEL_FX,
    CURRENCIES,
    DEALS,
    FILER,
    GOODS,
    LEI,
    SECURITIES,
    bond,
    filer,
    fx,
    share,
)
from tests.projects import finding, shared

MODEL = '[capital]\napproach = "internal_model"'
HOLDING_DERIVATIVES = FILER.replace('"securities"', '"securities", "derivatives"')
BANKS = {
    "currencies": (BASEL_FX, {}),
    "securities": ([*CURRENCIES, *SECURITIES, *GOODS], {}),
    "derivatives": ([*CURRENCIES, *SECURITIES, *GOODS, *DEALS], {}),
    "rows that hold them": (
        [fx("EUR", 4e9, 4e9, off_balance_assets=2e7), *CURRENCIES[1:], DEALS[0]],
        {"bank": HOLDING_DERIVATIVES},
    ),
    "under the waiver": ([CURRENCIES[0], CURRENCIES[2]], {}),
    "internal model": ([*CURRENCIES, *SECURITIES], {"more": MODEL}),
}


def package(bundle):
    (path,) = (bundle.path / "returns").glob("*.zip")
    return path


def facts(path):
    with zipfile.ZipFile(path) as archive:
        tables = (archive.read(name).decode() for name in archive.namelist() if "/c_" in name)
        return {
            row["datapoint"]: row["factValue"]
            for text in tables
            for row in csv.DictReader(io.StringIO(text))
        }


def cells(results, template, sheet=""):
    own = (
        one for one in results.returns.corep.cells if (one.template, one.sheet) == (template, sheet)
    )
    return {(int(one.row), int(one.column)): one for one in own}


@pytest.mark.parametrize("name", BANKS)
def test_a_filing_passes_the_ebas_rules(project, name):
    rows, settings = BANKS[name]
    bundle = build(filer(project, *rows, **settings))
    command = [sys.executable, shared("tools/corep-check"), package(bundle)]
    checked = subprocess.run(command, capture_output=True, text=True, check=False)
    assert checked.stdout.startswith("PASS"), checked.stdout + checked.stderr
    assert {one.reason for one in bundle.results.returns.corep.empty} <= {"not_split"}
    weighted = 12.5 * bundle.results.capital.charge
    assert float(facts(package(bundle))["dp3295934"]) == pytest.approx(weighted, abs=0.01)


def test_basels_example_gives_the_sample_filing_with_the_same_bytes_each_time(project):
    (sample,) = shared("data/eba").glob("*.zip")
    first, second = (package(build(filer(project, *BASEL_FX), name)) for name in "ab")
    assert facts(first) == facts(sample)
    assert first.name[:-21] == sample.name[:-21]
    assert first.read_bytes() == second.read_bytes()


def test_each_cell_is_traced_to_its_positions(project):
    results = filer(project, *BANKS["derivatives"][0]).compute()
    for cell in results.returns.corep.cells:
        assert cell.derived or sum(cell.parts.values()) == pytest.approx(cell.value)
    debt, shares = cells(results, "C_18.00", "0002"), cells(results, "C_21.00", "0044")
    value = next(one.value for one in results.positions if one.instrument == "Bank 2029")
    gross_and_net = [debt[300, column].parts["Bank 2029"] for column in (10, 20, 30, 60)]
    assert gross_and_net == pytest.approx([value * 4 / 3, value / 3, value, 0.016 * value])
    assert "Swap" in debt[12, 10].parts
    assert shares[50, 30].parts == pytest.approx({"ACME": 6e6, "Share future": -1e6})
    others = cells(results, "C_22.00")
    assert [others[470, column].value for column in (20, 30, 40, 50)] == pytest.approx(
        [11e6, 6e6, 8e6, 3e6]
    )
    assert cells(results, "C_23.00")[60, 10].parts == pytest.approx({"OIL": 5e6})


@pytest.mark.parametrize(
    ("rows", "bank", "reason", "empty", "words"),
    [
        (
            [CURRENCIES[0], {"type": "fx", "instrument": "USD", "amount": 5e7}],
            FILER,
            "net_only",
            ("C_22.00", "0380", "0020"),
            "needs gross positions in USD",
        ),
        (
            [CURRENCIES[0], share("GAMMA", 1e6, "US", currency="USD")],
            FILER,
            "not_stated",
            ("C_22.00", "0380", "0020"),
            "in USD, and none are given",
        ),
        (CURRENCIES[1:], FILER, "own_currency", ("C_22.00", "0100", "0020"), "liabilities in EUR"),
        (
            [*CURRENCIES, DEALS[0]],
            HOLDING_DERIVATIVES,
            "derivatives_not_apart",
            ("C_22.00", "0120", "0020"),
            "derivatives in EUR apart",
        ),
        (
            [GOODS[0] | {"frtb_bucket": None}],
            FILER,
            "commodity_class",
            ("C_23.00", "0050", "0010"),
            "OIL",
        ),
    ],
)
def test_what_the_inputs_cannot_fill_is_empty_and_named(project, rows, bank, reason, empty, words):
    bundle = build(filer(project, *rows, bank=bank))
    corep = bundle.results.returns.corep
    assert {(one.template, one.row, one.column): one.reason for one in corep.empty}[empty] == reason
    assert empty not in {(one.template, one.row, one.column) for one in corep.cells}
    assert any(words in text for text in bundle.warnings)
    assert words in report_text(bundle.results)


def test_a_filing_says_if_its_positions_are_older_or_its_waiver_untested(project):
    rows = [row | {"date": dt.date(2026, 9, 24)} for row in CURRENCIES]
    bundle = build(filer(project, *rows, capital=None, top="as_of = 2026-09-30"))
    said = " ".join(bundle.warnings).replace("\u00a0", " ")
    assert "They are of 24 September 2026" in said
    assert "currency charge may not be due" in said


def test_a_sector_that_may_mean_a_fund_is_not_guessed(project):
    fault = filer(project, share("ACME", 1e6, "DE", sector="Tracker")).fault()
    assert (fault.code, fault.value) == ("unknown_sector", "Tracker")


def test_the_returns_are_made_by_default_only_for_a_bank_that_files(project):
    def made(name, bank, **options):
        bundle = build(filer(project, *BASEL_FX, bank=bank), name, **options)
        return sorted(path.suffix for path in bundle.path.glob("returns/*")), bundle.warnings

    assert made("a", FILER) == ([".xlsx", ".xlsx", ".zip"], [])
    assert made("b", FILER, reports=["board"]) == made("c", 'rulebook = "crr"') == ([], [])
    assert made("d", "", reports=["returns"], languages=["az", "uk"]) == ([".xlsx", ".xlsx"], [])
    files, (warning,) = made("e", 'rulebook = "crr"', reports=["returns"])
    assert (files, "needs `lei`" in warning) == ([".xlsx", ".xlsx"], True)


def test_an_lei_with_wrong_check_digits_is_refused(project):
    fault = filer(project, *BASEL_FX, bank=FILER.replace(LEI, LEI[:-1] + "1")).fault()
    assert "check digits" in str(fault)


def test_a_date_outside_the_framework_is_named(project):
    filer(project, *BASEL_FX, day=dt.date(2025, 12, 31), capital=None)
    assert "covers 2026-03-31 to 2027-12-30, and not 2025-12-31" in build(project).warnings[0]
    with pytest.raises(reporter.InputError, match="and not 2025-12-31"):
        build(project, "asked", reports=["returns"])


def test_from_2027_the_templates_lack_the_scalars_and_say_so(project):
    bundle = build(filer(project, *BASEL_FX, day=dt.date(2027, 3, 31)))
    assert facts(package(bundle))["dp78924"] == "26800000"
    assert bundle.results.capital.charge == pytest.approx(26.8e6 * 1.2 * 0.9)
    assert any("no known place for the scalars" in text for text in bundle.warnings)


@pytest.mark.parametrize(
    ("rows", "key", "basel", "crr"),
    [
        ([bond("A", 1e6, "2030-01-15", rating="A-")], "interest_rate_specific", 0.08, 0.016),
        ([bond("A", 1e6, "2030-01-15", rating="BBB")], "interest_rate_specific", 0.08, 0.08),
        ([bond("A", 1e6, "2030-01-15", "own_government", "BB")], "interest_rate_specific", 0.08, 0),
        (
            [bond("A", 1e6, "2030-01-15", "qualifying", "AA", seniority="covered")],
            "interest_rate_specific",
            0.016,
            0.008,
        ),
        ([share("ACME", 1e6, "DE", sector="fund")], "equity", 0.16, 0.32),
        ([share("ACME", 1e6, "DE"), share("BETA", -1e6, "FR")], "equity_general", 0.16, 0),
    ],
)
def test_where_the_crr_differs_from_basel(project, rows, key, basel, crr):
    for bank, rate in (("", basel), (FILER, crr)):
        results = filer(project, *rows, bank=bank).compute()
        assert getattr(results.capital.standardised, key) == pytest.approx(
            rate * results.positions[0].value
        )
        assert report_text(results, "audit")


def test_zones_one_and_three_are_matched_at_150_percent(project):
    rows = bond("Near", 1e7, "2027-06-30"), bond("Far", -1e7, "2036-06-30")
    (ladder,) = filer(project, *rows).compute().capital.standardised.ladders
    step = next(one for one in ladder.offsets if one.step == "zones_1_3")
    assert step.charge == pytest.approx(1.5 * ladder.bands[0].weighted_long)


@pytest.mark.parametrize(
    ("size", "assets", "code"),
    [(4e7, 1e9, "small_trading_book"), (6e7, 1e10, None), (4e7, 3e8, "above_simplified_threshold")],
)
def test_the_thresholds_where_total_assets_are_given(project, size, assets, code):
    capital = f"date,total_capital,rwa,Total assets\n2026-09-30,5e7,2e8,{assets}"
    results = filer(project, share("ACME", size, "DE"), capital=capital).compute()
    found = [
        one for one in ("small_trading_book", "above_simplified_threshold") if finding(results, one)
    ]
    assert found == [code] * bool(code)
    assert ("of total assets" in report_text(results)) == bool(code)


def test_frtbs_charge_is_an_estimate_there(project):
    results = filer(project, *BASEL_FX, more='[capital]\napproach = "frtb"').compute()
    assert results.verdicts[0].basis == "estimated"
    assert "That charge is an estimate" in report_text(results)
    assert finding(results, "corep_not_frtb")


@pytest.mark.parametrize(
    ("place", "check"),
    [
        (("C_02.00", "", "0540", "0010"), "corep"),
        (("C_22.00", "", "0030", "0040"), "corep_positions"),
    ],
)
def test_a_wrong_cell_stops_the_build(project, place, check):
    whole = filer(project, *CURRENCIES, *SECURITIES).compute().model_dump()
    for cell in whole["returns"]["corep"]["cells"]:
        cell["value"] *= (
            1.001
            if tuple(cell[key] for key in ("template", "sheet", "row", "column")) == place
            else 1
        )
    with pytest.raises(reporter.BuildError, match=f"`{check}` failed"):
        tie_out(Results.model_validate(whole))
