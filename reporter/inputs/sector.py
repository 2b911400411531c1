"""What a sector's own figures need, beside the results of its banks."""

import datetime as dt
from dataclasses import dataclass

from reporter.config.scenarios import Listed
from reporter.config.settings import Settings
from reporter.results.book import Bank, Source
from reporter.results.record import Note


@dataclass(frozen=True)
class SectorInputs:
    """`bank` names the sector. `scenario` is the one shock that is applied to every bank."""

    settings: Settings
    as_of: dt.date
    bank: Bank
    sources: list[Source]
    notes: list[Note]
    scenario: Listed
