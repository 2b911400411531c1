"""A security's obligor, and its buckets for its price or spread and for its default."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from reporter.base.names import name_key
from reporter.capital.frtb.weights import Weights
from reporter.capital.specific import INVESTMENT_GRADE, at_least
from reporter.inputs.classes import ECONOMIES, RISK_OF_TYPE, SECTORS, SIZES, Classes
from reporter.inputs.sensitivities import COVERED_BUCKET, OTHER_BUCKET, SENIORITIES, ZERO_WEIGHT
from reporter.instruments.charges import GOLD, UNRATED
from reporter.instruments.interface import Security
from reporter.instruments.terms import rating_of

PRECIOUS_METALS = "7"
METALS = (GOLD, "XAG", "XPT", "XPD")
OWN_GOVERNMENT = "Own government"
# A bond that is of one of these would say so.
_PRIVILEGED = ("sovereign", "local_government", "public", "index")


class Placed(NamedTuple):
    """`is_open` if it is in an "other" bucket for want of a class.

    `is_odd` if the bucket that is given does not fit its other classes.
    """

    risk: str
    obligor: str
    bucket: str
    rating: str
    seniority: str
    default_bucket: str
    default_rating: str
    is_open: bool
    lacks_obligor: bool
    is_odd: bool


@dataclass(frozen=True)
class Classifier:
    """Where the rows leave a thing open, two readings can be tried beside the plain one.

    `lightest`: a security goes to the lightest bucket that it could be in.
    `one_obligor`: bonds that name no obligor have one, for each bucket.
    """

    classes: Mapping[str, Classes]
    weights: Weights
    own_government: str = OWN_GOVERNMENT
    lightest: bool = False
    one_obligor: bool = False

    def place(self, security: Security) -> Placed:
        given, risk = self.classes.get(name_key(security.name), {}), RISK_OF_TYPE[security.type]
        rating = security.rating or rating_of(given.get("rating", "")) or UNRATED
        sector = given.get("sector", "") if given.get("sector") in SECTORS else ""
        sector = sector or "sovereign" * security.issuer.endswith("government")
        seniority = "equity"
        if risk == "credit":
            usual = "covered" if given.get("frtb_bucket") == COVERED_BUCKET else "senior"
            seniority = given["seniority"] if given.get("seniority") in SENIORITIES else usual

        possible = self._buckets(risk, security.name, sector, rating, seniority, given)
        is_odd = False
        if stated := given.get("frtb_bucket"):
            possible |= {
                _of_credit(one, is_good=at_least(rating, INVESTMENT_GRADE))
                for one in _PRIVILEGED
                if risk == "credit" and not sector
            }
            is_odd = (
                stated not in possible and bool(sector or risk == "credit") and risk != "commodity"
            )
            possible = {stated}
        is_open = len(possible) > 1
        bucket = min(sorted(possible), key=lambda one: self.weights.delta(risk, one))
        bucket = OTHER_BUCKET[risk] if is_open and not self.lightest else bucket

        is_own = security.issuer == "own_government"
        obligor = self.own_government if is_own else given.get("obligor", "")
        lacks_obligor = risk == "credit" and not obligor
        if lacks_obligor and self.one_obligor:
            obligor = f"Issuer of bucket {bucket}"
        is_sovereign = risk == "credit" and (sector == "sovereign" or bucket in ("1", "9"))
        is_local = risk == "credit" and sector == "local_government"
        is_free = {"none": False, "own_government": is_own, "sovereigns": is_sovereign}
        return Placed(
            risk,
            obligor or security.name,
            bucket,
            rating,
            seniority,
            "sovereign" if is_sovereign else "local" if is_local else "corporate",
            ZERO_WEIGHT if is_free[self.weights.rules.default_zero_weight] else rating,
            is_open,
            lacks_obligor,
            is_odd,
        )

    def _buckets(
        self, risk: str, name: str, sector: str, rating: str, seniority: str, given: Classes
    ) -> set[str]:
        """All that its classes leave open."""
        if risk == "commodity":
            count = len(self.weights.rules.commodity_weights)
            return (
                {PRECIOUS_METALS}
                if name_key(name) in METALS
                else {str(n + 1) for n in range(count)}
            )
        sectors = [sector] if sector else [one for one in SECTORS if one not in _PRIVILEGED]
        if risk == "credit":
            is_good = at_least(rating, INVESTMENT_GRADE)
            if seniority == "covered":
                return {COVERED_BUCKET if is_good else _of_credit("financial", is_good=False)}
            return {_of_credit(one, is_good=is_good) for one in sectors}
        sizes, economies = (
            [given[column]] if given.get(column) in words else words
            for column, words in (("size", SIZES), ("economy", ECONOMIES))
        )
        return {_of_equity(*terms) for terms in product(sectors, sizes, economies)}


def _of_credit(sector: str, *, is_good: bool) -> str:
    if not (bucket := SECTORS[sector].credit):
        return OTHER_BUCKET["credit"]
    return str(bucket + (0 if is_good else 1 if sector == "index" else 8))


def _of_equity(sector: str, size: str, economy: str) -> str:
    is_advanced = economy == "advanced"
    if not (bucket := SECTORS[sector].equity):
        return OTHER_BUCKET["equity"]
    if sector == "index":
        return str(bucket - (is_advanced and size == "large"))
    return str(9 + is_advanced if size == "small" else bucket + 4 * is_advanced)
