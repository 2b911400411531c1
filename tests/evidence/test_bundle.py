import hashlib
import json

import pytest

import reporter
from reporter.evidence import staging
from tests.evidence.bundles import build, contents
from tests.projects import random_prices, snapshot


def test_inputs_are_copied_byte_for_byte_and_every_file_is_hashed(project):
    outside = project.put("../elsewhere/positions.csv", b"\xef\xbb\xbf" + snapshot(USD=5).encode())
    built = build(project.write(positions=outside, bank='rulebook = "cbar"'))
    files = contents(built.path)
    manifest = json.loads(files.pop("manifest.json"))
    assert manifest["files"] == {
        name: hashlib.sha256(data).hexdigest() for name, data in files.items()
    }
    assert files["inputs/report.toml"] == project.config.read_bytes()
    assert files[manifest["inputs"][str(outside)][str(outside)]] == outside.read_bytes()
    assert {"inputs/prices.csv", "inputs/rulebooks/cbar.toml", "inputs/rulebooks/basel.toml"} < set(
        files
    )
    assert reporter.load_results(built.path) == built.results


def test_the_same_bundle_is_left_alone_and_a_different_one_is_kept(project):
    first = contents(build(project.write()).path)
    assert build(project).unchanged
    project.write(prices=random_prices(seed=2))
    with pytest.raises(reporter.InputError, match="--replace"):
        build(project)
    second = build(project, replace=True)
    third = build(project.write(prices=random_prices(seed=3)), replace=True)
    assert (second.revision.name, third.revision.name) == ("b.rev1", "b.rev2")
    assert contents(second.revision) == first != contents(third.path)


def test_a_folder_of_other_things_is_never_moved(project):
    project.write()
    with pytest.raises(reporter.InputError, match="not a bundle"):
        reporter.build(project.config, out=project.folder, formats=["json"], replace=True)
    assert project.config.exists()


@pytest.mark.parametrize("earlier", [False, True])
def test_a_full_disk_leaves_nothing_and_harms_nothing(project, monkeypatch, earlier):
    out = project.folder.parent / "out"
    before = contents(build(project.write()).path.parent) if earlier else {}
    written = []

    def fail_on_third(_):
        written.append(_)
        if len(written) == 3:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(staging.os, "fsync", fail_on_third)
    with pytest.raises(reporter.BuildError, match="No space"):
        build(project.write(prices=random_prices(seed=2)), replace=True)
    assert out.exists() == earlier
    assert contents(out) == before


def test_results_of_an_unknown_format_are_refused(project):
    with pytest.raises(reporter.InputError, match="known format"):
        reporter.load_results(project.put("results.json", '{"schema": 2}'))


def test_the_stored_inputs_are_those_that_were_computed_from(project):
    original = project.write().folder.joinpath("positions.csv").read_bytes()

    def saved_meanwhile(step):
        if step.startswith("VaR"):
            project.put("positions.csv", snapshot(USD=7))

    built = build(project, progress=saved_meanwhile)
    assert (built.path / "inputs/positions.csv").read_bytes() == original
    assert reporter.verify(built.path, recompute=True)
