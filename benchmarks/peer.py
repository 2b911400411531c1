"""The rows of a positions file as QuantLib's instruments, under the product's conventions."""

import datetime as dt
from collections.abc import Callable, Mapping
from typing import Any

import QuantLib as ql

Row = Mapping[str, Any]
_YEARS, _THIRTY = ql.Actual365Fixed(), ql.Thirty360(ql.Thirty360.European)
_DAY_COUNTS = {"30/360": _THIRTY, "ACT/360": ql.Actual360(), "ACT/365": _YEARS}
_NO_HOLIDAYS = ql.NullCalendar()


class Market:
    """`rates` are zero rates by currency and years; `spots` are in the reporting currency."""

    def __init__(
        self, today: dt.date, rates: Mapping[str, Mapping[float, float]], spots: Mapping[str, float]
    ) -> None:
        self.today = ql.Settings.instance().evaluationDate = _date(today)
        ql.IndexManager.instance().clearHistories()
        self.spots = {name: ql.SimpleQuote(price) for name, price in spots.items()}
        self.rates = {
            code: {years: ql.SimpleQuote(rate) for years, rate in curve.items()}
            for code, curve in rates.items()
        }
        self.curves = {code: self._joined(quotes) for code, quotes in self.rates.items()}
        self.more_volatility = 0.0
        self._indices = 0

    def valuer(self, row: Row) -> Callable[[], float]:
        """What the row is worth in the reporting currency, at the quotes as they then stand."""
        parts = [
            (row["amount"] * size, instrument, self.spots[code])
            for size, instrument, code in getattr(self, f"_{row['type']}")(row)
        ]
        return lambda: sum(size * one.NPV() * rate.value() for size, one, rate in parts)

    def shift(self, code: str, rises: Mapping[float, float]) -> None:
        """Of a curve's zero rates, by years. It holds for the valuers that are made after it."""
        quotes = {years: ql.SimpleQuote(rise) for years, rise in rises.items()}
        self.curves[code] = self._joined(quotes, self.curves[code])

    def _bond(self, row: Row) -> list[tuple[float, Any, str]]:
        code, frequency = row["currency"], row["frequency"]
        dates = self._schedule(row["maturity"], frequency)
        if "reset" in row:
            leg = self._floating(code, dates, frequency, row["coupon"], row.get("margin", 0))
            return [(1, self._priced(leg, row["maturity"], code), code)]
        ends = list(dates)[1:]
        first = _date(row.get("first_redemption", row["maturity"]))
        parts = sum(end >= first and end > self.today for end in ends)
        left = [min(sum(other >= end for other in ends) / parts, 1) for end in ends]
        bond = ql.AmortizingFixedRateBond(0, left, dates, [row["coupon"] / 100], _day_count(row))
        bond.setPricingEngine(ql.DiscountingBondEngine(self.curves[code]))
        return [(1, bond, code)]

    def _deposit(self, row: Row) -> list[tuple[float, Any, str]]:
        dates = ql.Schedule([_date(row["start"]), _date(row["maturity"])])
        days = _DAY_COUNTS[row.get("day_count", "ACT/365")]
        leg = ql.FixedRateLeg(dates, days, [1], [row["coupon"] / 100])
        return [(1, self._priced(leg, row["maturity"], row["currency"]), row["currency"])]

    def _fx_forward(self, row: Row) -> list[tuple[float, Any, str]]:
        sides = (1, row["currency"]), (-row["strike"], row["counter_currency"])
        return [(size, self._priced([], row["maturity"], code), code) for size, code in sides]

    def _swap(self, row: Row) -> list[tuple[float, Any, str]]:
        code, end, start = row["currency"], row["maturity"], row.get("start")
        other = row.get("counter_currency", code)
        dates = self._schedule(end, row["frequency"], start)
        fixed = ql.FixedRateLeg(dates, _day_count(row), [1], [row["coupon"] / 100])
        if "counter_coupon" in row:
            paid = ql.FixedRateLeg(dates, _day_count(row), [1], [row["counter_coupon"] / 100])
        else:
            dates = self._schedule(end, 4, start)
            paid = self._floating(
                other, dates, 4, row.get("floating_rate", 0), row.get("margin", 0)
            )
        if other == code:
            swap = ql.Swap(paid, fixed)
            swap.setPricingEngine(ql.DiscountingSwapEngine(self.curves[code]))
            return [(1, swap, code)]
        ratio = abs(row["counter_amount"] / row["amount"])
        return [
            (1, self._priced(fixed, end, code), code),
            (-ratio, self._priced(paid, end, other), other),
        ]

    def _future(self, row: Row) -> list[tuple[float, Any, str]]:
        if row["underlying_type"] != "bond":
            call, put = (
                self._option({**row, "right": right, "volatility": 20})[0]
                for right in ("call", "put")
            )
            return [call, (-1, *put[1:])]
        code, delivery = row["currency"], _date(row["maturity"])
        dates, curve = (
            self._schedule(row["underlying_maturity"], row["frequency"]),
            self.curves[code],
        )
        bond = ql.FixedRateBond(0, 100, dates, [row["coupon"] / 100], _day_count(row))
        bond.setPricingEngine(ql.DiscountingBondEngine(curve))
        price = row["strike"] + bond.accruedAmount(delivery)
        terms = ql.Position.Long, price, 0, _YEARS, _NO_HOLIDAYS, ql.Unadjusted
        return [(0.01, ql.BondForward(self.today, delivery, *terms, bond, curve, curve), code)]

    def _option(self, row: Row) -> list[tuple[float, Any, str]]:
        code, name = row["currency"], row["underlying"]
        spot = ql.CompositeQuote(
            ql.QuoteHandle(self.spots[name]), ql.QuoteHandle(self.spots[code]), _over
        )
        income = self.curves.get(name) or self._flat(row.get("yield", 0) / 100)
        volatility = row["volatility"] / 100 + self.more_volatility
        surface = ql.BlackConstantVol(self.today, _NO_HOLIDAYS, volatility, _YEARS)
        process = ql.BlackScholesMertonProcess(
            ql.QuoteHandle(spot), income, self.curves[code], ql.BlackVolTermStructureHandle(surface)
        )
        side = ql.Option.Call if row["right"] == "call" else ql.Option.Put
        option = ql.VanillaOption(
            ql.PlainVanillaPayoff(side, row["strike"]), ql.EuropeanExercise(_date(row["maturity"]))
        )
        option.setPricingEngine(ql.AnalyticEuropeanEngine(process))
        return [(1, option, code)]

    def _floating(
        self, code: str, dates: Any, frequency: int, current: float, margin: float
    ) -> Any:
        self._indices += 1
        terms = 0, ql.Currency(), _NO_HOLIDAYS, ql.Unadjusted, False, _THIRTY, self.curves[code]
        index = ql.IborIndex(f"Index {self._indices}", ql.Period(frequency), *terms)
        if past := [day for day in dates if day <= self.today]:
            index.addFixing(past[-1], (current - margin) / 100)
        return ql.IborLeg([1], dates, index, _THIRTY, ql.Unadjusted, spreads=[margin / 100])

    def _priced(self, coupons: Any, maturity: str, code: str) -> Any:
        """With a principal of one."""
        flows = ql.Swap([], [*coupons, ql.SimpleCashFlow(1, _date(maturity))])
        flows.setPricingEngine(ql.DiscountingSwapEngine(self.curves[code]))
        return flows

    def _schedule(self, maturity: str, frequency: int, start: str | None = None) -> Any:
        end = _date(maturity)
        long_ago = end - ql.Period(end.year() - self.today.year() + 1, ql.Years)
        first = _date(start) if start else long_ago
        return ql.MakeSchedule(first, end, ql.Period(frequency), backwards=True)

    def _flat(self, rate: float) -> Any:
        flat = ql.FlatForward(self.today, rate, _YEARS, ql.Compounded, ql.Annual)
        return ql.YieldTermStructureHandle(flat)

    def _joined(self, quotes: Mapping[float, Any], base: Any = None) -> Any:
        """Straight lines between yearly compounded rates, and flat beyond the ends."""
        handles = [ql.QuoteHandle(quote) for quote in quotes.values()]
        dates = [self.today + round(365 * years) for years in quotes]
        curve = ql.PiecewiseZeroSpreadedTermStructure(
            self._flat(0) if base is None else base, handles, dates, ql.Compounded, ql.Annual
        )
        curve.enableExtrapolation()
        return ql.YieldTermStructureHandle(curve)


def _over(one: float, other: float) -> float:
    return one / other


def _date(day: object) -> Any:
    return ql.DateParser.parseISO(str(day)[:10])


def _day_count(row: Row) -> Any:
    return _DAY_COUNTS.get(row.get("day_count", ""), ql.ActualActual(ql.ActualActual.ISMA))
