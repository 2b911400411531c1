import pandas as pd
import pytest

from tests.documents import report_text
from tests.projects import END, FEW_SCENARIOS, finding, random_prices, shared, snapshot

PRICES = random_prices(300, ("EUR", "ACME", "INDEX")) * [1, 20, 50]
BOOK = snapshot(EUR=1e6, ACME=1e4)
DAY = PRICES.index[-40]


def changed(series, change, days=None):
    prices = PRICES.copy()
    rows = prices.index[-40:][:days]
    prices.loc[rows, series] = change(prices.loc[rows, series])
    return prices


def data_findings(results):
    codes = ("suspect_jump", "large_move", "stale_run", "suspect_rate", "unusual_rate")
    return [
        (one.code, one.subject, one.details.get("kind"))
        for one in results.findings
        if one.code in codes
    ]


@pytest.mark.parametrize(
    ("prices", "expected"),
    [
        (PRICES, None),
        (changed("ACME", lambda price: price / 2), ("suspect_jump", "ACME", "split")),
        (changed("ACME", lambda price: price * 10, 1), ("suspect_jump", "ACME", "slipped_decimal")),
        (changed("EUR", lambda price: price / 100, 3), ("suspect_jump", "EUR", "slipped_decimal")),
        (changed("EUR", lambda price: price * 1.6, 1), ("suspect_jump", "EUR", "spike")),
        (changed("EUR", lambda price: 1 / price, 2), ("suspect_jump", "EUR", "inversion")),
        (
            PRICES.assign(EUR=changed("EUR", lambda price: price / 5000)["EUR"] * 5000),
            ("suspect_jump", "EUR", "redenomination"),
        ),
        (changed("EUR", lambda price: price * 1.34), ("large_move", "EUR", "market")),
        (changed("ACME", lambda price: price.iloc[0], 6), None),
        (changed("ACME", lambda price: price.iloc[0], 7), ("stale_run", "ACME", None)),
        (PRICES.assign(EUR=1 / PRICES["EUR"]), ("suspect_rate", "EUR", None)),
        (PRICES.assign(EUR=100 * PRICES["EUR"]), ("suspect_rate", "EUR", None)),
        (PRICES.assign(EUR=7 * PRICES["EUR"]), ("unusual_rate", "EUR", None)),
    ],
)
def test_what_looks_wrong_is_flagged_and_kept(project, prices, expected):
    results = project.write(positions=BOOK, prices=prices).compute()
    assert data_findings(results) == [expected] * bool(expected)
    kept = {history.series: history.price for history in results.market.prices}
    assert kept == {name: pytest.approx(prices[name].tolist()) for name in kept}


def test_old_positions_and_capital(project):
    capital = "date,total_capital,rwa\n2025-09-{},5,9"
    fresh = project.write(
        positions=snapshot("2025-12-24", USD=1), capital=capital.format(30), top=f"as_of = {END}"
    ).compute()
    old = project.write(
        positions=snapshot("2025-12-23", USD=1), capital=capital.format(29), top=f"as_of = {END}"
    ).compute()
    for code in ("stale_positions", "stale_capital"):
        assert (finding(fresh, code), finding(old, code).severity) == (None, "warning")


def test_a_proxy_lends_its_moves_and_adds_a_specific_charge(project):
    young = PRICES.assign(ACME=PRICES["ACME"][DAY:])
    files = {"positions": snapshot(ACME=1e4), "prices": young}
    assert "proxy" in project.write(**files).fault().remedy
    results = project.write(**files, more='[series.acme]\nproxy = "Index"').compute()
    moves = young["ACME"].pct_change().fillna(young["INDEX"].pct_change())[-250:]
    value = 1e4 * young["ACME"].iloc[-1]
    assert results.risk(horizon=1).var == pytest.approx(-value * sorted(moves)[2])
    assert results.capital.internal_model.specific_risk == pytest.approx(0.08 * value)
    assert finding(results, "proxy").details["until"] == str(DAY.date())


def test_a_negative_price_is_refused_until_changes_are_absolute(project):
    oil = shared("data/series/wti_daily.csv")
    files = {
        "positions": snapshot("2020-04-30", CRUDE=1000),
        "prices": oil,
        "options": {"prices": 'series = "CRUDE"'},
    }
    fault = project.write(**files).fault()
    assert ("2020-04-20" in fault.cause, fault.value, 'changes = "absolute"' in fault.remedy) == (
        True,
        "-36.98",
        True,
    )

    results = project.write(
        **files, var="horizon = 1", more=f'[series.CRUDE]\nchanges = "absolute"\n{FEW_SCENARIOS}'
    ).compute()
    changes = pd.read_csv(oil, index_col=0)["Price"][:"2020-04-30"].diff()[-250:]
    assert results.risk().var == pytest.approx(-1000 * sorted(changes)[2])
    simulated = results.risk("monte_carlo")
    assert abs(simulated.var - results.risk("normal").var) < 3 * simulated.standard_error


def test_monthly_prices_are_refused_for_trading_var(project):
    monthly = random_prices(1500).resample("BME").last()
    assert {fault.code for fault in project.write(prices=monthly, var="window = 12").faults()} == {
        "not_daily"
    }


def test_the_report_shows_the_checks(project):
    prices = changed("ACME", lambda price: price / 2).assign(
        EUR=1 / changed("EUR", lambda price: price.iloc[0], 9)["EUR"]
    )
    project.write(positions=BOOK + f"{END},fx,EUR,1000000\nTotal,,,2010000\n", prices=prices)
    text = report_text(project.compute())
    for words in (
        "ACME seems to have been split",
        "EUR looks inverted",
        "EUR stood still",
        "Row 4 equals",
        "totals in row 5 agree",
    ):
        assert words in text
