"""What a price's date and unit mean. Each of these once gave a wrong figure that looked right."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import reporter
from reporter.errors import InputError
from tests.evidence.bundles import build, command, forge
from tests.load.layouts import saved
from tests.load.saving import read
from tests.projects import END, finding, note, random_prices, shared, snapshot

PRICES = random_prices(300, ("USD", "ACME"))


@pytest.mark.parametrize(
    ("name", "day", "code", "price"),
    [
        ("romania_2026.xml", "2026-08-19", "USD", 4.5190),
        ("romania_2026.xml", "2026-01-05", "HUF", 0.013247),
        ("georgia_2026-02-28.json", "2026-02-28", "AMD", 0.007096),
        ("czechia_2026.json", "2026-04-02", "INR", 0.22878),
        ("czechia_2016-04-05.txt", "2016-04-05", "USD", 23.774),
        ("tajikistan_2026-05-18.xml", "2026-05-18", "RUB", 0.1277),
        ("turkey.xml", "2013-04-22", "USD", (1.8016 + 1.8048) / 2),
        ("poland_2026.json", "2026-03-05", "USD", 3.6771),
        ("armenia.xml", "2026-03-18", "USD", 377.39),
        ("israel.csv", "2026-03-02", "USD", 3.073),
        ("israel.csv", "2026-03-02", "JPY", 0.01971),
        ("sweden.json", "2026-03-24", "AUD", 6.5),
    ],
)
def test_further_publishers(name, day, code, price):
    rows = read(shared(f"data/more-formats/{name}")).set_index(["date", "instrument"])
    assert rows["price"][day, code] == pytest.approx(price)


@pytest.mark.parametrize(
    ("name", "isin", "due", "defaults"),
    [
        (
            "ishares_treasuries_2016-08-04.csv",
            "US912828D564",
            [209_492_000, 107.5, 227_541_369],
            {},
        ),
        (
            "ishares_corporates.csv",
            "US03522AAJ97",
            [75_310_000, 92.74, 71_246_274.07],
            {"date": "2025-12-18"},
        ),
    ],
)
def test_a_funds_list_of_bonds(name, isin, due, defaults):
    words = {"type": {"Cash": "ignore", "Money Market": "ignore"}}
    path = shared(f"data/more-formats/{name}")
    rows = read(path, "positions", words=words, defaults={"frequency": 2} | defaults)
    assert rows.set_index("instrument").loc[isin, ["amount", "price", "value"]].tolist() == due


@pytest.mark.parametrize(
    ("case", "due"),
    [
        *(("sign_long_short_letters", 9941), ("merged_book", 9941), ("excel_swapped_dates", 9941)),
        *(("utc_stamps", 0), ("pence_in_positions", "minor_unit"), ("split_5_for_4", "split")),
    ],
)
def test_the_reference_misreads(case, due):
    try:
        got = reporter.compute(shared(f"cases/misreads/{case}")).risk().var
    except InputError as error:
        got = error.faults[0].code
    assert got == (due if isinstance(due, str) else pytest.approx(due, abs=0.01))


@pytest.mark.parametrize(
    ("case", "value"), [("coupon_percent_cell_try", 10_276_522.53), ("bond_pieces", 10_564_886.55)]
)
def test_the_reference_bonds(case, value):
    assert reporter.compute(shared(f"cases/misreads/{case}")).positions[0].value == pytest.approx(
        value
    )


@pytest.fixture
def quotes(project):
    return lambda content, **options: read(project.put("prices.csv", content), **options)


def code_of(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    (fault,) = caught.value.faults
    return fault.code


def test_midnights_in_utc(quotes):
    stamps = PRICES.set_axis((PRICES.index - pd.Timedelta(hours=2)).strftime("%Y-%m-%dT%H:%M:%SZ"))
    assert set(quotes(stamps.rename_axis("date"))["date"]) == set(PRICES.index)
    few = stamps[-2:].rename_axis("date")
    assert code_of(quotes, few) == "ambiguous_date"
    assert quotes(few, timezone="Europe/Kyiv")["date"].max() == pd.Timestamp(END)
    closes = PRICES.set_axis(PRICES.index.strftime("%Y-%m-%dT21:00:00Z")).rename_axis("date")
    assert set(quotes(closes)["date"]) == set(PRICES.index)


def test_days_and_months_that_excel_swapped(quotes):
    cells = [
        dt.date(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"
        for day in PRICES.index
    ]
    book = saved({"A": [["date", "USD"], *map(list, zip(cells, PRICES["USD"], strict=True))]})
    assert quotes(book)["price"].tolist() == pytest.approx(PRICES["USD"].tolist())


def test_a_split_that_the_adjusted_close_shows(quotes):
    close = PRICES["ACME"] * np.where(PRICES.index < "2025-06-02", 1.25, 1)
    table = pd.DataFrame({"Close": close, "Adj Close": PRICES["ACME"]})
    assert code_of(quotes, table) == "split"
    assert quotes(table, columns={"price": "Adj Close"})["price"].tolist() == pytest.approx(
        PRICES["ACME"].tolist()
    )


def test_forms_that_were_refused_for_the_wrong_cause(quotes):
    assert quotes(f"date,USD\n,AZN\n{END},1.7")["price"].tolist() == [1.7]
    assert quotes(f",A.ST,B.ST\nTimestamp,Trade Close,Trade Close\n{END},3,4")[
        "instrument"
    ].tolist() == ["A.ST", "B.ST"]
    assert quotes(f'date,USD\n{END},1.7\n"Not for use in\nA, B, C, or D.",')["price"].tolist() == [
        1.7
    ]
    assert quotes(f"Currency,2025-12-30,{END}\nUSD,1.6,1.7")["price"].tolist() == [1.6, 1.7]
    long = PRICES.stack().rename("close").rename_axis(["date", "thing"]).to_frame()
    assert code_of(quotes, long) == "missing_column"
    assert code_of(quotes, f"date,ticker,close,lot size\n{END},A,5,100") == "unread_column"


def test_pence(project):
    rows = f"date,type,instrument,amount,currency\n{END},equity,ACME,100,GBp"
    project.write(positions=rows, prices=PRICES, currency="GBP")
    assert project.fault().code == "minor_unit"
    project.write(
        positions=rows,
        prices=PRICES,
        currency="GBP",
        options={"positions": 'words = { currency = { GBp = "GBP" } }'},
        more="[series.ACME]\nscale = 0.01",
    )
    assert project.compute().positions[0].value == pytest.approx(PRICES["ACME"].iloc[-1])
    marked = (
        PRICES[["ACME"]].rename(columns={"ACME": "close"}).assign(ticker="ACME", currency="GBX")
    )
    project.write(positions=snapshot(ACME=100), prices=marked, currency="GBP")
    assert project.compute().positions[0].value == pytest.approx(PRICES["ACME"].iloc[-1])


def test_the_biss_rates_are_per_dollar(project):
    rows = PRICES["USD"].rename("OBS_VALUE").rename_axis("TIME_PERIOD").to_frame()
    project.write(
        positions=snapshot(USD=1), prices=rows.assign(FREQ="D", REF_AREA="AZ", CURRENCY="AZN")
    )
    assert project.compute().positions[0].price == pytest.approx(PRICES["USD"].iloc[-1])


def test_saturdays_rate_holds_on_monday(project):
    effective = PRICES.set_axis(PRICES.index + pd.Timedelta(days=1))
    results = project.write(positions=snapshot("2025-12-29", USD=1), prices=effective).compute()
    assert results.positions[0].price == pytest.approx(PRICES["USD"]["2025-12-26"])
    assert len(results.workings.dates) == len(set(results.workings.dates)) > 290


def test_a_working_sunday_counts(project):
    prices = random_prices(300, end="2024-12-27")
    prices.loc[pd.Timestamp("2024-12-29")] = 9.0
    project.write(positions=snapshot("2024-12-29", USD=1), prices=prices, bank='holidays = "AZ"')
    results = project.compute()
    assert (results.book.price_date, note(results, "working_weekend").details) == (
        dt.date(2024, 12, 29),
        {"count": 1},
    )


def test_a_fixing_that_lags_is_found_and_can_be_shifted(project):
    project.put("shares.csv", PRICES[["USD"]].rename(columns={"USD": "HEDGE"})[:-1])

    def results(shift):
        project.write(
            positions=snapshot("2025-12-30", USD=1e6, HEDGE=-1e6), prices=PRICES[["USD"]].shift()
        )
        entries = f'[{{ path = "prices.csv"{shift} }}, "shares.csv"]'
        project.put(
            "report.toml", project.config.read_text().replace("{ path = 'prices.csv' }", entries)
        )
        return project.compute()

    assert finding(results(""), "lagged_series").subject == "USD"
    shifted = results(", shift = -1")
    assert (finding(shifted, "lagged_series"), shifted.risk().var) == (None, 0)


ENDED = random_prices(600).assign(USD=lambda prices: prices["USD"][:-80])


def test_a_quote_that_has_ended_is_refused_unless_a_proxy_stands_in(project):
    assert project.write(prices=ENDED).fault().code == "ended_quotes"
    results = project.write(prices=ENDED, more='[series.USD]\nproxy = "EUR"').compute()
    due = ENDED["USD"].iloc[-81] * ENDED["EUR"].iloc[-1] / ENDED["EUR"].iloc[-81]
    assert (results.positions[0].price, finding(results, "proxy_after").severity) == (
        pytest.approx(due),
        "warning",
    )


@pytest.mark.parametrize(("release", "status"), [("0.1.0", 0), ("0.2.0", 1)])
def test_an_earlier_releases_bundle_of_such_inputs_is_unconfirmed(
    project, release, status, monkeypatch
):
    with monkeypatch.context() as then:
        then.setattr("reporter.portfolio.quote_checks.refuse_ended_quotes", lambda *_: None)
        bundle = build(project.write(prices=ENDED)).path
    forge(bundle, product={"name": "market-risk-reporter", "version": release})
    result = command("verify", bundle, "--recompute")
    assert (result.exit_code, "no figure is confirmed" in result.stdout) == (status, not status)
