"""What an editor would hold every report to."""

import re
from collections import Counter

import pytest

from reporter.evidence.readback import html_page
from tests.banks import BANKS, write_bank
from tests.documents import html_text, render_page

HOME_MADE = (
    r"daily moves|(?<!tandard )deviations?\b|to spare|fullest|\bbinds?\b|rides? on|taken apart"
    r"|st(and|ood)s? in\b|the price of [A-Z]{3}\b|How sure|Resolved:"
)


def assert_edited(results):
    for report in ("supervisory", "board"):
        html = render_page(report, results, "en")
        sections = html_page(html.encode()).sentences.values()
        sentences = Counter(one for section in sections for one in section if one.endswith("."))
        thrice = [one for one, count in sentences.items() if count > 2 and re.search(r"\d", one)]
        assert [one for one in thrice if not one.startswith("Source")] == []
        assert re.findall(f".{{0,30}}(?:{HOME_MADE}).{{0,30}}", html_text(html)) == []


def test_the_demo(demo):
    assert_edited(demo.results)


@pytest.mark.parametrize("kind", BANKS)
def test_each_kind_of_bank(project, kind):
    assert_edited(write_bank(project, kind).compute())
