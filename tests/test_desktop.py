"""What a bank's desktop does differently. `.ci/run` also runs the commands under Wine."""

import json
from pathlib import Path

import pytest

import reporter
from reporter.base import workers
from reporter.cli import commands
from tests.evidence.bundles import build, command, forge
from tests.programs import in_a_process
from tests.projects import random_prices

CLUTTER = ["Thumbs.db", "inputs/desktop.ini", "~$results.xlsx", ".DS_Store", ".~lock.results.xlsx#"]


def test_the_last_digits_of_another_machine_pass_in_every_number(project):
    def nudged(node):
        if isinstance(node, dict):
            keys = ("confidence", "evidence", "parameters", "details", "shock")
            return {key: value if key in keys else nudged(value) for key, value in node.items()}
        if isinstance(node, list):
            return list(map(nudged, node))
        return node * (1 + 1e-12) if isinstance(node, float) else node

    bundle = build(project.write()).path
    results = nudged(json.loads((bundle / "results.json").read_bytes()))
    forge(bundle, {"results.json": json.dumps(results).encode()})
    assert reporter.verify(bundle, recompute=True).differences == {}


def test_what_a_desktop_leaves_in_a_bundle_is_named_and_passes(project):
    bundle = build(project.write()).path
    for name in CLUTTER:
        (bundle / name).write_bytes(b"\0")
    result = command("verify", bundle)
    assert (result.exit_code, [name for name in CLUTTER if name not in result.stdout]) == (0, [])
    assert build(project).unchanged
    (bundle / "Thumbs.db.pdf").write_bytes(b"\0")
    assert not reporter.verify(bundle)


def test_nor_is_it_read_as_an_input(project):
    project.put("rates/all.csv", random_prices())
    for name in ("Thumbs.db", "Desktop.ini", "~$all.xlsx"):
        project.put(f"rates/{name}", b"\0\1")
    assert project.write(prices=Path("rates")).compute().sources[1].files == 1


@pytest.mark.parametrize("path", [r"data\rates.csv", r"data\new\*.csv", r"data\t.csv"])
def test_a_backslash_in_double_quotes_gets_its_hint(project, path):
    text = project.write().config.read_text().replace("'prices.csv'", f'"{path}"')
    project.put("report.toml", text)
    assert "forward slashes" in project.fault().remedy


def test_redirected_output_is_utf8_whatever_the_code_page(project):
    project.write(name="Bank Əsas − 1")
    done = in_a_process("check", project.config, LC_ALL="C", PYTHONUTF8="0")
    assert "Bank Əsas − 1" in done.stdout.decode()


def test_a_glob_reaches_the_command_as_it_was_typed(monkeypatch):
    given = {}
    monkeypatch.setattr(commands, "app", lambda **options: given.update(options))
    monkeypatch.setattr(commands, "collect_seldom", lambda: None)
    monkeypatch.setattr(commands.terminal, "tolerate_any_encoding", lambda: None)
    commands.main()
    assert given["windows_expand_args"] is False


def test_no_more_processes_are_started_than_windows_allows(monkeypatch):
    class Pool:
        def __init__(self, count, *_):
            started.append(count)

        def submit(self, _):
            pass

    started = []
    monkeypatch.setattr(workers, "ProcessPoolExecutor", Pool)
    workers.Workers(128)
    assert started == [61]


def test_replace_says_at_once_that_a_report_is_open(project, monkeypatch):
    def as_on_windows(path, target):
        if path.name == "results.json":
            raise PermissionError(13, "The file is being used by another process")

    bundle = build(project.write()).path
    monkeypatch.setattr(Path, "rename", as_on_windows)
    result = command("build", project.config, "--out", bundle, "--replace", "--format", "json")
    assert (result.exit_code, "results.json: another program" in result.stderr) == (2, True)
    assert "Diagnostics" not in result.stderr
