import json
import re

import jsonschema
import pytest

import reporter
from reporter.results.parsing import json_schema
from tests.evidence.bundles import TWO_BANKS, build, command, contents
from tests.projects import END, QUICK, random_prices, snapshot


def test_diff_names_inputs_settings_figures_and_findings_the_largest_first(project):
    capital = f"date,total_capital,rwa\n{END},1e6,9e6"
    first = build(project.write(capital=capital), "a")
    project.write(capital=capital, positions=snapshot(USD=9e6), var=QUICK + "\nwindow = 200")
    second = build(project, "b")
    assert command("diff", first.path, first.path / "results.json").exit_code == 0
    result = command("diff", first.path, second.path, "--all")
    assert result.exit_code == 1
    charges = [one.results.capital.standardised.fx for one in (first, second)]
    for line in (
        "inputs/positions.csv: ",
        "var.window: 250 -> 200",
        "capital.standardised.fx: {:,.2f} -> {:,.2f}".format(*charges),
        "capital_below_minimum: absent -> breach",
        "positions[EUR].amount: -400,000 -> absent",
    ):
        assert line in result.stdout
    assert "inputs/prices.csv" not in result.stdout
    changes = [
        float(one.replace(",", "")) for one in re.findall(r" \([+-]([\d,.]+)\)", result.stdout)
    ]
    assert len(changes) > 50
    assert changes == sorted(changes, reverse=True)


def test_render_gives_the_same_documents_from_the_results_alone(project, tmp_path):
    built = build(project.write(prices=random_prices(255)), formats=None, reports=["board"])
    alone = project.put("../alone/results.json", (built.path / "results.json").read_bytes())
    result = command("render", alone, "--out", tmp_path / "again", "--report", "board")
    assert result.exit_code == 0, result.output
    again = contents(tmp_path / "again")
    assert again.keys() == {"board-en.pdf", "board-en.html", "results.xlsx"}
    assert again.items() < contents(built.path).items()


def test_render_makes_a_sectors_banks_too_and_writes_over_nothing(project, tmp_path):
    built, out = build(project.write(positions=TWO_BANKS)), tmp_path / "again"
    options = ("--format", "html", "--report", "sector,audit")
    assert command("render", built.path, "--out", out, *options).exit_code == 0
    assert {"sector-en.html", "banks/alfa/audit-en.html"} < contents(out).keys()
    (out / "sector-en.html").write_text("mine")
    assert command("render", built.path, "--out", out, *options).exit_code == 2
    assert (out / "sector-en.html").read_text() == "mine"
    assert command("render", built.path, "--out", built.path / "more", *options).exit_code == 2
    assert reporter.verify(built.path)


def test_the_shipped_schema_is_current(golden):
    from reporter.base.resources import SCHEMA

    if golden.approving:
        SCHEMA.write_bytes((json.dumps(json_schema(), indent=1) + "\n").encode())
    assert json.loads(command("schema").stdout) == json_schema(), "run `make approve`"


def test_every_kind_of_results_fits_the_schema(demo, project, tmp_path):
    validator = jsonschema.Draft202012Validator(json.loads(command("schema").stdout))
    validator.check_schema(validator.schema)
    sector = build(project.write(positions=TWO_BANKS))
    for built in (demo, sector, reporter.replicate(out=tmp_path / "papers", formats=["json"])):
        results = json.loads((built.path / "results.json").read_bytes())
        validator.validate(results)
    with pytest.raises(jsonschema.ValidationError):
        validator.validate(results | {"schema": 2})


def test_diff_and_render_say_that_a_bundle_is_damaged(project, tmp_path):
    sound, damaged = (build(project.write(), name).path for name in "ab")
    (damaged / "inputs" / "positions.csv").write_text("altered")
    compared = command("diff", sound, damaged)
    rendered = command("render", damaged, "--out", tmp_path / "again", "--format", "xlsx")
    assert (compared.exit_code, rendered.exit_code) == (1, 0)
    assert all(
        "not as it was built (inputs/positions.csv)" in one.stderr for one in (compared, rendered)
    )
