"""The look that all charts share."""

import datetime as dt
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from reporter.render.embed import FONTS
from reporter.render.formatting import Formats

# These differ in lightness as well as hue, for grey print and for colour-blind readers.
INK, NAVY, SKY, OCHRE, GREY, RULE = "#1b2430", "#1f3a5f", "#9db8d6", "#c8731a", "#5b6573", "#dde2e8"
WIDTH = 6.5  # inches: the width of the text
DATES = "dates"  # marks an axis of days

_STYLE = {
    "font.family": ["Reporter Sans", "DejaVu Sans"],
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.5,
    "axes.labelcolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.major.size": 2.5,
    "ytick.major.size": 0,
    "ytick.left": False,
    "axes.facecolor": "none",
    "figure.facecolor": "none",
    "path.simplify_threshold": 0.3,
    "xtick.major.width": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "svg.hashsalt": "reporter",
}


@contextmanager
def house_style() -> Iterator[None]:
    """The user's own matplotlib settings have no say."""
    _register_font()
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        # The page as a whole is checked for letters that the fonts lack.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(height: float, left: float, bottom: float = 0.3, top: float = 0.3) -> Figure:
    """Sizes are in inches. Fixed margins draw twice as fast as automatic ones."""
    figure = Figure(figsize=(WIDTH, height))
    figure.subplots_adjust(left / WIDTH, bottom / height, 1 - 0.15 / WIDTH, 1 - top / height)
    return figure


def number_axis(axis: Axis, formats: Formats, ticks: int = 6) -> None:
    locator = ticker.MaxNLocator(ticks, steps=[1, 2, 5, 10])
    axis.set_major_locator(locator)

    def label(value: float, _: int) -> str:
        decimals = max(len(f"{tick:.8f}".rstrip("0").partition(".")[2]) for tick in locator())
        return formats.number(value, decimals)

    axis.set_major_formatter(ticker.FuncFormatter(label))
    axis.grid(visible=True)


def date_axis(axes: Axes, days: Sequence[dt.date], formats: Formats, ticks: int = 7) -> None:
    """For data plotted against `day_numbers(days)`."""
    first, last = days[0], days[-1]
    months = range(first.year * 12 + first.month - (first.day == 1), last.year * 12 + last.month)
    if len(months) >= 3:
        step = next(n for n in (1, 2, 3, 4, 6, *range(12, 2400, 12)) if len(months) <= n * ticks)
        marks = [dt.date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
        pattern = "y" if step >= 12 else "LLL y"
    else:
        marks, pattern = list(days[:: -(-len(days) // ticks)]), "d MMM"
    axes.set_xticks(day_numbers(marks), [formats.date(day, pattern) for day in marks])
    axes.xaxis.set_gid(DATES)
    start, end = day_numbers([first, last])
    margin = max(1.0, 0.01 * (end - start))
    axes.set_xlim(start - margin, end + margin)


def day_numbers(days: Sequence[dt.date]) -> list[float]:
    return [float(day.toordinal()) for day in days]


def legend_above(axes: Axes, columns: int = 4) -> None:
    axes.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, borderaxespad=0.2, handlelength=1.4
    )


def shortened(text: str, most: int = 26) -> str:
    """Long names that are alike mostly differ at their end."""
    return text if len(text) <= most else f"{text[: most - 9]}…{text[-8:]}"


@cache
def _register_font() -> None:
    font_manager.fontManager.addfont(FONTS / "sans-regular.ttf")
