"""What templates ask of the results. Choosing and ranking is done here; they hold the words."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar

from reporter.render.embed import from_word
from reporter.results import Results
from reporter.results.banking import RateShock
from reporter.results.book import Position
from reporter.results.limits import Limit
from reporter.results.record import Finding
from reporter.results.risk.decomposition import Part
from reporter.results.risk.var import REPORTED
from reporter.results.stress import Stress

_Row = TypeVar("_Row")
_OF_A_KIND = 3  # scenarios in the board's table


def where(rows: Iterable[_Row], **wanted: object) -> list[_Row]:
    """The filter `r.var|where(method="normal")`."""
    return [row for row in rows if all(getattr(row, key) == wanted[key] for key in wanted)]


def find(rows: Iterable[_Row], **wanted: object) -> _Row | None:
    """The filter `r.limits|find(id="x")`: the first such row."""
    return next(iter(where(rows, **wanted)), None)


def strongest_pair(matrix: Sequence[Sequence[float]], count: int) -> tuple[int, int]:
    """The row and column of the largest correlation among the first `count` series."""
    pairs = ((row, column) for row in range(count) for column in range(row))
    return max(pairs, key=lambda pair: abs(matrix[pair[0]][pair[1]]))


def named(ids: Iterable[str], names: Mapping[str, Any]) -> list[Any]:
    """The filter `ids|named(names.methods)`."""
    return [names[id] for id in ids]


class View:
    """A template's `view`. A sector's results serve for those parts that they have."""

    def __init__(self, results: Results) -> None:
        self._results = results

    @cached_property
    def rules(self) -> dict[str, Any]:
        """The value of each rule that applies, by its id."""
        return {rule.id: rule.value for rule in self._results.rules}

    @property
    def commentary(self) -> list[str]:
        lines = from_word(self._results.commentary or "").splitlines()
        return [line for line in lines if line.strip()]

    def has_finding(self, *codes: str) -> bool:
        return any(finding.code in codes for finding in self._results.findings)

    @cached_property
    def grave_findings(self) -> list[Finding]:
        """Breaches and warnings."""
        return [finding for finding in self._results.findings if finding.severity != "info"]

    @cached_property
    def managed_rates(self) -> list[Finding]:
        """The costliest break first."""
        return where(self._results.findings, code="managed_rate")

    @property
    def largest_positions(self) -> list[Position]:
        return sorted(self._results.positions, key=lambda position: -abs(position.value))

    @property
    def left_out(self) -> list[str]:
        """The names of the positions that carry risk, and count for neither VaR nor the charge."""
        rows = self._results.book.left_out if self._results.book else []
        names = (row.instrument for row in rows if row.cause != "reporting_currency")
        return list(dict.fromkeys(names))

    @cached_property
    def tested_limits(self) -> list[Limit]:
        return [limit for limit in self._results.limits if limit.breached is not None]

    @property
    def breached_limits(self) -> list[Limit]:
        return where(self._results.limits, breached=True)

    @property
    def var_limit(self) -> float | None:
        """The tightest limit in money on the whole bank's VaR."""
        limits = where(self._results.limits, measure="var", unit="money")
        return min(
            (limit.limit for limit in limits if limit.limit and not limit.desk), default=None
        )

    @property
    def backtested_methods(self) -> dict[str, str]:
        """Each one's worse zone at the headline level, on either kind of P&L."""
        tests = where(self._results.backtests, confidence=self._results.parameters.confidence[0])
        zones: dict[str, str] = {}
        for zone in ("red", "yellow", "green"):
            for test in where(tests, zone=zone):
                zones.setdefault(test.method, zone)
        zones.pop(REPORTED, None)
        return zones

    def methods_in(self, zone: str) -> list[str]:
        return [method for method, worse in self.backtested_methods.items() if worse == zone]

    @property
    def own_zones(self) -> list[str]:
        """Of the bank's model and of the VaR that it reported, on both kinds of P&L."""
        backtest = self._results.backtest
        own = [backtest(), backtest(pnl="actual")]
        reported = [backtest(REPORTED, 0.99), backtest(REPORTED, 0.99, "actual")]
        return [test.zone for test in own + reported if test]

    @property
    def risks_for_board(self) -> list[Part]:
        """By VaR alone, after the managed rate whose break would cost most."""
        whole = self._results.parts()
        peg = self.managed_rates[0].subject if self.managed_rates else None
        parts = whole.parts if whole else []
        return sorted(parts, key=lambda part: (part.name != peg, -part.standalone))

    @cached_property
    def scenarios(self) -> list[Stress]:
        """All stress tests but the reverse ones."""
        return [test for test in getattr(self._results, "stress", ()) if test.kind != "reverse"]

    @property
    def scenarios_for_board(self) -> list[Stress]:
        """The breaks of the managed rate that matters most, and the worst of each other kind."""
        losing = _costliest_first(test for test in self.scenarios if (test.loss or 0) > 0)
        peg = self.managed_rates[0].subject if self.managed_rates else ""
        built_in = [test for test in losing if not test.own]
        chosen = [
            *losing[:1],
            *where(losing, currency=peg),
            *[test for test in losing if test.own][:_OF_A_KIND],
            *where(built_in, kind="historical")[:_OF_A_KIND],
            *where(built_in, kind="hypothetical")[:_OF_A_KIND],
        ]
        return _costliest_first({test.id: test for test in chosen}.values())

    def costliest_break(self, size: float) -> Stress:
        """Of the peg breaks of that size, either way."""
        breaks = where(self._results.stress, kind="peg_break")
        return _costliest_first(test for test in breaks if abs(test.shock or 0) == size)[0]

    @property
    def worst_rate_shock(self) -> RateShock | None:
        """To the banking book's economic value."""
        repricing = self._results.repricing
        shocks = repricing.economic_value if repricing else None
        return max(shocks, key=attrgetter("loss")) if shocks else None


def _costliest_first(tests: Iterable[Stress]) -> list[Stress]:
    return sorted(tests, key=lambda test: -(test.loss or 0))
