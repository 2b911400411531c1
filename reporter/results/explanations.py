"""The bank's own words on a finding, or on an exception."""

import datetime as dt
from typing import Literal

from reporter.base.names import name_key
from reporter.results.record import Finding, Omitted, Record


class Explanation(Record):
    """Only one that `applies` is printed beside its matter.

    It is `overtaken` if the finding is of a later event than the one first explained in these
    words. `sets_aside`: it moves a finding on the data to the annex.
    """

    finding: Omitted[str] = None
    subject: Omitted[str] = None
    exception: Omitted[dt.date] = None
    text: str
    until: Omitted[dt.date] = None
    state: Literal["applies", "expired", "overtaken", "unmatched"]
    sets_aside: bool = False

    def is_of(self, finding: Finding) -> bool:
        subject = name_key(finding.subject)
        return self.finding == finding.code and name_key(self.subject or subject) == subject
