import math

import numpy as np
import pytest

from reporter.inputs.banking import BUCKETS
from reporter.load.tenors import span_of
from reporter.stress.repricing import shocks
from tests.documents import report_text
from tests.projects import END, finding, random_prices

ROWS = "date,currency,bucket,assets,liabilities\n" + "".join(
    f"{END},{row}\n" for row in ("AZN,3-4Y,1000,0", "AZN,3M,0,900", "USD,4Y,0,100")
)
FILES = {
    "positions": None,
    "banking_book": ROWS,
    "rates": f"date,AZN 1Y,AZN 6Y,USD 1Y\n{END},6,11,4\n",
}


def test_basels_example_of_the_shocks():
    found = {
        name: 1e4 * shock[0] for name, shock in shocks([100, 100, 100], np.array([3.5])).items()
    }
    assert [found[name] for name in ("short_up", "steepener", "flattener")] == pytest.approx(
        [41.7, 25.4, -1.6], abs=0.05
    )


@pytest.mark.parametrize(
    ("text", "bucket"),
    [
        ("overnight", "O/N"),
        ("1-3M", "3M"),
        ("9M–1Y", "1Y"),
        ("18 months", "1.5Y"),
        ("0-1M", "1M"),
        ("20Y+", ">20Y"),
        ("6-12M", "6-12M"),
        ("від 31 до 90 днів", "3M"),
        ("от 1 года до 5 лет", "1-5Y"),
        ("5 ildən çox", ">5Y"),
        ("8-30 days", "8-30D"),
        ("12Y", None),
        ("7", None),
    ],
)
def test_buckets(text, bucket):
    assert (span_of(text) and span_of(text).name) == bucket
    assert all(span_of(name).name == name for name in BUCKETS)


@pytest.mark.parametrize(("tier1", "outlier"), [(600, True), (700, False)])
def test_value_income_and_the_outlier_test(project, tier1, outlier):
    results = project.write(
        **FILES,
        capital=f"date,total_capital,tier1,rwa\n{END},900,{tier1},5000",
        more='[gap]\namounts = "cash_flows"',
    ).compute()
    found, dollars = results.repricing, 100 * random_prices()["USD"].iloc[-1]

    def loss(gap, rate, years, shock):
        return gap * (math.exp(-rate * years) - math.exp(-(rate + shock) * years))

    up, down = found.economic_value[:2]
    assert up.loss == pytest.approx(loss(1000, 0.085, 3.5, 0.04) + loss(-900, 0.06, 0.1667, 0.04))
    assert down.loss == pytest.approx(loss(-dollars, 0.04, 3.5, -0.02))
    assert [one.loss for one in found.income] == pytest.approx([900 * 0.04 * (1 - 0.1667), 0])
    assert [one.cumulative_gap for one in found.buckets] == pytest.approx([-900, 100 - dollars])
    assert found.outlier == bool(finding(results, "outlier")) == outlier
    assert ("so the bank is an outlier" in report_text(results)) == outlier


def test_without_a_curve_the_value_is_not_guessed(project):
    results = project.write(**FILES | {"rates": f"date,AZN 1Y\n{END},6\n"}).compute()
    assert results.repricing.reasons == {"economic_value": "no_curve", "outlier": "no_curve"}
    assert "needs a curve for USD" in report_text(results)


@pytest.mark.parametrize("bucket", ["12Y", ""])
def test_an_unknown_bucket_names_its_row(project, bucket):
    fault = project.write(**FILES | {"banking_book": ROWS + f"{END},AZN,{bucket},1,1"}).fault()
    assert (fault.code, fault.row, fault.column) == ("unknown_bucket", 5, "bucket")


def test_interest_is_slotted_where_it_accrues(project):
    rows = f"date,bucket,assets,liabilities,asset_rate\n{END},6M,1200,0,10\n"
    given = {"banking_book": rows, "rates": f"date,AZN 1Y\n{END},0\n", "positions": None}
    found = project.write(**given, more='[gap]\namounts = "principal"').compute().repricing
    flows = {0.0417: 10, 0.1667: 20, 0.375: 15 + 1200}  # a month, two more, and one and a half
    due = sum(amount * (1 - math.exp(-0.04 * years)) for years, amount in flows.items())
    parallel = found.economic_value[0]
    assert (parallel.shock, parallel.loss) == ("parallel_up", pytest.approx(due))
    assert found.interest == "own_rates"
