"""Names for the array types that pass between the stages."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]


def is_constant(values: Floats) -> bool:
    """Whether a series does not vary, beyond the rounding of floating point."""
    return not vary(values)


def vary(rows: Floats) -> Bools:
    """Which rows are not constant."""
    varied: Bools = np.ptp(rows, axis=-1) > 1e-9 * np.abs(rows).max(axis=-1)
    return varied


def runs_of(mask: Bools) -> Ints:
    """(runs, 2): where each run of true values starts, and where it has stopped."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
