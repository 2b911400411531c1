"""All that one bank's figures are worked out from."""

import datetime as dt
from dataclasses import dataclass, replace

from reporter.config.rulebook import Rulebook, Rules, rules_of_month
from reporter.config.scenarios import Listed
from reporter.config.settings import Settings
from reporter.errors import Fault, InputError
from reporter.inputs.banking import BankingRows
from reporter.inputs.capital import Funds
from reporter.inputs.market import GapRate, MarketData
from reporter.inputs.pnl import BookedPnl
from reporter.inputs.positions import Positions
from reporter.inputs.sensitivities import Sensitivities
from reporter.results import Results
from reporter.results.book import Bank, Source
from reporter.results.record import Note


@dataclass(frozen=True)
class Previous:
    """An earlier report. `positions` end with its own, and `market` prices them, if it can."""

    results: Results
    positions: Positions | None = None
    market: MarketData | None = None


@dataclass(frozen=True)
class BankInputs:
    """Only `pipeline` takes the whole of this. It hands each stage the parts that it needs."""

    settings: Settings
    bank: Bank
    rulebooks: list[Rulebook]
    rules_by_day: dict[dt.date, Rules]  # from the first of the month
    market: MarketData
    wider_market: MarketData  # with the series that only the rest of the bank needs, if given
    positions: Positions | None
    pnl: BookedPnl | None
    capital: list[Funds]  # oldest first; one empty row if there is no capital file
    banking_book: BankingRows | None
    banking_assets: dict[str, float]  # by currency, in the reporting one
    gap_rates: dict[str, GapRate]  # "loan_rate" and "deposit_rate", as far as they are given
    scenarios: list[Listed]
    sources: list[Source]
    notes: list[Note]
    previous: Previous | None
    sensitivities: Sensitivities | None = None
    one_obligor: bool = False  # another reading: the bonds of a bucket that name none have one

    @property
    def as_of(self) -> dt.date:
        return self.market.as_of

    @property
    def rules(self) -> Rules:
        return self.rules_by_day[self.as_of]

    @property
    def funds(self) -> Funds:
        return self.capital[-1]

    def until(self, day: dt.date) -> "BankInputs":
        """The trading book as it stood on an earlier day. Raises if it had no prices then."""
        assert self.positions
        positions, market = self.positions.until(day), self.market.until(day)
        keys = {spot.key for held in positions.instruments for spot in held.spots()}
        keys |= set(positions.counted["currency"]) - {market.currency}
        if market.prices[sorted(keys)].isna().all().any():
            raise InputError(Fault("no_prices", f"some prices begin after {day}.", "Add more."))
        return replace(
            self,
            rules_by_day=rules_of_month(self.rulebooks, day, self.settings.bank),
            market=market,
            wider_market=self.wider_market.until(day),
            positions=positions,
            pnl=self.pnl and self.pnl.until(day),
            capital=[row for row in self.capital if row.date and row.date <= day] or [Funds()],
            sensitivities=self.sensitivities and self.sensitivities.until(day),
            banking_book=None,
            previous=None,
        )
