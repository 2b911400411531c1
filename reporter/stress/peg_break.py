"""The end of a managed exchange rate."""

from collections.abc import Sequence

from reporter.results.stress import Stress
from reporter.stress.hypothetical import currencies_moved
from reporter.stress.tester import StressTester

SHOCKS = (0.1, 0.3, 0.5, 1.0, -0.1, -0.3, -0.5)


def peg_breaks(tester: StressTester, managed: Sequence[str]) -> list[Stress]:
    """Each managed currency alone; then all foreign ones together, as in a devaluation."""
    return [
        tester.test(
            currencies_moved(shock, currency),
            id=f"peg_break_{currency or 'all'}_{_named(shock)}",
            kind="peg_break",
            currency=currency,
            shock=shock,
        )
        for currency in ([*managed, None] if managed else [])
        for shock in SHOCKS
    ]


def _named(shock: float) -> str:
    return f"{'up' if shock > 0 else 'down'}_{abs(shock) * 100:.0f}"
