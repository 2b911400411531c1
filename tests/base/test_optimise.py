import math

import pytest
from scipy.optimize import brentq

from reporter.base.optimise import root_between


@pytest.mark.parametrize(
    ("function", "start", "end"),
    [
        (lambda x: 0.15 / (1 + x) - 0.08, 0.0, 10.0),
        (lambda x: math.exp(5 * x) - 0.1, 0.0, -0.99),
        (lambda x: min(1 - x / 100, 5 - 9 * x), 0.0, 1.0),
        (lambda x: 1.0 if x < 0.3 else -2.0, 0.0, 1.0),
        (lambda x: 1 - x, 0.0, 1.0),
    ],
)
def test_a_root_equals_scipys(function, start, end):
    expected = brentq(function, start, end, xtol=1e-14)
    assert root_between(function, start, end) == pytest.approx(expected, abs=1e-12)
