"""The expected figures were worked out apart from the product, from the papers' data."""

import pytest

import reporter
from tests.documents import assert_well_made, html_text, pdf_pages, pdf_picture

# Paper, comparison, which of them: recomputed, corrected, details. Each is good to its last digit.
EXPECTED = """
abbasov usd_bin_width 0 | 0.024485 | |
abbasov usd_counts 0 | 45 7 9 9 5 8 2 5 | |
abbasov usd_mean 0 | 0.8415999 | |
abbasov usd_deviation 0 | 0.062921 | 0.055378 |
abbasov usd_jarque_bera 0 | 13.8525 | | p=0.00098
abbasov usd_chi_square 0 | 134.91 | 27.6 | degrees=3
abbasov loan_counts 0 | 6 3 8 29 22 11 8 4 | |
abbasov loan_jarque_bera 0 | 0.22256 | 35.05 | p=0.8947
abbasov loan_chi_square 0 | 8.799 | 7.29 | p=0.063 degrees=3
abbasov critical_value 0 | 14.067 | 7.815 | used=7 left=3
abbasov deviation 0 | 0.1870924 | 0.123 |
abbasov daily_deviation 0 | 0.0117857 | 0.0269 |
abbasov var_mended 0 | 26.113 | 0.219 | times=119
abbasov var_product 0 | 26.113 | 0.501 |
abbasov sector_gap 0 | 2353.6 | 2353.6 |
cbar sides 0 | 9.022 4.51 | |
cbar sides 1 | 0.07 7.82 | |
cbar charge 0 | 0.72176 | |
cbar charge 1 | 0.6256 | |
cbar backtest 0 | 3.75 | | exceptions=8
cbar backtest 1 | 3.65 | | exceptions=7
cbar adequacy 0 | | 14.82 14.80 |
cbar adequacy 1 | | 19.77 19.69 |
cbar monte_carlo 0 | | |
huseynov centre 0 | 1.965113 1.96705 1.9729 | |
huseynov skewness 0 | -0.080875 | |
huseynov kurtosis 0 | -0.685801 | 2.314199 |
huseynov eur_deviation 0 | 0.0197097 | 0.004046 |
huseynov eur_var 0 | 64196.55 | 25503.40 |
huseynov eur_var 1 | 90772.75 | 36069.94 |
huseynov gbp_var 0 | 20201.66 | 44593.14 | rank=3 right_rank=3
huseynov gbp_var 1 | 22608.31 | 76547.72 | rank=2 right_rank=1 in_pounds=34677.78
obadovic implied 0 | 1.10338 0.38027 | |
obadovic implied 1 | 2.09362 0.69978 | |
obadovic one_day 0 | 1.0338 1.4346 2.1866 | |
obadovic one_day 1 | 1.9833 2.7439 4.1707 | |
obadovic ten_days 0 | 3.27 4.54 6.91 | 0.67 1.94 4.31 |
obadovic kupiec 0 | 0.4368 | |
obadovic kupiec 1 | 0.0827 | |
obadovic kupiec 2 | 5.9861 | |
obadovic kupiec 3 | 0.0050 | |
obadovic kupiec 4 | 0.5527 | |
obadovic kupiec 5 | 1.0584 | |
obadovic range 0 | 4 14 | 4 14 |
obadovic range 1 | 2 8 | 2 8 |
obadovic range 2 | 0 3 | |
obadovic longer_range 0 | 1 6 | | days=255
obadovic longer_range 5 | 7 20 | | days=510
obadovic longer_range 11 | 82 119 | | days=1000
kravets total_var 0 | 51576 | 2056442 | times=40 exact=2011499
kravets garch 0 | | 0.002076 0.823707 |
kravets mixture 0 | 4.0647 | | scale=1.17898
kravets binomial 0 | -1.52 1.25 0.55 | | days=44
kravets multiplier 0 | 3.28 | |
kravets reserve 0 | 59594 | |
kravets simulated_var 0 | | | low=0.01 high=0.01
"""


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    return reporter.replicate(out=tmp_path_factory.mktemp("papers") / "bundle")


def rows(bundle, paper, id):
    (found,) = (one for one in bundle.results.papers if one.id == paper)
    return [comparison for comparison in found.comparisons if comparison.id == id]


def to_last_digit(text):
    return pytest.approx(float(text), abs=0.6 * 10 ** -len(text.partition(".")[2]))


@pytest.mark.parametrize("line", EXPECTED.strip().splitlines())
def test_each_figure(bundle, line):
    (paper, id, at), recomputed, corrected, details = (part.split() for part in line.split("|"))
    found = rows(bundle, paper, id)[int(at)]
    assert (found.recomputed or []) == list(map(to_last_digit, recomputed))
    assert (found.corrected or []) == list(map(to_last_digit, corrected))
    for name, value in (detail.split("=") for detail in details):
        assert found.details[name] == to_last_digit(value)


def test_whole_tables_and_verdicts(bundle):
    banks, factors = rows(bundle, "abbasov", "bank_var"), rows(bundle, "kravets", "factor_var")
    assert (len(banks), len(factors)) == (32, 6)
    assert all(row.recomputed == pytest.approx(row.printed, abs=0.0005) for row in banks)
    assert all(row.recomputed == pytest.approx(row.printed, rel=1e-5, abs=0.5) for row in factors)
    assert all(row.details["verdict"] == row.printed for row in rows(bundle, "obadovic", "kupiec"))
    assert {row.details["zone"] for row in rows(bundle, "cbar", "backtest")} == {"yellow"}
    assert rows(bundle, "kravets", "binomial")[0].details["exceptions"] == "0, 4, 3"


def test_only_the_known_figures_differ_from_the_printed_ones(bundle):
    differing = [
        row.id
        for paper in bundle.results.papers
        for row in paper.comparisons
        if row.matches is False
    ]
    assert differing == ["sector_gap", "range", "range"]
    assert reporter.load_results(bundle.path) == bundle.results


def test_the_report(bundle, golden):
    html = (bundle.path / "replication-en.html").read_text("utf-8")
    assert_well_made(html)
    golden.text("replication-html.txt", html_text(html))
    pdf = (bundle.path / "replication-en.pdf").read_bytes()
    assert "Kravets" in pdf_pages(pdf)[-1]
    golden.picture("replication-page-3.png", pdf_picture(pdf, 3))
