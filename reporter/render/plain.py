"""Lines for a terminal, in the report's own words."""

import re

from markupsafe import Markup

from reporter.render.languages import ENGLISH
from reporter.render.pages import render_fragment


def terminal_lines(name: str, language: str = ENGLISH, **context: object) -> list[tuple[str, str]]:
    """The tone and the text of each paragraph of `templates/terminal/<name>.html`."""
    html = render_fragment(f"terminal/{name}.html", context, language)
    lines = re.findall(r'<p class="(\w*)">(.*?)</p>', html, re.S)
    texts = ((tone, " ".join(Markup(line).striptags().split())) for tone, line in lines)
    return [(tone, "".join(filter(str.isprintable, text))) for tone, text in texts]
