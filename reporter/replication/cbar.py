"""Zülfüqarov, Yusifzadə and Məmmədova (2014): the currency risk of two hypothetical banks."""

import datetime as dt
from collections.abc import Iterator

from reporter.backtest.coverage import zone
from reporter.capital.adequacy import ratio
from reporter.capital.internal_model import plus_factor
from reporter.capital.standardised import standardised_charge
from reporter.config.rulebook import rules_in_force
from reporter.config.settings import BankSettings
from reporter.inputs.capital import Funds
from reporter.instruments.interface import Holding
from reporter.instruments.types.currency import Currency
from reporter.load.project.rulebooks import read_rulebooks
from reporter.portfolio.charged import ChargedPositions
from reporter.replication.comparing import Sources, compare
from reporter.results.replication import Comparison

_CAPITAL = 100.0  # every amount is in percent of it


def comparisons(sources: Sources) -> Iterator[Comparison]:
    printed = sources.printed["cbar"]
    chain = read_rulebooks("cbar", sources.files, "")
    rules = rules_in_force(
        chain, dt.date(2014, 12, 31), BankSettings(name="A and B", currency="AZN")
    )
    for name, bank in printed["banks"].items():
        holdings = [
            Holding(Currency(code, code, "AZN"), value, 1.0, value)
            for code, value in bank["positions"].items()
        ]
        sums = ChargedPositions.of(holdings, rules.day)
        charge = standardised_charge(holdings, rules).total
        yield compare("sides", 3, None, [sums.fx_long, sums.fx_short], subject=name)
        yield compare("charge", 5, None, charge, subject=name)
        yield compare("var", 3, bank["var"], subject=name)

        count = bank["exceptions"]
        multiplier = rules.base_multiplier + plus_factor(count, rules)
        light = zone(count, printed["days"], printed["confidence"])
        yield compare(
            "backtest", 2, "adequate", multiplier, subject=name, exceptions=count, zone=light
        )

        funds = Funds(total=_CAPITAL, rwa=100 * _CAPITAL / bank["ratio_before"])
        charges = multiplier * bank["var"][0], charge
        ratios = [100 * (ratio(_CAPITAL, funds, one, rules) or 0) for one in charges]
        yield compare(
            "adequacy",
            2,
            bank["ratio_after"],
            None,
            ratios,
            subject=name,
            before=bank["ratio_before"],
        )
    yield compare("monte_carlo", 0, "needs_no_normality")
