"""Each type, on the US Treasury's curves and the European Central Bank's exchange rates."""

import datetime as dt
from collections import defaultdict

import pandas as pd
import pytest
import QuantLib as ql

from benchmarks.peer import Market
from reporter.inputs.sensitivities import TENORS as TENORS_OF
from tests.instruments.test_bonds import TREASURY, YEARS
from tests.projects import DEMO, Project, finding, shared
from tests.sensitivities import factors

TODAY = dt.date(2022, 3, 31)
TENORS = ["1M", "2M", "3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y"]
HISTORICAL = 'methods = ["historical"]\n[backtest]\ndays = 30'
BOND = {"type": "bond", "currency": "USD", "maturity": "2029-08-15", "coupon": 4, "frequency": 2}
FLOATS = {"reset": "2022-05-15", "floating_rate": 0.9}
SWAP = BOND | {"type": "swap", "coupon": 1.2, "day_count": "30/360"}
ACROSS = SWAP | {"counter_currency": "EUR", "counter_amount": 8e5}
FUTURE = {"type": "future", "currency": "USD", "maturity": "2022-12-16"}
OIL = {"underlying": "Oil", "underlying_type": "commodity", "strike": 90}
OPTION = FUTURE | {"type": "option", "right": "call", "volatility": 30}
PAIR = OPTION | {"underlying_type": "fx", "volatility": 9}
DEALS = {
    "fixed": BOND,
    "over 360": BOND | {"day_count": "ACT/360"},
    "over 365": BOND | {"day_count": "ACT/365", "frequency": 4},
    "in thirties": BOND | {"day_count": "30/360", "currency": "EUR"},
    "amortising": BOND | {"first_redemption": "2025-02-15"},
    "part repaid": BOND | {"first_redemption": "2020-02-15"},
    "floater": BOND | {"frequency": 4, "reset": "2022-05-15", "coupon": 2.1, "margin": 1.5},
    "deposit": BOND | {"type": "deposit", "start": "2022-01-10", "maturity": "2023-01-10"},
    "forward": FUTURE | {"type": "fx_forward", "counter_currency": "EUR", "strike": 0.84},
    "swap": SWAP | FLOATS,
    "swap with a margin": SWAP | FLOATS | {"margin": 0.4},
    "forward start": SWAP | {"start": "2024-08-15"},
    "FRA": SWAP | {"start": "2022-11-15", "maturity": "2023-02-15", "frequency": 4, "coupon": 6},
    "fixed for floating": ACROSS | FLOATS,
    "fixed for fixed": ACROSS | {"counter_coupon": 0.5},
    "oil future": FUTURE | OIL,
    "bond future": BOND
    | FUTURE
    | {"underlying": "Note", "underlying_type": "bond", "underlying_maturity": "2029-08-15"}
    | {"strike": 104},
    "oil call": OPTION | OIL,
    "share put": OPTION
    | {
        "underlying": "Share",
        "underlying_type": "equity",
        "strike": 52,
        "right": "put",
        "yield": 3,
    },
    "dollar call": PAIR | {"underlying": "USD", "currency": "EUR", "strike": 0.92},
    "euro put": PAIR | {"underlying": "EUR", "strike": 1.12, "right": "put"},
}


@pytest.fixture(scope="module")
def curves():
    """In percent. Only one curve is at hand, so its own past stands for the euro's."""
    real = pd.read_csv(shared(TREASURY), index_col=0, parse_dates=True).sort_index()
    real = real.set_axis(TENORS, axis=1).rename_axis("date")
    both = [real.add_prefix("USD "), real.shift(500).add_prefix("EUR ")]
    return pd.concat(both, axis=1).tail(320)


@pytest.fixture(scope="module")
def prices(curves):
    """In euros; the commodity and the share in dollars."""
    ecb = pd.read_csv(DEMO / "ecb_rates.csv", index_col=0, parse_dates=True)
    dollar = 1 / ecb["USD"].sort_index().reindex(curves.index, method="ffill")
    return pd.DataFrame({"USD": dollar, "Oil": 111 * dollar, "Share": 50 / dollar})


@pytest.fixture(scope="module")
def ours(tmp_path_factory, curves, prices):
    rows = pd.DataFrame(DEALS).T.rename_axis("instrument").assign(date=TODAY, amount=1e6)
    project = Project(tmp_path_factory.mktemp("deals"))
    project.write(currency="EUR", positions=rows, prices=prices, rates=curves, var=HISTORICAL)
    return {one.instrument: one for one in project.compute().positions}


@pytest.mark.parametrize("name", DEALS)
def test_value_and_sensitivities(name, ours, curves, prices):
    row, last = DEALS[name] | {"amount": 1e6}, prices.iloc[-1]

    def worth(rise=0.0, move=0.0, volatility=0.0):
        rates = {
            code: dict(zip(YEARS, curves.filter(like=code).iloc[-1] / 100 + rise, strict=True))
            for code in ("USD", "EUR")
        }
        spots = {"EUR": 1, "USD": last.USD} | dict(last[["Oil", "Share"]] * last.USD)
        spots[row.get("underlying", "USD")] = spots.get(row.get("underlying", "USD"), 1) * (
            1 + move
        )
        market = Market(TODAY, rates, spots)
        market.more_volatility = volatility
        return market.valuer(row)()

    held, step = ours[name], 1e-4
    theirs = {"value": worth(), "pv01": (worth(-step) - worth(step)) / 2}
    if row["type"] == "option" or name == "oil future":
        theirs["delta"] = (worth(move=step) - worth(move=-step)) / (2 * step)
    if row["type"] == "option":
        theirs["gamma"] = (worth(move=step) + worth(move=-step) - 2 * worth()) / step**2 / 100
        theirs["vega"] = (worth(volatility=step) - worth(volatility=-step)) / (2 * step) / 100
    found = (held.deal or held.bond).model_dump() | {"value": held.value}
    assert {key: found[key] for key in theirs} == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize(
    "name",
    [
        "fixed",
        "floater",
        "swap",
        "forward",
        "fixed for floating",
        "bond future",
        "share put",
        "oil call",
        "euro put",
    ],
)
def test_frtbs_sensitivities_are_quantlibs_bumped(project, name, curves, prices):
    row, last = DEALS[name] | {"amount": 1e6}, prices.iloc[-1]
    rows = pd.DataFrame([row | {"instrument": "Deal"}], pd.Index([TODAY], name="date"))
    bank = "fx_rows_include = []"
    project.write(
        currency="EUR", bank=bank, positions=rows, prices=prices, rates=curves, var=HISTORICAL
    )
    found = defaultdict(float)
    for (risk, measure, bucket, _, tenor, detail), size in factors(
        project.compute().capital.frtb
    ).items():
        at = (bucket, tenor) if risk == "rates" else tenor if risk == "credit" else ""
        found[risk, detail if detail in ("up", "down", "repo") else measure, at] += size

    def gain(code="USD", shifts=None, dollar=0.0, price=0.0, volatility=0.0, **terms):
        def worth(on):
            rates = {
                one: dict(zip(YEARS, curves.filter(like=one).iloc[-1] / 100, strict=True))
                for one in ("USD", "EUR")
            }
            usd = last.USD * (1 + on * dollar)
            spots = {"EUR": 1, "USD": usd} | dict(last[["Oil", "Share"]] * usd * (1 + on * price))
            market = Market(TODAY, rates, spots)
            market.more_volatility = on * volatility
            if shifts and on:
                market.shift(code, shifts)
            return market.valuer(row | terms if on else row)()

        return worth(1) - worth(0)

    def at_tenor(code, tenors, tenor):
        return gain(code, {one: 1e-4 * (one == tenor) for one in tenors}) / 1e-4

    theirs = {("fx", "delta", ""): gain(dollar=0.01) / 0.01}
    for code in ("USD", "EUR"):
        deltas = {
            ("rates", "delta", (code, f"{one:g}")): at_tenor(code, TENORS_OF["rates"], one)
            for one in TENORS_OF["rates"]
        }
        theirs |= deltas
        for side, shock in (
            (("up", 0.017 / 2**0.5), ("down", -0.017 / 2**0.5)) if "right" in row else ()
        ):
            theirs["rates", side, (code, "")] = shock * sum(deltas.values()) - gain(
                code, {1: shock, 2: shock}
            )
    if name == "fixed":
        theirs |= {
            ("credit", "delta", f"{one:g}"): at_tenor("USD", TENORS_OF["credit"], one)
            for one in TENORS_OF["credit"]
        }
    if "right" in row:
        risk = row["underlying_type"]
        moved, weight = (
            ("dollar", 0.15 / 2**0.5)
            if risk == "fx"
            else ("price", 0.7 if risk == "equity" else 0.5)
        )
        delta = theirs[risk, "delta", ""] = gain(**{moved: 0.01}) / 0.01
        theirs[risk, "vega", ""] = gain(volatility=1e-6) / 1e-6 * row["volatility"] / 100
        for side, shock in (("up", weight), ("down", -weight)):
            theirs[risk, side, ""] = shock * delta - gain(**{moved: shock})
    if "yield" in row:
        theirs["equity", "repo", ""] = gain(**{"yield": row["yield"] + 0.01}) / 1e-4
    for kind in {key[:2] for key in theirs}:
        wanted = {key: size for key, size in theirs.items() if key[:2] == kind}
        # QuantLib puts the half-year tenor on a whole day.
        slack = 3e-3 * max(map(abs, wanted.values())) + 1e-8 * max(map(abs, theirs.values()))
        assert {key: found[key] for key in wanted} == pytest.approx(wanted, abs=slack)


def test_par_yields_give_quantlibs_zero_rates(project, curves):
    today = ql.Settings.instance().evaluationDate = ql.Date(31, 3, 2022)
    quotes = dict(zip(YEARS, curves.filter(like="USD").iloc[-1] / 100, strict=True))
    terms = ql.NullCalendar(), ql.Unadjusted, False, ql.Actual365Fixed()
    helpers = [
        ql.DepositRateHelper(rate, ql.Period(round(365 * years), ql.Days), 0, *terms)
        if years <= 1
        else ql.FixedRateBondHelper(
            ql.QuoteHandle(ql.SimpleQuote(100)),
            0,
            100,
            ql.MakeSchedule(today, today + ql.Period(int(years), ql.Years), ql.Period("6M")),
            [rate],
            ql.ActualActual(ql.ActualActual.ISMA),
        )
        for years, rate in quotes.items()
    ]
    curve = ql.PiecewiseLinearZero(today, helpers, ql.Actual365Fixed())
    ends = [today + days for days in (100, 500, 1500, 3000, 6000, 10000)]
    rows = pd.DataFrame({"instrument": list("ABCDEF"), "maturity": [end.ISO() for end in ends]})
    rows = rows.assign(date=TODAY, type="bond", amount=1, coupon=0).set_index("date")
    given = {"positions": rows, "prices": None, "rates": curves.filter(like="USD")}
    project.write(currency="USD", **given, var=HISTORICAL, options={"rates": 'quotes = "par"'})
    found = {one.instrument: one.price for one in project.compute().positions}
    assert [found[name] for name in "ABCDEF"] == pytest.approx(
        list(map(curve.discount, ends)), rel=1e-3
    )


def test_ishares_durations_are_within_two_percent(project):
    listed = pd.read_csv(shared("data/more-formats/ishares_treasuries_2016-08-04.csv"))
    listed = listed[listed["Sector"] == "Treasury"].set_index("ISIN")
    rows = listed[["Nominal", "Price", "Coupon", "Maturity"]].rename_axis("instrument")
    project.write(
        currency="USD",
        positions=rows.assign(date="2016-08-04", type="bond", frequency=2),
        prices=None,
        rates=shared(TREASURY),
        var=HISTORICAL,
        options={"rates": 'curve = "USD", quotes = "par"'},
    )
    results = project.compute()
    found = {one.instrument: one.bond.modified_duration for one in results.positions}
    assert found == pytest.approx(dict(listed["Duration"]), rel=0.02)
    assert not finding(results, "par_yields")
