"""`[style]`: the bank's letterhead, and what its reports show."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field, StrictBool, field_validator

from reporter.config.section import Name, OneOrMore, Section
from reporter.errors import suggest
from reporter.results.style import OPTIONAL_SECTIONS

_LEAST_CONTRAST = 4.5  # for text, by WCAG 2
_LIGHTEST_GROUND = 0.9  # the luminance of a shaded row


def _readable(colour: str) -> str:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
        raise ValueError('Write a colour as six hexadecimal digits: "#1f3a5f".')
    shares = (byte / 255 for byte in bytes.fromhex(colour[1:]))
    red, green, blue = (x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in shares)
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    if (_LIGHTEST_GROUND + 0.05) / (luminance + 0.05) < _LEAST_CONTRAST:
        raise ValueError("Choose a darker shade: headings in this one would be hard to read.")
    return colour.lower()


class SignatorySettings(Section):
    role: Name
    name: Name = ""
    position: Name = ""


class StyleSettings(Section):
    logo: Name | None = None
    colour: Annotated[str, AfterValidator(_readable)] | None = None
    confidential: StrictBool | Annotated[Name, Field(max_length=60)] = False
    draft: bool = False
    signatories: Annotated[OneOrMore[SignatorySettings], Field(max_length=9)] = ()
    leave_out: dict[str, OneOrMore[str]] = {}
    templates: Name | None = None

    @field_validator("leave_out")
    @classmethod
    def _optional(cls, reports: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        for report, sections in reports.items():
            if report not in OPTIONAL_SECTIONS:
                raise ValueError(
                    f"There is no report `{report}`. {suggest(report, OPTIONAL_SECTIONS)}"
                )
            for name in sections:
                if name not in (known := OPTIONAL_SECTIONS[report]):
                    raise ValueError(f"`{name}` cannot be left out. {suggest(name, known)}")
        return reports
