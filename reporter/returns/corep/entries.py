"""The positions of the charge, each with the instrument that it comes from."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from reporter.instruments.charges import (
    ChargedPosition,
    CommodityPosition,
    EquityPosition,
    IssuePosition,
    LadderPosition,
)
from reporter.instruments.interface import Holding, Instrument
from reporter.portfolio.charged import ChargedPositions, offset_twins

_Position = TypeVar("_Position", LadderPosition, IssuePosition, EquityPosition, CommodityPosition)
_Key = TypeVar("_Key", bound=Hashable)


class Entry(NamedTuple, Generic[_Position]):
    instrument: Instrument
    position: _Position

    @property
    def part(self) -> dict[str, float]:
        return {self.instrument.name: self.position.value}

    @property
    def is_derivative(self) -> bool:
        return self.instrument.family == "derivatives"


@dataclass(frozen=True)
class Entries:
    """`sides` has each instrument's long rows and its short ones apart; `charged` is all netted."""

    holdings: Sequence[Holding]
    sides: Sequence[Holding]
    charged: ChargedPositions
    day: dt.date

    def gross(self, kind: type[_Position]) -> list[Entry[_Position]]:
        return self._of(self.sides, kind)

    def net(self, kind: type[_Position]) -> list[Entry[_Position]]:
        return self._of(offset_twins(self.holdings), kind)

    def _of(self, holdings: Iterable[Holding], kind: type[_Position]) -> list[Entry[_Position]]:
        pairs: Iterable[tuple[Instrument, ChargedPosition]] = (
            (one.instrument, position)
            for one in holdings
            for position in one.instrument.charged_positions(one, self.day)
        )
        return [Entry(held, position) for held, position in pairs if isinstance(position, kind)]


def parts_by(
    entries: Iterable[Entry[_Position]], key: Callable[[_Position], _Key]
) -> dict[_Key, dict[str, float]]:
    """For each group that nets, its instruments' amounts by name."""
    groups: dict[_Key, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for one in entries:
        groups[key(one.position)][one.instrument.name] += one.position.value
    return groups
