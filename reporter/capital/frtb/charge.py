"""The whole charge, from the holdings and from a book that is priced elsewhere (MAR20.4)."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from math import fsum

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Floats
from reporter.base.names import name_key
from reporter.capital.frtb.classify import Classifier
from reporter.capital.frtb.default_risk import DefaultRisk, default_risk
from reporter.capital.frtb.from_positions import from_positions
from reporter.capital.frtb.sbm import Sbm
from reporter.capital.frtb.weights import Weights
from reporter.inputs.sensitivities import COLUMNS, MEASURES, SBM_RISKS
from reporter.portfolio.revaluation import Revalued

_TEXTS = ("risk", "measure", "name", "bucket", "tenor", "detail", "rating", "desk")


@dataclass(frozen=True)
class Charge:
    """`rows` have the `COLUMNS`, a `desk`, and a `holding`, which is NaN if priced elsewhere."""

    rows: pd.DataFrame
    weights: Weights
    day: dt.date

    @classmethod
    def of(
        cls,
        state: Revalued | None,
        given: pd.DataFrame | None,
        classifier: Classifier,
        day: dt.date,
    ) -> "Charge":
        parts = [from_positions(state, classifier).assign(desk="")] if state else []
        parts += [] if given is None else [given[[*COLUMNS, "desk"]].assign(holding=np.nan)]
        rows = pd.concat(parts, ignore_index=True)
        texts = {
            name: _categories(rows[name], any_case=name in ("name", "desk")) for name in _TEXTS
        }
        return cls(rows.assign(**texts), classifier.weights, day)

    def is_of(self, *risks: str) -> Bools:
        return self.rows["risk"].isin(risks).to_numpy(bool)

    @cached_property
    def sbm(self) -> Sbm:
        return Sbm.of(self.rows[self.is_of(*SBM_RISKS)], self.weights)

    @cached_property
    def default(self) -> DefaultRisk:
        return default_risk(self.rows[self.is_of("default")], self.weights.rules, self.day)

    @cached_property
    def residual(self) -> Floats:
        """The add-on of each of its rows."""
        rows, (exotic, other) = self.rows[self.is_of("residual")], self.weights.rules.residual_rates
        rates = np.where(rows["measure"] == MEASURES["residual"][0], exotic, other)
        return np.asarray(rates * np.abs(rows["amount"].to_numpy()))

    @property
    def total(self) -> float:
        return fsum([self.sbm.total(self.sbm.scenario), self.default.total, *self.residual])

    def parts(self) -> Floats:
        """Each row's part of the total. In the SBM, that is its amount times the slope to it."""
        parts, in_sbm = np.zeros(len(self.rows)), self.is_of(*SBM_RISKS)
        parts[in_sbm] = self.sbm.slopes() * self.rows["amount"].to_numpy()[in_sbm]
        parts[self.is_of("default")] = self.default.parts
        parts[self.is_of("residual")] = self.residual
        return parts


def _categories(texts: pd.Series, *, any_case: bool) -> pd.Categorical:
    """In order, so that no sum follows the order of the rows; with one spelling of each name."""
    codes, distinct = pd.factorize(texts.to_numpy(object), sort=True)
    if not any_case:
        return pd.Categorical.from_codes(codes, pd.Index(distinct, dtype=object))
    keys = np.array([name_key(text) for text in distinct], object)
    _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
    return pd.Categorical.from_codes(merged[codes], pd.Index(distinct[first], dtype=object))
