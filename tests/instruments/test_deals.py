"""What must hold between deals, whatever the market."""

import numpy as np
import pytest

from reporter.var.methods import METHODS
from tests.deals import (
    BOND,
    CALL,
    DEPOSIT,
    EACH,
    FLOATER,
    FORWARD,
    FUTURE,
    FX_CALL,
    PRICES,
    PUT,
    RATES,
    SPOT,
    SWAP,
    holding,
    sold,
)
from tests.documents import report_text
from tests.projects import END, FEW_SCENARIOS, finding, note

ALL_METHODS = {"var": "", "more": f"{FEW_SCENARIOS}\n[backtest]\ndays = 20"}


def figures(results):
    """Value, risk by every method, and the loss in each scenario."""
    found = {(row.method, row.confidence, row.horizon): row.var for row in results.var}
    found |= {test.id: test.loss for test in results.stress if test.kind == "hypothetical"}
    found |= {tenor.series: tenor.pv01 for tenor in results.tenors if tenor.pv01}
    found["value"] = sum(one.value for one in results.positions)
    return {key: value for key, value in found.items() if abs(value or 0) > 1e-4}


@pytest.mark.parametrize("seed", range(3))
def test_a_call_less_a_put_is_a_forward(project, seed):
    random = np.random.default_rng(seed)
    terms = {
        "strike": SPOT.USD * random.uniform(0.8, 1.2),
        "maturity": np.datetime64(END) + random.integers(5, 900),
    }
    call = FX_CALL | terms | {"volatility": random.uniform(3, 40)}
    options = holding(project, call, sold(call) | {"right": "put"}).compute()
    forward = holding(project, FORWARD | terms).compute()
    # The options' discounting is revalued in full, and the forward's is linear.
    assert figures(options) == pytest.approx(figures(forward), rel=2e-3)
    assert sum(one.value for one in options.positions) == pytest.approx(forward.positions[0].value)
    assert options.capital.standardised.gamma == pytest.approx(0, abs=1e-6)


def test_deals_and_their_opposites_leave_no_var_and_no_general_charge(project):
    rows = [row | {"instrument": "Note"} if row["type"] == "bond" else row for row in EACH]
    results = holding(project, *rows, *map(sold, rows), **ALL_METHODS).compute()
    assert {row.method for row in results.var} == set(METHODS)
    assert max(abs(row.var or 0) for row in results.var) < 1e-6
    charge = results.capital.standardised
    assert (charge.fx, charge.equity, charge.gamma, charge.vega) == pytest.approx([0] * 4, abs=1e-6)
    assert charge.interest_rate_general == pytest.approx(0, abs=1e-6)


def test_a_forward_is_its_two_deposits(project):
    legs = [DEPOSIT | {"coupon": 0, "currency": code} for code in ("USD", "AZN")]
    settings = {"bank": "fx_rows_include = []", **ALL_METHODS}
    forward = holding(project, FORWARD, **settings).compute()
    deposits = holding(
        project, legs[0], legs[1] | {"amount": -1e6 * SPOT.USD}, **settings
    ).compute()
    assert figures(forward) == pytest.approx(figures(deposits), rel=1e-6)


def test_a_bond_swapped_to_floating_has_a_floaters_pv01(project):
    swapped, floater = (
        holding(project, *rows).compute() for rows in ([BOND, sold(SWAP)], [FLOATER])
    )
    ours, theirs = ([tenor.pv01 for tenor in one.tenors] for one in (swapped, floater))
    assert ours == pytest.approx(theirs, abs=1e-6)
    assert sum(ours) == pytest.approx(1e6 * 74 / 365 / 1.06e4, rel=0.03)


def test_a_future_hedges_its_share(project):
    share = {"type": "equity", "instrument": "ACME"}
    alone, hedged = (holding(project, share, *more).compute() for more in ([], [sold(FUTURE)]))
    assert hedged.risk().var < alone.risk().var / 50
    assert hedged.capital.standardised.equity == pytest.approx(0, abs=1e-6)
    assert hedged.positions[1].value == pytest.approx(0, abs=1e-6)


def test_an_fra_is_two_zero_coupon_bonds_on_the_ladder(project):
    fra = {"type": "swap", "start": "2026-03-31", "maturity": "2026-06-30", "coupon": 6}
    (ladder,) = holding(project, fra).compute().capital.standardised.ladders
    assert [(band.number, band.long - band.short) for band in ladder.bands] == [(2, -1e6), (3, 1e6)]


def test_a_floater_is_slotted_by_its_reset_and_charged_by_its_maturity(project):
    rated = FLOATER | {"issuer": "qualifying", "rating": "A"}
    charge = holding(project, rated).compute().capital.standardised
    assert [band.number for band in charge.ladders[0].bands] == [2]
    assert charge.specific_risks[0].rate == 0.016


def test_a_deal_is_gone_once_it_matures(project):
    rows = [row | {"date": "2025-11-28"} for row in (FORWARD | {"maturity": "2025-12-15"}, CALL)]
    results = holding(project, *rows, top=f"as_of = {END}").compute()
    assert [one.type for one in results.positions] == ["option"]
    assert note(results, "deals_matured").details == {"names": ["Deal 0"]}
    assert not results.open_positions()


def test_basels_ladder_as_its_four_trades(project):
    """On a flat curve at 7%, with amounts and a rate that make each leg worth its notional."""
    bond = {"type": "bond", "coupon": 7, "amount": None, "issuer": "government", "rating": "AAA"}
    qualifying = {
        "issuer": "qualifying",
        "rating": "BBB",
        "maturity": "2033-12-31",
        "value": 13.33e6,
    }
    swap = {"type": "swap", "amount": -150e6, "coupon": 7, "maturity": "2033-12-31"}
    floating = {"reset": "2026-09-30", "floating_frequency": 1, "floating_rate": 5.19}
    future = bond | FUTURE | {"amount": 50e6 * 1.07**0.5, "maturity": "2026-06-30"}
    rows = [
        bond | qualifying,
        bond | {"maturity": "2026-02-28", "value": 75e6},
        swap | floating,
        future | {"underlying_type": "bond", "underlying_maturity": "2029-06-30"},
    ]
    charge = holding(project, *rows, rates=RATES * 0 + 7).compute().capital.standardised
    assert charge.interest_rate_general == pytest.approx(4.58e6, rel=1e-3)
    assert charge.interest_rate_specific == pytest.approx(213_280)


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        (FORWARD | {"strike": None}, "strike", "needs a `strike`"),
        (FORWARD | {"strike": 1 / SPOT.USD}, "strike", "looks inverted"),
        (FORWARD | {"counter_amount": 5e6}, "strike", "differs from the counter amount"),
        (FORWARD | {"value": 1e6}, "value", "is worth"),
        (FORWARD | {"currency": "AZN"}, "currency", "must differ"),
        (DEPOSIT | {"start": None}, "start", "needs the day on which it starts"),
        (SWAP | {"reset": "2031-01-01"}, "reset", "after maturity"),
        (SWAP | {"reset": "2025-12-15"}, "reset", "give the next one"),
        (SWAP | {"floating_rate": None}, "floating_rate", "is missing"),
        (SWAP | {"side": "buy"}, "side", "pay fixed"),
        (SWAP | {"counter_currency": "USD"}, "counter_amount", "needs both"),
        (FLOATER | {"day_count": "BUS/252"}, "day_count", "day counts known"),
        (BOND | {"strike": 99}, "strike", "has no `strike`"),
        (FUTURE | {"underlying": None}, "underlying", "is missing"),
        (PUT | {"volatility": 0.15}, "volatility", "looks like a fraction"),
        (PUT | {"volatility": "Vola"}, "volatility", "the rates have no"),
        (PUT | {"maturity": END}, "maturity", "has matured"),
        (FX_CALL | {"strike": 1 / SPOT.USD}, "strike", "looks inverted"),
        (FX_CALL | {"underlying": "EUR"}, "currency", "no recent curve for EUR"),
        (PUT | {"type": "swaption"}, "type", "options on interest rates are not supported"),
        (PUT | {"style": "American"}, "style", "American options are not supported"),
        (PUT | {"style": "Asian"}, "style", "exotic options are not supported"),
        (DEPOSIT | {"type": "repo"}, "amount", "a repo takes money"),
        (SWAP | {"type": "CDS"}, "type", "credit derivatives are not supported"),
    ],
)
def test_a_bad_term_is_refused_in_its_row(project, row, column, words):
    faults = holding(project, DEPOSIT, row).faults()
    assert [(3, column)] == [(one.row, one.column) for one in faults if words in one.cause]


@pytest.mark.parametrize(
    ("rows", "others", "code"),
    [
        ([PUT | {"style": "American"}], {}, "unsupported_type"),
        ([FORWARD | {"status": "Cancelled"}], {}, "qualified"),
        ([PUT, FUTURE | {"currency": "USD"}], {}, "conflict"),
        ([FX_CALL], {"rates": RATES.assign(Vol=RATES.Vol / 9)}, "rate_unit"),
        (
            [BOND | {"spread": "Credit"}],
            {"rates": RATES.assign(Credit=RATES.Credit * 8)},
            "rate_unit",
        ),
    ],
)
def test_what_would_be_valued_wrongly_is_refused(project, rows, others, code):
    assert holding(project, *rows, **others).fault().code == code


BOND_FUTURE = BOND | FUTURE | {"underlying": "Note", "underlying_type": "bond"}
BOND_FUTURE |= {"underlying_maturity": BOND["maturity"], "strike": 70.5}


@pytest.mark.parametrize(
    ("row", "code", "column"),
    [
        (SWAP | {"floating_rate": 0.05}, "suspect_coupons", ""),
        (SWAP | {"reset": "2029-03-15"}, "suspect_term", "reset"),
        (FLOATER | {"margin": 50}, "suspect_term", "margin"),
        (PUT | {"instrument": "Barrier put"}, "suspect_term", "instrument"),
        (BOND_FUTURE, "suspect_term", "underlying"),
        (FX_CALL | {"strike": 1 / 1.15}, "suspect_term", "strike"),
    ],
)
def test_a_likely_slip_raises_a_warning(project, row, code, column):
    results = holding(
        project, row, prices=PRICES.assign(USD=PRICES.USD * 1.15 / SPOT.USD)
    ).compute()
    assert (finding(results, code).severity, finding(results, code).subject) == ("warning", column)
    assert "Check the" in report_text(results)


def test_a_bond_sold_forward_has_its_own_spread_and_no_specific_risk(project):
    bond = BOND | {"instrument": "Note", "price": 70}
    alone, hedged = (holding(project, bond, *more).compute() for more in ([], [sold(BOND_FUTURE)]))
    assert abs(hedged.positions[1].value) < 0.03 * 1e6
    # What is left is the interest up to delivery.
    specific = [one.capital.standardised.interest_rate_specific for one in (hedged, alone)]
    assert specific[0] < 0.05 * specific[1]
    assert hedged.risk().var < 0.2 * alone.risk().var


def test_the_reverse_stress_finds_a_dip_between_two_strikes(project):
    call = FX_CALL | {"volatility": 5, "maturity": "2026-01-05", "amount": 3e8 / SPOT.USD}
    rows = sold(call) | {"strike": 1.16 * SPOT.USD}, call | {"strike": 1.26 * SPOT.USD}
    rows[1]["amount"] *= 2
    results = holding(project, *rows).compute()
    reverse = next(one for one in results.stress if one.id == "reverse_devaluation")
    assert 0.1 < reverse.shock < 0.26
    assert reverse.ratio_after == pytest.approx(0.08)
    assert results.devaluation.ratios[-1] > 0.08
