"""What a book gains when the present values of its legs change. Options are valued anew."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.instruments import black
from reporter.instruments.pricing import Priced
from reporter.instruments.schedules import DAYS_A_YEAR


@dataclass(frozen=True)
class Bumper:
    """Of `units` of each instrument, in the first state of `priced`, in the reporting currency."""

    priced: Priced
    units: Floats

    @cached_property
    def values(self) -> Floats:
        """(legs,): of one unit, without an option's deltas."""
        return np.asarray(self.priced.legs.prices[0] * self.priced.leg_rates[0])

    @cached_property
    def years(self) -> Floats:
        """(instruments,): to the end of a deal; else zero."""
        pricer = self.priced.pricer
        days = (pricer.ends - self.priced.states.days[0]).astype(float)
        return np.where(pricer.is_deal, days / DAYS_A_YEAR, 0.0)

    def gain(self, changes: Floats) -> Floats:
        """(instruments,), from (legs,) of changes in `values`."""
        pricer = self.priced.pricer
        gains = (self.priced.weights[0] * changes) @ pricer.of_owner
        if len(pricer.options):
            gains[pricer.options] = self._options(self.values + changes) - self._options_today
        return np.asarray(gains * self.units)

    def scaled(self, legs: Bools, by: Floats | float) -> Floats:
        """The gain if these legs rise by a share of themselves."""
        return self.gain(np.where(legs, self.values * by, 0.0))

    def discounted(self, shift: Callable[[Floats], Floats]) -> Floats:
        """(legs,): the changes in `values` if the rates that discount them rise by `shift`."""
        pricer = self.priced.pricer
        changes = self.priced.legs.shifted(shift)[0] * self.priced.leg_rates[0]
        # A price that is delivered later is discounted too: by its yield, or at zero.
        years, rates = self.years[pricer.owner], np.zeros(len(changes))
        is_flat = pricer.legs.spots.sum(axis=1) > 0
        for leg, _, rate in pricer.legs.flat:
            is_flat[leg], rates[leg] = True, rate
        flat = self.values * ((1 + shift(years) / (1 + rates)) ** -years - 1)
        return np.where(is_flat, flat, changes)

    @cached_property
    def _options_today(self) -> Floats:
        return self._options(self.values)

    def _options(self, values: Floats) -> Floats:
        pricer = self.priced.pricer
        first = pricer.first_leg[pricer.options]
        strikes = values[first + 1]
        moneyness = np.log(np.maximum(values[first] / strikes, 1e-300))
        return strikes * black.value_over_strike(moneyness, self.priced.deviations[0], pricer.sides)
