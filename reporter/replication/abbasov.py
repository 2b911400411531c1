"""Abbasov: normality of two risk factors, and VaR on the gap of 32 banks."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import chdtri

from reporter.base.arrays import Floats
from reporter.diagnostics import normality
from reporter.diagnostics.descriptive import deviation
from reporter.replication.comparing import Sources, compare
from reporter.results.replication import Comparison
from reporter.var.gap import gap_var, rate_deviations


def comparisons(sources: Sources) -> Iterator[Comparison]:
    printed = sources.printed["abbasov"]
    loan = sources.table("abbasov_loan_rate")["loan_rate_percent"].to_numpy()
    yield from _dollar(sources.table("abbasov_usd_azn")["USD"].to_numpy(), printed)
    yield from _loan_rate(loan, printed)
    yield from _banks(sources, loan, printed)


def _dollar(rates: Floats, printed: dict[str, Any]) -> Iterator[Comparison]:
    counts, edges = normality.sturges_bins(rates)
    middles = (edges[1:] + edges[:-1]) / 2
    mean = counts @ middles / len(rates)
    unweighted = math.sqrt(((middles - mean) ** 2).sum() / printed["classes"])
    yield compare("usd_bin_width", 6, printed["usd_bin_width"], edges[1] - edges[0])
    yield compare("usd_counts", 0, printed["usd_counts"], counts.tolist())
    yield compare("usd_mean", 7, printed["usd_mean"], mean)
    yield compare("usd_deviation", 6, printed["usd_deviation"], unweighted, deviation(rates))
    test = normality.jarque_bera(rates)
    yield compare("usd_jarque_bera", 4, printed["usd_verdict"], test.statistic, p=test.p_value or 0)
    yield _chi_square("usd", 2, rates, printed)


def _loan_rate(rates: Floats, printed: dict[str, Any]) -> Iterator[Comparison]:
    yield compare(
        "loan_counts", 0, printed["loan_counts"], normality.sturges_bins(rates)[0].tolist()
    )
    levels, changes = normality.jarque_bera(rates), normality.jarque_bera(np.diff(rates))
    yield compare(
        "loan_jarque_bera",
        5,
        printed["loan_verdict"],
        levels.statistic,
        changes.statistic,
        p=levels.p_value or 0,
        p_of_changes=changes.p_value or 0,
    )
    yield _chi_square("loan", 3, rates, printed)
    used, left = printed["classes"] - 3, len(printed["loan_observed"]) - 3
    critical = [float(chdtri(degrees, 0.05)) for degrees in (used, left)]
    yield compare(
        "critical_value",
        3,
        printed["critical_value"],
        critical[0],
        critical[1],
        used=used,
        left=left,
    )


def _chi_square(series: str, digits: int, rates: Floats, printed: dict[str, Any]) -> Comparison:
    observed, expected = (
        np.array(printed[f"{series}_{what}"]) for what in ("observed", "expected")
    )
    test = normality.chi_square(rates)
    return compare(
        f"{series}_chi_square",
        digits,
        printed[f"{series}_chi_square"],
        ((observed - expected) ** 2 / expected).sum(),
        test.statistic,
        degrees=test.degrees or 0,
        p=test.p_value or 0,
    )


def _banks(sources: Sources, loan: Floats, printed: dict[str, Any]) -> Iterator[Comparison]:
    of_levels = deviation(
        sources.table("abbasov_loan_rate_last_year")["loan_rate_percent"].to_numpy()
    )
    daily_of_levels = of_levels / math.sqrt(printed["days_a_year"])
    monthly, daily = rate_deviations(loan, "monthly", 12)
    yield compare("deviation", 7, printed["deviation"], of_levels, 100 * monthly)
    yield compare("daily_deviation", 7, printed["daily_deviation"], daily_of_levels, 100 * daily)

    banks = sources.table("abbasov_banks")
    gaps = banks["loans"] - banks["deposits"]
    terms = printed["confidence"], printed["horizon"]
    his = gaps * printed["z"] * printed["daily_deviation"] * printed["root_of_horizon"]
    first, shown = str(banks.index[0]), banks["printed_var"].iloc[0]
    mended = gap_var(gaps.iloc[0], daily_of_levels / 100, *terms)
    yield compare("var_mended", 3, shown, his.iloc[0], mended, subject=first, times=shown / mended)
    yield compare(
        "var_product", 3, shown, his.iloc[0], gap_var(gaps.iloc[0], daily, *terms), subject=first
    )
    yield compare("sector_gap", 1, printed["sector_gap"], gaps.sum(), gaps.sum())
    for name, gap, figure, again in zip(banks.index, gaps, banks["printed_var"], his, strict=True):
        yield compare(
            "bank_var", 3, figure, again, gap_var(gap, daily, *terms), subject=name, gap=gap
        )
