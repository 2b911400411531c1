import openpyxl
import pytest

from tests.evidence.bundles import build
from tests.filers import CURRENCIES, DEALS, GOODS, SECURITIES, filer


def cells_of(path):
    def shown(value):
        return f"{value:.6g}" if isinstance(value, float) else str(value)

    lines = []
    for sheet in openpyxl.load_workbook(path):
        rows = sheet.iter_rows(values_only=True)
        lines += [
            f"=== {sheet.title}",
            *(
                " | ".join(shown(one) if one is not None else "" for one in row).rstrip(" |")
                for row in rows
            ),
        ]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("name", "rows", "more"),
    [
        ("standardised", [*CURRENCIES, *SECURITIES, *GOODS, *DEALS], ""),
        ("model", [*CURRENCIES, *SECURITIES[:2]], '[capital]\napproach = "internal_model"'),
    ],
)
def test_coreps_workbook(project, golden, name, rows, more):
    bundle = build(filer(project, *rows, more=more))
    golden.text(f"corep-{name}.txt", cells_of(bundle.path / "returns/corep.xlsx"))


@pytest.mark.parametrize("language", ["en", "az", "uk"])
def test_the_open_position_return(project, golden, language):
    rows = [
        row | {"date": day}
        for day in ("2026-09-15", "2026-09-30")
        for row in (*CURRENCIES, DEALS[0])
    ]
    filer(project, *rows, bank='rulebook = "cbar"\nfx_rows_include = ["securities"]')
    bundle = build(project, reports=["returns"], languages=[language])
    golden.text(
        f"open-position-{language}.txt",
        cells_of(bundle.path / f"returns/open-position-{language}.xlsx"),
    )
