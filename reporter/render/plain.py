"""The verdict in a few lines for a terminal, in the report's own words."""

import re

from markupsafe import Markup

from reporter.render.pages import render_fragment
from reporter.results import Results


def summary_lines(results: Results) -> list[tuple[str, str]]:
    """Each line's tone, and its text."""
    lines = re.findall(
        r'<p class="(\w*)">(.*?)</p>', render_fragment("terminal.html", results), re.S
    )
    texts = ((tone, " ".join(Markup(html).striptags().split())) for tone, html in lines)
    return [(tone, "".join(filter(str.isprintable, text))) for tone, text in texts]
