"""`[[limits]]`: the bank's own limits."""

from typing import Literal, Self

from pydantic import Field, model_validator

from reporter.config.inputs import Positive
from reporter.config.section import Number, Section


class OwnLimit(Section):
    """On the whole bank, or on one `desk`. VaR is the bank's model at the headline level."""

    measure: Literal["var", "position"]
    limit: Positive | None = None
    share_of_capital: Positive | None = Field(default=None, le=10)
    desk: str | None = None
    instrument: str | None = None
    type: (
        Literal[
            "fx", "equity", "commodity", "bond", "deposit", "fx_forward", "swap", "future", "option"
        ]
        | None
    ) = None
    warning: Number = Field(default=0.8, gt=0, le=1)

    @model_validator(mode="after")
    def _is_one_limit(self) -> Self:
        if (self.limit is None) == (self.share_of_capital is None):
            raise ValueError("Give either `limit`, in money, or `share_of_capital`.")
        if self.measure == "var" and (self.instrument or self.type):
            raise ValueError("A limit on VaR is for the bank or a desk, not an instrument or type.")
        if self.instrument and self.type:
            raise ValueError("Give `instrument` or `type`, not both.")
        return self
