import os
import time

import pytest

from reporter.base.workers import Workers
from reporter.errors import BuildError


def test_results_keep_their_order_and_the_first_failure_is_raised():
    with Workers(2) as workers:
        assert workers.map(int, list("31415926")) == [3, 1, 4, 1, 5, 9, 2, 6]
        with pytest.raises(ValueError, match="'x'"):
            workers.map(int, ["1", "x", "y"])


def test_a_helper_that_dies_is_reported():
    class Fatal:
        """Ends the process that unpickles it, and keeps this one busy."""

        def __reduce__(self):
            return os._exit, (1,)

        def __int__(self):
            time.sleep(0.2)
            return 0

    with Workers(2) as workers, pytest.raises(BuildError, match="ended early"):
        workers.map(int, [Fatal()] * 50)
