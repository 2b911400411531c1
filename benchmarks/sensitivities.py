"""A simulated book of sensitivities, of every risk and measure."""

from pathlib import Path

import numpy as np
import pandas as pd

from reporter.inputs.sensitivities import EXPIRIES, NUMBERED, SENIORITIES, TENORS

_SETTINGS = """\
[bank]
name = "Simulated Bank"
currency = "USD"
[inputs]
sensitivities = { path = "sensitivities.csv", simulated = true }
[capital]
approach = "frtb"
"""


def write(folder: Path, count: int) -> Path:
    """Ten rows for each name, and nearly all of them risk factors of their own."""
    random, names = np.random.default_rng(5), np.arange(count // 10)
    labels = np.char.add("Name ", names.astype(str))

    def any_of(options: object) -> np.ndarray:
        return random.choice(np.array(options), len(names))

    def of(risk: str, measure: str, **terms: object) -> pd.DataFrame:
        bucket = names % NUMBERED[risk] + 1 if risk in NUMBERED else ""
        return pd.DataFrame(
            {"risk": risk, "measure": measure, "name": labels, "bucket": bucket} | terms
        )

    codes = any_of(["EUR", "GBP", "JPY", "PLN", "TRY"])
    rows = pd.concat(
        [
            of(
                "rates",
                "delta",
                name=codes,
                tenor=any_of(TENORS["rates"]),
                detail=any_of(["OIS", "3M"]),
            ),
            *(of("credit", "delta", tenor=any_of(EXPIRIES), detail=one) for one in ("bond", "cds")),
            of("credit", "vega", tenor=any_of(EXPIRIES)),
            of("equity", "delta", detail="spot"),
            *(of("equity", measure) for measure in ("curvature_up", "curvature_down")),
            of("equity", "vega", tenor=any_of(EXPIRIES)),
            of("commodity", "delta", tenor=any_of(TENORS["commodity"]), detail=any_of(["A", "B"])),
            of(
                "default",
                "jump",
                bucket="corporate",
                detail=any_of(SENIORITIES),
                rating=any_of(["A", "BBB", "BB"]),
                maturity=any_of(["2027-03-15", "2031-06-30"]),
            ),
        ]
    )
    rows = rows.assign(date="2026-09-30", amount=random.normal(0, 1e5, len(rows)).round(2))
    folder.mkdir(parents=True, exist_ok=True)
    rows.to_csv(folder / "sensitivities.csv", index=False)
    (folder / "report.toml").write_text(_SETTINGS, encoding="utf-8")
    return folder
