"""y(t) = decay × y(t − 1) + x(t), for many series at once, each with a decay of its own."""

from functools import cache

import numpy as np

from reporter.base.arrays import Floats, Ints

_BLOCK = 32


class Recursion:
    """As matrix products on blocks of days, which are several times faster than a loop."""

    def __init__(self, decay: Floats, days: int) -> None:
        self._days, self._blocks = days, -(-days // _BLOCK)
        self._decay = decay[:, None, None]
        self._within, self._across = _powers(decay, _BLOCK), _powers(decay**_BLOCK, self._blocks)

    def __call__(self, terms: Floats) -> Floats:
        """`terms` is (series, ..., days), and y starts at the first. Series may share a decay."""
        count = len(self._decay)
        padded = np.zeros((*terms.shape[:-1], self._blocks * _BLOCK))
        padded[..., : self._days] = terms
        blocks = padded.reshape(count, -1, _BLOCK)
        ends = (blocks @ self._within[:, :, -1:]).reshape(count, -1, self._blocks) @ self._across
        padded.reshape(*ends.shape, _BLOCK)[:, :, 1:, 0] += self._decay * ends[:, :, :-1]
        values: Floats = (blocks @ self._within).reshape(padded.shape)[..., : self._days]
        return values


def _powers(decay: Floats, size: int) -> Floats:
    """For each series, the matrix of decay ^ (column − row), which is zero below its diagonal."""
    line = decay[:, None] ** np.arange(size + 1)
    line[line < 1e-100] = line[:, size] = 0.0  # Subnormal numbers are slow.
    return line.take(_distances(size), axis=1)


@cache
def _distances(size: int) -> Ints:
    apart = np.arange(size) - np.arange(size)[:, None]
    return np.where(apart < 0, size, apart)
