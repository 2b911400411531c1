import pytest

from tests.projects import END, finding
from tests.sensitivities import alone, factors, sheet

GOOD = "fx,delta,EUR,,,,100"


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("weather,delta,A,1,,,1", "risk", "not known"),
        ("securitisation,delta,A,1,5,,1", "risk", "securitisations are not supported"),
        ("default,jump,A,securitization,,senior,1,A,2030-01-01", "bucket", "securitisations"),
        ("equity,jump,A,1,,,1", "measure", "not known"),
        ("equity,delta,A,14,,,1", "bucket", "no such bucket"),
        ("credit,delta,A,,5,,1", "bucket", "is missing"),
        ("credit,delta,A,3,2,,1", "tenor", "none of Basel's tenors"),
        ("credit,delta,A,3,5,loan,1", "detail", "not known"),
        ("rates,vega,EUR,,1,,1", "detail", "is missing"),
        ("rates,delta,Euribor,,1,,1", "name", "no currency"),
        ("fx,vega,EUR,,1,,1", "name", "no pair"),
        ("fx,delta,XAU,,,,1", "name", "gold is a commodity"),
        ("fx,delta,USD,,,,1", "name", "reporting currency"),
        ("fx,delta,JPY,,1,,1", "tenor", "has no tenor"),
        ("fx,delta,JPY,,,,", "amount", "is missing"),
        ("equity,delta,,1,,,1", "name", "is missing"),
        ("equity,curvature_up,A,1,,,1", "measure", "no twin"),
        ("default,jump,A,corporate,,senior,1,ZZ,2030-01-01", "rating", "not known"),
        ("default,jump,A,corporate,,senior,1,,2030-01-01", "rating", "is missing"),
        ("default,jump,A,corporate,,senior,1,A,", "maturity", "is missing"),
        ("default,jump,A,corporate,,senior,1,A,2020-01-01", "maturity", "has matured"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(project, row, column, words):
    fault = alone(project, sheet(GOOD, row)).fault()
    assert (fault.row, fault.column) == (3, column)
    assert words in fault.cause


def test_a_banks_own_export_is_mapped_by_the_settings(project):
    rows = f"date;Class;Greek;Underlying;bucket;Term;Amount\n{END};IR;DV;eur;;6M;1 000,5\n"
    rows += f"{END};EQ;DV;Total;5;;2\n{END};EQ;DV;TOTAL;05.0;;3\n"
    options = (
        "scale = 1000,"
        " columns = { risk = 'Class', measure = 'Greek', name = 'Underlying', tenor = 'Term' },"
        " words = { risk = { IR = 'rates', EQ = 'equity' }, measure = { DV = 'delta' } }"
    )
    frtb = alone(project, rows, options={"sensitivities": options}).compute().capital.frtb
    assert factors(frtb) == {
        ("rates", "delta", "EUR", "EUR", "0.5", ""): 1_000_500,
        ("equity", "delta", "5", "TOTAL", "", "spot"): 5000,
    }


def test_a_pair_is_one_bucket_whichever_way_it_is_quoted(project):
    book = sheet("fx,vega,EURUSD,,1,,100", "fx,vega,usd/eur,,1,,-60")
    assert alone(project, book).compute().capital.frtb.total == pytest.approx(40)


def test_amounts_in_another_currency_are_refused(project):
    assert alone(project, sheet(GOOD).assign(currency="EUR")).fault().code == "wrong_currency"


def test_old_sensitivities_make_the_verdict_an_estimate(project):
    capital = f"date,total_capital,tier1,rwa\n{END},50,40,100"
    results = alone(
        project, sheet(GOOD, day="2025-11-28"), top=f"as_of = {END}", capital=capital
    ).compute()
    assert finding(results, "stale_sensitivities")
    assert results.verdicts[0].basis == "estimated"
