import json
import shutil

import pytest

import reporter
from reporter.pipeline import standing
from reporter.workflows import verifying
from tests.evidence.bundles import TWO_BANKS, build, command, forge
from tests.projects import END, random_prices, snapshot


@pytest.fixture
def bundle(project):
    return build(project.write(capital=f"date,total_capital,rwa\n{END},1e6,9e6")).path


def problems(bundle, **options):
    return {(one.kind, one.path) for one in reporter.verify(bundle, **options).problems}


def test_a_sound_bundle_verifies(bundle):
    result = command("verify", bundle, "--recompute")
    assert result.exit_code == 0
    assert "only a signature shows forgery" in result.stdout
    assert reporter.load_results(bundle).evidence.fingerprint in result.stdout


def test_changed_missing_and_added_files_are_named(bundle):
    (bundle / "inputs/prices.csv").write_text("date,USD")
    (bundle / "inputs/capital.csv").unlink()
    (bundle / "inputs/.note").write_text("")
    result = command("verify", bundle)
    assert result.exit_code == 1
    assert set(result.stdout.splitlines()) >= {
        "Changed: inputs/prices.csv",
        "Missing: inputs/capital.csv",
        "Added: inputs/.note",
    }


@pytest.mark.parametrize("damage", [(b'"as_of": "2025', b'"as_of": "2024'), (b"{", b""), None])
def test_a_damaged_manifest_is_named(bundle, damage):
    path = bundle / "manifest.json"
    path.write_bytes(path.read_bytes().replace(*damage)) if damage else path.unlink()
    assert problems(bundle) == {("changed" if damage else "missing", "manifest.json")}


def test_a_folder_that_is_no_bundle_is_bad_input(tmp_path):
    assert command("verify", tmp_path).exit_code == 2


def test_recomputing_needs_nothing_but_the_moved_bundle(project, tmp_path):
    outside = project.put("../elsewhere/positions.csv", snapshot(USD=5e5))
    prices = random_prices()
    for name in prices:
        project.put(f"rates/{name}.csv", prices[[name]])
    project.put("rules.toml", 'name = "Ours"\nextends = "cbar"\n')
    project.write(
        positions=outside, prices=tmp_path / "project/rates/*.csv", bank='rulebook = "rules.toml"'
    )
    earlier = build(project, "earlier", as_of=prices.index[-1].date())
    project.put("../elsewhere/positions.csv", snapshot(USD=5e5) + "2026-01-02,fx,USD,1e5\n")
    built = build(project, previous=earlier.path)
    moved = shutil.move(built.path, tmp_path / "архів")
    for folder in (outside.parent, project.folder, earlier.path):
        shutil.rmtree(folder)
    found = reporter.verify(moved, recompute=True)
    assert (found.problems, found.differences) == ([], {})
    assert found.compared > 5000


def test_a_sector_recomputes_and_so_does_each_of_its_banks(project):
    built = build(project.write(positions=TWO_BANKS))
    folders = [built.path, *(built.path / bank.bundle for bank in built.results.banks)]
    assert [reporter.verify(one, recompute=True).ok for one in folders] == [True] * 3


def test_the_replication_recomputes(tmp_path):
    built = reporter.replicate(out=tmp_path / "papers", formats=["json"])
    assert reporter.verify(built.path, recompute=True).compared > 100


@pytest.mark.parametrize(("factor", "found"), [(1 + 1e-7, False), (1 + 1e-5, True)])
def test_a_forged_figure_passes_the_hashes_and_fails_the_recomputation(bundle, factor, found):
    results = json.loads((bundle / "results.json").read_bytes())
    results["capital"]["standardised"]["fx"] *= factor
    forge(bundle, {"results.json": json.dumps(results).encode()})
    assert reporter.verify(bundle)
    result = command("verify", bundle, "--recompute")
    assert (result.exit_code, "capital.standardised.fx: " in result.stdout) == (found, found)


def test_swapped_inputs_do_not_fit_the_results(bundle):
    forge(bundle, {"inputs/positions.csv": snapshot(USD=1).encode()})
    assert problems(bundle) == {("changed", "results.json")}


def test_other_versions_are_told(bundle, monkeypatch):
    now = verifying.versions() | {"numpy": "9.9"}
    monkeypatch.setattr(verifying, "versions", lambda: now)
    result = command("verify", bundle, "--recompute")
    assert (result.exit_code, "then, 9.9 now" in result.stdout) == (0, True)


@pytest.mark.parametrize("route", ["absolute", "parent", "link", "settings"])
def test_no_path_leads_out_of_a_bundle(bundle, project, route):
    """The same bytes lie outside, so the bundle would verify if they were read."""
    stored, outside = bundle / "inputs/prices.csv", project.folder / "prices.csv"
    manifest = json.loads((bundle / "manifest.json").read_bytes())
    digest = manifest["files"].pop("inputs/prices.csv")
    stored.unlink()
    if route == "link":
        stored.symlink_to(outside)
    elif route == "settings":
        text = project.config.read_text().replace("'prices.csv'", f"'{outside}'")
        manifest["inputs"].pop("prices.csv")
        forge(bundle, {"inputs/report.toml": text.encode()}, inputs=manifest["inputs"])
    else:
        path = str(outside) if route == "absolute" else "../../project/prices.csv"
        manifest["inputs"]["prices.csv"] = {"prices.csv": path}
        (bundle / "manifest.json").write_text(
            json.dumps(manifest | {"files": manifest["files"] | {path: digest}})
        )
        forge(bundle)
    assert ("recompute", "inputs") in problems(bundle, recompute=True)


def test_a_failed_tie_out_stops_the_build(project, tmp_path, monkeypatch):
    right = standing.standardised_charge

    def wrong(*arguments):
        charge = right(*arguments)
        return charge.model_copy(update={"fx": charge.fx + 1})

    monkeypatch.setattr(standing, "standardised_charge", wrong)
    result = command("build", project.write().config, "--out", tmp_path / "b", "--format", "json")
    assert (result.exit_code, "`fx_charge` failed" in result.stderr) == (4, True)
    assert not (tmp_path / "b").exists()


def test_an_altered_list_of_inputs_is_found(bundle):
    results = json.loads((bundle / "results.json").read_bytes())
    results["evidence"]["inputs"][0]["sha256"] = "0" * 64
    forge(bundle, {"results.json": json.dumps(results).encode()})
    assert problems(bundle) == {("changed", "results.json")}


def test_figures_that_another_releases_bundle_lacks_are_told(bundle):
    results = json.loads((bundle / "results.json").read_bytes()) | {"stress": []}
    forge(bundle, {"results.json": json.dumps(results).encode()})
    assert not reporter.verify(bundle, recompute=True)
    forge(bundle, product={"name": "market-risk-reporter", "version": "0.0.9"})
    assert "figures that the bundle lacks" in command("verify", bundle, "--recompute").stdout


@pytest.mark.parametrize("given", ["", "results.json"])
def test_altered_results_cannot_serve_as_the_previous_report(bundle, project, given):
    (bundle / "note.txt").write_text("An added file harms no figure.")
    assert reporter.compute(project.config, previous=bundle / given).change.basis == "previous"
    path = bundle / "results.json"
    path.write_bytes(path.read_bytes() + b" ")
    with pytest.raises(reporter.InputError, match="is not as it was built"):
        reporter.compute(project.config, previous=bundle / given)


def test_nothing_is_built_inside_a_bundle(bundle, project):
    with pytest.raises(reporter.InputError, match="inside one"):
        reporter.build(project.config, out=bundle / "outputs" / "new", formats=["json"])
    assert reporter.verify(bundle)


def test_templates_that_are_not_the_bundles_are_warned_of(bundle, project, tmp_path):
    own = project.put("own/all.html", "{% block closing %}Ours{% endblock %}").parent
    options = "--report", "audit", "--format", "html", "--jobs", 1, "--templates", own
    result = command("render", bundle, "--out", tmp_path / "again", *options)
    assert (result.exit_code, "not the bundle's" in result.stderr) == (0, True)
