"""General interest-rate risk by the maturity method (Basel 1996; MAR40), one ladder a currency."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import copysign, fsum

from reporter.config.rulebook import Rules
from reporter.instruments.charges import LadderPosition
from reporter.results.bonds import Band, Ladder, Offset

_HIGH_COUPON = 3  # percent
_LAST_BANDS = (4, 7)  # of zones 1 and 2
_STEPS = ("bands", "zone_1", "zone_2", "zone_3", "zones_1_2", "zones_2_3", "zones_1_3")


def ladders(positions: Sequence[LadderPosition], rules: Rules) -> list[Ladder]:
    by_currency: dict[str, dict[int, list[float]]] = {}
    for position in positions:
        band = band_of(position, rules)
        by_currency.setdefault(position.currency, {}).setdefault(band, []).append(position.value)
    return [_ladder(currency, by_currency[currency], rules) for currency in sorted(by_currency)]


def band_of(position: LadderPosition, rules: Rules) -> int:
    """From 1. A band includes its upper edge."""
    high = position.coupon >= _HIGH_COUPON
    edges = rules.ladder_months if high else rules.ladder_months_low_coupon
    return bisect_left(edges, position.months - 1e-9) + 1


def zone_of(band: int) -> int:
    return bisect_left(_LAST_BANDS, band) + 1


def _ladder(currency: str, values: dict[int, list[float]], rules: Rules) -> Ladder:
    bands = [
        _band(number, values[number], rules.ladder_weights[number - 1]) for number in sorted(values)
    ]
    rates = (*rules.ladder_offset_rates, 1.0)
    offsets = [
        Offset(step=step, amount=amount, rate=rate, charge=amount * rate)
        for step, amount, rate in zip((*_STEPS, "net"), _matched(bands), rates, strict=True)
    ]
    return Ladder(
        currency=currency, bands=bands, offsets=offsets, total=fsum(one.charge for one in offsets)
    )


def _band(number: int, values: list[float], weight: float) -> Band:
    long, short = _sides(values)
    return Band(
        number=number,
        zone=zone_of(number),
        weight=weight,
        long=long,
        short=short,
        weighted_long=weight * long,
        weighted_short=weight * short,
    )


def _matched(bands: Sequence[Band]) -> Iterator[float]:
    """What is matched at each step, in order, and last what remains."""
    yield fsum(min(band.weighted_long, band.weighted_short) for band in bands)
    left = {}
    for zone in (1, 2, 3):
        long, short = _sides(
            [band.weighted_long - band.weighted_short for band in bands if band.zone == zone]
        )
        left[zone] = long - short
        yield min(long, short)
    for pair in ((1, 2), (2, 3), (1, 3)):
        matched = min(_sides([left[zone] for zone in pair]))
        for zone in pair:
            left[zone] -= copysign(matched, left[zone])
        yield matched
    yield abs(fsum(left.values()))


def _sides(values: Sequence[float]) -> tuple[float, float]:
    return fsum(value for value in values if value > 0), fsum(
        -value for value in values if value < 0
    )
