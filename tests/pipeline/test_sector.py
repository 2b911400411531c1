import re

import pandas as pd
import pytest

import reporter
from reporter.evidence.layout import bank_folders
from reporter.var.garch import fitting
from tests.documents import report_text
from tests.projects import DEMO, END, ROOT, random_prices
from tests.var.test_gap import MONTHLY

POSITIONS = f"""date,bank,desk,type,instrument,amount,deal
{END},Alpha,Secret desk,fx,USD,1000000.123456789,1
{END},BETA ../x,,fx,EUR,-777001,2
{END},alpha,Secret desk,equity,ONLYA,31337,3
{END},BETA ../x,,fx,EUR,-777001,4
"""
FILES = {
    "name": "Fictional sector",
    "bank": "fictional = true",
    "positions": POSITIONS,
    "prices": random_prices(300, ("USD", "EUR", "ONLYA")),
    "capital": f"date,bank,total_capital,rwa\n{END},Alpha,987654,5e6\n{END},Beta ../x,1e5,2e6\n",
    "banking_book": f"date,bank,loans,deposits\n{END},Alpha,9e6,2e6\n{END},Kappa,5e6,6e6\n",
    "rates": MONTHLY,
    "more": '# Alpha is large\n[banks.Alpha]\nmethod = "normal"\nrulebook = "cbar"\n'
    'systemic = true\n[series.ONLYA]\nproxy = "USD"',
}  # fmt: skip


def build(project, name="out", **options):
    return reporter.build(
        project.config, out=project.folder.parent / name, formats=["json"], **options
    )


def test_each_bank_has_a_bundle_that_builds_again_from_itself_alone(project):
    built = build(project.write(**FILES))
    sector = reporter.load_results(built.path)
    assert [bank.bundle for bank in sector.banks] == ["banks/alpha", "banks/beta-x", "banks/kappa"]
    for bank in sector.banks:
        own = reporter.load_results(built.path / bank.bundle)
        assert reporter.compute(built.path / bank.bundle / "inputs") == own
        assert (bank.ratio_after, bank.findings) == (own.capital.ratio_after, own.findings)
    alpha, beta, kappa = sector.banks
    assert (alpha.selected_method, alpha.minimum, beta.selected_method, beta.minimum) == (
        "normal",
        0.12,
        "historical",
        0.08,
    )
    assert (kappa.reasons["var"], beta.reasons["gap_var"]) == ("no_positions", "no_banking_book")
    assert {row.bank for row in sector.gap} == {alpha.name, "Kappa"}
    assert "duplicate_rows" not in {finding.code for finding in beta.findings}


def test_a_banks_figures_are_those_that_it_would_get_alone(project):
    sector = project.write(**FILES).compute()
    single = project.write(
        positions=f"date,type,instrument,amount\n{END},fx,EUR,-1554002", prices=FILES["prices"]
    ).compute()
    assert (sector.banks[1].var, sector.banks[1].charge) == (
        single.risk().var,
        single.capital.charge,
    )


def test_one_banks_bundle_holds_nothing_of_anothers(project):
    built = build(project.write(**FILES))
    for folder, secrets in {
        "beta-x": ("alpha", "kappa", "secret", "31337", "987654", "series.onlya"),
        "kappa": ("alpha", "beta", "777001"),
    }.items():
        files = [path for path in (built.path / "banks" / folder).rglob("*") if path.is_file()]
        text = " ".join(
            path.read_text("utf-8")
            for path in files
            if path.name not in ("prices.csv", "rates.csv")
        )
        assert [secret for secret in secrets if secret in text.lower()] == []
    assert (built.path / "inputs/positions.csv").read_text() == POSITIONS


def test_the_bytes_do_not_depend_on_the_jobs(project):
    one, two = (build(project.write(**FILES), f"out{jobs}", jobs=jobs).path for jobs in (1, 2))
    assert (one / "manifest.json").read_text() == (two / "manifest.json").read_text()


def test_banks_share_their_fits(project, monkeypatch):
    positions = "date,bank,type,instrument,amount\n" + "".join(
        f"{END},{bank},fx,USD,{at + 1}\n" for at, bank in enumerate("ABC")
    )
    project.write(positions=positions, prices=random_prices(250, seed=77), var='methods = "garch"')
    fitted, fit = [], fitting._fit
    monkeypatch.setattr(fitting, "_fit", lambda *given: fitted.append(given) or fit(*given))
    project.compute()
    assert len(fitted) == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"positions": POSITIONS + f"{END},Delta,,fx,USD,lots,5"},
            ['row 6, column "amount"', '"Delta"'],
        ),
        (
            {"positions": POSITIONS + f"{END},Delta,,fx,GBP,1,5"},
            ["positions.csv, row 6", "no prices", '(Bank: "Delta")'],
        ),
        ({"positions": POSITIONS + f"{END},,,fx,USD,1,5"}, ["row 6", "names none"]),
        (
            {"capital": f"date,bank,total_capital,rwa\n{END},Kapa,1,2"},
            ["capital.csv, row 2", '"Kappa"?'],
        ),
        ({"capital": f"date,total_capital,rwa\n{END},1,2"}, ["capital.csv", "names none"]),
        ({"more": "[banks.Kapa]\nsystemic = true"}, ["report.toml", '"Kappa"?']),
        ({"var": "window = 400"}, ['"EUR" has 300', '"Beta ../x"']),
    ],
)
def test_a_fault_names_its_bank_and_its_row_in_the_original(project, change, words):
    with pytest.raises(reporter.InputError) as caught:
        project.write(**FILES | change).compute()
    assert [word for word in words if word not in str(caught.value)] == []


def test_the_sector_report_needs_a_sector(project):
    with pytest.raises(reporter.InputError, match="several banks"):
        build(project.write(), reports=["sector"])


def test_folders_are_safe_and_distinct():
    names = ["../..", "CON", "A/B", "a b", "Əmanət Банк"]
    assert bank_folders(names) == [
        "banks/bank",
        "banks/con-bank",
        "banks/a-b",
        "banks/a-b-2",
        "banks/emanet-банк",
    ]


def test_the_report_ranks_fictional_banks(project, golden):
    results = project.write(**FILES).compute()
    spread = results.concentration[0]
    assert spread.herfindahl == pytest.approx(
        sum((bank.gap_var / spread.total) ** 2 for bank in results.banks if bank.gap_var)
    )
    golden.text("fictional-sector-html.txt", report_text(results, "sector"))


def test_abbasovs_banks(golden):
    results = reporter.compute(ROOT / "inputs" / "sector")
    figures = {bank.name: bank.gap_var for bank in results.banks}
    assert (len(figures), figures["IBA"]) == (32, pytest.approx(0.501e6, abs=500))
    assert results.totals.gap == pytest.approx(2353.6e6)
    tests = {(test.basis, test.test): test.statistic for test in results.diagnostics}
    assert (tests["levels", "jarque_bera"], tests["returns", "jarque_bera"]) == pytest.approx(
        (0.22256, 35.05), rel=2e-4
    )
    golden.text("sector-html.txt", report_text(results, "sector"))


def test_bonds_buckets_and_limits_pass_through_the_extracts(project):
    for path in DEMO.iterdir():
        project.put(path.name, path.read_bytes())
    project.put(
        "report.toml",
        re.sub(r'(?s)commentary = """.*"""', "", project.config.read_text()) + "methods = []\n",
    )
    alone = project.compute()
    for name in ("positions", "securities", "deals", "capital", "pnl", "banking_book"):
        rows = pd.read_csv(DEMO / f"{name}.csv", dtype=str)
        project.put(
            f"{name}.csv", pd.concat([rows.assign(bank=bank) for bank in "AB"]).set_index("date")
        )
    own = reporter.load_results(build(project).path / "banks" / "b")
    figures = {"positions", "var", "capital", "limits", "repricing", "backtests", "stress"}
    assert own.model_dump(include=figures) == alone.model_dump(include=figures)


def test_a_shared_limit_reaches_only_the_banks_that_have_its_desk(project):
    def with_limit(desk):
        limit = f'\n[[limits]]\nmeasure = "var"\ndesk = "{desk}"\nlimit = 5'
        return project.write(**FILES | {"more": FILES["more"] + limit})

    assert with_limit("Secrte").fault().code == "unknown_limit"
    banks = build(with_limit("Secret desk")).path / "banks"
    assert "Secret" in (banks / "alpha/inputs/report.toml").read_text()
    assert "Secret" not in (banks / "beta-x/inputs/report.toml").read_text()


def test_one_shock_to_all_banks_by_arithmetic(project):
    shock = "\n[sector]\nscenario = 'Ours'\n[[scenarios]]\nname = 'Ours'\nfx = 0.25\n"
    results = project.write(**FILES | {"more": FILES["more"] + shock + "basis_points = 100"})
    results, last = results.compute(), FILES["prices"].iloc[-1]
    alpha, beta, kappa = results.shock.banks
    assert alpha.loss == pytest.approx(-0.25 * 1000000.123456789 * last["USD"])
    assert beta.loss == results.shock.loss == pytest.approx(0.25 * 1554002 * last["EUR"])
    assert beta.ratio_after == pytest.approx((1e5 - beta.loss) / (2e6 + 5 * beta.loss))
    assert (beta.below_minimum, kappa.loss, kappa.income_loss) == (True, None, pytest.approx(1e4))


def test_each_bank_is_held_against_its_own_previous_results(project):
    before = build(project.write(**FILES), "before")
    project.write(**FILES | {"positions": POSITIONS.replace("-777001,4", "-1,4")})
    banks = build(project, previous=before.path).path / "banks"
    alpha, beta = (reporter.load_results(banks / name).change for name in ("alpha", "beta-x"))
    assert (alpha.var.total, beta.var.markets) == (0, 0)
    assert beta.var.positions == pytest.approx(-beta.var.before / 2, rel=1e-5)
    assert "Alpha" not in (banks / "beta-x/inputs/previous/results.json").read_text()


def test_commentary_reaches_its_own_bank_alone(project):
    shared = FILES | {"more": FILES["more"] + "\n[board]\ncommentary = 'Ours'"}
    assert "Give each bank" in project.write(**shared).fault().remedy
    own = FILES | {"more": FILES["more"] + "\n[banks.Kappa]\ncommentary = 'Ours'"}
    banks = build(project.write(**own)).path / "banks"
    said = [reporter.load_results(banks / name).commentary for name in ("kappa", "alpha")]
    assert said == ["Ours", None]
