"""What templates ask of the results. Choosing and ranking is done here; they hold the words."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import Any, TypeVar

from reporter.render.deal_views import Deals
from reporter.render.embed import from_word
from reporter.render.frtb_views import WorkedFactor, worked_bucket
from reporter.render.indicators import Indicator, indicators
from reporter.results import Results
from reporter.results.banking import RateShock
from reporter.results.capital import Requirement, Tier
from reporter.results.coverage import Coverage, Verdict
from reporter.results.explanations import Explanation
from reporter.results.frtb import SbmBucket
from reporter.results.history import KeyFigures, month_of
from reporter.results.limits import Limit
from reporter.results.record import Finding
from reporter.results.risk.decomposition import Part
from reporter.results.risk.statistics import Factor
from reporter.results.risk.var import REPORTED, Backtest, ExceptionDay, RiskFigure
from reporter.results.stress import Stress, risk_class_of
from reporter.results.verdicts import judge, of_scenario

_Row = TypeVar("_Row")
_OF_A_KIND = 3  # scenarios in the board's table
_MARKEDLY = 1.25
_URGENT = (
    "limit_breach_estimated",
    "price_fall",
    "loss_since_capital",
    "no_fx_row",
    "inside_buffer",
)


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


def within_words(texts: Sequence[str], most: int) -> Sequence[str]:
    """The first of them, and as many more as keep to `most` words."""
    counts = accumulate(len(text.split()) for text in texts)
    return texts[: max(sum(count <= most for count in counts), 1)]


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
        """Breaches and warnings, but for those on the data that the bank has explained."""
        minor = set(map(id, self.minor_findings))
        return [one for one in self._results.findings if id(one) not in minor]

    @cached_property
    def minor_findings(self) -> list[Finding]:
        results = self._results
        return [
            one
            for one in results.findings
            if one.severity == "info" or (results.kind == "bank" and results.is_set_aside(one))
        ]

    @property
    def explained_warnings(self) -> list[Finding]:
        return where(self.minor_findings, severity="warning")

    @property
    def months_without_report(self) -> list[dt.date]:
        """Since the first that the history has, within a year."""
        known, now = {one.month for one in self._results.history}, month_of(self._results.as_of)
        months = range(max(min(known, default=now), now - 12), now)
        return [dt.date(one // 12, one % 12 + 1, 1) for one in months if one not in known]

    @property
    def largest_change(self) -> tuple[str, float] | None:
        """Of the amounts that are watched: its name, and its change as a share."""
        changes = [
            (name, one.value / one.before.value - 1)
            for name, one in self.indicators.items()
            if name in ("var", "charge", "fx_open") and one.before and one.before.value > 0
        ]
        return max(changes, key=lambda change: abs(change[1]), default=None)

    @property
    def failed_scenarios(self) -> list[Stress]:
        return _gravest_first(test for test in self.scenarios if test.fails)

    def has_explanation(self, findings: Iterable[Finding]) -> bool:
        return self._results.kind == "bank" and any(map(self._results.explanations_of, findings))

    def explanations_of_day(self, day: dt.date) -> list[Explanation]:
        return where(self._results.explanations, exception=day, state="applies")

    def largest_exceptions(self, test: Backtest, most: int) -> list[ExceptionDay]:
        """By date; and any other that the bank has explained."""
        largest = sorted(test.exception_days, key=lambda day: -day.excess)[:most]
        return [
            day
            for day in test.exception_days
            if day in largest or self.explanations_of_day(day.date)
        ]

    @cached_property
    def indicators(self) -> dict[str, Indicator]:
        return indicators(self._results, self.var_limit)

    @property
    def restated(self) -> list[KeyFigures]:
        """The earlier reports whose figures this one restates."""
        today = self._results.as_of
        return [
            one for one in self._results.history if one.restated and one.restated.found_on == today
        ]

    @cached_property
    def managed_rates(self) -> list[Finding]:
        """The costliest break first."""
        return where(self._results.findings, code="managed_rate")

    @cached_property
    def deals(self) -> Deals:
        return Deals(self._results)

    @property
    def frtb_bucket(self) -> tuple[SbmBucket, list[WorkedFactor]]:
        """The one that the audit report works through."""
        assert self._results.capital.frtb
        return worked_bucket(self._results.capital.frtb)

    @cached_property
    def net_positions(self) -> dict[str, float]:
        """By name, the largest first. Derivatives count in their currencies and underlyings."""
        results = self._results
        values = {one.instrument: one.value for one in results.positions if not one.deal}
        if self.deals.all and results.market:
            prices = where(results.market.factors, changes="relative")
            values |= {one.name: one.exposure for one in prices if one.type != "fx"}
        values |= results.open_positions()
        return dict(sorted(values.items(), key=lambda item: -abs(item[1])))

    def option_charge(self, risk_class: str = "", of: Sequence[str] = ("gamma", "vega")) -> float:
        """With the rulebook's scalars; by default, of all classes."""
        charge = self._results.capital.standardised
        return sum(
            float(self.rules.get(f"{one.risk_class}_scalar", 1) * getattr(one, part))
            for one in (charge.options if charge else ())
            for part in of
            if risk_class in ("", one.risk_class)
        )

    @property
    def left_out(self) -> list[str]:
        """The names of the positions that carry risk, and count for neither VaR nor the charge."""
        rows = self._results.book.left_out if self._results.book else []
        names = (row.instrument for row in rows if row.cause != "reporting_currency")
        return list(dict.fromkeys(names))

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        return {one.question: one for one in judge(self._results)}

    def of_banks(self, question: str) -> list[Verdict]:
        """In a sector's results."""
        banks = getattr(self._results, "banks", ())
        return [one for bank in banks for one in bank.verdicts if one.question == question]

    def verdict_of(self, test: Stress) -> Verdict:
        return of_scenario(test, self._results)

    @property
    def compliance(self) -> list[Verdict]:
        """The verdicts that "compliant" rests on. A bank may well have no limit to test."""
        questions = ["capital", "outlier_test", *["limits"] * bool(self._results.limits)]
        return [self.verdicts[question] for question in questions]

    @property
    def is_all_clear(self) -> bool:
        verdicts = [*self.compliance, self.verdicts["model"], self.verdicts["stress"]]
        warnings = self.grave_findings or self.explained_warnings
        return not warnings and all(one.is_unqualified for one in verdicts)

    @property
    def leads(self) -> list[Finding]:
        """One or two for the top of the board's page: the gravest, and what a devaluation does."""
        var, grave = self._results.risk().var or 0, self.grave_findings
        pegs = [one for one in self.managed_rates if float(str(one.details["loss"])) > var]
        currency = [*where(grave, code="devaluation_fails"), *pegs][:1]
        urgent = [one for one in grave if one.severity == "breach" or one.code in _URGENT]
        return urgent[:1] + currency or grave[:1]

    @property
    def coverage(self) -> dict[str, dict[str, Coverage]]:
        """By part, and then by measure."""
        table: dict[str, dict[str, Coverage]] = {}
        for row in self._results.coverage:
            table.setdefault(row.part, {})[row.measure] = row
        return table

    @property
    def not_covered(self) -> list[Coverage]:
        """One row for each part that a verdict did not see. VaR is never meant to see them all."""
        rows = (row for row in self._results.coverage if row.basis == "left_out")
        return list({row.part: row for row in rows if row.measure != "var"}.values())

    @cached_property
    def requirements(self) -> list[Requirement]:
        """Total capital first. Results of release 0.1.0 have their figures in other keys."""
        c = self._results.capital
        binding = find(c.by_approach, approach=c.approach)
        if c.requirements or not (binding and (weighted := binding.total_rwa)):
            return c.requirements[::-1]
        tiers: list[tuple[Tier, float | None, float]] = [
            ("total", c.total_capital, c.minimum),
            ("tier1", c.tier1, c.tier1_minimum),
        ]
        return [
            Requirement(
                tier=tier,
                capital=amount,
                ratio=amount / weighted,
                minimum=minimum,
                buffer=c.buffer,
                headroom=amount - (minimum + c.buffer) * weighted,
            )
            for tier, amount, minimum in tiers
            if amount is not None
        ]

    @property
    def tightest_after_loss(self) -> Requirement:
        """Against its minimum, less the market loss that the capital figures do not show."""
        tiers = [tier.after(self._results.capital.loss_since or 0) for tier in self.requirements]
        return min(tiers, key=lambda tier: tier.ratio - tier.minimum)

    @property
    def tightest(self) -> Requirement | None:
        return min(self.requirements, key=attrgetter("headroom"), default=None)

    @cached_property
    def tested_limits(self) -> list[Limit]:
        return [limit for limit in self._results.limits if limit.days]

    @property
    def limits_by_use(self) -> list[Limit]:
        """The breached first, and then by their highest utilisation."""

        def rank(limit: Limit) -> tuple[bool, float]:
            return not limit.breached, -max(limit.peak_use or 0, limit.other_use or 0)

        return sorted(self.tested_limits, key=rank)

    @property
    def least_known_limit(self) -> Limit | None:
        """Of those that were not known on every day of the month on which they were in force."""
        limits = (
            one
            for one in self.tested_limits
            if one.days_known not in (None, one.days_in_month)
            and (one.basis == "estimated" or one.days_known != one.days)
        )
        return min(limits, key=lambda limit: (-limit.days, limit.days_known or 0), default=None)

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
        return [test.zone for test in self._results.own_backtests]

    @property
    def var_range(self) -> tuple[RiskFigure, RiskFigure]:
        """The lowest and the highest of the methods' headline figures."""
        rows = [self._results.risk(one.method) for one in self._results.methods]
        ranked = sorted((row for row in rows if row.var is not None), key=attrgetter("var"))
        return ranked[0], ranked[-1]

    @property
    def livelier_factors(self) -> list[Factor]:
        """Those that were markedly more volatile of late than over the window."""
        factors = self._results.market.factors if self._results.market else []
        return [one for one in factors if one.recent_volatility > _MARKEDLY * one.volatility]

    @property
    def scenarios_for_chart(self) -> list[Stress]:
        return self.scenarios_for_board[:9]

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
        today = self._results.capital.ratio_after or 0
        losing = _gravest_first(
            test
            for test in self.scenarios
            if test.whole_loss > 0 or (test.ratio_after or today) < 0.99 * today
        )
        peg = self.managed_rates[0].subject if self.managed_rates else ""
        built_in = [test for test in losing if not test.own]
        chosen = [
            *losing[:1],
            *filter(None, [self.costliest_scenario, self.worst_unrealised]),
            *where(losing, currency=peg)[:_OF_A_KIND],
            *[test for test in losing if test.own][:_OF_A_KIND],
            *where(built_in, kind="historical")[: _OF_A_KIND - 1],
            *where(built_in, kind="hypothetical")[: _OF_A_KIND - 1],
        ]
        return _gravest_first({test.id: test for test in chosen}.values())

    @cached_property
    def classes_held(self) -> set[str]:
        """In any book."""
        results = self._results
        types = {position.type for position in results.outside}
        return {
            *map(risk_class_of, types),
            *(name for one in self.scenarios for name in one.by_class),
        }

    @property
    def costliest_scenario(self) -> Stress | None:
        """By what comes off capital."""
        losing = (test for test in self.scenarios if test.capital_loss > 0)
        return max(losing, key=attrgetter("capital_loss"), default=None)

    @property
    def lowest_ratio_scenario(self) -> Stress | None:
        rated = (test for test in self.scenarios if test.ratio_after is not None)
        return min(rated, key=attrgetter("ratio_after"), default=None)

    @property
    def worst_unrealised(self) -> Stress | None:
        losing = (test for test in self.scenarios if (test.unrealised_loss or 0) > 0)
        return max(losing, key=attrgetter("unrealised_loss"), default=None)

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


def _gravest_first(tests: Iterable[Stress]) -> list[Stress]:
    return sorted(tests, key=lambda test: (test.ratio_after or 0, -test.whole_loss))
