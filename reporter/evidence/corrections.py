"""Figures that an earlier release got wrong, and findings that it could not raise.

`docs/upgrading.md` has both lists for people, and a test holds it to these.
"""

import re
from collections.abc import Callable, Collection, Sequence

from reporter.evidence.correction import EVERYTHING, Correction
from reporter.evidence.verdict_corrections import OF_VERDICTS
from reporter.results import Results


def _noted(*codes: str) -> Callable[[Results], bool]:
    return lambda results: any(note.code in codes for note in results.notes)


def _misread(wrong: str, when: str, *notes: str, refusals: tuple[str, ...] = ()) -> Correction:
    return Correction("0.2.0", wrong, when, _noted(*notes), EVERYTHING, refusals=refusals)


CORRECTIONS = [
    _misread(
        "A column or a title that gives a row's side or book was passed over.",
        "positions with such a column or title",
        *("side_column", "book_column", "from_title"),
    ),
    _misread(
        "A count of bonds was taken for their face value, and a clean value for the full one.",
        "securities with a column of nominals or prices",
        *("face_value", "value_from_price"),
    ),
    _misread(
        "A merged cell counted for its first row only, and a cell that shows 5% was read as 0.05.",
        "a workbook with such cells",
        *("merged_rows", "percent_cells"),
    ),
    _misread(
        "Dates from 1904, dates that Excel had swapped, and midnights in UTC fell on wrong days.",
        "a file with such dates",
        *("dates_from_1904", "dates_unswapped", "utc_midnights"),
    ),
    _misread(
        "Equivalents were taken for amounts in a position's own currency, and pence for pounds.",
        "a file that says what its amounts or prices are in",
        *("in_reporting_currency", "minor_units", "stated_scale"),
    ),
    _misread(
        "Quotes of working weekends, and Saturday's rates that hold on Monday, were dropped.",
        "prices with such quotes",
        *("working_weekend", "rolled_forward"),
    ),
    _misread(
        "A series whose quotes had ended kept its last price, and showed no risk.",
        "a position in such a series",
        "proxy_after",
        refusals=("ended_quotes",),
    ),
    _misread(
        "An input that can be read in two ways was read in one of them, in silence.",
        "an input that is now refused, with the setting that settles it",
        refusals=(
            *("unread_column", "minor_unit", "split", "swapped_dates", "ambiguous_date"),
            *(
                "ambiguous_column",
                "ambiguous_sheet",
                "no_nominal",
                "unknown_book",
                "bad_number",
                "unknown_issuer",
                "qualified",
                "wrong_currency",
            ),
        ),
    ),
    Correction(
        "0.2.0",
        "Totals were said to agree without a comparison, and some unread columns were not listed.",
        "inputs with totals, or with further columns",
        _noted(
            "total_rows", "totals_not_compared", "unused_columns", "column_agrees", "book_column"
        ),
        keys=("notes", "sources"),
        findings=("suspect_column", "blank_legs"),
    ),
    _misread(
        "A floating-rate or amortising bond was valued as a plain one, whatever its day count.",
        "bonds with a column of resets, redemptions or day counts",
        "bond_terms",
        refusals=("alien_term", "unsupported_type"),
    ),
    *OF_VERDICTS,
]

# For each code of a finding that 0.1.0 did not have, the first release that raises it.
NEW_FINDINGS = dict.fromkeys(
    (
        *("equivalent_differs", "hidden_rows", "implausible_sizes", "lagged_series"),
        *("proxy_after", "rows_ignored", "source_starts_late"),
        *("dates_differ", "scales_differ", "comes_and_goes", "cet1_below_minimum"),
        *("limit_breach_estimated", "no_fx_row", "rule_in_doubt", "outlier_depends", "price_fall"),
        *("qualifying_below_grade", "other_of_good_grade", "government_not_own"),
        *("devaluation_fails", "no_foreign_credit", "foreign_credit_estimated"),
        *("unrealised_loss", "outside_unpriced", "loss_since_capital", "capital_short_in_month"),
        *("par_yields", "outside_var", "off_balance_beside_derivatives", "curve_proxy"),
        *("deals_matured", "options_not_linear", "suspect_term"),
        *("sensitivities_not_charged", "frtb_unclassified", "frtb_no_obligor", "frtb_floored"),
        *("stale_sensitivities", "fx_delta_twice", "unknown_class"),
        *("sensitivities_vanished", "frtb_odd_buckets"),
        *("small_trading_book", "above_simplified_threshold", "corep_cells_empty"),
        *("corep_without_scalars", "corep_not_frtb", "corep_unknown_markets"),
        *("corep_waiver_untested", "corep_older_positions", "restated", "sheet_not_read"),
    ),
    "0.2.0",
)


def refusal_excused(release: str, codes: Collection[str]) -> Correction | None:
    """The correction by which inputs that `release` read are now refused for all these faults."""
    found = [one for one in corrections_since(release) if not set(one.refusals).isdisjoint(codes)]
    return (
        found[0]
        if found and all(any(code in one.refusals for one in found) for code in codes)
        else None
    )


def corrections_since(release: str) -> Sequence[Correction]:
    return [correction for correction in CORRECTIONS if is_earlier(release, correction.release)]


def could_raise(release: str, code: str) -> bool:
    return code not in NEW_FINDINGS or not is_earlier(release, NEW_FINDINGS[code])


def is_earlier(release: str, other: str) -> bool:
    """What is no version number is earlier than none."""
    first, second = (
        re.fullmatch(r"(\d{1,9})\.(\d{1,9})\.(\d{1,9})", one) for one in (release, other)
    )
    if not (first and second):
        return False
    return list(map(int, first.groups())) < list(map(int, second.groups()))
