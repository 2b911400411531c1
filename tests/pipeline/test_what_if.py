"""A what-if against a whole build of the changed bank."""

import pytest

from reporter import api
from reporter.config.scenarios import Scenario
from reporter.pipeline.what_if import what_if
from tests.app.pages import Visitor
from tests.evidence.bundles import contents
from tests.projects import DEMO, END, random_prices, snapshot

CAPITAL = f"date,total_capital,rwa,rwa_fx\n{END},3e7,2e8,5e7"
PRICES = random_prices(330, ("USD", "EUR", "ACME"))
LIMIT = '[[limits]]\nmeasure = "var"\nlimit = 1e5\n'


def bank(project, more="", **given):
    inputs = {"capital": CAPITAL, "prices": PRICES} | given
    return project.write(bank='rulebook = "cbar"', var="methods = []", more=LIMIT + more, **inputs)


def inputs_of(config):
    return api.open_for_check(config, formats=["json"]).inputs


def assert_same(outcome, results):
    uses = {one.id: one.use for one in results.limits}
    assert (outcome.var, outcome.ratio) == pytest.approx(
        (results.risk().var, results.capital.ratio_after)
    )
    assert {one.id: one.use for one in outcome.limits} == pytest.approx(uses)


def test_with_no_change_it_is_the_report(demo):
    assert_same(what_if(inputs_of(DEMO), {}), demo.results)


@pytest.mark.parametrize("approach", ["standardised", "internal_model", "frtb"])
def test_a_deal_of_today(project, approach):
    more, earlier = f'[capital]\napproach = "{approach}"', snapshot("2025-06-30", USD=1e6, ACME=5e4)
    bank(project, more, positions=earlier, top=f"as_of = {END}")
    outcome = what_if(inputs_of(project.config), {"USD": -3e6, "ACME": 1e4})
    later = snapshot(USD=-2e6, ACME=6e4).partition("\n")[2]
    assert_same(outcome, bank(project, more, positions=earlier + later).compute())


@pytest.mark.parametrize("size", ["amount", "value"])
def test_a_shock(project, size):
    scenario = '[[scenarios]]\nname = "x"\nfx = 0.5'
    results = bank(project, scenario, positions=snapshot(size=size, USD=-2e6, EUR=5e5)).compute()
    outcome = what_if(inputs_of(project.config), {}, Scenario(name="x", fx=0.5))
    (test,) = (one for one in results.stress if one.own)
    assert (outcome.stress.loss, outcome.ratio) == pytest.approx((test.loss, test.ratio_after))
    assert outcome.var == pytest.approx(1.5 * results.risk().var)
    before, after = (
        next(one for one in each.limits if one.subject == "USD") for each in (results, outcome)
    )
    assert after.use == pytest.approx(before.use * 1.5 * 3e7 / (3e7 - test.loss))


def test_the_page_writes_nothing_and_guesses_no_number(project):
    visitor, before = Visitor(bank(project).folder), contents(project.folder)
    assert "Over the limit" in visitor.get("what-if?name0=USD&units0=9,000,000&fx=10").text
    assert "his is not a number" in visitor.get("what-if?name0=USD&units0=1,5").text
    assert contents(project.folder) == before
