"""From sensitivities to FRTB's charge."""

import numpy as np
import pandas as pd
import pytest

from reporter.inputs.sensitivities import EXPIRIES, SENIORITIES, TENORS
from tests.projects import finding, shared
from tests.sensitivities import alone, sheet


def charge(project, rows, **others):
    return alone(project, rows, **others).compute().capital.frtb


def test_the_books_of_an_open_calculator(project):
    books = pd.read_csv(shared("cases/frtb/sensitivities.csv"), dtype=str, index_col="date")
    expected = pd.read_csv(shared("cases/frtb/expected.csv"), index_col=["case", "part"])
    assert books["case"].nunique() == 38
    for case, rows in books.groupby("case"):
        frtb = charge(project, rows.drop(columns="case"))
        for scenario, wanted in expected.loc[case, ["low", "medium", "high"]].items():
            found = {f"{one.risk} {one.measure}": one.charges[scenario] for one in frtb.classes}
            found |= {"sbm": frtb.scenarios[scenario], "drc": frtb.drc}
            found["total"] = found["sbm"] + frtb.drc + frtb.rrao
            wanted = wanted[~wanted.index.str.startswith("rrao")].to_dict()
            assert {key: found[key] for key in wanted} == pytest.approx(wanted, 1e-6, 1e-6), case
        assert frtb.total == pytest.approx(expected.loc[case, "total"].iloc[:3].max(), 1e-6, 1e-6)


def random_book(seed):
    random = np.random.default_rng(seed)

    def any_of(options):
        return options[random.integers(len(options))]

    def rows():
        name, code, size = (
            f"N{random.integers(6)}",
            any_of(["EUR", "PLN", "JPY"]),
            random.normal() * 1e6,
        )
        bucket = any_of([1, 3, 8, 11])
        tenor, curve = any_of([*TENORS["rates"], "inflation", "basis"]), any_of("AB")
        expiry, delivery, rank = any_of(EXPIRIES), any_of(TENORS["commodity"]), any_of(SENIORITIES)
        yield f"rates,delta,{code},,{tenor},{curve},{size}"
        yield f"rates,vega,{code},,{expiry},{any_of(EXPIRIES)},{size / 50}"
        basis = any_of(["bond", "cds"])
        yield f"credit,delta,{name},{any_of([3, 11, 16, 17])},{expiry},{basis},{size}"
        yield f"equity,delta,{name},{bucket},,spot,{size / 10}"
        yield f"commodity,delta,{name},{bucket},{delivery},{curve},{-size / 10}"
        yield f"fx,delta,{code},,,,{size / 5}"
        for measure in ("curvature_up", "curvature_down"):
            yield f"equity,{measure},{name},{bucket},,,{random.normal() * 1e4}"
        yield f"default,jump,{name},corporate,,{rank},{size},BB,2026-0{random.integers(1, 9)}-15"
        yield f"residual,other,{name},,,,{size}"

    book = sheet(*(row for _ in range(12) for row in rows()))
    return book.astype({"amount": float})


@pytest.mark.parametrize("seed", range(4))
def test_doubling_doubles_the_charge_and_splitting_or_shuffling_changes_nothing(project, seed):
    book, share = random_book(seed), np.random.default_rng(seed).uniform(size=120)
    whole = charge(project, book).total
    assert charge(project, book.assign(amount=2 * book.amount)).total == pytest.approx(2 * whole)
    split = pd.concat([book.assign(amount=part * book.amount) for part in (share, 1 - share)])
    assert charge(project, split.sample(frac=1, random_state=seed)).total == pytest.approx(whole)


@pytest.mark.parametrize("seed", range(4))
def test_a_desks_part_is_the_slope_of_the_charge_to_its_size(project, seed):
    book = random_book(seed).query("risk != 'default'")
    book["desk"] = np.where(book.name.isin(["N0", "N1", "EUR"]), "One", "Two")
    frtb = charge(project, book)
    larger = book.assign(amount=book.amount * np.where(book.desk == "One", 1 + 1e-7, 1))
    slope = (charge(project, larger).total - frtb.total) / 1e-7
    parts = {one.name: one.charge for one in frtb.desks}
    assert parts == pytest.approx({"One": slope, "Two": frtb.total - slope}, rel=1e-4)
    assert sum(one.charge for one in frtb.drivers) == pytest.approx(frtb.total)


@pytest.mark.parametrize(
    ("currency", "row", "weight"),
    [
        ("USD", "fx,delta,EUR,,,,100", 15 / 2**0.5),
        ("AZN", "fx,delta,EUR,,,,100", 15),
        ("AZN", "rates,delta,AZN,,5,,100", 1.1 / 2**0.5),
        ("USD", "rates,delta,AZN,,5Y,,100", 1.1),
    ],
)
def test_the_reliefs_follow_the_reporting_currency(project, currency, row, weight):
    assert charge(project, sheet(row), currency=currency).total == pytest.approx(weight)


def test_a_rulebook_turns_the_discretions_off(project):
    rules = {"fx_relief": 1, "rates_relief": 1, "credit_covered_weight": 0.025}
    lines = (
        f"frtb_{name} = {{ value = {value}, source = 'Ours' }}" for name, value in rules.items()
    )
    project.put("ours.toml", "name = 'Ours'\nextends = 'basel'\n[rules]\n" + "\n".join(lines))
    book = sheet("fx,delta,EUR,,,,100", "rates,delta,USD,,5,,100", "credit,delta,A,8,5,,100,AAA")
    assert charge(project, book, bank="rulebook = 'ours.toml'").total == pytest.approx(
        15 + 1.1 + 2.5
    )


def test_a_negative_sum_under_a_root_is_floored_with_a_finding(project):
    rows = (
        f"rates,delta,PLN,,{tenor},,{size}" for tenor, size in ((0.25, 1e6), (1, -2e6), (10, 1.2e6))
    )
    results = alone(project, sheet(*rows)).compute()
    assert results.capital.frtb.scenarios["high"] == 0
    assert finding(results, "frtb_floored").details == {"scenarios": ["high"]}
