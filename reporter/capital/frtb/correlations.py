"""The correlations within a bucket and between buckets, before a scenario changes them (MAR21)."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.frtb import FrtbRules
from reporter.inputs.sensitivities import EXPIRIES, FLAT, OTHER_BUCKET, TENORS, tenor_names

_SECTORS = 8  # of credit: buckets 1 to 8 are of investment grade, and 9 to 15 repeat them
_INDICES = {"credit": (17, 18), "equity": (12, 13)}


class Within(NamedTuple):
    """Two factors correlate by their tenors, and times `names` if their names differ.

    `same` is for two of one curve or place, and `other` for the rest; both are (tenors, tenors).
    """

    tenors: Sequence[str]
    same: Floats
    other: Floats
    names: float


def is_undiversified(risk: str, bucket: str) -> bool:
    """The "other" buckets of credit and equity add their factors up without sign."""
    return risk in _INDICES and bucket == OTHER_BUCKET[risk]


def between_names(rules: FrtbRules, risk: str, bucket: str) -> float:
    if risk == "credit":
        is_index = int(bucket) in _INDICES[risk]
        return rules.credit_correlations["indices" if is_index else "names"]
    by_bucket = {"equity": rules.equity_names, "commodity": rules.commodity_names}
    return by_bucket[risk][int(bucket) - 1] if risk in by_bucket else 1.0


def of_delta(rules: FrtbRules, risk: str, bucket: str) -> Within:
    if risk == "rates":
        return _of_rates_delta(rules)
    credit, goods = rules.credit_correlations, rules.commodity_correlations
    by_tenor, by_detail = {
        "credit": (credit["tenors"], credit["curves"]),
        "equity": (1.0, rules.equity_correlations["repo"]),
        "commodity": (goods["tenors"], goods["places"]),
        "fx": (1.0, 1.0),
    }[risk]
    tenors = tenor_names(TENORS.get(risk, ())) or ("",)
    same = np.where(np.eye(len(tenors)), 1.0, by_tenor)
    return Within(tenors, same, by_detail * same, between_names(rules, risk, bucket))


def of_vega(rules: FrtbRules, risk: str, bucket: str) -> Within:
    """A tenor of rates is the expiry and the underlying, with a space between."""
    expiries, matrix = tenor_names(EXPIRIES), _decaying(EXPIRIES, rules.vega_decay)
    if risk != "rates":
        return Within(expiries, matrix, matrix, between_names(rules, risk, bucket))
    pairs = [" ".join(pair) for pair in product(expiries, (*expiries, *FLAT))]
    matrix = np.asarray(np.kron(matrix, _with_flat(matrix, rules)), np.float64)
    return Within(pairs, matrix, matrix, 1.0)


def between_buckets(rules: FrtbRules, risk: str, buckets: Sequence[str]) -> Floats:
    """With zeros on the diagonal."""
    gammas = [[_gamma(rules, risk, one, other) for other in buckets] for one in buckets]
    return np.where(np.eye(len(buckets)), 0.0, gammas)


def _gamma(rules: FrtbRules, risk: str, one: str, other: str) -> float:
    if risk in ("rates", "fx"):
        return rules.rates_correlations["buckets"] if risk == "rates" else rules.fx_correlation
    if OTHER_BUCKET[risk] in (one, other):
        return 0.0
    if risk == "commodity":
        return rules.commodity_correlations["buckets"]
    given = rules.credit_correlations if risk == "credit" else rules.equity_correlations
    if indices := sum(int(bucket) in _INDICES[risk] for bucket in (one, other)):
        return given["between_indices"] if indices == 2 else given["index_with_sector"]
    if risk == "equity":
        return rules.equity_correlations["buckets"]
    (grade, sector), (other_grade, other_sector) = (
        divmod(int(bucket) - 1, _SECTORS) for bucket in (one, other)
    )
    low, high = sorted((sector, other_sector))
    # The rule lists the upper triangle, row by row.
    place = low * (2 * _SECTORS - low - 1) // 2 + high - low - 1
    by_sector = 1.0 if low == high else rules.credit_sectors[place]
    return by_sector * (1.0 if grade == other_grade else rules.credit_correlations["grades"])


def _of_rates_delta(rules: FrtbRules) -> Within:
    given = rules.rates_correlations
    by_tenor = np.maximum(_decaying(TENORS["rates"], given["decay"]), given["floor"])
    other = _with_flat(given["curves"] * by_tenor, rules)
    other[-2, -2], other[-1, -1] = given["curves"], 0.0
    return Within((*tenor_names(TENORS["rates"]), *FLAT), _with_flat(by_tenor, rules), other, 1.0)


def _decaying(years: Sequence[float], decay: float) -> Floats:
    distance = np.abs(np.subtract.outer(years, years)) / np.minimum.outer(years, years)
    return np.asarray(np.exp(-decay * distance))


def _with_flat(yields: Floats, rules: FrtbRules) -> Floats:
    """With a row and a column for inflation, and for the basis, which correlates with nothing."""
    matrix = np.eye(len(yields) + len(FLAT))
    matrix[:-2, :-2] = yields
    matrix[-2, :-2] = matrix[:-2, -2] = rules.rates_correlations["inflation"]
    return matrix
