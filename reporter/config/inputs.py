"""`[inputs]` and `[series]`: where the data is, and what its files leave open."""

import datetime as dt
from typing import Annotated, Any, Literal, Self, TypeAlias
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    Field,
    SerializerFunctionWrapHandler,
    field_serializer,
    model_validator,
)

from reporter.config.section import Number, OneOrMore, Section, Whole


def _currency(code: str) -> str:
    code = code.strip().upper()
    if not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise ValueError("Write the three-letter code of a currency, such as EUR.")
    return code


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise ValueError('Name a time zone, such as "Asia/Baku" or "UTC".') from None


Currency: TypeAlias = Annotated[str, AfterValidator(_currency)]
Positive: TypeAlias = Annotated[Number, Field(gt=0)]


class InputFile(Section):
    """A path, or a table with the path and whatever the file does not say of itself."""

    path: str = Field(min_length=1)
    sheet: str | None = None
    encoding: str | None = None
    date_format: str | None = None
    decimal: Literal[".", ","] | None = None
    columns: dict[str, str] = {}
    source: str | None = None
    simulated: bool = False
    ignore: OneOrMore[str] | None = None
    words: dict[str, dict[str, str]] | None = None
    defaults: dict[str, str | Number | dt.date] | None = None
    timezone: Annotated[str, AfterValidator(_zone)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: object) -> object:
        if not isinstance(value, str | dict):
            raise ValueError('Write one path in quotes, or a table such as { path = "x.csv" }.')
        return {"path": value} if isinstance(value, str) else value


class AmountFile(InputFile):
    scale: Positive | None = None
    amounts_in: Literal["own", "reporting"] | None = None


class SeriesFile(InputFile):
    series: str | None = None
    shift: Annotated[Whole, Field(ge=-5, le=5)] | None = None


class RateFile(SeriesFile):
    curve: Currency | None = None
    unit: Literal["percent", "fraction", "basis_points"] | None = None
    quotes: Literal["zero", "par"] | None = None
    frequency: Literal[1, 2, 4, 12] | None = None


class PriceFile(SeriesFile):
    base: Currency | None = None
    quote: Literal["direct", "indirect"] | None = None
    cross: dict[Currency, Positive] = Field(default={}, max_length=1)


class InputSettings(Section):
    positions: OneOrMore[AmountFile] | None = None
    prices: OneOrMore[PriceFile] = ()
    rates: OneOrMore[RateFile] = ()
    capital: OneOrMore[AmountFile] | None = None
    pnl: OneOrMore[AmountFile] | None = None
    banking_book: OneOrMore[AmountFile] | None = None
    sensitivities: OneOrMore[AmountFile] | None = None
    forms: OneOrMore[Annotated[str, Field(min_length=1)]] = ()

    @field_serializer("positions", "capital", "pnl", "banking_book", "sensitivities", mode="wrap")
    def _alone_if_one(self, entries: object, dump: SerializerFunctionWrapHandler) -> Any:
        """As the settings of earlier releases are stored."""
        dumped = dump(entries)
        return dumped[0] if dumped and len(dumped) == 1 else dumped

    @model_validator(mode="after")
    def _has_a_book(self) -> Self:
        if not (self.positions or self.banking_book or self.sensitivities):
            raise ValueError("Name a file under `positions`, `sensitivities` or `banking_book`.")
        if self.positions and not (self.prices or self.rates):
            raise ValueError("Positions need prices: name at least one file under `prices`.")
        if self.banking_book and not self.positions and not self.rates:
            raise ValueError(
                "A banking book alone needs interest rates: name a file under `rates`."
            )
        return self


class SeriesSettings(Section):
    proxy: str | None = None
    changes: Literal["relative", "absolute"] = "relative"
    scale: Positive | None = None


class CurveSettings(Section):
    proxy: Currency
