"""Where VaR comes from."""

from typing import Literal

from reporter.results.record import Money, Record, Share


class Part(Record):
    """`standalone`: its VaR alone. `incremental`: the whole's VaR, less that without this part.

    `component` is its part of the whole's VaR, and `share` the same as a fraction.
    """

    name: str
    standalone: Money
    component: Money
    share: Share | None
    incremental: Money


class Decomposition(Record):
    """The largest component comes first. `undiversified` is the sum of the stand-alone VaRs."""

    method: str
    confidence: Share
    horizon: int
    by: Literal["factor", "risk_class", "desk"]
    var: Money
    undiversified: Money
    diversification: Money
    parts: list[Part]
