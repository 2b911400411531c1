"""Publishers' files as they come."""
# ruff: noqa: E501

import io
import zipfile

import pytest

from reporter.errors import InputError
from tests.load.saving import read
from tests.projects import END, note, random_prices, shared, snapshot

REAL = {
    "cbar_2019-05-01.xml": [
        ("2019-05-01", "USD", 1.7),
        ("2019-05-01", "JPY", 0.015247),
        ("2019-05-01", "XPD", 2345.048),
    ],
    "cbr_daily_2022-03-15.xml": [("2022-03-15", "USD", 115.1963)],
    "cbr_dynamic_jpy_2026-03.xml": [("2026-03-03", None, 0.493436)],
    "nbu_api_2015-02-24.json": [("2015-02-24", "USD", 28.291218)],
    "nbu_2019-01-01.xml": [("2019-01-01", "USD", 27.688264)],
    "nbu_site_export_2001_2021.csv": [
        ("2015-02-06", "USD", 23.13058),
        ("2021-05-04", "USD", 27.75),
    ],
    "nbu_site_export_uk.json": [("2024-03-08", "USD", 38.0836)],
    "nbs_middle_2015-12-31.xml": [("2015-12-31", "EUR", 121.6261)],
    "nbs_eur_rsd_2003_2023_raw.csv": [("2006-01-01", None, 85.5), ("2003-01-04", None, 61.6615)],
    "ecb_eurofxref_hist90d.xml": [("2019-11-29", "USD", 1.0982)],
    "ecb_api_csvdata_exr_2026.csv": [("2026-02-17", "AUD", 1.6776)],
    "ecb_portal_yc_5y.csv": [("2004-09-06", None, 3.457222)],
    "fred_dgs10_dot.csv": [("2023-12-27", "DGS10", 3.79)],
    "ust_par_2023_2024.csv": [("2024-07-03", "10 Yr", 4.36)],
    "investing_en_usduah.csv": [("2024-10-03", None, 41.2019)],
    "investing_ru_usdrub.csv": [("2009-12-31", None, 30.311)],
    "yahoo_old_gold_nulls.csv": [("2015-04-06", None, 1218.599976)],
    "yfinance_3row_gold.csv": [("2015-01-02", "GC=F", 1186)],
    "nasdaq_aapl_2020.csv": [("2020-05-22", None, 318.89)],
    "stooq_xauusd.csv": [("2010-01-04", None, 1116.1)],
}
# Made up, in each publisher's shape. Every one gives 0.015 for one yen on 14 March 2025.
SHAPES = {
    "bulletin with attributes": '<ValCurs Date="14.03.2025"><ValType><Valute Code="JPY"><Nominal>100</Nominal><Value>1.5</Value></Valute><Valute Code="XAU"><Nominal>1 t.u.</Nominal><Value>5000.25</Value></Valute></ValType></ValCurs>',
    "bulletin in a code page": '<?xml version="1.0" encoding="windows-1251"?><ValCurs Date="14.03.2025"><Valute><NumCode>392</NumCode><CharCode>JPY</CharCode><Nominal>100</Nominal><Name>Иена</Name><Value>1,5</Value></Valute></ValCurs>'.encode("cp1251"),
    "bulletin with a header": "<List><header><Date>14.03.2025</Date></header><Item><Code>392</Code><Currency>JPY</Currency><Unit>100</Unit><Middle_Rate>1.5000</Middle_Rate></Item></List>",
    "cubes": '<e:Envelope xmlns:e="urn:e"><e:Sender><e:name>Bank</e:name></e:Sender><Cube><Cube time="2025-03-14"><Cube currency="JPY" rate="0.015"/></Cube></Cube></e:Envelope>',
    "sdmx": '<Data><Series CURRENCY="JPY"><Obs TIME_PERIOD="2025-03-14" OBS_VALUE="0.015"/></Series></Data>',
    "json": '{"data": [{"r030": 392, "rate": 0.015, "cc": "JPY", "exchangedate": "14.03.2025"}]}',
    "site export in english": 'Date,Time,Digital code,Letter code,Unit,Currency name,"Official hrivnya exchange rates, UAH"\n14.03.2025,00.00,392,JPY,10,Yen,0.15',
    "two dates": "Datum formiranja;Datum primene;Valuta;Važi za;Srednji kurs\n13.03.2025.;14.03.2025.;JPY;100;1,5",
    "nominal in the heading": "Date,100 JPY,USD\n2025-03-14,1.5,N/A\n",
    "no heading for dates": ",JPY\n2025-03-14,0.015\n",
    "three header rows": "Price,Close,Close,High,High\nTicker,AAA,JPY,AAA,JPY\nDate,,,,\n2025-03-14,7,0.015,8,9",
    "bloomberg history": "Security,JPY\nStart Date,3/13/2025\nPeriod,D\n\nDate,PX_LAST,PX_BID\n3/14/2025,0.015,0.01\n3/13/2025,#N/A N/A,",
    "bloomberg sheet": ",AAA,JPY\nDates,PX_LAST,PX_LAST\n3/14/2025,7,0.015",
    "refinitiv": "RIC,Exchange Date,Close,Net,%Chg,Open\nJPY,14-Mar-2025,0.015,0.1,0.5%,0.02",
}  # fmt: skip


def price(frame, day, name):
    (value,) = frame[(frame["date"] == day) & (frame["instrument"] == name)]["price"]
    return value


@pytest.mark.parametrize("name", REAL)
def test_real_files(name):
    options = {} if REAL[name][0][1] else {"series": "X"}
    frame = read(shared(f"data/formats/{name}"), **options)
    assert frame["date"].is_monotonic_increasing
    for day, series, value in REAL[name]:
        assert price(frame, day, series or "X") == pytest.approx(value, rel=1e-12)


def test_no_real_file_is_left_out():
    assert {path.name for path in shared("data/formats").iterdir()} == set(REAL)


@pytest.mark.parametrize("shape", SHAPES)
def test_sibling_formats(project, shape):
    assert price(read(project.put("file", SHAPES[shape])), "2025-03-14", "JPY") == pytest.approx(
        0.015
    )


def test_columns_with_dates_of_their_own_are_refused(project):
    with pytest.raises(InputError, match="could each be"):
        read(project.put("file", "Date,A,Date,B\n2025-03-14,1,2025-03-13,2"))


PER_EURO = random_prices(260, ("USD", "JPY", "CYP", "CZK", "DKK", "EEK", "GBP", "AZN"))
LAST = PER_EURO.iloc[-1]


def zipped_history():
    text = (
        PER_EURO.drop(columns="AZN")
        .assign(CYP=None)[::-1]
        .to_csv(na_rep="N/A", lineterminator=",\n")
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("eurofxref-hist.csv", text)
    return stream.getvalue()


def prices(results):
    return {position.instrument: position.price for position in results.positions}


@pytest.mark.parametrize(
    ("currency", "options", "per_euro"),
    [
        ("EUR", None, 1),
        ("GBP", None, LAST["GBP"]),
        ("AZN", "cross = { USD = 1.7 }", 1.7 * LAST["USD"]),
    ],
)
def test_the_ecbs_history_is_known_to_quote_per_euro(project, currency, options, per_euro):
    project.write(
        positions=snapshot(JPY=1, USD=1),
        prices=zipped_history(),
        currency=currency,
        options={"prices": options},
    )
    results = project.compute()
    assert prices(results) == pytest.approx(
        {"JPY": per_euro / LAST["JPY"], "USD": per_euro / LAST["USD"]}
    )
    assert results.sources[-1].source == "European Central Bank"


def test_a_file_with_no_tie_to_the_reporting_currency_is_refused(project):
    fault = project.write(prices=zipped_history()).fault()
    assert (fault.code, "cross = " in fault.remedy) == ("no_cross", True)


def test_crosses_within_one_file(project):
    results = project.write(
        prices=PER_EURO[["USD", "AZN"]], options={"prices": 'base = "EUR", quote = "indirect"'}
    ).compute()
    assert prices(results) == pytest.approx({"EUR": LAST["AZN"], "USD": LAST["AZN"] / LAST["USD"]})
    assert (
        project.write(prices=PER_EURO[["USD", "AZN"]], positions=snapshot(USD=1)).fault().code
        == "no_base"
    )


def test_crosses_through_another_file(project):
    project.write(
        positions=snapshot(USD=1, EUR=1, XAU=1),
        prices=PER_EURO[["GBP"]].set_axis(["USD/AZN"], axis=1),
    )
    project.put("ecb.zip", zipped_history())
    project.put("gold.csv", PER_EURO[["JPY"]].set_axis(["Close"], axis=1))
    files = (
        'prices = ["prices.csv", "ecb.zip", { path = "gold.csv", series = "XAU", base = "USD" }]'
    )
    project.put(
        "report.toml", project.config.read_text().replace("prices = { path = 'prices.csv' }", files)
    )
    dollar = LAST["GBP"]
    assert prices(project.compute()) == pytest.approx(
        {"USD": dollar, "EUR": dollar * LAST["USD"], "XAU": dollar * LAST["JPY"]}
    )


def test_a_folder_of_daily_bulletins(project):
    for day, rate in PER_EURO["USD"][-30:].items():
        bulletin = f'<ValCurs Date="{day:%d.%m.%Y}"><Valute Code="USD"><Value>{rate!r}</Value></Valute></ValCurs>'
        project.put(f"daily/{day:%d.%m.%Y}.xml", bulletin)
    project.put("daily/again.xml", bulletin)
    project.write(
        positions=snapshot(USD=1),
        prices=project.folder / "daily" / "*.xml",
        var="window = 29\nmethods = []",
    )
    results = project.compute()
    assert prices(results) == {"USD": LAST["USD"]}
    assert note(results, "repeated_quotes").details == {"count": 1}

    project.put("daily/again.xml", bulletin.replace(repr(rate), "9.5"))
    fault = project.fault()
    assert (fault.code, fault.file.endswith("again.xml"), END in fault.cause) == (
        "two_prices",
        True,
        True,
    )


GOLD = PER_EURO["USD"].rename("price").to_frame().assign(instrument="XAU")


@pytest.mark.parametrize(
    "gold",
    [
        GOLD.assign(currency="USD"),
        GOLD.rename(columns={"price": "Price (USD)"}),
        GOLD.assign(price=GOLD["price"].map("${}".format)),
    ],
)
def test_a_price_that_the_file_gives_in_another_currency_is_not_taken_as_it_is(project, gold):
    fault = project.write(positions=snapshot(XAU=1), prices=gold).fault()
    assert (fault.code, 'base = "USD"' in fault.remedy) == ("wrong_currency", True)
    shares = project.write(positions=snapshot(ACME=1), prices=gold.assign(instrument="ACME"))
    assert "`currency` USD" in shares.fault().remedy
    options = {"prices": 'base = "USD", cross = { USD = 1.7 }'}
    results = project.write(positions=snapshot(XAU=1), prices=gold, options=options).compute()
    assert prices(results) == {"XAU": pytest.approx(1.7 * LAST["USD"])}


def test_tickers_that_look_like_headings(project):
    frame = read(project.put("file", "date,AAPL,DAN,UNIT\n2025-03-14,200,12,6"))
    assert frame["price"].tolist() == [200, 12, 6]


def test_a_second_column_of_other_dates_is_refused(project):
    with pytest.raises(InputError, match="second column of dates"):
        read(project.put("file", "Date,A,Date 2,B\n2025-03-14,1,2025-03-13,2"))
