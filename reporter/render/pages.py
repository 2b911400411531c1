"""Fills the templates. Users' text is escaped everywhere, and is never run as a template."""

import base64
import datetime as dt
import hashlib
import html
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from reporter.base.resources import TEMPLATES
from reporter.render import overrides
from reporter.render.embed import FONTS, font_url, from_word
from reporter.render.environment import environment
from reporter.render.formatting import Formats
from reporter.render.formulas import typeset
from reporter.render.languages import ENGLISH, formats_in
from reporter.render.outline import Outline
from reporter.results.evidence import Document
from reporter.results.style import Style

_SCRIPT = TEMPLATES / "reader.js"


def prepare(report: str) -> None:
    """Does ahead what needs no figures: a report's likely templates, and the fonts."""
    compiler = environment(formats_in(ENGLISH), {})
    for name in compiler.list_templates(["html"]):
        if name.startswith((f"{report}/", "words/", "common/")) or "/" not in name:
            compiler.get_template(name)
    typeset("x")
    for face in FONTS.glob("*.ttf"):
        font_url(face.stem)


def render_pages(
    report: str,
    results: Document,
    language: str,
    media: Collection[str],
    templates: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """The page for each medium, "html" or "pdf". They differ only in their charts, and a script."""
    page = _Page(report, results, language)
    text = page.text()
    if own := overrides.chain(report, templates or {}):
        # On a copy, so that a template cannot alter what another document shows.
        page = _Page(report, results.model_copy(deep=True), language, own, page.whole)
        try:
            text = page.text()
            if re.search(r"""<img\b[^>]*\bsrc=(?!["']?(data|chart):)""", text):
                raise ValueError("a picture must be a data: URL, since a report is one file")
        except Exception as error:
            raise overrides.blamed(error, report, templates or {}) from None
    sources = [page.drawn(name, arguments, media) for name, arguments in page.charts]

    def with_charts(medium: str) -> str:
        def tag(found: re.Match[str]) -> str:
            return f"<img {sources[int(found[1])][medium]}"

        page = re.sub(r'<img src="chart:(\d+)"', tag, from_word(text))
        return _with_script(page, formats_in(language)) if medium == "html" else page

    return {medium: with_charts(medium) for medium in media}


def render_fragment(template: str, context: Mapping[str, object], language: str = ENGLISH) -> str:
    """A template without charts or numbered parts."""
    formats = formats_in(language, context.get("r"))
    return environment(formats, context).get_template(template).render()


def _with_script(page: str, formats: Formats) -> str:
    """The page's policy lets this one script run, by its hash."""
    _, script = formats.translations.gettext, _SCRIPT.read_text("utf-8")
    words = {
        "filter": _("Filter the rows"),
        "shown": _("Rows shown: %(shown)s of %(all)s") % {"shown": "{0}", "all": "{1}"},
        "sample": formats.number(1234.5, 1),
        "months": [formats.date(dt.date(2000, month, 1), "MMM") for month in range(1, 13)],
    }
    page = page.replace(
        "default-src 'none';", f"default-src 'none'; script-src '{script_hash()}';", 1
    )
    before, end, after = page.rpartition("</body>")
    return f"{before}<script data-words='{_as_attribute(words)}'>{script}</script>\n{end}{after}"


def script_hash() -> str:
    digest = hashlib.sha256(_SCRIPT.read_text("utf-8").encode()).digest()
    return f"sha256-{base64.b64encode(digest).decode()}"


def chart_url(name: str, arguments: tuple[Any, ...], results: object, language: str) -> str:
    """One chart, for a page that is no report."""
    from reporter.render import canvas, charts, svg

    with canvas.house_style():
        figure = charts.CHARTS[name](formats_in(language, results), *arguments)
        return svg.to_urls(figure, ["html"])["html"]


def _as_attribute(data: object) -> str:
    """For an attribute in single quotes."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return html.escape(text, quote=False).replace("'", "&#39;")


@dataclass
class _Page:
    report: str
    results: Document
    language: str
    own: Mapping[str, str] = field(default_factory=dict)
    whole: Outline = field(default_factory=Outline)  # of all that the report could have
    charts: list[tuple[str, tuple[Any, ...]]] = field(default_factory=list)

    @property
    def style(self) -> Style:
        return self.results.style or Style()

    def text(self) -> str:
        """In passes: the earlier ones only find the numbers of what the text refers to."""
        left_out = self.style.leave_out.get(self.report, [])
        self._render(draft := Outline(), [])
        self.whole = Outline(entries=self.whole.entries | draft.entries)
        if left_out:
            self._render(draft := Outline(), left_out)
        lines = self._render(Outline(draft, self.whole), left_out).split("\n")
        # Template tags leave their indentation and line breaks behind.
        return "\n".join(filter(None, (line.strip(" ") for line in lines))) + "\n"

    def drawn(
        self, name: str, arguments: tuple[Any, ...], media: Collection[str]
    ) -> dict[str, str]:
        """For each medium, the attributes of the picture."""
        from reporter.render import canvas, chart_values, charts, svg

        with canvas.house_style():
            figure = charts.CHARTS[name](formats_in(self.language, self.results), *arguments)
            urls = svg.to_urls(figure, media, self.style.colour)
            drawn = {medium: f'src="{url}"' for medium, url in urls.items()}
            if "html" in drawn:
                drawn["html"] += f" data-values='{_as_attribute(chart_values.values_of(figure))}'"
            return drawn

    def _render(self, outline: Outline, left_out: Collection[str]) -> str:
        def chart(name: str, *arguments: Any) -> str:
            self.charts.append((name, arguments))
            return f"chart:{len(self.charts) - 1}"

        self.charts.clear()
        context = {
            "r": self.results,
            "style": self.style,
            "outline": outline,
            "chart": chart,
            "shown": lambda section: section not in left_out,
            "in_english": lambda name: Markup(render_fragment(name, {"r": self.results})),
        }
        name = next(reversed(list(self.own)), f"{self.report}/report.html")
        formats = formats_in(self.language, self.results)
        return environment(formats, context, self.own).get_template(name).render()
