"""The codes of all findings: each has a macro that words it."""

import re
from collections.abc import Iterable
from functools import cache

from reporter.base.resources import TEMPLATES
from reporter.errors import Fault, InputError, suggest


@cache
def finding_codes() -> list[str]:
    files = sorted((TEMPLATES / "words" / "findings").glob("*.html"))
    macros = (re.findall(r"macro (\w+)\(f\)", path.read_text("utf-8")) for path in files)
    return [code for codes in macros for code in codes]


def refuse_unknown_findings(codes: Iterable[str], file: str) -> None:
    if unknown := [code for code in codes if code not in finding_codes()]:
        cause = "[[explanations]] names no such finding."
        raise InputError(
            *(
                Fault("bad_setting", cause, suggest(code, finding_codes()), file, value=code)
                for code in unknown
            )
        )
