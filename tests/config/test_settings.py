import datetime as dt

import pytest

from reporter.config.rulebook import BUILT_IN, rules_in_force
from reporter.config.settings import BankSettings
from reporter.load.files import Files
from reporter.load.project.rulebooks import read_rulebooks
from tests.projects import ROOT, finding


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"var": "confidance = 0.99"}, 'Did you mean "confidence"?'),
        ({"var": "confidence = 99"}, "0.99 for 99%"),
        ({"var": 'method = "histroical"'}, 'Did you mean "historical"?'),
        ({"var": 'methods = ["auto"]'}, "no such method"),
        ({"var": "window = true"}, "integer"),
        ({"var": "horizon = []"}, "at least one"),
        ({"var": "ewma = 0.94"}, "[var.ewma]"),
        ({"more": "[var.ewma]\ndecey = 0.9"}, 'Did you mean "decay"?'),
        ({"more": "[backtests]\ndays = 9"}, 'Did you mean "backtest"?'),
        ({"bank": "window = 100"}, "belongs under [var]"),
        ({"bank": "as_of = 2025-12-31"}, "top of the file"),
        ({"top": "as_of = 20251231"}, "2026-09-30"),
        ({"top": 'as_of = "31.12.2025"'}, "2026-09-30"),
        ({"currency": "manat"}, "three-letter"),
        ({"options": {"prices": 'qoute = "direct"'}}, 'Did you mean "quote"?'),
        ({"bank": 'rulebook = "C:\\Users\\x.toml"'}, "forward slashes"),
        ({"var": "window = 1,000"}, "numbers with a point"),
    ],
)
def test_a_bad_setting_gives_its_row_and_a_remedy(project, settings, remedy):
    fault = project.write(**settings).fault()
    assert remedy in fault.remedy
    assert fault.file == "report.toml"
    line = project.config.read_text().split("\n")[fault.row - 1]
    assert any(
        line and (line in str(text) or "manat" in line or "qoute" in line)
        for text in settings.values()
    )


def test_all_faults_of_the_settings_come_together(project):
    project.put("report.toml", '[bank]\nnane = "x"\n[var]\nwindow = 0\n')
    assert sorted(fault.code for fault in project.faults()) == [
        "bad_setting",
        *["missing_setting"] * 3,
        "unknown_setting",
    ]


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"bank": 'rulebook = "cbr"'}, "no_rulebook"),
        ({"bank": 'holidays = "XX"'}, "bad_setting"),
        ({"more": '[series.UDS]\nchanges = "absolute"'}, "unknown_series"),
    ],
)
def test_a_setting_that_names_nothing_known(project, settings, code):
    assert project.write(**settings).fault().code == code


def rules(name, day, systemic=False):
    chain = read_rulebooks(name, Files(ROOT), "report.toml")
    return rules_in_force(
        chain, dt.date.fromisoformat(day), BankSettings(name="x", currency="AZN", systemic=systemic)
    )


@pytest.mark.parametrize(
    ("name", "day", "systemic", "minimums"),
    [
        ("basel", "2026-09-30", True, (0.08, 0.06)),
        ("cbar", "2015-12-28", False, (0.12, 0.06)),
        ("cbar", "2015-12-29", False, (0.10, 0.05)),
        ("cbar", "2019-12-31", True, (0.10, 0.05)),
        ("cbar", "2020-01-01", True, (0.12, 0.06)),
    ],
)
def test_rules_follow_the_date(name, day, systemic, minimums):
    found = rules(name, day, systemic)
    assert (found.minimum_ratio, found.minimum_tier1_ratio) == minimums


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_rulebook_has_basels_plus_factors(name):
    assert rules(name, "2010-01-01").plus_factors == [0] * 5 + [0.4, 0.5, 0.65, 0.75, 0.85, 1]


def test_a_bank_can_override_a_rule(project):
    project.put(
        "own.toml",
        'name = "Own"\nextends = "cbar"\n[rules]\n'
        'minimum_ratio = { value = 0.13, source = "Letter", confirmed = false }',
    )
    results = project.write(bank='rulebook = "own.toml"').compute()
    assert (results.capital.minimum, results.capital.tier1_minimum) == (0.13, 0.05)
    assert finding(results, "unconfirmed_rule").subject == "minimum_ratio"


def test_rulebooks_in_a_circle(project):
    project.put("own.toml", 'name = "Own"\nextends = "own.toml"')
    assert project.write(bank='rulebook = "own.toml"').fault().code == "rulebook_circle"
