import contextlib
import multiprocessing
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


class Endless:
    """Interrupts this process, and would keep any other at work for ever."""

    def __reduce__(self):
        return time.sleep, (1e6,)

    def __int__(self):
        raise KeyboardInterrupt


def test_an_interruption_does_not_wait_for_the_helpers():
    with pytest.raises(KeyboardInterrupt), Workers(2) as workers:
        workers.map(int, [Endless()] * 3)
    assert not multiprocessing.active_children()


def test_a_fault_does_not_wait_for_them_to_get_ready():
    with contextlib.suppress(BuildError), Workers(2) as workers:
        workers.get_ready(1, Endless())
        raise BuildError("no disk")
    assert not multiprocessing.active_children()
