"""`verify --recompute` on the bundle of an earlier release, whose figures were since mended."""

import json

import pytest

import reporter
from reporter.evidence import corrections
from reporter.evidence.correction import Correction
from tests.evidence.bundles import TWO_BANKS, build, command, forge
from tests.projects import END

FX_CHARGE = Correction(
    release="0.2.0",
    wrong="The charge on currencies was halved.",
    when="a bank that holds dollars",
    applies=lambda bank: any(position.instrument == "USD" for position in bank.positions),
    keys=("capital.standardised.fx", "banks.charge"),
    findings=("no_capital",),
)


@pytest.fixture(autouse=True)
def _one_correction(monkeypatch):
    monkeypatch.setattr(corrections, "CORRECTIONS", [FX_CHARGE])
    monkeypatch.setattr(corrections, "NEW_FINDINGS", {})


def as_stored_by(release, bundle, alter):
    results = json.loads((bundle / "results.json").read_bytes())
    alter(results)
    product = {"name": "market-risk-reporter", "version": release}
    forge(bundle, {"results.json": json.dumps(results).encode()}, product=product)
    return bundle


def halve_fx(results):
    results["capital"]["standardised"]["fx"] /= 2


def test_a_corrected_figure_is_shown_and_not_confirmed_and_does_not_fail(project):
    built = build(project.write())
    right = built.results.capital.standardised.fx
    result = command("verify", as_stored_by("0.1.0", built.path, halve_fx), "--recompute")
    assert result.exit_code == 0
    assert f"capital.standardised.fx: {right / 2:,.2f} -> {right:,.2f}" in result.stdout
    assert FX_CHARGE.wrong in result.stdout
    assert "1 stored figure is not confirmed. To reproduce, use release 0.1.0." in result.stdout
    assert not any(
        line.startswith("All") and "recompute" in line for line in result.stdout.split("\n")
    )


@pytest.mark.parametrize("release", ["0.2.0", "0.10.0", "", "old"])
def test_only_an_earlier_release_is_excused(project, release):
    bundle = as_stored_by(release, build(project.write()).path, halve_fx)
    assert not reporter.verify(bundle, recompute=True)


def test_a_correction_that_does_not_apply_to_the_bank_excuses_nothing(project):
    project.write(positions=f"date,type,instrument,amount\n{END},fx,EUR,1e6")
    assert not reporter.verify(as_stored_by("0.1.0", build(project).path, halve_fx), recompute=True)


def test_any_other_figure_or_setting_fails(project):
    def alter(results):
        halve_fx(results)
        results["capital"]["standardised"]["total"] += 100
        results["evidence"]["settings"]["var"]["window"] = 100

    found = reporter.verify(
        as_stored_by("0.1.0", build(project.write()).path, alter), recompute=True
    )
    paths = [difference.path for difference in found.differences["results.json"]]
    assert (paths, found.unconfirmed) == (["var.window", "capital.standardised.total"], 1)


@pytest.mark.parametrize(("row", "excused"), [(0, True), (1, False)])
def test_in_a_sector_it_excuses_only_the_banks_that_it_applies_to(project, row, excused):
    def alter(results):
        results["banks"][row]["charge"] /= 2

    bundle = as_stored_by("0.1.0", build(project.write(positions=TWO_BANKS)).path, alter)
    assert reporter.verify(bundle, recompute=True).ok == excused


@pytest.mark.parametrize(("since", "passes"), [("0.2.0", True), ("0.1.0", False), (None, False)])
def test_a_finding_may_be_absent_only_if_that_release_could_not_raise_it(project, since, passes):
    built = build(project.write())
    code = next(one.code for one in built.results.findings if one.code != "no_capital")
    corrections.NEW_FINDINGS.update({code: since} if since else {})

    def alter(results):
        results["findings"] = [one for one in results["findings"] if one["code"] != code]

    result = command("verify", as_stored_by("0.1.0", built.path, alter), "--recompute")
    assert (result.exit_code == 0, "could not raise" in result.stdout) == (passes, passes)


def test_a_correction_may_move_the_findings_that_it_names(project):
    def alter(results):
        next(one for one in results["findings"] if one["code"] == "no_capital")["severity"] = "info"

    found = reporter.verify(
        as_stored_by("0.1.0", build(project.write()).path, alter), recompute=True
    )
    assert (found.ok, found.corrected["results.json"][0].findings[0].after) == (True, "warning")


def test_a_key_that_the_earlier_release_lacked_is_not_compared_by_its_default(project):
    def alter(results):
        del results["sources"][0]["columns"], results["methods"]

    found = reporter.verify(
        as_stored_by("0.1.0", build(project.write()).path, alter), recompute=True
    )
    assert (found.ok, found.lacking > 0) == (True, True)
