import numpy as np
import pytest

from reporter.var.methods import METHODS
from tests.projects import END, FEW_SCENARIOS, alternating, prices_from, random_prices, snapshot

DESKS = [
    ("A", "USD", 9e5),
    ("A", "ACME", 3e5),
    ("B", "USD", -2e5),
    ("B", "EUR", -4e5),
    ("", "ACME", 1e5),
]
PRICES = random_prices(260, ["USD", "EUR", "ACME", "GBP"])


def rows(held):
    lines = [
        f"{END},{desk},{'fx' if len(name) == 3 else 'equity'},{name},{size}"
        for desk, name, size in held
    ]
    return "\n".join(["date,desk,type,instrument,amount", *lines])


def test_the_two_currency_case(project):
    first = alternating(248, 1.0)
    second = np.repeat(alternating(124, 1.0), 2)
    moves = {"USD": 0.05 * first / first.std(ddof=1), "EUR": 0.12 * second / second.std(ddof=1)}
    project.write(
        positions=snapshot(size="value", USD=2e6, EUR=1e6),
        prices=prices_from(moves),
        var='method = "normal"\nmethods = []\nconfidence = 0.95\nhorizon = 1\nwindow = 248',
    )
    found = project.compute().parts()
    assert found.var == pytest.approx(256_934.35, abs=0.005)
    assert {part.name: part.component for part in found.parts} == pytest.approx(
        {"USD": 105_300.96, "EUR": 151_633.39}, abs=0.005
    )
    assert found.diversification == pytest.approx(1.6448536 * 220_000 - 256_934.35, abs=0.05)


@pytest.mark.parametrize(
    "options",
    [
        "",
        "mean = true\n[var.historical]\nquantile = 'interpolated'\n"
        "overlapping = true\nfrom_mean = true",
        "[var.monte_carlo_mixture]\ncovariance = 'garch'",
    ],
)
def test_components_add_up_to_the_reported_var(project, options):
    held = [*DESKS, ("A", "GBP", 5e5), ("B", "GBP", -5e5)]
    results = project.write(
        positions=rows(held), prices=PRICES, var=options, more=FEW_SCENARIOS
    ).compute()
    assert {(one.method, one.by) for one in results.decomposition} >= {
        (method, by) for method in METHODS for by in ("factor", "risk_class", "desk")
    }
    for one in results.decomposition:
        total = sum(part.component for part in one.parts)
        assert total == pytest.approx(results.risk(one.method).var, rel=1e-9), one.method


def test_stand_alone_and_incremental_var_against_other_builds(project):
    def compute(held):
        return project.write(
            positions=rows(held), prices=PRICES, var="", more=FEW_SCENARIOS
        ).compute()

    whole = compute(DESKS)
    alone, without = (
        compute([one for one in DESKS if (one[0] == "B") == keep]) for keep in (True, False)
    )
    for one in (one for one in whole.decomposition if one.by == "desk"):
        part = next(part for part in one.parts if part.name == "B")
        assert part.standalone == pytest.approx(alone.risk(one.method).var), one.method
        assert part.incremental == pytest.approx(one.var - without.risk(one.method).var), one.method


@pytest.mark.parametrize("held", [{"USD": 1e6, "EUR": -1e6}, {"USD": 1e6, "EUR": 2e6}, {"GBP": 1}])
def test_hedges_ties_and_pegs(project, held):
    prices = prices_from({"USD": alternating(260), "EUR": alternating(260), "GBP": np.zeros(260)})
    results = project.write(
        positions=snapshot(**held), prices=prices, var="", more=FEW_SCENARIOS
    ).compute()
    for one in results.decomposition:
        assert sum(part.component for part in one.parts) == pytest.approx(
            results.risk(one.method).var, abs=1e-5
        )


def test_each_exception_is_traced_to_its_factors(project):
    prices = random_prices()
    pnl = (prices.diff() * [1e6, -4e5]).sum(axis=1).rename("actual").to_frame() - 500
    results = project.write(prices=prices, pnl=pnl).compute()
    tests = [results.backtest(confidence=0.95, pnl=kind) for kind in ("hypothetical", "actual")]
    for test, extra in zip(tests, (None, 500), strict=True):
        assert test.exception_days
        for day in test.exception_days:
            by_hand = -(prices.diff() * [1e6, -4e5]).loc[str(day.date)]
            assert {one.factor: one.loss for one in day.causes} == pytest.approx(
                by_hand[by_hand > 0].to_dict()
            )
            assert day.other_factors == pytest.approx(by_hand[by_hand <= 0].sum())
            assert day.unexplained == pytest.approx(extra)
