"""The charts. Each takes its figures from the results, and gives an SVG."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from reporter.render import canvas, overview_charts
from reporter.render.canvas import GREY, INK, NAVY, OCHRE, SKY
from reporter.render.formatting import Formats, Unit
from reporter.results.banking import InterestRate
from reporter.results.capital import Capital, InternalModel, VarHistory
from reporter.results.deals import OptionProfile
from reporter.results.risk.dynamics import Autoregression
from reporter.results.risk.statistics import Distribution, PriceHistory
from reporter.results.risk.var import Backtest, ReturnsBacktest
from reporter.results.stress import Devaluation


def bars(
    formats: Formats, labels: Sequence[str], series: dict[str, Sequence[float]], unit: Unit
) -> Figure:
    """Horizontal bars with their values: one series, or two side by side."""
    labels = [canvas.shortened(label, 34) for label in labels]
    top = 0.28 if len(series) > 1 else 0.05
    height = 0.47 + top + len(labels) * (0.03 + 0.115 * len(series))
    figure = canvas.new_figure(height, 0.25 + 0.068 * max(map(len, labels)), 0.42, top)
    axes, thickness = figure.subplots(), 0.8 / len(series)
    for at, (name, values) in enumerate(series.items()):
        places = np.arange(len(labels)) + (at - (len(series) - 1) / 2) * thickness
        drawn = axes.barh(
            places, np.divide(values, unit.scale), thickness, color=(NAVY, SKY)[at], label=name
        )
        axes.bar_label(drawn, [unit(value) for value in values], padding=3, fontsize=7)
    axes.set_yticks(range(len(labels)), labels, color=INK, va="center")
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.margins(x=0.16)
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.spines["left"].set_visible(False)
    axes.set_xlabel(unit.label)
    canvas.number_axis(axes.xaxis, formats)
    if len(series) > 1:
        canvas.legend_above(axes)
    return figure


def prices(formats: Formats, histories: Sequence[PriceHistory], columns: int) -> Figure:
    figure, panels = _panels(len(histories), columns, height=0.75 + 1.35 / columns)
    for axes, history in zip(panels, histories, strict=True):
        levels = np.multiply(
            history.price, 100 if history.type in ("rate", "spread", "volatility") else 1
        )
        axes.plot(canvas.day_numbers(history.date), levels, color=NAVY, linewidth=0.8)
        low, high = levels.min(), levels.max()
        # A pegged rate must look flat, and not fill the panel with its last digits.
        if high - low < 0.02 * abs(high):
            axes.set_ylim(low - 0.02 * abs(high), high + 0.02 * abs(high))
        axes.set_title(canvas.shortened(history.series))
        canvas.number_axis(axes.yaxis, formats, 4)
        canvas.date_axis(axes, history.date, formats, 3)
    return figure


def distribution(
    formats: Formats, shape: Distribution, unit: Unit, counted: str, marks: Mapping[str, float]
) -> Figure:
    """`marks` are losses to draw on the histogram, by their labels."""
    _ = formats.translations.gettext
    figure = canvas.new_figure(2.6, 0.5, 0.45, 0.25)
    histogram, quantiles = figure.subplots(1, 2, gridspec_kw={"wspace": 0.4})
    edges, observed, normal = (
        np.divide(values, unit.scale)
        for values in (shape.edges, shape.sorted_values, shape.normal_values)
    )
    histogram.stairs(shape.counts, edges, fill=True, color=SKY)
    histogram.plot(np.divide(shape.curve_values, unit.scale), shape.curve_counts, color=NAVY)
    histogram.set(
        title=_("Histogram and the fitted normal curve"), xlabel=unit.label, ylabel=counted
    )
    for (label, loss), style in zip(marks.items(), ("-", "--"), strict=False):
        histogram.axvline(-loss / unit.scale, ymax=0.72, color=OCHRE, linestyle=style, label=label)
    if marks:
        histogram.set_ylim(0, 1.35 * max(*shape.counts, *shape.curve_counts))
        histogram.legend(loc="upper left", fontsize=7, borderaxespad=0)
    quantiles.plot(normal[[0, -1]], normal[[0, -1]], color=OCHRE, linewidth=0.9)
    quantiles.plot(normal, observed, "o", color=NAVY, markersize=2.2, markeredgewidth=0)
    quantiles.set(
        title=_("Quantiles against the normal"), xlabel=_("If normal"), ylabel=_("Observed")
    )
    for axes in (histogram, quantiles):
        canvas.number_axis(axes.xaxis, formats, 4)
        canvas.number_axis(axes.yaxis, formats, 5)
    histogram.xaxis.grid(visible=False)
    return figure


def backtest(formats: Formats, test: Backtest, unit: Unit, height: float = 2.35) -> Figure:
    figure = canvas.new_figure(height, 0.62, 0.25)
    axes = figure.subplots()
    _draw_backtest(formats, axes, test, unit)
    axes.set_ylabel(unit.label)
    canvas.number_axis(axes.yaxis, formats)
    canvas.date_axis(axes, test.daily.date, formats)
    canvas.legend_above(axes)
    return figure


def backtests(
    formats: Formats,
    tests: Sequence[Backtest],
    titles: Sequence[Sequence[str]],
    unit: Unit,
    span: Sequence[float],
) -> Figure:
    """`span` is the least and the greatest amount of all rows, which share one scale."""
    figure, panels = _panels(len(tests), columns=len(tests), height=1.7, top=0.38)
    for axes, test, title in zip(panels, tests, titles, strict=True):
        _draw_backtest(formats, axes, test, unit, marker=3.5)
        axes.set_title("\n".join(title), fontsize=7.5)
        axes.update_datalim([(0, amount / unit.scale) for amount in span], updatex=False)
        canvas.number_axis(axes.yaxis, formats, 4)
        canvas.date_axis(axes, test.daily.date, formats, 3)
    return figure


def disclosure(formats: Formats, tests: Sequence[Backtest], unit: Unit) -> Figure:
    """One backtest in full, and the actual P&L of a second as dots."""
    _ = formats.translations.gettext
    figure = backtest(formats, tests[0], unit)
    for test in tests[1:]:
        days, pnl = canvas.day_numbers(test.daily.date), np.divide(test.daily.pnl, unit.scale)
        figure.axes[0].plot(
            days, pnl, "o", color=INK, markersize=1.5, markeredgewidth=0, label=_("Actual P&L")
        )
    canvas.legend_above(figure.axes[0])
    return figure


def capital_var(formats: Formats, model: InternalModel, unit: Unit) -> Figure:
    _ = formats.translations.gettext
    figure = canvas.new_figure(2.0, 0.62, 0.25)
    axes = figure.subplots()
    for history, label, colour, style in (
        (model.stressed_var_history, _("Stressed VaR"), OCHRE, "--"),
        (model.var_history, _("VaR"), NAVY, "-"),
    ):
        days, values = canvas.day_numbers(history.date), np.divide(history.var, unit.scale)
        axes.plot(days, values, style, color=colour, label=label)
    axes.axhline(0, color=GREY, linewidth=0)
    axes.set_ylabel(unit.label)
    canvas.number_axis(axes.yaxis, formats, 5)
    canvas.date_axis(axes, model.var_history.date, formats)
    canvas.legend_above(axes)
    return figure


def trend(
    formats: Formats, history: VarHistory, limit: float | None, unit: Unit, height: float
) -> Figure:
    _ = formats.translations.gettext
    figure = canvas.new_figure(height, 0.62, 0.25)
    axes, days = figure.subplots(), canvas.day_numbers(history.date)
    axes.plot(days, np.divide(history.var, unit.scale), color=NAVY, label=_("VaR"))
    if limit:
        axes.axhline(limit / unit.scale, color=OCHRE, linestyle="--", label=_("Today’s limit"))
        canvas.legend_above(axes)
    axes.axhline(0, color=GREY, linewidth=0)
    axes.set_ylabel(unit.label)
    canvas.number_axis(axes.yaxis, formats, 5)
    canvas.date_axis(axes, history.date, formats)
    return figure


def devaluation(
    formats: Formats, curve: Devaluation, capital: Capital, root: float | None, height: float = 2.2
) -> Figure:
    """`root` is the rise at which the ratio meets its minimum."""
    _ = formats.translations.gettext
    figure = canvas.new_figure(height, 0.62, 0.45)
    axes, sizes = figure.subplots(), np.multiply(curve.sizes, 100)
    label = (
        _("Before the effect on credit risk") if curve.rwa_fx is None else _("Total capital ratio")
    )
    axes.plot(sizes, np.multiply(curve.ratios, 100), color=NAVY, label=label)
    axes.axhline(100 * capital.minimum, color=OCHRE, linestyle="--", label=_("Minimum"))
    if capital.buffer:
        level = 100 * (capital.minimum + capital.buffer)
        axes.axhline(level, color=GREY, linestyle=":", label=_("With the buffer"))
    if root and root <= curve.sizes[-1]:
        place = 100 * root, 100 * capital.minimum
        axes.plot(*place, "o", color=OCHRE, markersize=4)
        axes.annotate(
            formats.percent(root, 0), place, (3, 4), textcoords="offset points", color=INK
        )
    axes.margins(x=0, y=0.15)
    axes.set(xlabel=_("Rise in all foreign currencies, percent"), ylabel=_("percent"))
    canvas.number_axis(axes.xaxis, formats)
    canvas.number_axis(axes.yaxis, formats, 5)
    canvas.legend_above(axes)
    return figure


def option_profiles(formats: Formats, profiles: Sequence[OptionProfile], unit: Unit) -> Figure:
    _ = formats.translations.gettext
    figure = canvas.new_figure(2.1, 0.62, 0.45, 0.25)
    panels = figure.subplots(1, len(profiles), squeeze=False, gridspec_kw={"wspace": 0.3})[0]
    for axes, profile in zip(panels, profiles, strict=True):
        moves = np.multiply(profile.moves, 100)
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.plot(
            moves, np.divide(profile.pnl, unit.scale), color=NAVY, label=_("Revalued in full")
        )
        by_delta = np.divide(profile.delta_pnl, unit.scale)
        axes.plot(moves, by_delta, color=OCHRE, linestyle="--", label=_("By delta alone"))
        axes.set(title=canvas.shortened(profile.name), xlabel=_("Move in the price, percent"))
        axes.margins(x=0)
        canvas.number_axis(axes.xaxis, formats, 6)
        canvas.number_axis(axes.yaxis, formats, 5)
    panels[0].set_ylabel(unit.label)
    panels[0].legend(fontsize=7)
    return figure


def against_returns(formats: Formats, test: ReturnsBacktest) -> Figure:
    _ = formats.translations.gettext
    figure = canvas.new_figure(2.2, 0.62, 0.25)
    axes, days = figure.subplots(), canvas.day_numbers(test.date)
    _spikes(axes, days, np.multiply(test.returns, 100), 1.0, _("Return"))
    for level, colour, style in zip(
        test.levels, (GREY, OCHRE, NAVY), (":", "--", "-"), strict=True
    ):
        label = _("VaR at %(confidence)s") % {"confidence": formats.level(level.confidence)}
        axes.plot(days, np.multiply(level.daily_var, -100), style, color=colour, label=label)
    axes.set_ylabel(_("percent"))
    canvas.number_axis(axes.yaxis, formats)
    canvas.date_axis(axes, test.date, formats)
    canvas.legend_above(axes)
    return figure


def correlogram(formats: Formats, series: Autoregression, scale: float) -> Figure:
    """The moves times `scale`, their autocorrelations, and their partial autocorrelations."""
    _ = formats.translations.gettext
    figure, (moves, *panels) = _panels(3, columns=3, height=1.25)
    _spikes(
        moves, canvas.day_numbers(series.date), np.multiply(series.moves, scale), 0.5, colour=NAVY
    )
    moves.set_title(canvas.shortened(series.series))
    canvas.number_axis(moves.yaxis, formats, 4)
    canvas.date_axis(moves, series.date, formats, 2)
    drawn = {
        _("Autocorrelation"): series.autocorrelations,
        _("Partial autocorrelation"): series.partial_autocorrelations,
    }
    reach = 1.1 * max(2 * series.bound, *np.abs(list(drawn.values())).ravel())
    for axes, (title, values) in zip(panels, drawn.items(), strict=True):
        axes.axhspan(-series.bound, series.bound, color=canvas.RULE, linewidth=0)
        _spikes(axes, list(range(1, len(values) + 1)), np.array(values), 0.7, colour=NAVY)
        axes.set(title=title, ylim=(-reach, reach), xticks=range(5, len(values) + 1, 5))
        canvas.number_axis(axes.yaxis, formats, 3)
    return figure


def interest_rate(formats: Formats, rate: InterestRate) -> Figure:
    _ = formats.translations.gettext
    figure = canvas.new_figure(1.8, 0.62, 0.25, 0.1)
    axes = figure.subplots()
    axes.plot(canvas.day_numbers(rate.date), np.multiply(rate.level, 100), color=NAVY)
    axes.axvspan(
        *canvas.day_numbers([rate.date[-rate.window - 1], rate.date[-1]]),
        color=canvas.RULE,
        linewidth=0,
    )
    axes.set_ylabel(_("percent a year"))
    canvas.number_axis(axes.yaxis, formats, 5)
    canvas.date_axis(axes, rate.date, formats, 9)
    return figure


def _spikes(
    axes: Axes,
    places: Sequence[float],
    heights: ArrayLike,
    weight: float,
    label: str = "",
    colour: str = SKY,
) -> None:
    """One path for all the bars keeps the file small."""
    ends = np.column_stack([np.zeros(len(places)), heights, np.full(len(places), np.nan)])
    width = weight * min(3.0, 280 / len(places))
    axes.plot(
        np.repeat(places, 3),
        ends.ravel(),
        color=colour,
        linewidth=width,
        solid_capstyle="butt",
        label=label,
    )


def _draw_backtest(
    formats: Formats, axes: Axes, test: Backtest, unit: Unit, marker: float = 5
) -> None:
    _ = formats.translations.gettext
    days = canvas.day_numbers(test.daily.date)
    labels = {"hypothetical": _("Hypothetical P&L"), "actual": _("Actual P&L")}
    _spikes(axes, days, np.divide(test.daily.pnl, unit.scale), marker / 5, labels[test.pnl])
    axes.plot(
        days,
        np.divide(test.daily.var, -unit.scale),
        color=NAVY,
        drawstyle="steps-mid",
        linewidth=marker / 5,
        label=_("One-day VaR"),
    )
    if test.exception_days:
        when = canvas.day_numbers([day.date for day in test.exception_days])
        losses = [-day.loss / unit.scale for day in test.exception_days]
        axes.plot(
            when,
            losses,
            "v",
            color=OCHRE,
            markersize=marker,
            markeredgewidth=0,
            label=_("Exception"),
        )


def _panels(
    count: int, columns: int, height: float, top: float = 0.25
) -> tuple[Figure, list[Axes]]:
    """One row of a grid."""
    figure = canvas.new_figure(height, 0.55, 0.27, top)
    grid = figure.add_gridspec(1, columns, wspace=0.12 * columns)
    panels = [figure.add_subplot(grid[at]) for at in range(count)]
    for axes in panels:
        axes.tick_params(labelsize=7)
    return figure, panels


CHARTS: dict[str, Callable[..., Figure]] = {
    chart.__name__: chart
    for chart in (
        bars,
        prices,
        distribution,
        backtest,
        backtests,
        disclosure,
        capital_var,
        trend,
        devaluation,
        option_profiles,
        against_returns,
        correlogram,
        interest_rate,
        overview_charts.methods,
        overview_charts.stress,
        overview_charts.adequacy,
        overview_charts.utilisation,
        overview_charts.waterfall,
        overview_charts.months,
        overview_charts.sparkline,
    )
}
