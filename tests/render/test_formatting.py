from gettext import NullTranslations

import pytest
from babel import Locale

from reporter.render.formatting import Formats
from reporter.render.formulas import typeset

FORMATS = Formats(Locale("en", "GB"), NullTranslations(), "AZN")


@pytest.mark.parametrize(
    ("name", "arguments", "text"),
    [
        ("number", (-0.004, 2), "0.00"),
        ("number", (-1234.5,), "−1,235"),
        ("number", (2.675, 2), "2.68"),
        ("number", (None,), "–"),
        ("percent", (0.00001,), "<0.01%"),
        ("level", (0.975,), "97.5%"),
        ("ratio", (0.099996, 0.1), "9.9996%"),
        ("p_value", (0.0004,), "<0.001"),
        ("precise", (0.01082817,), "0.0108282"),
        ("money", (6325.2,), "AZN 6,325"),
        ("money", (999_999.7,), "AZN 1.00 million"),
        ("money", (-2.5e12,), "AZN −2,500.00 billion"),
        ("listing", ("abcde", 2), "a, b and 3 others"),
    ],
)
def test_forms(name, arguments, text):
    assert getattr(FORMATS, name)(*arguments).replace("\u00a0", " ") == text


@pytest.mark.parametrize(
    ("largest", "label", "text"),
    [
        (26.8, "AZN", "26.80"),
        (687_938, "AZN thousand", "687.9"),
        (4.2e12, "AZN billion", "4,200.0"),
    ],
)
def test_money_is_scaled_to_its_table(largest, label, text):
    unit = FORMATS.unit([1, -largest, None])
    assert (unit.label, unit(largest)) == (label, text)


def test_an_unknown_command_in_a_formula_is_an_error():
    with pytest.raises(ValueError, match="sigmaa"):
        typeset(r"z \sigmaa")
