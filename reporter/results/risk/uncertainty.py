"""How sure the headline VaR is."""

from reporter.results.record import Money, Record, Share


class Interval(Record):
    """`sample_size` is the number of independent days of equal weight that the model rests on."""

    low: Money
    high: Money
    coverage: Share
    sample_size: int


class MethodSpread(Record):
    """Among the `methods` that suit the data."""

    low: Money
    high: Money
    lowest: str
    highest: str
    methods: int


class AtWindow(Record):
    window: int
    var: Money | None


class Scaling(Record):
    """Historical VaR over the horizon, from one day's by the square root of time, and directly."""

    square_root: Money
    overlapping: Money


class Uncertainty(Record):
    method: str
    confidence: Share
    horizon: int
    interval: Interval | None
    spread: MethodSpread | None
    windows: list[AtWindow]
    scaling: Scaling | None
