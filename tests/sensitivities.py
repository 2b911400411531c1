"""Projects that have a book of sensitivities."""

import pandas as pd

from tests.projects import END

HEADINGS = "risk,measure,name,bucket,tenor,detail,amount,rating,maturity"
FRTB = '[capital]\napproach = "frtb"'


def sheet(*rows, day=END):
    """Each row is its cells from `risk` on; those at the end may be left off."""
    cells = [row.split(",") + [""] * (HEADINGS.count(",") - row.count(",")) for row in rows]
    return pd.DataFrame(cells, pd.Index([day] * len(rows), name="date"), HEADINGS.split(","))


def alone(project, rows, currency="USD", more=FRTB, **others):
    return project.write(
        sensitivities=rows, positions=None, prices=None, currency=currency, more=more, **others
    )


def factors(frtb):
    """By risk, measure, bucket, name, tenor and detail."""
    return {
        (one.risk, one.measure, bucket.bucket, *key): amount
        for one in frtb.classes
        for bucket in one.buckets
        for own in [bucket.factors]
        for *key, amount in zip(own.name, own.tenor, own.detail, own.amount, strict=True)
    }
