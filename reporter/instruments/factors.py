"""The risk factors that instruments depend on."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from reporter.instruments.discounting import Curve
from reporter.instruments.interface import Instrument
from reporter.results.stress import RiskClass, risk_class_of

TENOR, SPREAD, VOLATILITY = "rate", "spread", "volatility"


@dataclass(frozen=True)
class RiskFactor:
    """A price, a spread, a volatility, or one tenor of the curve of `currency`.

    `absolute`: it moves by changes. A volatility is in the class of what it is `of`.
    """

    key: str
    name: str
    type: str
    currency: str
    absolute: bool
    years: float = 0.0
    of: str = ""

    @property
    def is_tenor(self) -> bool:
        return self.type == TENOR

    @property
    def is_price(self) -> bool:
        return self.type not in (TENOR, SPREAD, VOLATILITY)

    @property
    def is_currency(self) -> bool:
        return self.type == "fx"

    @property
    def risk_class(self) -> RiskClass:
        return risk_class_of(self.of or self.type)


def factors_of(
    instruments: Sequence[Instrument], curves: Mapping[str, Curve], absolute: Collection[str] = ()
) -> list[RiskFactor]:
    """Prices first; then every tenor of each daily curve; then spreads and volatilities."""
    prices = {
        spot.key: RiskFactor(spot.key, spot.name, spot.type, spot.currency, spot.key in absolute)
        for instrument in instruments
        for spot in instrument.spots()
    }
    daily = {code for held in instruments for code in held.curves() if curves[code].is_daily}
    named = {
        series.key: RiskFactor(
            series.key, series.name, series.type, series.currency, True, of=held.class_of_risk
        )
        for held in instruments
        if (series := held.series)
    }
    return [*prices.values(), *tenors_of(daily, curves), *named.values()]


def tenors_of(currencies: Collection[str], curves: Mapping[str, Curve]) -> list[RiskFactor]:
    return [
        RiskFactor(name, name, TENOR, currency, absolute=True, years=years)
        for currency in sorted(currencies)
        for name, years in zip(curves[currency].tenors, curves[currency].years, strict=True)
    ]
