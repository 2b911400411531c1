"""Sensitivities, curvature and jumps to default, by revaluing the holdings (MAR21.15-28, MAR22)."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Floats
from reporter.capital.frtb.classify import PRECIOUS_METALS, Classifier, Placed
from reporter.inputs.sensitivities import (
    COLUMNS,
    COVERED_BUCKET,
    CURVATURES,
    EXPIRIES,
    TENORS,
    currency_pair,
    tenor_names,
)
from reporter.instruments.bumps import Bumper
from reporter.instruments.charges import GOLD
from reporter.portfolio.revaluation import Revalued

# Some rows, by column: an array, or one value for them all.
_Rows: TypeAlias = dict[str, Any]
_BASIS_POINT, _PERCENT = 1e-4, 0.01
_NOISE = 1e-11  # of an instrument's legs


def from_positions(state: Revalued, classifier: Classifier) -> pd.DataFrame:
    """With each row's `holding`: its number in the book, or -1 for what a scenario adds."""
    parts = list(_Revaluation(state, classifier).rows())
    sizes = [len(part["amount"]) for part in parts]
    empty = {"maturity": np.datetime64("NaT", "s"), "amount": 0.0, "holding": -1}

    def column(name: str) -> np.ndarray[Any, Any]:
        nothing = np.array([empty[name]]) if name in empty else np.array([""], object)
        values = (np.asarray(part.get(name, nothing), nothing.dtype) for part in parts)
        return np.concatenate([nothing[:0], *map(np.broadcast_to, values, sizes)])

    return pd.DataFrame({name: column(name) for name in (*COLUMNS, "holding")})


class _Revaluation:
    """Arrays are by instrument, or by leg."""

    def __init__(self, state: Revalued, classifier: Classifier) -> None:
        book, pricer = state.book, state.book.pricer
        self.state, self.weights, self.home = state, classifier.weights, book.home
        self.held, self.owner = book.instruments, pricer.owner
        self.bumper = Bumper(state.priced, book.units)
        self.least = _NOISE * np.abs(book.units) * (np.abs(self.bumper.values) @ pricer.of_owner)
        legs = [leg for one in self.held for leg in one.legs]
        self.in_currency = np.array(
            [leg.spot.key if leg.spot and leg.spot.type == "fx" else leg.currency for leg in legs],
            str,
        )
        self.has_spot = np.array([bool(leg.spot) for leg in legs], bool)
        self.is_option = np.array([bool(one.side) for one in self.held], bool)
        self.is_traded = np.array([one.is_of_trading_book for one in self.held], bool)

        securities = [one.security for one in self.held]
        nowhere = Placed._make([*[""] * 7, False, False, False])
        placed = [classifier.place(one) if one else nowhere for one in securities]
        self.placed = {
            name: np.array([getattr(one, name) for one in placed], object)
            for name in Placed._fields
        }
        self.maturities = np.array([one and one.maturity for one in securities], "datetime64[s]")
        self.bearing = pricer.first_leg + np.array(
            [one.leg if one else 0 for one in securities], int
        )

    def rows(self) -> Iterator[_Rows]:
        currencies = sorted(set(self.in_currency.tolist()))
        yield from self._rates([code for code in currencies if code != GOLD])
        yield from self._credit()
        for risk in ("equity", "commodity"):
            yield from self._prices(risk)
        for code in currencies:
            yield from self._currency(code) if code != self.home else ()
        yield from self._vega()
        yield from self._jumps()

    def _rates(self, currencies: Sequence[str]) -> Iterator[_Rows]:
        by_tenor = dict(self._by_tenor("rates"))
        for code in currencies:
            legs = (self.in_currency == code) & ~self.has_spot & self.is_traded[self.owner]
            factor, delta = {"risk": "rates", "name": code, "bucket": code}, 0 * self.least
            for tenor, changes in by_tenor.items():
                own = self.bumper.gain(changes * legs) / _BASIS_POINT
                delta += own
                yield self._some(own, **factor, measure="delta", tenor=tenor)
            if self.is_option[self.owner[legs]].any():
                shock = self.weights.curvature_shock("rates", code)
                yield from self._curvature(partial(self._parallel, legs), shock, delta, **factor)

    def _parallel(self, legs: Bools, shift: float) -> Floats:
        return self.bumper.gain(self.bumper.discounted(lambda years: shift + 0 * years) * legs)

    def _credit(self) -> Iterator[_Rows]:
        legs, factor = self._of_risk("credit")
        rating = np.where(factor["bucket"] == COVERED_BUCKET, self.placed["rating"], "")
        for tenor, changes in self._by_tenor("credit") if legs.any() else ():
            delta = self.bumper.gain(changes * legs) / _BASIS_POINT
            yield self._some(
                delta, **factor, measure="delta", tenor=tenor, detail="bond", rating=rating
            )

    def _prices(self, risk: str) -> Iterator[_Rows]:
        legs, factor = self._of_risk(risk)
        if not legs.any():
            return
        delta = self.bumper.scaled(legs, _PERCENT) / _PERCENT
        if risk == "commodity":
            yield from self._shared(delta, TENORS[risk], **factor, measure="delta")
        else:
            yield self._some(delta, **factor, measure="delta", detail="spot")
            repo = self.bumper.gain(self.bumper.discounted(lambda _: np.array(_BASIS_POINT)) * legs)
            yield self._some(repo / _BASIS_POINT, **factor, measure="delta", detail="repo")
        shocks = np.array(
            [
                self.weights.curvature_shock(risk, bucket) if own == risk else 0.0
                for own, bucket in zip(self.placed["risk"], self.placed["bucket"], strict=True)
            ]
        )
        yield from self._curvature(
            lambda by: self.bumper.scaled(legs, by[self.owner]), shocks, delta, **factor
        )

    def _currency(self, code: str) -> Iterator[_Rows]:
        """An `fx` row may hold an instrument's delta, but never its curvature."""
        legs = self.in_currency == code
        factor = {"risk": "fx", "name": code, "bucket": code}
        if code == GOLD:
            factor |= {"risk": "commodity", "bucket": PRECIOUS_METALS}
        delta = self.bumper.scaled(legs, _PERCENT) / _PERCENT
        counted = delta * np.array([one.type == "fx" or code in one.open_in for one in self.held])
        added = {"amount": np.array([self.state.added_to_rows.get(code, 0.0)]), "measure": "delta"}
        if code == GOLD:
            yield from self._shared(counted, TENORS["commodity"], **factor, measure="delta")
        else:
            yield self._some(counted, **factor, measure="delta")
        if added["amount"]:
            yield factor | added | {"tenor": "0" * (code == GOLD)}

        is_cross = np.array([len(one.foreign - {GOLD}) > 1 for one in self.held])
        divisors = np.where(is_cross, self.weights.rules.fx_cross_curvature, 1.0)
        shock = self.weights.curvature_shock(factor["risk"], factor["bucket"])
        yield from self._curvature(
            lambda by: self.bumper.scaled(legs, by) / divisors, shock, delta / divisors, **factor
        )

    def _vega(self) -> Iterator[_Rows]:
        priced, options = self.state.priced, self.state.book.pricer.options
        vega = 0 * self.least
        vega[options] = priced.vegas[0] * priced.marks[0, options] * self.bumper.units[options]
        risk, name, bucket = (self.placed[key].copy() for key in ("risk", "obligor", "bucket"))
        for at in options[risk[options] == ""]:
            pair = currency_pair(*(leg.currency for leg in self.held[at].legs))
            is_gold = GOLD in self.held[at].foreign
            risk[at], name[at], bucket[at] = (
                ("commodity", GOLD, PRECIOUS_METALS) if is_gold else ("fx", pair, pair)
            )
        yield from self._shared(vega, EXPIRIES, risk=risk, measure="vega", name=name, bucket=bucket)

    def _jumps(self) -> Iterator[_Rows]:
        """A share falls to nothing, and a bond to what is recovered of its face value."""
        bumper, placed = self.bumper, self.placed
        jumps = -bumper.scaled(self._of_risk("equity")[0], -1.0)
        losses: dict[str, Any] = dict(self.weights.rules.default_losses)
        for at in np.flatnonzero(placed["risk"] == "credit").tolist():
            is_deal = self.state.book.pricer.is_deal[at]
            value = bumper.values[self.bearing[at] if is_deal else self.owner == at].sum()
            recovered = (1 - losses[placed["seniority"][at]]) * self.state.priced.exchange_rates[
                0, at
            ]
            jumps[at] = bumper.units[at] * max(value - recovered, 0.0)
        yield self._some(
            jumps,
            risk="default",
            measure="jump",
            name=placed["obligor"],
            bucket=placed["default_bucket"],
            detail=placed["seniority"],
            rating=placed["default_rating"],
            maturity=self.maturities,
        )

    def _of_risk(self, risk: str) -> tuple[Bools, _Rows]:
        """The legs that bear it, and each instrument's risk factor."""
        legs = np.zeros(len(self.owner), dtype=bool)
        legs[self.bearing[self.placed["risk"] == risk]] = True
        return legs, {"risk": risk, "name": self.placed["obligor"], "bucket": self.placed["bucket"]}

    def _by_tenor(self, risk: str) -> Iterator[tuple[str, Floats]]:
        """The changes in the legs when one tenor rises, less and less towards its neighbours."""
        tenors = TENORS[risk]
        for name, unit in zip(tenor_names(tenors), np.eye(len(tenors)), strict=True):
            shift: Callable[[Floats], Any] = partial(np.interp, xp=tenors, fp=_BASIS_POINT * unit)
            yield name, self.bumper.discounted(shift)

    def _shared(self, amounts: Floats, tenors: tuple[float, ...], **factor: Any) -> Iterator[_Rows]:
        """Between the two tenors beside each deal's end."""
        for name, unit in zip(tenor_names(tenors), np.eye(len(tenors)), strict=True):
            yield self._some(
                amounts * np.interp(self.bumper.years, tenors, unit), **factor, tenor=name
            )

    def _curvature(
        self, gain: Callable[[Any], Floats], shock: Floats | float, delta: Floats, **factor: Any
    ) -> Iterator[_Rows]:
        for measure, sign in zip(CURVATURES, (1, -1), strict=True) if self.is_option.any() else ():
            losses = sign * shock * delta - gain(sign * shock)
            yield self._some(losses * self.is_option, **factor, measure=measure)

    def _some(self, amounts: Floats, **columns: Any) -> _Rows:
        """The rows of the instruments that have any."""
        at = np.flatnonzero(np.abs(amounts) > self.least)
        own = {name: one if isinstance(one, str) else one[at] for name, one in columns.items()}
        return own | {"amount": amounts[at], "holding": at}
