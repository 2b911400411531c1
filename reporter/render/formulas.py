"""Typesets LaTeX as SVG."""

import re
from dataclasses import dataclass
from functools import cache

from reporter.render.embed import data_url

_SIZE = 16


@dataclass(frozen=True)
class Formula:
    url: str
    width: float  # in ems


@cache
def typeset(latex: str) -> Formula:
    import ziamath

    # SVG 1.1, with plain paths, is what every viewer draws alike.
    ziamath.config.svg2 = False
    math = ziamath.Latex(latex, size=_SIZE, color="#1b2430")
    # ziamath would print an unknown command as it stands.
    if unknown := re.search(r"\\[a-zA-Z]+", "".join(math.mathml.itertext())):
        raise ValueError(f"unknown command {unknown[0]} in the formula {latex}")
    svg = math.svg()
    width = float(re.findall(r'width="([\d.]+)"', svg)[0])
    return Formula(data_url(svg.encode(), "image/svg+xml"), round(width / _SIZE, 2))
