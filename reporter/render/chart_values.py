"""The values that a chart draws, and where: a page's script tells them to a reader who points."""

import datetime as dt
from collections.abc import Iterator
from math import isfinite
from typing import Any

from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch
from matplotlib.ticker import FixedLocator

from reporter.render.canvas import DATES

_Series = tuple[str, dict[float, float]]


def values_of(figure: Figure) -> list[dict[str, Any]]:
    """One entry for each panel. Places are shares of the picture, from its top left."""
    return [panel for axes in figure.axes if (panel := _panel(axes))]


def _panel(axes: Axes) -> dict[str, Any] | None:
    bars = [one for one in axes.containers if isinstance(one, BarContainer)]
    down = any(one.orientation == "horizontal" for one in bars)
    series = [(name, values) for name, values in _series(axes, bars, down) if values]
    if not (places := sorted({place for _, values in series for place in values})):
        return None
    box, (along, across) = axes.get_position(), (axes.yaxis, axes.xaxis)[:: 1 if down else -1]
    start, end = along.get_view_interval()
    shares = [(place - start) / (end - start) for place in places]
    names: list[Any] = [_rounded(place) for place in places]
    if along.get_gid() == DATES:
        names = [dt.date.fromordinal(int(place)).isoformat() for place in places]
    elif bars and isinstance(along.get_major_locator(), FixedLocator):
        labels = along.get_major_formatter().format_ticks(places)
        names = [label.replace("\n", " ") for label in labels]
    return {
        "box": [_rounded(edge) for edge in (box.x0, 1 - box.y1, box.x1, 1 - box.y0)],
        "down": down,
        "at": [
            round(1 - box.y0 - share * box.height if down else box.x0 + share * box.width, 4)
            for share in shares
        ],
        "names": names,
        "unit": across.get_label_text() or axes.get_title("left").replace("\n", ", "),
        "series": [
            ["" if name.startswith("_") else name, [_rounded(values.get(at)) for at in places]]
            for name, values in series
        ],
    }


def _series(axes: Axes, bars: list[BarContainer], down: bool) -> Iterator[_Series]:
    for drawn in bars:
        places = (
            round(bar.get_y() + bar.get_height() / 2 if down else bar.get_x() + bar.get_width() / 2)
            for bar in drawn.patches
        )
        yield str(drawn.get_label()), _known(places, drawn.datavalues)
    for steps in (one for one in axes.patches if isinstance(one, StepPatch)):
        counts, edges, _ = steps.get_data()
        yield "", _known((edges[:-1] + edges[1:]) / 2, counts)
        return  # Its fitted curve has places of its own, which would crowd these out.
    for line in axes.lines:
        if line.get_transform() == axes.transData:
            # A spike runs from zero to its value, which is the last at its place.
            x, y = line.get_xydata().T  # type: ignore[union-attr]
            yield str(line.get_label()), _known(y, x) if down else _known(x, y)


def _known(places: Any, values: Any) -> dict[float, float]:
    pairs = zip(map(float, places), map(float, values), strict=True)
    return {place: value for place, value in pairs if isfinite(place) and isfinite(value)}


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.5g}")
