"""From the banks' results to the sector's."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import Literal, get_args

from reporter.findings.collect import find_in_sector
from reporter.inputs.sector import SectorInputs
from reporter.pipeline.parameters import parameters
from reporter.results import Results
from reporter.results.risk.statistics import PORTFOLIO
from reporter.results.risk.var import Zone
from reporter.results.sector import BankSummary, Concentration, SectorResults, SectorTotals
from reporter.results.style import Style
from reporter.stress.sector import one_shock

_MEASURES: tuple[Literal["gap_var", "var"], ...] = ("gap_var", "var")


def summarise(
    sector: SectorInputs, banks: Mapping[str, Results], style: Style | None
) -> SectorResults:
    """`banks` are by the path of their bundles."""
    summaries = [_summary(bundle, results) for bundle, results in banks.items()]
    books = [results.banking_book for results in banks.values() if results.banking_book]
    totals = {
        name: fsum(getattr(book, name) for book in books)
        for name in ("assets", "liabilities", "gap")
        if books
    }
    # Banks' calendars may differ: each series is shown as the first bank that holds it saw it.
    owner = {
        row.series: results
        for results in reversed(list(banks.values()))
        for row in results.statistics
    }
    owner.pop(PORTFOLIO, None)
    return SectorResults(
        as_of=sector.as_of,
        bank=sector.bank,
        parameters=parameters(sector.settings),
        sources=sector.sources,
        banks=summaries,
        totals=SectorTotals.explained("no_banking_book", **totals),
        shock=one_shock(sector.scenario, list(banks.values())),
        gap=[row for results in banks.values() for row in results.gap],
        concentration=list(
            filter(None, (_concentration(measure, summaries) for measure in _MEASURES))
        ),
        rates=[row for one in banks.values() for row in one.rates if owner.get(row.series) is one],
        statistics=[
            row for one in banks.values() for row in one.statistics if owner.get(row.series) is one
        ],
        diagnostics=[
            row for one in banks.values() for row in one.diagnostics if owner.get(row.series) is one
        ],
        notes=sector.notes,
        style=style,
        findings=find_in_sector(summaries),
    )


def _summary(bundle: str, results: Results) -> BankSummary:
    capital = results.capital
    figures = capital.model_dump(
        include={"total_capital", "charge", "ratio_before", "ratio_after", "minimum", "compliant"}
    )
    figures.pop("reasons", None)
    reasons = dict(capital.reasons)
    reasons |= dict.fromkeys(
        ("assets", "liabilities", "gap", "gap_var", "gap_var_share_of_capital"), "no_banking_book"
    )
    if book := results.banking_book:
        headline = results.gap[0]
        figures |= {"assets": book.assets, "liabilities": book.liabilities, "gap": book.gap}
        figures |= {
            "gap_var": headline.var,
            "gap_var_share_of_capital": headline.var_share_of_capital,
        }
        reasons |= {f"gap_{name}": code for name, code in headline.reasons.items()}
    if results.book:
        risk = results.risk()
        figures |= {"selected_method": risk.method, "var": risk.var, "es": risk.es}
        figures |= {"var_share_of_capital": risk.var_share_of_capital}
        reasons |= risk.reasons | dict.fromkeys(("zone", "exceptions"), "no_backtest")
        both = filter(None, [results.backtest(), results.backtest(pnl="actual")])
        if tests := [test for test in both if not test.idle]:
            worse = max(tests, key=lambda test: (get_args(Zone).index(test.zone), test.exceptions))
            figures |= {"zone": worse.zone, "exceptions": worse.exceptions}
    lacking = {
        name: code
        for name, code in reasons.items()
        if name in BankSummary.model_fields and figures.get(name) is None
    }
    return BankSummary.explained(
        "no_positions",
        name=results.bank.name,
        bundle=bundle,
        findings=results.findings,
        verdicts=results.verdicts,
        approach=capital.approach,
        reasons=lacking,
        **figures,
    )


def _concentration(
    measure: Literal["gap_var", "var"], banks: Sequence[BankSummary]
) -> Concentration | None:
    """The sum of the banks' VaRs allows for no offset between them: each bank stands alone."""
    sizes = {
        bank.name: max(size, 0.0) for bank in banks if (size := getattr(bank, measure)) is not None
    }
    if not (total := fsum(sizes.values())):
        return None
    shares = {
        name: sizes[name] / total for name in sorted(sizes, key=sizes.__getitem__, reverse=True)
    }
    herfindahl = fsum(share**2 for share in shares.values())
    return Concentration(
        measure=measure,
        total=total,
        shares=shares,
        largest_five=fsum(list(shares.values())[:5]),
        herfindahl=herfindahl,
        equivalent_banks=1 / herfindahl,
    )
