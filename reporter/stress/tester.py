"""What any scenario does to the whole bank: to its positions, its loans, and so its ratios."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import fsum
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.capital.standardised import standardised_charge
from reporter.config.rulebook import Rules
from reporter.inputs.capital import Funds
from reporter.portfolio.revaluation import NO_SHOCKS, MarkShocks, Revalued, Revaluer
from reporter.results.capital import Tier, is_below
from reporter.results.record import Basis
from reporter.results.stress import RISK_CLASSES, Stress
from reporter.stress.credit import ForeignCredit

PARTS = {"fair_value": "fair_value_securities", "structural": "structural"}
UNREALISED = "banking"


class Moved(NamedTuple):
    """A book's factors after a scenario. Those that a replay has no history for are `lacking`."""

    levels: Floats
    lacking: Bools
    shocks: MarkShocks = NO_SHOCKS

    @classmethod
    def whole(cls, levels: Floats, shocks: MarkShocks = NO_SHOCKS) -> "Moved":
        return cls(levels, np.zeros(len(levels), dtype=bool), shocks)


Move: TypeAlias = Callable[[Revaluer], Moved]
_Charge: TypeAlias = Callable[[float | None], float]  # by capital, which may waive a part


class _After(NamedTuple):
    fx_move: float
    credit_loss: float | None
    capital: dict[Tier, float]
    rwa: float
    charge: float
    ratios: dict[Tier, float]


@dataclass(frozen=True)
class StressTester:
    """`outside` are the other books by name, and `unpriced` those with something left out.

    `own_charge` is given where another approach than the standardised one binds.
    """

    book: Revaluer
    credit: ForeignCredit
    funds: Funds
    rules: Rules
    outside: Mapping[str, Revaluer] = field(default_factory=dict)
    unpriced: Sequence[str] = ()
    has_sensitivities: bool = False  # of a book that no scenario can revalue
    own_charge: Callable[[Revalued], float] | None = None

    @property
    def books(self) -> list[Revaluer]:
        """All that a scenario can move."""
        return [self.book, *self.outside.values(), *[self.credit.book] * bool(self.credit.rwa_fx)]

    def is_touched(self, move: Move) -> bool:
        return any(
            (moved.levels != book.today)[book.held].any()
            or (moved.shocks.volatility and len(book.pricer.options))
            for book in self.books
            for moved in [move(book)]
        )

    def test(self, move: Move, **about: Any) -> Stress:
        moved = {name: move(book) for name, book in self.outside.items()}
        losses = {
            name: book.at(moved[name].levels, moved[name].shocks).losses
            for name, book in self.outside.items()
        }
        unrealised = fsum(losses.pop(UNREALISED).values()) if UNREALISED in losses else None
        outside = fsum(loss for part in losses.values() for loss in part.values())
        own = move(self.book)
        revalued = self.book.at(own.levels, own.shocks)
        parts = [revalued.losses, *losses.values()]
        by_class = {
            name: fsum(part.get(name, 0.0) for part in parts)
            for name in RISK_CLASSES
            if any(name in part for part in parts)
        }
        loss, tier1 = fsum(by_class.values()), max(self.funds.tier1 or 0, 0)
        left_out = [
            PARTS[name]
            for name in PARTS
            if name in self.unpriced or (name in moved and moved[name].lacking.any())
        ]
        left_out += [
            "open_position" if name == "fx" else "trading_securities"
            for name in self.book.classes[own.lacking & ~self.book.lacks_curve]
        ]
        left_out += ["priced_elsewhere"] * self.has_sensitivities
        left_out += ["rates_without_curve"] * bool((own.lacking & self.book.lacks_curve).any())
        figures = self._of_capital(revalued, loss, move(self.credit.book), left_out)
        if (share := self.funds.share(loss)) is None:
            figures["reasons"]["share_of_capital"] = self.funds.reason
        lacking = [(self.book, own), *((self.outside[name], moved[name]) for name in moved)]
        return Stress.explained(
            "no_capital" if self.funds.total is None else "no_tier1",
            **about,
            **_shortfall(lacking),
            **figures,
            loss=loss,
            by_class=by_class,
            share_of_capital=share,
            outside_loss=outside if losses else None,
            unrealised_loss=unrealised,
            unrealised_share_of_tier1=unrealised / tier1 if unrealised and tier1 else None,
        )

    def _of_capital(
        self, revalued: Revalued, loss: float, currencies: Moved, left_out: list[str]
    ) -> dict[str, Any]:
        funds, credit, minimums = self.funds, self.credit, self.rules.minimums
        charge = self._charge(revalued)
        if funds.total is None:
            return {"charge_after": charge(None), "reasons": {}}
        moves = credit.moves(currencies.levels)
        outcomes = [self._after(charge, loss, move, funds.capital_fx or 0.0) for move in moves]
        after = min(outcomes, key=lambda one: (one.ratios["total"], -one.fx_move))

        is_still = credit.may_matter and currencies.lacking.any()
        basis: Basis = "not_tested" if is_still else credit.basis if any(moves) else "measured"
        if basis == "measured" and len(moves) > 1 and credit.rwa_fx:
            basis = "estimated"
        if basis == "not_tested":
            left_out.append("foreign_credit")
        if max(moves) > 0 and after.credit_loss is None and credit.rwa_fx != 0:
            left_out.append("unhedged_borrowers")
        if min(moves) < 0 and funds.capital_fx is None:
            worst = self._after(charge, loss, min(moves), funds.total)
            if any(is_below(ratio, minimums[tier]) for tier, ratio in worst.ratios.items()):
                left_out.append("foreign_capital")

        why = "no_foreign_credit" if basis == "not_tested" else "priced_elsewhere"
        basis = "not_tested" if self.has_sensitivities else basis

        figures: dict[str, Any] = {"reasons": {}}
        for tier, ratio in after.ratios.items():
            prefix = "" if tier == "total" else f"{tier}_"
            figures[f"{prefix}ratio_after"] = ratio
            if (is_short := is_below(ratio, minimums[tier])) or basis != "not_tested":
                figures[f"{prefix}below_minimum"] = is_short
            elif tier != "cet1":
                figures["reasons"][f"{prefix}below_minimum"] = why
        return figures | {
            "charge_after": after.charge,
            "capital_after": after.capital["total"],
            "rwa_after": after.rwa,
            "fx_move": after.fx_move,
            "credit_loss": after.credit_loss,
            "basis": basis,
            "left_out": list(dict.fromkeys(left_out)),
        }

    def _after(self, charge_on: _Charge, loss: float, move: float, capital_fx: float) -> _After:
        funds, credit_loss = self.funds, self.credit.loss(move)
        assert funds.total is not None
        assert funds.rwa
        # Capital in foreign currencies is taken to be of the lowest tier, as far as that goes.
        capital = {
            tier: amount
            - loss
            - (credit_loss or 0)
            + move * max(capital_fx - (funds.total - amount), 0)
            for tier, amount in funds.tiers.items()
        }
        charge = charge_on(capital["total"])
        rwa = funds.rwa + (self.credit.rwa_fx or 0) * move
        weighted = max(rwa + self.rules.charge_to_rwa * charge, 1e-9 * funds.rwa)
        ratios = {tier: amount / weighted for tier, amount in capital.items()}
        return _After(move, credit_loss, capital, rwa, charge, ratios)

    def _charge(self, revalued: Revalued) -> _Charge:
        if self.own_charge:
            charge = self.own_charge(revalued)
            return lambda _: charge
        return lambda capital: standardised_charge(revalued.holdings, self.rules, capital).total


def _shortfall(books: Sequence[tuple[Revaluer, Moved]]) -> dict[str, list[str]]:
    factors = [book.factors[at] for book, moved in books for at in np.flatnonzero(moved.lacking)]
    classes = {factor.risk_class for factor in factors}
    return {
        "left_still": [name for name in RISK_CLASSES if name in classes],
        "lacking": list(dict.fromkeys(factor.name for factor in factors)),
    }
