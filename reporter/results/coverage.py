"""What each measure saw of the bank, and what each verdict rests on."""

from typing import Literal

from reporter.results.record import Basis, Money, Omitted, Record, Share

Part = Literal[
    "open_position",
    "securities_currency",
    "off_balance",
    "trading_securities",
    "deals",
    "priced_elsewhere",
    "rates_without_curve",
    "banking_derivatives",
    "fair_value_securities",
    "banking_securities",
    "structural",
    "loans_and_deposits",
    "foreign_credit",
    "unhedged_borrowers",
]
Measure = Literal["var", "charge", "stress", "outlier_test"]
Question = Literal["capital", "limits", "model", "stress", "outlier_test"]


class Coverage(Record):
    """One part of the bank in one measure. A measure that is not meant for a part has no row."""

    part: Part
    amount: Money | None
    measure: Measure
    basis: Literal["measured", "estimated", "left_out"]


class OtherReading(Record):
    """The main figures if what the inputs leave open is the other way.

    `code` is "no_fx_row", of the currencies in `subjects`; "rule_in_doubt", of those rules;
    or "no_obligor", of those bonds.
    """

    code: Literal["no_fx_row", "rule_in_doubt", "no_obligor"]
    subjects: list[str]
    fx_open: Money
    var: Money | None
    charge: Money
    ratio_after: Share | None
    compliant: bool | None
    devaluation: Omitted[Share] = None  # that takes the ratio to its minimum
    headroom: Omitted[Money] = None  # of the tightest tier, over its minimum and the buffers
    worst_loss: Omitted[Money] = None  # under stress
    failed_scenarios: int
    changes_verdict: bool


class Verdict(Record):
    """`passed` is null where the basis is "depends" or "not_tested".

    `left_out` are the parts of the bank, and the tiers of capital, that it did not see.
    """

    question: Question
    passed: bool | None
    basis: Basis
    left_out: list[str] = []

    @property
    def is_unqualified(self) -> bool:
        """Only such a one may be worded as a plain "yes"."""
        return bool(self.passed) and self.basis == "measured" and not self.left_out
