"""A bundle that release 0.1.0 made of a fictional bank. Never make it again, and never edit it.

The bank has bonds in both its books, and a banking book in two currencies.
"""

import re
from pathlib import Path

import reporter
from reporter.evidence.corrections import CORRECTIONS, NEW_FINDINGS
from tests.projects import ROOT

HERE = Path(__file__).parent


def test_it_recomputes_but_for_the_listed_corrections():
    found = reporter.verify(HERE / "release-0.1.0", recompute=True)
    assert (found.release, found.problems, found.differences) == ("0.1.0", [], {})
    assert found.compared - found.unconfirmed > 20_000


def test_each_finding_since_then_is_listed_with_its_release():
    words = "".join(path.read_text("utf-8") for path in ROOT.glob("templates/words/findings/*"))
    then = set((HERE / "findings-0.1.0.txt").read_text().split())
    assert set(re.findall(r"macro (\w+)\(f\)", words)) - then == NEW_FINDINGS.keys()


def test_the_manual_has_every_correction_and_new_finding():
    manual = " ".join((ROOT / "docs" / "upgrading.md").read_text("utf-8").split())
    codes = [*NEW_FINDINGS, *(key for correction in CORRECTIONS for key in correction.keys)]
    due = [f"`{code}`" for code in codes] + [correction.wrong for correction in CORRECTIONS]
    assert [text for text in due if text not in manual] == []
