"""`[[explanations]]`: the bank's own words on a finding, or on an exception."""

from typing import Annotated, Self

from pydantic import StringConstraints, model_validator

from reporter.config.section import Day, Name, Section


class OwnExplanation(Section):
    finding: Name | None = None
    subject: Name | None = None
    exception: Day | None = None
    text: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
    until: Day | None = None

    @model_validator(mode="after")
    def _is_of_one_thing(self) -> Self:
        if (self.finding is None) == (self.exception is None):
            raise ValueError("Give either `finding`, as its code, or `exception`, as its date.")
        if self.exception and self.subject:
            raise ValueError("An exception is named by its date alone. Leave out `subject`.")
        return self
