"""Numbers and dates as a reader of the report's language expects them."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal, localcontext
from gettext import NullTranslations
from math import floor, log10

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import format_decimal

AS_DATA = "data"  # in a catalogue, the context of the names that the product ships as data
_NO_BREAK = "\u00a0"
_ABSENT = "–"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Unit:
    """The scale of one table or chart. Called on an amount, it writes it in that scale."""

    label: str
    scale: float
    digits: int
    number: Callable[[float | None, int], str]

    def __call__(self, amount: float | None) -> str:
        return self.number(None if amount is None else amount / self.scale, self.digits)

    def change(self, amount: float | None) -> str:
        text = self(amount)
        return f"+{text}" if amount and amount > 0 and text != self(0) else text


@dataclass(frozen=True)
class Formats:
    locale: Locale
    translations: NullTranslations
    currency: str

    def number(self, value: float | None, digits: int = 0) -> str:
        """Halves round away from zero, as in Excel; what rounds to zero has no sign."""
        if value is None:
            return _ABSENT
        with localcontext(prec=400, rounding=ROUND_HALF_UP):
            rounded = round(Decimal(f"{value:.15g}"), digits)
            text = format_decimal(abs(rounded), f"#,##0.{'0' * digits}".rstrip("."), self.locale)
        return f"−{text}" if rounded < 0 else text

    def signed(self, value: float | None, digits: int = 0) -> str:
        """A change: with a plus where it is a rise."""
        text = self.number(value, digits)
        return f"+{text}" if value and value > 0 and text != self.number(0, digits) else text

    def signed_level(self, share: float) -> str:
        return f"{'+' if share > 0 else ''}{self.level(share)}"

    def translated(self, text: str) -> str:
        """A name that the product ships as data. It stays text, whatever the results hold."""
        return text and self.translations.pgettext(AS_DATA, text)

    def precise(self, value: float | None, figures: int = 6) -> str:
        """To significant figures, for prices."""
        return self.number(value, _decimals(value or 1.0, figures))

    def scientific(self, value: float) -> str:
        """Three figures and a power of ten, for variances."""
        mantissa, _, power = f"{value:.2e}".partition("e")
        exponent = str(int(power)).translate(_RAISED)
        return f"{self.number(float(mantissa), 2)}×10{exponent}" if value else self.number(0)

    def plain(self, value: float, most: int = 6) -> str:
        """With as many decimals as it needs."""
        return self.number(value, len(f"{value:.{most}f}".rstrip("0").partition(".")[2]))

    def percent(self, share: float | None, digits: int = 2) -> str:
        if share is None:
            return _ABSENT
        if 0 < share * 100 < 0.5 * 10**-digits:
            return f"<{self.number(10**-digits, digits)}%"
        return f"{self.number(share * 100, digits)}%"

    def level(self, share: float) -> str:
        """A confidence level or a rule: 99%, 97.5%."""
        return f"{self.plain(share * 100)}%"

    def ratio(self, ratio: float | None, minimum: float) -> str:
        """With the decimals that it takes for a ratio below its minimum to look it."""
        digits = 2
        while (
            ratio
            and ratio < minimum
            and digits < 8
            and self.percent(ratio, digits) == self.percent(minimum, digits)
        ):
            digits += 1
        return self.percent(ratio, digits)

    def p_value(self, probability: float | None) -> str:
        if probability is not None and probability < 0.001:
            return f"<{self.number(0.001, 3)}"
        return self.number(probability, 3)

    def money(self, amount: float | None) -> str:
        """For a sentence: exact below a million."""
        if amount is None:
            return _ABSENT
        _, size = self.translations.gettext, abs(amount)
        if size < 999_999.5:
            form, text = (
                _("%(currency)s %(amount)s"),
                self.number(amount, 2 if 0 < size < 100 else 0),
            )
        elif size < 999_995_000:
            form, text = _("%(currency)s %(amount)s million"), self.number(amount / 1e6, 2)
        else:
            form, text = _("%(currency)s %(amount)s billion"), self.number(amount / 1e9, 2)
        return (form % {"currency": self.currency, "amount": text}).replace(" ", _NO_BREAK)

    def unit(self, amounts: Iterable[float | None]) -> Unit:
        """The scale that shows the largest of `amounts` in three to six digits."""
        _ = self.translations.gettext
        largest = max((abs(amount) for amount in amounts if amount), default=0.0)
        labels = [
            "%(currency)s",
            _("%(currency)s thousand"),
            _("%(currency)s million"),
            _("%(currency)s billion"),
        ]
        power = sum(largest >= 10**limit for limit in (5, 8, 11))
        scale = 1000.0**power
        digits = 0 if largest >= 10_000 * scale else 1 if largest >= 100 * scale else 2
        return Unit(labels[power] % {"currency": self.currency}, scale, digits, self.number)

    def percent_unit(self, label: str) -> Unit:
        """For a table or a chart of fractions, shown in percent."""
        return Unit(label, 0.01, 2, self.number)

    def date(self, day: dt.date | str, pattern: str = "") -> str:
        day = dt.date.fromisoformat(day) if isinstance(day, str) else day
        # Translators: a date in full, in the letters of Unicode's date patterns.
        pattern = pattern or self.translations.gettext("d MMMM y")
        return format_date(day, pattern, self.locale).replace(" ", _NO_BREAK, 1)

    def short_date(self, day: dt.date | str) -> str:
        # Translators: a short date, for tables, in the letters of Unicode's date patterns.
        return self.date(day, self.translations.gettext("d MMM y")).replace(" ", _NO_BREAK)

    def listing(self, items: Iterable[object], most: int = 8) -> str:
        """ "a, b and c", cut off with a count of the others."""
        texts = [str(item) for item in items]
        if (rest := len(texts) - most) > 1:
            others = self.translations.ngettext("%(count)s other", "%(count)s others", rest)
            texts = [*texts[:most], others % {"count": self.number(rest)}]
        return format_list(texts, locale=self.locale)


def _decimals(value: float, figures: int) -> int:
    return min(max(figures - 1 - floor(log10(abs(value))), 0), 12)
