"""A bundle as format 1 wrote it, of two fictional banks. Never make it again, and never edit it."""

import json
from pathlib import Path

import pytest

import reporter
from tests.documents import assert_well_made, html_text
from tests.evidence.bundles import command

BUNDLE = Path(__file__).with_name("format-1")
ALFA = BUNDLE / "banks" / "alfa"


def holds(now, then):
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize(
    "bundle", [BUNDLE, ALFA, BUNDLE / "banks" / "beta"], ids=lambda one: one.name
)
def test_it_verifies_and_opens_whole(bundle):
    assert reporter.verify(bundle).problems == []
    stored = json.loads((bundle / "results.json").read_bytes())
    assert holds(json.loads(reporter.load_results(bundle).to_json()), stored)


def test_it_renders_with_its_own_templates(tmp_path):
    options = "--format", "html,xlsx", "--jobs", 1, "--templates", BUNDLE / "inputs" / "templates"
    result = command("render", BUNDLE, "--out", tmp_path, *options)
    assert (result.exit_code, "not the bundle's" in result.stderr) == (0, False)
    pages = [path.read_text("utf-8") for path in tmp_path.rglob("*.html")]
    assert len(pages) == 6
    for page in pages:
        assert_well_made(page)
        assert "Stored with" in html_text(page)


def test_its_settings_and_rulebook_still_build_and_it_serves_as_the_previous_report():
    then, inputs = reporter.load_results(ALFA), ALFA / "inputs"
    now = reporter.compute(inputs, as_of=then.as_of.replace(2026, 1, 2), previous=ALFA)
    assert (now.capital.minimum, now.change.basis) == (then.capital.minimum, "previous")
    assert now.change.var.before == then.risk().var
    assert reporter.verify(BUNDLE, recompute=True).problems == []
