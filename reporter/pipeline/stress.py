"""The stress tests' part of the results."""

from collections.abc import Sequence
from typing import Any

from reporter.capital.internal_model import recharger
from reporter.load.project.bank import Project
from reporter.portfolio.actual import Funds
from reporter.portfolio.book import Book
from reporter.portfolio.revaluation import Revaluer
from reporter.results.capital import InternalModel
from reporter.results.stress import Episode, Stress
from reporter.stress.historical import replay, worst_runs
from reporter.stress.hypothetical import shock
from reporter.stress.peg_break import peg_breaks
from reporter.stress.reverse import reverse_stresses
from reporter.stress.tester import StressTester


def stress_figures(
    project: Project, book: Book, funds: Funds, model: InternalModel, managed: Sequence[str]
) -> dict[str, Any]:
    if not book.holdings:
        return {}
    settings, rules = project.settings, project.rules
    charge = None
    if settings.capital.approach == "internal_model":
        charge = recharger(model, book, rules, settings.var, project.market.proxied)
    tester = StressTester(Revaluer(project, book), funds, rules, charge)
    listed = [
        replay(tester, one, project.as_of) if one.scenario.end else shock(tester, one)
        for one in project.scenarios
        # A report knows nothing of what came after it.
        if one.own or not one.scenario.end or one.scenario.end <= project.as_of
    ]
    return {
        "stress": [
            *worst_runs(tester),
            *(one for one in listed if isinstance(one, Stress)),
            *peg_breaks(tester, managed),
            *reverse_stresses(tester),
        ],
        "episodes_not_covered": [one for one in listed if isinstance(one, Episode)],
    }
