"""Where VaR comes from."""

from typing import Literal

from reporter.results.record import Record


class Part(Record):
    """`standalone`: its VaR alone. `incremental`: the whole's VaR, less that without this part.

    `component` is its part of the whole's VaR, and `share` the same as a fraction.
    """

    name: str
    standalone: float
    component: float
    share: float | None
    incremental: float


class Decomposition(Record):
    """The largest component comes first. `undiversified` is the sum of the stand-alone VaRs."""

    method: str
    confidence: float
    horizon: int
    by: Literal["factor", "risk_class", "desk"]
    var: float
    undiversified: float
    diversification: float
    parts: list[Part]
