"""The banking book's latest snapshot, and the rate that its gap rides on."""

from math import fsum

from reporter.load.project import Project
from reporter.load.rates import Rate
from reporter.results.banking import BankingBook


def banking_book(project: Project) -> BankingBook | None:
    if (rows := project.tables.get("banking_book")) is None:
        return None
    rows = rows[rows["date"] == rows["date"].max()]
    home, prices = project.bank.currency, project.market.prices
    rates = {
        code: 1.0 if code == home else prices[code].dropna().iloc[-1]
        for code in set(rows["currency"])
    }
    assets, liabilities = (
        fsum(rows[side] * rows["currency"].map(rates)) for side in ("assets", "liabilities")
    )
    rate = rate_for(assets - liabilities, project)
    return BankingBook.explained(
        "no_rate",
        date=rows["date"].max().date(),
        assets=assets,
        liabilities=liabilities,
        gap=assets - liabilities,
        currencies=sorted(rates),
        rate=rate.name if rate else None,
    )


def rate_for(gap: float, project: Project) -> Rate | None:
    """Loans beyond deposits earn the loan rate; deposits beyond loans cost the deposit rate."""
    loan = project.rates.get("loan_rate")
    return project.rates.get("deposit_rate", loan) if gap < 0 else loan
