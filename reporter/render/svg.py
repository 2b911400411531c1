# mypy: allow-untyped-calls
"""A chart's way into a page."""

import io
import re
from collections.abc import Collection
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure

from reporter.render.canvas import NAVY
from reporter.render.embed import data_url


def to_urls(figure: Figure, media: Collection[str], colour: str | None = None) -> dict[str, str]:
    """For each medium. All come from one drawing, since they differ only in their letters.

    Call it within `house_style`.
    """
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if not axis.get_label_text():
            axis.set_label_coords(0, 0)  # Or its place is worked out from every tick.
    figure.set_dpi(72)
    renderer = _Renderer(figure, media)
    figure.draw(renderer)
    svg = renderer.finished().replace(f": {NAVY}", f": {colour or NAVY}")

    def only(medium: str) -> str:
        own = re.sub(
            rf"(?s)\n *(?:<only-(?!{medium})(\w+)>.*?</only-\1>|</?only-{medium}>)", "", svg
        )
        return data_url(_slimmed(own).encode(), "image/svg+xml")

    return {medium: only(medium) for medium in media}


class _Renderer(RendererSVG):
    """A browser lends a picture none of the page's fonts, so on screen letters are outlines.

    In print they stay text, which is laid out in a third of the time and can be searched.
    """

    def __init__(self, figure: Figure, media: Collection[str]) -> None:
        self._media, self._svg = media, io.StringIO()
        blank = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        super().__init__(*figure.bbox.size, self._svg, metadata=blank)

    def draw_text(self, *arguments: Any, **options: Any) -> None:
        for medium in self._media:
            mpl.rcParams["svg.fonttype"] = "path" if medium == "html" else "none"
            self.writer.start(f"only-{medium}")
            super().draw_text(*arguments, **options)
            self.writer.end(f"only-{medium}")

    def finished(self) -> str:
        self.finalize()
        return self._svg.getvalue()


def _slimmed(svg: str) -> str:
    """Without the groups that do nothing, or digits that no eye can see: both slow the layout."""
    idle: list[bool] = []

    def group(tag: re.Match[str]) -> str:
        if tag[0] == "</g>":
            return "" if idle.pop() else tag[0]
        idle.append(bool(re.fullmatch(r'<g( id="[^"]*")?>', tag[0])))
        return "" if idle[-1] else tag[0]

    def path(found: re.Match[str]) -> str:
        return re.sub(r"(\.\d\d)\d+", r"\1", found[0]).replace(" \n", " ")

    svg = re.sub(r"<g(?: [^>]*[^/>])?>|</g>", group, svg)
    return re.sub(r'(?<=<path )(?:id="[^"]*" )?d="[^"]*"', path, svg)
