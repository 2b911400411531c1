"""The sensitivities-based method: delta, vega and curvature under three scenarios (MAR21.4-7)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats, Ints
from reporter.capital.frtb import buckets, correlations
from reporter.capital.frtb.buckets import Charged, Scenario
from reporter.capital.frtb.weights import Weights
from reporter.config.frtb import FrtbRules
from reporter.inputs.sensitivities import CURVATURES, SBM_RISKS
from reporter.results.frtb import ScenarioName

_FACTOR = ["risk", "measure", "bucket", "name", "tenor", "detail", "rating"]
_MEASURES = ("delta", "vega", "curvature")


class Outcome(NamedTuple):
    """Of one risk and measure in one scenario. `slopes` are to each bucket's weighted factors."""

    charge: float
    buckets: list[Charged]
    slopes: list[Floats]
    is_clipped: bool
    is_floored: bool


class RiskClass(NamedTuple):
    """`buckets` has the places of each one's factors."""

    risk: str
    measure: str
    buckets: dict[str, Ints]
    outcomes: dict[ScenarioName, Outcome]


@dataclass(frozen=True)
class Sbm:
    """`factors` are the rows netted, each with its `weight`; `of_row` is each row's place there."""

    factors: pd.DataFrame
    of_row: Ints
    classes: list[RiskClass]

    @classmethod
    def of(cls, rows: pd.DataFrame, weights: Weights) -> "Sbm":
        """The text columns of `rows` are categorical."""
        grouped = rows.groupby(_FACTOR, observed=True)
        factors = grouped["amount"].sum().reset_index()
        factors["weight"] = _weights(factors, weights)
        return cls(
            factors, np.asarray(grouped.ngroup(), np.intp), list(_classes(factors, weights.rules))
        )

    def total(self, scenario: ScenarioName) -> float:
        return math.fsum(one.outcomes[scenario].charge for one in self.classes)

    @property
    def scenario(self) -> ScenarioName:
        """That with the largest sum over all classes; the medium one if it is as large."""
        worst: ScenarioName = "high" if self.total("high") >= self.total("low") else "low"
        return worst if self.total(worst) > self.total("medium") * (1 + 1e-12) else "medium"

    def slopes(self) -> Floats:
        """To each row's amount. Times the amounts, they add up to the charge."""
        slopes, scenario = np.zeros(len(self.factors)), self.scenario
        for one in self.classes:
            for places, own in zip(
                one.buckets.values(), one.outcomes[scenario].slopes, strict=True
            ):
                slopes[places] = own
        return np.asarray((slopes * self.factors["weight"].to_numpy())[self.of_row])


def scenarios(rules: FrtbRules) -> dict[ScenarioName, Scenario]:
    high, low = rules.sbm_scenarios
    return {
        "low": lambda rho: np.maximum(2 * rho - 1, low * rho),
        "medium": lambda rho: rho,
        "high": lambda rho: np.minimum(high * rho, 1.0),
    }


def _weights(factors: pd.DataFrame, weights: Weights) -> Floats:
    def weight(risk: str, measure: str, bucket: str, *terms: str) -> float:
        if measure == "delta":
            return weights.delta(risk, bucket, *terms)
        return weights.vega(risk, bucket) if measure == "vega" else 1.0

    grouped = factors.groupby([name for name in _FACTOR if name != "name"], observed=True)
    return np.array([weight(*key) for key in grouped.size().index], float)[grouped.ngroup()]


def _classes(factors: pd.DataFrame, rules: FrtbRules) -> Iterator[RiskClass]:
    kinds = factors["measure"].map(lambda measure: measure.split("_")[0]).rename("kind")
    found: dict[tuple[str, str], dict[str, Ints]] = {}
    groups: Any = factors.groupby(
        [factors["risk"], kinds, factors["bucket"]], observed=True
    ).indices
    for risk, measure, bucket in sorted(groups, key=_in_order):
        found.setdefault((risk, measure), {})[bucket] = groups[risk, measure, bucket]
    for (risk, measure), places in found.items():
        each = [
            _bucket(factors.iloc[at], rules, risk, measure, name) for name, at in places.items()
        ]
        gammas = correlations.between_buckets(rules, risk, list(places))
        is_curvature = measure == "curvature"
        outcomes = {
            name: _across(
                [bucket(scenario) for bucket in each],
                scenario(gammas**2 if is_curvature else gammas),
                is_curvature=is_curvature,
            )
            for name, scenario in scenarios(rules).items()
        }
        yield RiskClass(risk, measure, places, outcomes)


def _in_order(key: tuple[str, str, str]) -> tuple[int, int, int, str]:
    risk, measure, bucket = key
    return SBM_RISKS.index(risk), _MEASURES.index(measure), len(bucket), bucket


def _bucket(
    factors: pd.DataFrame, rules: FrtbRules, risk: str, measure: str, bucket: str
) -> Callable[[Scenario], Charged]:
    weighted = factors["amount"].to_numpy() * factors["weight"].to_numpy()
    is_other = correlations.is_undiversified(risk, bucket)
    if measure == "curvature":
        is_up = np.asarray(factors["measure"] == CURVATURES[0], np.float64)
        rho = None if is_other else correlations.between_names(rules, risk, bucket)
        return partial(buckets.curvature, weighted, is_up, rho)
    if is_other:
        return partial(buckets.undiversified, weighted)
    within = (correlations.of_delta if measure == "delta" else correlations.of_vega)(
        rules, risk, bucket
    )
    tenors = factors["tenor"]
    if (risk, measure) == ("rates", "vega"):
        tenors = tenors.astype(str) + " " + factors["detail"].astype(str)
    names, details = (np.asarray(factors[name].cat.codes, np.intp) for name in ("name", "detail"))
    places = pd.Index(within.tenors).get_indexer(pd.Index(tenors))
    return buckets.Correlated(weighted, names, details, places, within)


def _across(charged: list[Charged], gammas: Floats, *, is_curvature: bool) -> Outcome:
    charges, sums = np.array([(one.charge, one.sum) for one in charged]).T
    if is_curvature:
        gammas = gammas * ~np.logical_and.outer(sums < 0, sums < 0)
    is_clipped = not is_curvature and charges @ charges + sums @ gammas @ sums < 0
    used = np.clip(sums, -charges, charges) if is_clipped else sums
    square = float(charges @ charges + used @ gammas @ used)
    if square <= 0:
        nothing = [0 * one.slopes for one in charged]
        return Outcome(
            0.0, charged, nothing, bool(is_clipped), buckets.is_negative(square, charges)
        )
    charge = math.sqrt(square)
    slopes = [
        (one.slopes + others * _slopes_of_sum(one, own)) / charge
        for one, own, others in zip(charged, used, gammas @ used, strict=True)
    ]
    return Outcome(charge, charged, slopes, bool(is_clipped), is_floored=False)


def _slopes_of_sum(bucket: Charged, used: float) -> Floats:
    """A sum that is clipped moves as Kb does."""
    if used == bucket.sum:
        return bucket.counted
    return bucket.slopes * (used / bucket.charge**2 if bucket.charge else 0.0)
