"""The banking book: the assets and liabilities that bear interest."""

import datetime as dt
from dataclasses import dataclass

import pandas as pd

# BCBS 368: each bucket by its upper edge, with that edge in months and its midpoint in years.
BUCKETS = {
    "O/N": (0.0, 0.0028),
    **{"1M": (1, 0.0417), "3M": (3, 0.1667), "6M": (6, 0.375), "9M": (9, 0.625), "1Y": (12, 0.875)},
    **{"1.5Y": (18, 1.25), "2Y": (24, 1.75)},
    **{f"{years}Y": (12 * years, years - 0.5) for years in range(3, 11)},
    **{"15Y": (180, 12.5), "20Y": (240, 17.5), ">20Y": (float("inf"), 25.0)},
}


@dataclass(frozen=True)
class BankingRows:
    """The latest snapshot. Its columns are `currency`, `bucket`, `assets` and `liabilities`.

    Amounts are in each row's currency. Either every row has a bucket, or none has.
    """

    date: dt.date
    rows: pd.DataFrame
