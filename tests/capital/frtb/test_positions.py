"""From positions to FRTB's charge, and from that to the verdicts."""

import datetime as dt

import openpyxl
import pandas as pd
import pytest

import reporter
from tests.deals import (
    BOND,
    CALL,
    EACH,
    FORWARD,
    FUTURE,
    FX_CALL,
    PRICES,
    PUT,
    SPOT,
    SWAP,
    holding,
    sold,
)
from tests.documents import report_text
from tests.evidence.bundles import build
from tests.projects import END, finding
from tests.sensitivities import FRTB, alone, factors, sheet

DOLLARS = {"type": "fx", "instrument": "USD"}
SHARE = {"type": "equity", "instrument": "ACME"}
LARGE = {"sector": "Energy", "size": "large", "economy": "advanced"}
CAPITAL = f"date,total_capital,tier1,rwa,rwa_fx\n{END},2.6e7,2.6e7,3e8,0"


def charge(project, *rows, **others):
    return holding(project, *rows, **others).compute().capital.frtb


def test_a_manat_bank_gets_no_relief_and_gold_is_a_commodity(project):
    frtb = charge(
        project, DOLLARS, DOLLARS | {"instrument": "XAU"}, prices=PRICES.assign(XAU=PRICES.OIL)
    )
    assert {one.risk: one.charges["medium"] for one in frtb.classes} == pytest.approx(
        {"fx": 0.15e6 * SPOT.USD, "commodity": 0.2e6 * SPOT.OIL}
    )


@pytest.mark.parametrize(
    ("row", "bucket", "default"),
    [
        (SHARE, "11", 0.15),
        (SHARE | {"sector": "energy"}, "11", 0.15),
        (SHARE | LARGE | {"rating": "A-"}, "7", 0.03),
        (SHARE | LARGE | {"size": "small", "economy": "emerging"}, "9", 0.15),
        (SHARE | LARGE | {"sector": "index"}, "12", 0.15),
        (SHARE | {"frtb_bucket": 4}, "4", 0.15),
        (BOND | {"price": 100}, "16", 0.15),
        (BOND | {"issuer": "government", "rating": "BB+"}, "9", 0.15),
        (BOND | {"sector": "banks", "rating": "BBB-"}, "3", 0.06),
        (BOND | {"sector": "telecoms", "rating": "B1", "seniority": "subordinated"}, "14", 0.3),
        (BOND | {"seniority": "covered", "rating": "AA"}, "8", 0.02),
    ],
)
def test_a_securitys_bucket_and_its_jump_to_default(project, row, bucket, default):
    results = holding(project, row).compute()
    frtb, value = results.capital.frtb, results.positions[0].value
    assert {key[2] for key in factors(frtb) if key[0] != "rates"} == {bucket}
    recovery = {"covered": 0.75, "subordinated": 0}.get(row.get("seniority"), 0.25)
    assert frtb.drc == pytest.approx(default * (value - recovery * 1e6 * (row["type"] == "bond")))


def test_the_finding_says_what_classifying_could_save(project):
    results = holding(project, SHARE | {"economy": "emerging"}).compute()
    saving = finding(results, "frtb_unclassified").details["saving"]
    assert saving == pytest.approx((0.7 - 0.45) * 1e6 * SPOT.ACME)


def test_an_unknown_class_stops_only_a_bank_that_frtb_binds(project):
    row = SHARE | {"sector": "Pearls"}
    assert finding(holding(project, row).compute(), "unknown_class").details == {
        "words": ["Pearls"]
    }
    fault = holding(project, row, more=FRTB).fault()
    assert (fault.row, fault.column, fault.value) == (2, "sector", "Pearls")
    assert holding(project, SHARE | {"frtb_bucket": 14}).fault().code == "unknown_frtb_bucket"


def test_a_deal_takes_its_underlyings_class_and_nets_with_it(project):
    frtb = charge(project, SHARE | LARGE, sold(FUTURE))
    assert factors(frtb)["equity", "delta", "7", "ACME", "", "spot"] == pytest.approx(0, abs=1e-6)
    # The future ends in 170 days, and the share counts for a year.
    assert frtb.drc == pytest.approx(0.15e6 * SPOT.ACME * (1 - 170 / 365))


def test_on_default_a_call_loses_its_value_and_a_sold_put_its_strike_too(project):
    for row, strike in ((CALL, 0), (sold(PUT), 1e6 * SPOT.ACME)):
        results = holding(project, row).compute()
        expected = results.positions[0].value + strike
        assert results.capital.frtb.jumps.gross == pytest.approx(
            [expected], rel=0.03 * bool(strike) + 1e-9
        )


def test_doubling_a_book_doubles_the_charge_and_its_opposite_cancels_it(project):
    once = charge(project, *EACH).total
    rows = [row | {"instrument": f"Deal {at}"} for at, row in enumerate(EACH)]
    assert charge(project, *rows, *rows).total == pytest.approx(2 * once)
    assert charge(project, *rows, *map(sold, rows)).total == 0


def test_rows_that_hold_an_options_delta_leave_its_vega_and_curvature(project):
    bank = 'fx_rows_include = ["securities", "derivatives"]'
    found = factors(charge(project, DOLLARS, sold(FX_CALL), bank=bank))
    assert found["fx", "delta", "USD", "USD", "", ""] == pytest.approx(1e6 * SPOT.USD)
    assert {key[1] for key in found if key[0] == "fx"} == {"delta", "vega", "curvature"}


def test_of_the_banking_book_only_currencies_count(project):
    rows = (row | {"book": "banking"} for row in (FORWARD, SWAP, BOND, SHARE))
    assert [one.risk for one in charge(project, *rows).classes] == ["fx"]


def test_sensitivities_are_added_to_the_positions(project):
    given = sheet(f"equity,delta,Acme,7,,spot,{-0.25e6 * SPOT.ACME}").assign(desk="Far")
    rows = SHARE | LARGE | {"desk": "Near"}, DOLLARS | {"desk": "far"}
    results = holding(project, *rows, sensitivities=given, more=FRTB).compute()
    frtb = results.capital.frtb
    assert frtb.of_risk("equity") == pytest.approx(0.4 * 0.75e6 * SPOT.ACME)
    assert {one.name.lower(): one.charge for one in frtb.desks} == pytest.approx(
        {"near": 0.55e6 * SPOT.ACME, "far": 0.15e6 * SPOT.USD - 0.1e6 * SPOT.ACME}
    )
    verdicts = {one.question: one.left_out for one in results.verdicts}
    assert ("priced_elsewhere" in verdicts["stress"], verdicts["capital"]) == (True, [])

    other = holding(project, *rows, sensitivities=given).compute()
    assert finding(other, "sensitivities_not_charged").severity == "warning"
    assert other.verdicts[0].left_out == ["priced_elsewhere"]


def test_where_it_binds_it_is_in_the_ratio_in_stress_and_in_what_changed(project):
    early = DOLLARS | {"date": dt.date(2025, 11, 28), "amount": 4e5}
    results = holding(project, early, DOLLARS, more=FRTB).compute()
    capital, then = results.capital, PRICES.USD["2025-11-28"]
    assert capital.charge == pytest.approx(0.15e6 * SPOT.USD)
    assert capital.ratio_after == pytest.approx(5e7 / (3e8 + 12.5 * capital.charge))
    for test in (one for one in results.stress if one.kind == "hypothetical"):
        assert test.charge_after == pytest.approx(0.15 * (1e6 * SPOT.USD - test.loss))
    bridge = results.change.charge
    assert (bridge.before, bridge.markets, bridge.positions) == pytest.approx(
        (0.06e6 * then, 0.06e6 * (SPOT.USD - then), 0.09e6 * SPOT.USD)
    )


def test_an_earlier_reports_classes_come_with_it(project):
    early = SHARE | LARGE | {"date": dt.date(2025, 11, 28)}
    previous = build(holding(project, early, more=FRTB)).path.rename(project.folder / "earlier")
    change = holding(project, SHARE | LARGE, more=FRTB).compute(previous=previous).change
    assert (change.charge.settings, change.charge.positions) == pytest.approx((0, 0), abs=1e-6)


def test_a_verdict_that_rests_on_unnamed_obligors_depends(project):
    bond = BOND | {"amount": 2e6, "sector": "financial"}
    apart, together = (
        charge(project, *[bond | more] * 2).total for more in ({}, {"obligor": "One"})
    )
    capital = f"date,total_capital,rwa\n{END},{0.08 * (3e8 + 12.5 * (apart + together) / 2)},3e8"
    results = holding(project, bond, bond, more=FRTB, capital=capital).compute()
    assert finding(results, "frtb_no_obligor").details["charge"] == pytest.approx(together)
    assert results.verdicts[0].basis == "depends"
    assert "depends on who issued the bonds" in report_text(results)


def test_a_rulebook_without_its_rules_gives_no_charge_and_cannot_bind(project):
    older = (
        (reporter.base.resources.DATA / "rulebooks/basel.toml").read_text().partition("# FRTB")[0]
    )
    project.put("ours.toml", older)
    assert charge(project, DOLLARS, bank="rulebook = 'ours.toml'") is None
    assert (
        holding(project, DOLLARS, bank="rulebook = 'ours.toml'", more=FRTB).fault().code
        == "missing_rule"
    )


@pytest.mark.parametrize("more", ["", FRTB])
@pytest.mark.parametrize("has_positions", [True, False])
def test_every_document_shows_it_and_the_bundle_recomputes(project, more, has_positions):
    given = sheet(
        *(
            "credit,delta,=A1,3,5,bond,-2e6",
            "credit,delta,B,3,1,cds,1e6",
            "residual,exotic,,,,,1e6",
        ),
        "default,jump,B,local,,senior,1e6,BB,2030-01-01",
    )
    if has_positions:
        holding(project, *EACH, sensitivities=given, more=more)
    else:
        alone(project, given, more=more, capital=CAPITAL)
    bundle = build(project, formats=["html", "xlsx", "json"])
    frtb, text = bundle.results.capital.frtb, report_text(bundle.results)
    assert "MR1: market risk under the standardised approach" in text
    assert "This is Basel’s version" in text
    assert "works one of FRTB’s buckets through" in report_text(bundle.results, "audit")
    book = openpyxl.load_workbook(next(bundle.path.glob("*.xlsx")))
    rows = list(book["FRTB sensitivities"].iter_rows(min_row=5))
    assert [row[6].value for row in rows] == pytest.approx(list(factors(frtb).values()))
    assert {row[3].data_type for row in rows} == {"s"}
    assert reporter.verify(bundle.path, recompute=True).ok


def test_a_sectors_banks_each_have_their_own(project):
    rows = (
        "rates,vega,EUR,,0.5,5,1e4",
        "fx,vega,EURUSD,,1,,1e3",
        "default,jump,A,corporate,,equity,1e5,unrated,",
    )
    single = alone(project, sheet(*rows)).compute().capital.charge
    both = pd.concat([sheet(*rows).assign(bank="A"), sheet(rows[1]).assign(bank="B")])
    sector = build(alone(project, both), formats=["html", "json"]).results
    assert [bank.charge for bank in sector.banks] == pytest.approx([single, 1e3])


def test_a_future_has_the_rating_of_the_bond_that_is_held(project):
    bond = BOND | {"instrument": "Note", "rating": "A", "sector": "financial"}
    future = BOND | FUTURE | {"underlying": "note", "underlying_type": "bond"}
    frtb = charge(project, bond, sold(future) | {"underlying_maturity": BOND["maturity"]})
    assert {key[2] for key in factors(frtb) if key[0] == "credit"} == {"3"}
    assert frtb.jumps.rating == ["A"]


@pytest.mark.parametrize(
    ("terms", "count"),
    [
        ([{"obligor": "n/a"}, {"obligor": "n/a"}], 2),
        ([{"obligor": "-"}, {"obligor": "-"}], 2),
        ([{"issuer": "own_government", "obligor": "MoF"}, {"issuer": "own_government"}], 1),
    ],
)
def test_which_bonds_have_one_obligor(project, terms, count):
    assert len(charge(project, *(BOND | one for one in terms)).jumps.name) == count


def test_a_sensitivity_may_name_the_security_in_place_of_its_obligor(project):
    given = sheet(f"equity,delta,acme,11,,spot,{-1e6 * SPOT.ACME}")
    assert charge(project, SHARE | {"obligor": "Acme Inc"}, sensitivities=given).sbm < 1e-6


def test_no_stress_test_is_passed_beside_a_book_that_it_cannot_see(project):
    results = holding(
        project, DOLLARS, sensitivities=sheet("fx,delta,USD,,,,-9e7"), more=FRTB
    ).compute()
    assert {one.below_minimum for one in results.stress if one.kind != "reverse"} == {None}
    text = report_text(results)
    assert "could bear is not known" in text
    assert "A devaluation of AZN that" not in text


def test_classes_that_contradict_each_other_and_a_desk_that_vanishes_are_findings(project):
    now = sheet("equity,delta,Y,3,,,1", "equity,delta,Y,5,,,1").assign(desk="One")
    given = pd.concat([sheet("equity,delta,Z,3,,,1", day="2025-11-28").assign(desk="Two"), now])
    rows = BOND | {"rating": "CCC", "frtb_bucket": 4}, BOND | {"rating": "A", "frtb_bucket": 1}
    results = holding(project, *rows, sensitivities=given).compute()
    assert finding(results, "frtb_odd_buckets").details["names"] == ["Deal 0", "Y"]
    assert finding(results, "sensitivities_vanished").subject == "Two"
