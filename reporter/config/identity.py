"""How a filing names the bank."""

import re
from typing import Annotated, TypeAlias

from pydantic import AfterValidator


def _lei(code: str) -> str:
    """ISO 17442: read in base 36, digit by digit, it leaves 1 when divided by 97."""
    code = code.strip().upper()
    if not re.fullmatch("[A-Z0-9]{18}[0-9]{2}", code):
        raise ValueError("An LEI has 18 letters or digits, and then two check digits.")
    if int("".join(str(int(char, 36)) for char in code)) % 97 != 1:
        raise ValueError("The check digits of this LEI are wrong. Look for a mistyped character.")
    return code


def _country(code: str) -> str:
    if not re.fullmatch("[A-Z]{2}", code := code.strip().upper()):
        raise ValueError("Write the two-letter code of a country, such as DE.")
    return code


Lei: TypeAlias = Annotated[str, AfterValidator(_lei)]
Country: TypeAlias = Annotated[str, AfterValidator(_country)]
