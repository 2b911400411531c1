import numpy as np
import pytest

from tests.documents import report_text
from tests.projects import END, finding, prices_from, random_prices, shared, snapshot

FLAT = prices_from({code: np.zeros(300) for code in ("USD", "EUR", "TRY", "XAU")})
CAPITAL = "date,total_capital,rwa\n2025-11-30,1000,5000\n"


def limits(results):
    return {limit.id: limit for limit in results.limits}


@pytest.mark.parametrize(
    ("day", "allowed", "first_breach"),
    [("2021-12-31", 0.15, None), ("2022-05-31", 0.05, "2022-05-04")],
)
def test_one_ukrainian_book_gets_each_days_limit(project, day, allowed, first_breach):
    project.write(
        positions=snapshot("2021-01-04", USD=3e6, EUR=-1e6),
        prices=shared("data/series/nbu_uah_per_unit_2010_2022.csv"),
        capital="date,total_capital,rwa\n2021-01-04,1e9,5e9",
        currency="UAH",
        bank='rulebook = "nbu"',
        top=f"as_of = {day}",
    )
    results = project.compute()
    long, short = results.limits
    assert (long.id, long.limit, short.limit, short.breached) == (
        "total_long_limit",
        allowed,
        allowed,
        False,
    )
    assert [str(breach.date) for breach in long.estimated_breaches[:1]] == [first_breach] * bool(
        first_breach
    )
    assert results.capital.ratio_after == pytest.approx(1e9 / (5e9 + 10 * results.capital.charge))


def test_a_breach_within_the_month_is_found_though_its_last_day_is_clean(project):
    rows = [("2025-11-28", 500), ("2025-12-01", 100), ("2025-12-10", -120), ("2025-12-12", 50)]
    positions = snapshot("2025-11-03", USD=1) + "".join(
        f"{day},fx,USD,{size}\n{day},fx,EUR,90\n{day},fx,TRY,-40\n{day},fx,XAU,20\n"
        for day, size in rows
    )
    results = project.write(
        positions=positions,
        prices=FLAT,
        capital=CAPITAL,
        bank='rulebook = "cbar"',
        top=f"as_of = {END}",
    ).compute()
    found = limits(results)
    dollar = found["convertible_currency_limit_USD"]
    assert [(str(day.date), day.excess) for day in dollar.breaches + dollar.estimated_breaches] == [
        ("2025-12-10", 20),
        ("2025-12-11", 20),
    ]
    assert (dollar.breached, dollar.breached_today, dollar.use, dollar.headroom, dollar.days) == (
        True,
        False,
        0.5,
        50,
        23,
    )
    assert (found["convertible_total_limit"].value, found["metals_limit"].value) == (0.14, 0.02)
    assert (
        found["closed_currency_limit_TRY"].limit,
        found["closed_currency_limit_TRY"].peak_use,
    ) == (0.05, pytest.approx(0.8))
    assert [one.subject for one in results.findings if one.code == "limit_breached"] == [dollar.id]
    assert finding(results, "unconfirmed_rule").severity == "warning"
    text = report_text(results)
    assert "their limits all month? | No\n" in text
    assert "| USD, convertible | 11 Dec 2025 | 12.00% | 10.00% | 20.00 | Estimated\n" in text


def test_without_capital_a_limit_is_not_said_to_hold(project):
    results = project.write(bank='rulebook = "nbs"').compute()
    assert results.limits[0].reasons["breached"] == "no_capital"
    assert "their limits all month? | Not tested" in report_text(results)


def test_the_banks_own_limits_by_desk(project):
    prices = random_prices(names=("USD", "ACME"))
    alone = project.write(positions=snapshot(ACME=1000), prices=prices).compute()
    positions = (
        f"date,desk,type,instrument,amount\n{END},Shares,equity,ACME,1000\n{END},FX,fx,USD,-500\n"
    )
    value, var = alone.positions[0].value, alone.risk().var
    own = [
        f'measure = "var"\ndesk = "shares"\nlimit = {var / 0.85}',
        f'measure = "var"\ndesk = "Shares"\nlimit = {var / 0.85}\nwarning = 0.9',
        'measure = "position"\ninstrument = "acme"\nshare_of_capital = 0.1',
        'measure = "position"\ntype = "fx"\nlimit = 1e6',
    ]
    more = "".join(f"[[limits]]\n{one}\n" for one in own)
    results = project.write(
        positions=positions, prices=prices, capital=CAPITAL, more=more
    ).compute()
    assert [limit.amount for limit in results.limits] == pytest.approx(
        [var, var, value, 500 * prices["USD"].iloc[-1]]
    )
    codes = {one.subject: one.code for one in results.findings if one.code.startswith("limit")}
    assert codes == {
        "own_var_desk_shares": "limit_near",
        "own_position_acme_of_capital": "limit_breached",
    }
    assert [one.id for one in results.limits[1::2]] == ["own_var_desk_Shares_2", "own_position_fx"]
    assert "Near its limit: VaR, desk shares." in report_text(results)


@pytest.mark.parametrize(
    ("limit", "code"),
    [
        ('measure = "var"', "bad_setting"),
        ('measure = "var"\nlimit = 1\ndesk = "X"', "unknown_limit"),
        ('measure = "position"\nlimit = 1\ninstrument = "UDS"', "unknown_limit"),
    ],
)
def test_a_limit_that_could_never_bind_is_a_fault(project, limit, code):
    assert project.write(more=f"[[limits]]\n{limit}").fault().code == code


def test_a_day_without_capital_does_not_turn_off_the_other_days(project):
    results = project.write(
        top=f"as_of = {END}",
        bank='rulebook = "cbar"',
        positions=snapshot("2025-11-28", USD=1e6),
        capital="date,total_capital,rwa\n2025-11-30,-5,5e7\n2025-12-15,1e6,5e6\n",
    ).compute()
    limit = next(one for one in results.limits if one.subject == "USD")
    assert (limit.breached, len(limit.breaches), len(limit.estimated_breaches)) == (True, 10, 13)


def test_a_snapshot_that_no_limit_sees_is_named(project):
    rows = f"2025-12-13,fx,USD,1e8\n2025-12-15,fx,USD,1\n{END},fx,USD,1\n"
    results = project.write(positions=snapshot("2025-11-28", USD=1) + rows).compute()
    assert finding(results, "snapshot_skipped").details == {"dates": ["2025-12-13"]}
    assert "not checked against the limits" in report_text(results)


def test_a_limit_that_begins_in_the_month_is_not_taken_for_missing_positions(project):
    rule = '[{ value = 0.5, from = 2025-12-16, source = "Ours" }]'
    project.put(
        "ours.toml", f'name = "Ours"\nextends = "cbar"\n[rules]\nopen_position_limit = {rule}'
    )
    rows = "".join(f"{day:%Y-%m-%d},fx,USD,50\n" for day in FLAT.index[-23:])
    positions = snapshot("2025-11-03", USD=1) + rows
    project.write(positions=positions, prices=FLAT, capital=CAPITAL, bank='rulebook = "ours.toml"')
    text = report_text(project.compute())
    assert "These alone are checked on fewer days: Overall open position (12)." in text
    assert "known in whole" not in text
