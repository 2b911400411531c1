"""The house style, as the documents need it."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from reporter.results.record import Omitted, Record

Colour: TypeAlias = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]
Picture: TypeAlias = Annotated[
    str, Field(pattern=r"^data:image/(png|jpeg|svg\+xml);base64,[A-Za-z0-9+/=]+$")
]

# The sections that may be left out. The findings, and the board's decisions, are not among them.
OPTIONAL_SECTIONS = {
    "supervisory": (
        *("positions", "limits", "market", "normality", "methods", "var", "decomposition"),
        *("backtests", "choice", "capital", "stress", "banking_book", "conclusion", "references"),
        *(
            "annex_positions",
            "annex_methods",
            "annex_capital",
            "annex_banking_book",
            "annex_frtb",
            "annex_pillar3",
            "annex_tests",
            "annex_time_series",
            "annex_data",
        ),
    ),
    "board": ("commentary", "limits", "risks", "trend", "stress", "model", "terms"),
    "audit": ("methods", "worked", "diagnostics"),
    "sector": (
        *("factors", "gap", "trading", "concentration", "shock", "conclusion"),
        *("annex_gap", "annex_data"),
    ),
}


class Signatory(Record):
    role: str
    name: str = ""
    position: str = ""


class Style(Record):
    """`templates` names the bank's own, which are among the inputs and not in the results."""

    logo: Omitted[Picture] = None
    colour: Omitted[Colour] = None
    confidential: Omitted[Literal[True] | str] = None
    draft: bool = False
    signatories: list[Signatory] = []
    leave_out: dict[str, list[str]] = {}
    templates: list[str] = []
