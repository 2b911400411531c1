import datetime as dt

import pytest

import reporter
from tests.documents import report_text
from tests.projects import DEMO, END, QUICK, random_prices, snapshot

BEFORE = "2025-11-28"
PRICES = random_prices(560, ["USD", "EUR", "ACME"])
CAPITAL = f"date,total_capital,rwa\n2025-10-31,1.5e6,1e7\n{END},1.6e6,1e7"
OLD, NEW = snapshot(BEFORE, USD=1e6, ACME=2e5), snapshot(USD=3e6, EUR=-4e5)
BOTH = OLD + NEW.partition("\n")[2]


def parts(bridge):
    return [bridge.settings, bridge.markets, bridge.positions]


def assert_adds_up(change):
    for bridge in (change.var, change.charge, change.ratio):
        total = sum(parts(bridge)) + (bridge.own_funds or 0)
        assert bridge.before + total == pytest.approx(bridge.after, rel=1e-10)
        assert bridge.total == pytest.approx(total)


@pytest.fixture
def bank(project):
    def write(positions, **given):
        return project.write(
            **{"positions": positions, "prices": PRICES, "capital": CAPITAL} | given
        )

    return write


@pytest.fixture
def earlier(bank, tmp_path):
    def build(positions=OLD, **given):
        return reporter.build(
            bank(positions, **given).config, out=tmp_path / "before", formats="json"
        )

    return build


@pytest.mark.parametrize("approach", ["standardised", "internal_model"])
def test_the_month_end_before_against_separate_builds(bank, approach):
    more = f'[capital]\napproach = "{approach}"'
    today = bank(BOTH, more=more).compute()
    then, held = (
        bank(OLD, more=more).compute(as_of=dt.date(2025, *day)) for day in ((11, 30), (12, 31))
    )
    change = today.change
    assert (change.basis, change.since) == ("month_end", dt.date(2025, 11, 30))
    for bridge, figure in (
        (change.var, lambda r: r.risk().var),
        (change.charge, lambda r: r.capital.charge),
    ):
        first, second, third = map(figure, (then, held, today))
        assert parts(bridge) == pytest.approx([0, second - first, third - second])
    assert change.ratio.own_funds == pytest.approx(1e5 / (1e7 + 12.5 * today.capital.charge))
    assert_adds_up(change)


def test_a_previous_bundle_brings_its_own_positions(bank, earlier, tmp_path):
    before = earlier()
    bundle = reporter.build(
        bank(NEW).config, out=tmp_path / "now", formats="json", previous=before.path
    )
    change, whole = bundle.results.change, bank(BOTH).compute().change
    assert (change.basis, change.var.before) == ("previous", before.results.risk().var)
    assert parts(change.var) == pytest.approx(parts(whole.var))
    assert (bundle.path / "inputs/previous/results.json").read_bytes() == before.results.to_json()
    assert_adds_up(change)


def test_a_change_of_settings_alone(bank, earlier):
    before = earlier(NEW).path / "results.json"
    results = bank(NEW, var='method = "normal"\nwindow = 300', bank="rulebook = 'basel3'").compute(
        previous=before
    )
    for bridge in (results.change.var, results.change.charge):
        assert parts(bridge) == [pytest.approx(bridge.total), 0, 0]
        assert bridge.total
    assert "The earlier figure was by historical simulation" in report_text(results, "board")


def test_bonds_and_all_carry_over_whole(tmp_path):
    config = tmp_path / "demo"
    config.mkdir()
    for path in DEMO.iterdir():
        data = path.read_bytes().replace(b"window = 250", QUICK.encode())
        (config / path.name).write_bytes(data.replace(b"banking_book =", b"# "))
    before = reporter.build(config, as_of=dt.date(2026, 8, 31), out=tmp_path / "a", formats="json")
    given, derived = (reporter.compute(config, previous=one).change for one in (before.path, None))
    assert given.var.settings == given.charge.settings == 0
    assert parts(given.charge) == pytest.approx(parts(derived.charge))


def test_a_commodity_keeps_its_gross_position(bank, earlier):
    rows = f"date,type,instrument,amount\n{END},commodity,ACME,500\n{END},commodity,ACME,-200"
    change = bank(rows).compute(previous=earlier(rows).path).change
    assert parts(change.charge) == [0, 0, 0]


def test_a_position_whose_prices_are_gone_leaves_the_change_whole(bank, earlier):
    before = earlier().path
    results = bank(NEW, prices=PRICES[["USD", "EUR"]]).compute(previous=before)
    assert parts(results.change.var) == [None] * 3
    assert results.change.var.total > 0
    assert "The change cannot be split" in report_text(results, "board")


@pytest.mark.parametrize(
    ("positions", "days", "reason"),
    [(NEW, 560, "no_earlier_positions"), (BOTH, 255, "no_earlier_prices")],
)
def test_with_nothing_earlier(bank, positions, days, reason):
    results = bank(positions, prices=PRICES[-days:]).compute()
    assert (results.change, results.reasons["change"]) == (None, reason)


@pytest.mark.parametrize(
    ("was", "now", "new", "resolved"),
    [
        (1e7, 1e6, ["limit_breached"], []),
        (1e6, 1e7, [], ["limit_breached"]),
        (1e6, None, [], []),
        (None, 1e6, ["limit_breached"], []),
    ],
)
def test_new_and_resolved_findings(bank, earlier, was, now, new, resolved):
    def limit(size):
        return f"[[limits]]\nmeasure = 'position'\nlimit = {size}" if size else ""

    before = earlier(NEW, more=limit(was)).path
    results = bank(NEW, more=limit(now)).compute(previous=before)
    assert [one.code for one in results.change.new_findings] == [*new, "restated"]
    assert [one.code for one in results.change.resolved_findings] == resolved
    assert ("was not exceeded this month" in report_text(results, "board")) == bool(resolved)


def test_a_breach_is_not_resolved_by_leaving_capital_out(bank, earlier):
    before = earlier(capital="date,total_capital,rwa\n2025-10-31,1,100").path
    change = bank(NEW, capital=None).compute(previous=before).change
    assert "capital_below_minimum" not in [one.code for one in change.resolved_findings]
    assert change.ratio is None


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"name": "Other"}, "a report of"),
        ({"currency": "UAH"}, "is in AZN"),
        ({"positions": OLD}, "after"),
    ],
)
def test_the_wrong_previous_bundle_is_refused(bank, earlier, given, words):
    before = earlier(NEW).path
    with pytest.raises(reporter.InputError, match=words):
        bank(**{"positions": NEW} | given).compute(previous=before)


def test_what_could_not_be_tested_a_month_ago_is_not_new(project):
    held = snapshot("2025-11-28", USD=1e6) + f"{END},fx,USD,1e6\n"
    capital = f"date,total_capital,rwa\n{END},1e6,2e7\n"
    results = project.write(positions=held, capital=capital).compute()
    assert results.capital.compliant is False
    assert (results.change.new_findings, results.change.resolved_findings) == ([], [])


def test_the_change_is_split_where_the_method_had_no_figure_for_the_earlier_positions(project):
    prices = random_prices()
    prices.loc[prices.index[-100:], "USD"] *= 0.85
    held = snapshot("2025-11-28", USD=1e6) + f"{END},fx,EUR,1e6\n"
    var = "method = 'cornish_fisher'\nmethods = []"
    results = project.write(positions=held, prices=prices, var=var).compute()
    kept = project.write(positions=snapshot(USD=1e6), prices=prices).compute().risk().var
    assert (results.selected_method, results.change.method) == ("cornish_fisher", "historical")
    assert results.change.var.positions == pytest.approx(results.risk().var - kept)
