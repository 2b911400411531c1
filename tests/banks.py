"""Four fictional banks, on the demo's exchange rates, whose board packs are golden files."""

import pandas as pd

from tests.projects import DEMO, QUICK

DAY = "2026-09-30"
# A copy, since the checkout's path would enter the settings, and so the fingerprint.
ECB = {"prices": (DEMO / "ecb_rates.csv").read_bytes(), "currency": "EUR"}
QUOTED = {"prices": 'base = "EUR", quote = "indirect", source = "European Central Bank"'}


def _positions(*snapshots):
    rows = [
        f"{day},{desk},fx,{code},{amount}"
        for day, held in snapshots
        for (desk, code), amount in held.items()
    ]
    return "\n".join(["date,desk,type,instrument,amount", *rows])


def _capital(total, rwa):
    return f"date,total_capital,tier1,rwa,rwa_fx\n2026-06-30,{total},{0.85 * total},{rwa},0"


_BOOK = {("Majors", "USD"): 9e6, ("Majors", "JPY"): -6e8, ("Regional", "GBP"): 3e6}
_LIMIT = '[[limits]]\nmeasure = "{}"\nlimit = {}\n'

BANKS = {
    "healthy": {
        "positions": _positions(("2025-06-30", _BOOK), (DAY, _BOOK | {("Majors", "USD"): 7e6})),
        "capital": _capital(9e7, 5e8),
        "more": _LIMIT.format("var", 9e5) + _LIMIT.format("position", 4e7),
    },
    "breach": {
        "positions": _positions(
            ("2025-06-30", _BOOK),
            ("2026-09-15", _BOOK | {("Majors", "USD"): 6e7}),
            (DAY, _BOOK | {("Majors", "USD"): 5.5e7}),
        ),
        "capital": _capital(4.2e7, 5e8),
        "more": _LIMIT.format("var", 9e5)
        + '[board]\ncommentary = """The dollar position is being cut.\n\nA plan follows."""',
    },
    "red": {
        "positions": _positions(("2025-06-30", _BOOK), (DAY, _BOOK)),
        "capital": _capital(4.5e7, 5e8),
        "pnl": pd.DataFrame(
            {"actual": [-2e5 if day % 20 == 7 else 1e4 for day in range(270)]},
            pd.read_csv(DEMO / "ecb_rates.csv", index_col=0)
            .index.sort_values()[-270:]
            .rename("date"),
        ),
        "more": '[capital]\napproach = "internal_model"',
    },
    "single": {"positions": f"date,type,instrument,amount\n{DAY},fx,USD,-2500000"},
}


def write_bank(project, kind):
    given = {"name": f"{kind.title()} Test Bank", "bank": "fictional = true", "var": QUICK}
    return project.write(**given, **ECB, options=QUOTED, **BANKS[kind])
