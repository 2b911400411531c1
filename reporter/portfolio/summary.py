"""Today's positions, and their totals."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import fsum

from reporter.load.books.positions import LEGS, left_out_because
from reporter.load.project.bank import Project
from reporter.portfolio.actual import Funds
from reporter.portfolio.book import Book
from reporter.portfolio.holdings import Holding
from reporter.results.bonds import Bond, TenorRisk
from reporter.results.book import BookSummary, LeftOut, Legs, Position, Total

GOLD = "XAU"
_ORDER = ("fx", "equity", "commodity", "bond")


@dataclass(frozen=True)
class OpenPositions:
    """The sums on which the standardised charge rests. `fx_short` has no sign."""

    fx_long: float
    fx_short: float
    gold: float
    equity_gross: float
    equity_by_market: dict[str, float]

    @classmethod
    def of(cls, holdings: Sequence[Holding]) -> "OpenPositions":
        fx = {one.instrument.key: one.value for one in holdings if one.instrument.type == "fx"}
        gold = fx.pop(GOLD, 0.0)
        markets: dict[str, list[float]] = {}
        for one in holdings:
            if one.instrument.type == "equity":
                markets.setdefault(market_of(one), []).append(one.value)
        return cls(
            fx_long=fsum(value for value in fx.values() if value > 0),
            fx_short=fsum(-value for value in fx.values() if value < 0),
            gold=gold,
            equity_gross=fsum(abs(value) for values in markets.values() for value in values),
            equity_by_market={market: fsum(values) for market, values in markets.items()},
        )

    @property
    def fx_open(self) -> float:
        """Basel's shorthand: the larger side, plus gold without sign."""
        return max(self.fx_long, self.fx_short) + abs(self.gold)


def market_of(holding: Holding) -> str:
    """Where the rows name no market, shares of one currency are taken to be of one."""
    return holding.instrument.market or holding.instrument.currency


def list_positions(project: Project, book: Book, funds: Funds) -> list[Position]:
    """Currencies first, then by size."""
    rows = project.tables["positions"]
    rows = rows[rows["date"] == rows["date"].max()]
    rows = rows[left_out_because(rows, project.bank.currency) == ""]
    given = rows[rows[list(LEGS)].notna().any(axis=1)]
    sums = given.sort_values(list(LEGS)).groupby("key")[list(LEGS)].sum()

    def legs(holding: Holding) -> Legs | None:
        if holding.instrument.key not in sums.index:
            return None
        own = {role: float(sums[role][holding.instrument.key]) for role in LEGS}
        other = holding.amount - fsum(sign * own[role] for role, sign in LEGS.items())
        return Legs(**own, other=other if abs(other) > 1e-9 * max(own.values()) else 0.0)

    ordered = sorted(
        book.holdings, key=lambda one: (_ORDER.index(one.instrument.type), -abs(one.value))
    )
    return [
        Position.explained(
            funds.reason,
            type=one.instrument.type,
            instrument=one.instrument.name,
            currency=one.instrument.currency,
            amount=one.amount,
            price=one.price,
            value=one.value,
            share_of_capital=funds.share(one.value),
            gain_per_percent=one.value / 100,
            gross_amount=_gross_amount(one),
            legs=legs(one),
            bond=_bond(one),
            market=market_of(one) if one.instrument.type == "equity" else None,
        )
        for one in ordered
    ]


def _gross_amount(holding: Holding) -> float | None:
    both_sides = holding.instrument.type == "commodity" and holding.offset
    return holding.gross_amount if both_sides else None


def _bond(holding: Holding) -> Bond | None:
    if not (terms := holding.instrument.terms):
        return None
    risk = {"modified_duration": -holding.slope / holding.value, "pv01": -holding.slope / 1e4}
    given = asdict(terms)
    return Bond(coupon_rate=given.pop("coupon") / 100, **given | risk)


def list_tenors(book: Book) -> list[TenorRisk]:
    return [
        TenorRisk(
            series=factor.name,
            currency=factor.currency,
            years=factor.years,
            rate=rate,
            pv01=-exposure / 1e4,
        )
        for factor, exposure, rate in zip(
            book.factors, book.exposures[-1], book.prices[-1], strict=True
        )
        if factor.type == "rate" and exposure
    ]


def summarise(project: Project, book: Book, funds: Funds) -> BookSummary:
    def total(value: float) -> Total:
        return Total.explained(funds.reason, value=value, share_of_capital=funds.share(value))

    def gross(kind: str) -> Total:
        return total(fsum(abs(one.value) for one in book.holdings if one.instrument.type == kind))

    rows = project.tables["positions"]
    latest = rows[rows["date"] == rows["date"].max()]
    latest = latest.assign(cause=left_out_because(latest, project.settings.bank.currency))
    left_out = (
        latest[latest["cause"] != ""].value_counts(["type", "instrument", "cause"]).sort_index()
    )
    sums = OpenPositions.of(book.holdings)
    return BookSummary(
        price_date=book.dates[-1].item(),
        history_start=book.history_start.item(),
        snapshot_date=book.snapshots[-1].item(),
        first_snapshot_date=rows["date"].min().date(),
        snapshots=rows["date"].nunique(),
        backfilled_days=int(book.backfilled.sum()),
        fx_long=total(sums.fx_long),
        fx_short=total(sums.fx_short),
        fx_open=total(sums.fx_open),
        gold=total(sums.gold),
        equity_gross=total(sums.equity_gross),
        equity_net=total(fsum(sums.equity_by_market.values())),
        bond_gross=gross("bond"),
        commodity_gross=gross("commodity"),
        left_out=[
            LeftOut(**row) for row in left_out.rename("rows").reset_index().to_dict("records")
        ],
    )
