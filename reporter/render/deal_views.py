"""What templates ask of deposits and derivatives: `view.deals`."""

from functools import cached_property
from math import fsum
from typing import NamedTuple

from reporter.results import Results
from reporter.results.book import Position


class Sum(NamedTuple):
    """Of some deals. Notionals are without their signs."""

    name: str
    deals: int
    notional: float
    value: float
    pv01: float
    delta: float
    gamma: float
    vega: float

    @classmethod
    def of(cls, name: str, positions: list[Position]) -> "Sum":
        deals = [one.deal for one in positions if one.deal]
        sums = {
            field: fsum(getattr(deal, field) or 0.0 for deal in deals)
            for field in ("notional", "pv01", "delta", "gamma", "vega")
        }
        return cls(name, len(deals), value=fsum(one.value for one in positions), **sums)


class Deals:
    def __init__(self, results: Results) -> None:
        self.all = [one for one in getattr(results, "positions", ()) if one.deal]

    @cached_property
    def total(self) -> Sum:
        return Sum.of("", self.all)

    @cached_property
    def by_type(self) -> list[Sum]:
        types = dict.fromkeys(one.type for one in self.all)
        return [Sum.of(name, [one for one in self.all if one.type == name]) for name in types]

    @cached_property
    def options(self) -> list[Sum]:
        """By underlying, the largest notional first. A currency is named with its strike's."""
        groups: dict[str, list[Position]] = {}
        for one in self.all:
            if one.deal and one.type == "option":
                pair = f"/{one.currency}" * (one.deal.risk_class == "fx")
                groups.setdefault(f"{one.deal.terms['underlying']}{pair}", []).append(one)
        return sorted(map(Sum.of, groups, groups.values()), key=lambda one: -one.notional)
