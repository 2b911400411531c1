"""Makes reporter/render/returns/corep.json from an extract of the EBA's data point model.

Run: python tools/make_corep_layout.py FOLDER, which has templates.csv, axes.csv, cells.csv and
filing_indicators.csv.
"""

import json
import sys
from pathlib import Path
from typing import Any

import pandas as pd

TARGET = Path(__file__).parents[1] / "reporter/render/returns/corep.json"
CREDIT = (
    "The layout and the data points are the European Banking Authority's: reporting framework 4.2."
)


def main(folder: Path) -> None:
    templates, axes, cells, indicators = (
        pd.read_csv(folder / f"{name}.csv", dtype=str, keep_default_na=False)
        for name in ("templates", "axes", "cells", "filing_indicators")
    )
    first = templates.iloc[0]
    layout: dict[str, Any] = {
        "credit": CREDIT,
        "entry_point": first["entry_point"],
        "module_version": first["module_version"],
        "first": first["from_date"],
        "last": first["to_date"],
        "indicators": " ".join(indicators["filing_indicator"]),
        "templates": {},
    }
    for one in templates[templates["template"] != "C_02.00.b"].to_dict("records"):
        own, points = (
            axes[axes["template"] == one["template"]],
            cells[cells["template"] == one["template"]],
        )
        layout["templates"][one["filing_indicator"]] = {
            "title": one["name"],
            "file": one["csv_file"],
            **{
                f"{axis}s": {
                    row["code"]: f"{row['parent']}|{row['label']}"
                    for row in rows.to_dict("records")
                }
                for axis, rows in own.groupby("axis")
            },
            "points": {
                f"{sheet}|{row}": " ".join(part["column"] + ":" + part["datapoint"])
                for (sheet, row), part in points.groupby(["sheet", "row"])
            },
        }
    TARGET.write_text(json.dumps(layout, indent=0, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
