"""What the positions say of a security for FRTB, and Basel's buckets for those words."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

Classes: TypeAlias = Mapping[str, str]  # by column; only those that are given

WORD_COLUMNS = ("seniority", "sector", "size", "economy")
CLASS_COLUMNS = ("obligor", *WORD_COLUMNS, "frtb_bucket")
RISK_OF_TYPE = {"bond": "credit", "equity": "equity", "commodity": "commodity"}


class Sector(NamedTuple):
    """Its bucket for credit of investment grade, and for large shares of emerging markets."""

    credit: int | None
    equity: int | None


# MAR21.51, MAR21.72
SECTORS = {
    "sovereign": Sector(1, None),
    "local_government": Sector(2, None),
    "public": Sector(2, None),
    "financial": Sector(3, 4),
    "property": Sector(None, 4),
    **dict.fromkeys(
        ("materials", "energy", "agriculture", "manufacturing", "mining"), Sector(4, 3)
    ),
    "industrials": Sector(4, 2),
    **dict.fromkeys(("consumer", "transport", "support_services"), Sector(5, 1)),
    "technology": Sector(6, 4),
    "telecoms": Sector(6, 2),
    **dict.fromkeys(("health", "utilities"), Sector(7, 1)),
    "professional": Sector(7, None),
    "index": Sector(17, 13),
    "fund": Sector(None, None),
    "other": Sector(None, None),
}
SIZES = ("large", "small")
ECONOMIES = ("emerging", "advanced")
