"""Obadović and Obadović (2009): normal and EWMA VaR of 27 Belgrade shares, and Kupiec's test."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from reporter.backtest.coverage import kupiec, kupiec_range
from reporter.replication.comparing import Sources, compare
from reporter.results.replication import Comparison
from reporter.var.tails import normal_tail

# Not in the paper: the same ranges for longer samples.
_LONGER_SAMPLES = (255, 510, 1000)
_LEVELS = (0.99, 0.975, 0.95, 0.90)


def comparisons(sources: Sources) -> Iterator[Comparison]:
    printed = sources.printed["obadovic"]
    levels, horizon, days = printed["confidence"], printed["horizon"], printed["days"]
    for method, figures in printed["methods"].items():
        # No series is printed, but VaR is a straight line in z: its slope is σ, its offset −μ.
        deviation, offset = np.polyfit(ndtri(levels), figures["one_day"], 1)
        one_day, ten_days = (
            [float(normal_tail(deviation, -offset, level, span).var) for level in levels]
            for span in (1, horizon)
        )
        yield compare("implied", 5, None, [deviation, -offset], subject=method)
        yield compare("one_day", 4, figures["one_day"], one_day, subject=method)
        theirs = [math.sqrt(horizon) * var for var in one_day]
        yield compare("ten_days", 2, figures["ten_days"], theirs, ten_days, subject=method)
        for level, count, verdict in zip(
            levels, figures["exceptions"], figures["verdicts"], strict=True
        ):
            test = kupiec(count, days, level)
            found = "rejected" if test.rejected else "not_rejected"
            yield compare(
                "kupiec",
                4,
                verdict,
                test.statistic,
                subject=method,
                confidence=level,
                exceptions=count,
                verdict=found,
            )
    for level, accepted in zip(levels, printed["accepted"], strict=True):
        right = list(kupiec_range(days, level))
        yield compare(
            "range",
            0,
            accepted,
            right,
            None if right == accepted else right,
            confidence=level,
            days=days,
        )
    for longer in _LONGER_SAMPLES:
        for level in _LEVELS:
            yield compare(
                "longer_range", 0, None, kupiec_range(longer, level), confidence=level, days=longer
            )
