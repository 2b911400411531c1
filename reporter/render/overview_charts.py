"""The charts that set figures side by side, or against their thresholds."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reporter.render import canvas
from reporter.render.canvas import GREY, INK, NAVY, OCHRE, SKY
from reporter.render.formatting import Formats, Unit
from reporter.render.indicators import Indicator
from reporter.results.capital import Requirement
from reporter.results.history import month_of
from reporter.results.limits import DailyUse
from reporter.results.risk.var import Backtest, RiskFigure
from reporter.results.stress import Stress

_LABELS: dict[str, Any] = {"fontsize": 7, "padding": 2}


def methods(
    formats: Formats,
    names: Sequence[str],
    rows: Sequence[RiskFigure],
    tests: Sequence[Backtest | None],
    unit: Unit,
    capital: float | None,
) -> Figure:
    """With `capital`, VaR and ES are drawn as shares of it."""
    _ = formats.translations.gettext
    figure, (sizes, *others) = _rows(names, 0.21, [3, 2] if any(tests) else [1])
    for shift, field, label, colour in ((-0.19, "var", _("VaR"), NAVY), (0.19, "es", _("ES"), SKY)):
        values = np.array([getattr(row, field) for row in rows], float) / (capital or 1)
        sizes.barh(
            np.arange(len(rows)) + shift, values / unit.scale, 0.38, color=colour, label=label
        )
    sizes.set_xlabel(unit.label)
    for axes in others:
        counts = [test.exceptions if test else np.nan for test in tests]
        colours = [NAVY if test and test.zone == "green" else OCHRE for test in tests]
        drawn = axes.barh(range(len(tests)), counts, 0.55, color=colours)
        axes.bar_label(
            drawn, [formats.number(one.exceptions) if one else "" for one in tests], **_LABELS
        )
        longest = max(filter(None, tests), key=lambda test: test.observations)
        if longest.most_green is not None:
            _threshold(axes, longest.most_green + 0.5, _("End of the green zone"))
        axes.set_xlabel(_("Exceptions"))
    return _finished(figure, formats)


def stress(
    formats: Formats, names: Sequence[str], tests: Sequence[Stress], unit: Unit, minimum: float
) -> Figure:
    _ = formats.translations.gettext
    ratios = np.array([test.ratio_after for test in tests], float)
    figure, (losses, *others) = _rows(names, 0.19, [1] if np.isnan(ratios).all() else [1, 1])
    places, realised = range(len(tests)), np.array([one.capital_loss for one in tests]) / unit.scale
    losses.barh(places, realised, 0.6, color=NAVY, label=_("Loss"))
    if any(unrealised := [max(one.unrealised_loss or 0, 0) / unit.scale for one in tests]):
        losses.barh(
            places, unrealised, 0.6, np.maximum(realised, 0), color=SKY, label=_("Unrealised")
        )
    losses.set_xlabel(unit.label)
    for axes in others:
        drawn = axes.barh(
            places, 100 * ratios, 0.6, color=[OCHRE if one.fails else NAVY for one in tests]
        )
        axes.bar_label(drawn, [formats.number(100 * one, 1) for one in ratios], **_LABELS)
        _threshold(axes, 100 * minimum, _("Minimum"))
        axes.set_xlabel(_("Capital ratio, percent"))
    return _finished(figure, formats)


def adequacy(
    formats: Formats,
    charges: dict[str, float],
    applies: str,
    tiers: dict[str, Requirement],
    unit: Unit,
) -> Figure:
    """`charges` and `tiers` are by their labels; `applies` is one of the first."""
    _ = formats.translations.gettext
    figure = canvas.new_figure(1.5, 1.15, 0.42, 0.28)
    left, *others = figure.subplots(
        1, 1 + bool(tiers), squeeze=False, gridspec_kw={"wspace": 0.55}
    )[0]
    colours = [NAVY if label == applies else SKY for label in charges]
    values = list(charges.values())
    drawn = left.barh(range(len(values)), np.divide(values, unit.scale), 0.55, color=colours)
    left.bar_label(drawn, list(map(unit, values)), **_LABELS)
    _name_rows(left, list(charges))
    left.set_xlabel(_("%(name)s, %(unit)s") % {"name": _("Capital charge"), "unit": unit.label})
    for axes in others:
        rows, places = list(tiers.values()), range(len(tiers))
        colours = [NAVY if one.meets_minimum else OCHRE for one in rows]
        drawn = axes.barh(places, [100 * one.ratio for one in rows], 0.55, color=colours)
        axes.bar_label(drawn, [formats.number(100 * one.ratio, 2) for one in rows], **_LABELS)
        marks = [(_("Minimum"), "D", [one.minimum for one in rows])]
        if any(one.buffer for one in rows):
            marks.append((_("With the buffer"), "o", [one.minimum + one.buffer for one in rows]))
        for label, marker, levels in marks:
            axes.plot(
                np.multiply(levels, 100),
                places,
                marker,
                color="white",
                markeredgecolor=INK,
                markersize=4,
                label=label,
            )
        _name_rows(axes, list(tiers))
        axes.set_xlabel(_("Capital ratio, percent"))
    return _finished(figure, formats)


def utilisation(formats: Formats, limits: dict[str, DailyUse]) -> Figure:
    _ = formats.translations.gettext
    figure = canvas.new_figure(1.9, 0.62, 0.25, 0.1)
    figure.subplots_adjust(right=0.64)
    axes = figure.subplots()
    axes.axhline(100, color=OCHRE, linestyle="--", label=_("Limit"))
    looks = ((NAVY, "o"), (SKY, "s"), (GREY, "^"), (INK, "x"))
    for (name, daily), (colour, marker) in zip(limits.items(), looks, strict=False):
        days, label = canvas.day_numbers(daily.date), canvas.shortened(name, 38)
        axes.plot(
            days,
            np.multiply(daily.use, 100),
            color=colour,
            marker=marker,
            markersize=2.5,
            label=label,
        )
    axes.axhline(0, color=GREY, linewidth=0)
    axes.set_ylabel(_("percent"))
    canvas.number_axis(axes.yaxis, formats, 5)
    canvas.date_axis(axes, sorted({day for one in limits.values() for day in one.date}), formats, 5)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize=7.5)
    return figure


def waterfall(
    formats: Formats, bridges: Sequence[tuple[str, Unit, Sequence[tuple[str, float]]]]
) -> Figure:
    """Each has a title, and steps with their labels: a level, its changes, and the level after."""
    figure = canvas.new_figure(1.55, 0.1, 0.22, 0.25)
    widths = [len(steps) for _, _, steps in bridges]
    panels = figure.subplots(1, len(bridges), squeeze=False, width_ratios=widths)[0]
    for axes, (title, unit, steps) in zip(panels, bridges, strict=True):
        first, *changes, last = (value for _, value in steps)
        levels = np.divide(list(accumulate([first, *changes])), unit.scale)
        heights = np.divide([first, *changes, last], unit.scale)
        colours = [NAVY, *(OCHRE if change > 0 else SKY for change in changes), NAVY]
        axes.bar(range(len(steps)), heights, 0.6, bottom=[0, *levels[:-1], 0], color=colours)
        tops = [max(levels[0], 0), *map(max, pairwise(levels)), max(levels[-1], 0)]
        for at, text in enumerate([unit(first), *map(unit.change, changes), unit(last)]):
            axes.annotate(
                text, (at, tops[at]), (0, 2), textcoords="offset points", ha="center", fontsize=7
            )
        axes.hlines(
            levels, np.arange(len(levels)) + 0.3, np.arange(len(levels)) + 0.7, GREY, linewidth=0.5
        )
        # From zero, a month's change would be too thin to see.
        span = max(np.ptp(levels), 0.005 * max(abs(levels))) or 1
        floor = min(levels) - 0.8 * span
        axes.set_ylim(max(floor, 0) if min(levels) >= 0 else floor, max(tops) + 0.35 * span)
        axes.set_xticks(
            range(len(steps)),
            [label for label, _ in steps],
            fontsize=7,
            color=INK,
        )
        axes.set(title=title, yticks=[])
        axes.spines["left"].set_visible(False)
    return figure


def months(formats: Formats, panels: Sequence[tuple[str, Indicator, Unit]]) -> Figure:
    figure = canvas.new_figure(1.5, 0.5, 0.25, 0.38)
    grid = figure.subplots(1, len(panels), squeeze=False, gridspec_kw={"wspace": 0.35})[0]
    for axes, (title, indicator, unit) in zip(grid, panels, strict=True):
        _draw_months(formats, axes, indicator, unit)
        axes.set_title(f"{title}\n{unit.label}", fontsize=7.5)
        canvas.number_axis(axes.yaxis, formats, 3)
    return figure


def sparkline(formats: Formats, indicator: Indicator, unit: Unit) -> Figure:
    figure = Figure(figsize=(1.5, 0.9))
    figure.subplots_adjust(0.02, 0.21, 0.98, 0.98)
    axes = figure.subplots()
    _draw_months(formats, axes, indicator, unit)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    return figure


def _draw_months(formats: Formats, axes: Axes, indicator: Indicator, unit: Unit) -> None:
    """The line breaks where a month has no report."""
    _, points = formats.translations.gettext, indicator.points
    if indicator.threshold is not None:
        axes.axhline(indicator.threshold / unit.scale, color=OCHRE, linestyle="--", linewidth=0.8)
    dates = [point.date for point in points]
    days = np.array(canvas.day_numbers(dates))
    gaps = np.flatnonzero(np.diff(list(map(month_of, dates))) > 1) + 1
    values = np.array([point.value for point in points]) / unit.scale
    axes.plot(
        np.insert(days, gaps, np.nan),
        np.insert(values, gaps, np.nan),
        "o-",
        color=NAVY,
        markersize=2.2,
    )
    restated = np.array([point.restated for point in points], float) / unit.scale
    axes.plot(
        days, restated, "o", color="white", markeredgecolor=INK, markersize=3.5, label=_("Restated")
    )
    canvas.date_axis(axes, dates, formats)
    ends = axes.set_xticks(
        days[[0, -1]], [formats.date(dates[at], "MM/yy") for at in (0, -1)], fontsize=7
    )
    for tick, side in zip(ends, ("left", "right"), strict=True):
        tick.label1.set_horizontalalignment(side)  # type: ignore[arg-type]
    margin = 0.03 * (days[-1] - days[0])
    axes.set_xlim(days[0] - margin, days[-1] + margin)
    axes.margins(y=0.2)


def _rows(names: Sequence[str], height: float, widths: Sequence[int]) -> tuple[Figure, list[Axes]]:
    """Panels side by side, with a row in each for every name."""
    names = [canvas.shortened(name, 36) for name in names]
    figure = canvas.new_figure(
        0.75 + height * len(names), 0.25 + 0.064 * max(map(len, names)), 0.42, 0.28
    )
    grid = figure.subplots(
        1, len(widths), squeeze=False, width_ratios=widths, gridspec_kw={"wspace": 0.1}
    )
    for at, axes in enumerate(grid[0]):
        _name_rows(axes, names)
        axes.tick_params(labelleft=not at)
    return figure, list(grid[0])


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), names, color=INK, va="center")
    axes.set_ylim(len(names) - 0.4, -0.6)


def _threshold(axes: Axes, level: float, label: str) -> None:
    axes.axvline(level, color=INK, linestyle="--", linewidth=0.8, label=label)


def _finished(figure: Figure, formats: Formats) -> Figure:
    for axes in figure.axes:
        axes.margins(x=0.14)
        canvas.number_axis(axes.xaxis, formats, 5)
        if axes.get_legend_handles_labels()[0]:
            canvas.legend_above(axes)
    return figure
