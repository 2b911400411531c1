"""Small projects on disk, and the series that go into them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reporter
from reporter.portfolio.run import Run

ROOT = Path(__file__).parents[1]
DEMO = ROOT / "inputs" / "demo"
SHARED = ROOT.parent / "shared"
END = "2025-12-31"
QUICK = 'methods = ["normal", "historical"]'
FEW_SCENARIOS = "[var.monte_carlo]\nscenarios = 1000"


def shared(path):
    """Real data that may not be copied into the project."""
    if not (SHARED / path).exists():
        pytest.skip(f"needs the reference file ../shared/{path}")
    return SHARED / path


def prices_from(moves, start=1.0, end=END):
    """A price for each business day up to `end`, from each series' simple returns."""
    table = pd.DataFrame({name: np.append(0, values) for name, values in moves.items()})
    table.index = pd.bdate_range(end=end, periods=len(table), name="date")
    return start * (1 + table).cumprod()


def random_prices(days=520, names=("USD", "EUR"), seed=1, end=END):
    generator = np.random.default_rng(seed)
    common = generator.standard_t(5, days)
    moves = {name: 0.004 * (common + generator.standard_t(5, days)) for name in names}
    return prices_from(moves, 2.0, end)


def alternating(count, size=0.01):
    return size * (-1.0) ** np.arange(count)


def snapshot(day=END, size="amount", **sizes):
    """Names of three letters are currencies; the others are shares."""
    rows = [
        f"{day},{'fx' if len(name) == 3 else 'equity'},{name},{value}"
        for name, value in sizes.items()
    ]
    return "\n".join([f"date,type,instrument,{size}", *rows]) + "\n"


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.config = folder / "report.toml"

    def put(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(lineterminator="\n")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def write(
        self,
        *,
        top="",
        bank="",
        var=QUICK,
        more="",
        name="Test Bank",
        currency="AZN",
        options=None,
        **inputs,
    ):
        """An input is its content, a path, or `None`; `options` adds to its table."""
        inputs = {"positions": snapshot(USD=1e6, EUR=-4e5), "prices": random_prices()} | inputs
        lines = []
        for kind, content in inputs.items():
            if content is not None:
                path = (
                    content if isinstance(content, Path) else self.put(f"{kind}.csv", content).name
                )
                extra = (options or {}).get(kind)
                lines.append(f"{kind} = {{ path = '{path}'{', ' + extra if extra else ''} }}")
        self.put(
            "report.toml",
            f"{top}\n[bank]\nname = '{name}'\ncurrency = '{currency}'\n{bank}\n"
            f"[inputs]\n{chr(10).join(lines)}\n[var]\n{var}\n{more}\n",
        )
        return self

    def compute(self, **options):
        results = reporter.compute(self.config, **options)
        assert_nulls_explained(results.model_dump(mode="json"))
        return results

    def faults(self):
        with pytest.raises(reporter.InputError) as caught:
            self.compute()
        return caught.value.faults

    def fault(self):
        (fault,) = self.faults()
        return fault


def assert_nulls_explained(node):
    if isinstance(node, dict):
        nulls = {key for key, value in node.items() if value is None}
        assert nulls == set(node.get("reasons", {})), node.keys()
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        assert_nulls_explained(child)


def finding(results, code):
    return next((one for one in results.findings if one.code == code), None)


def note(results, code):
    return next((one for one in results.notes if one.code == code), None)


def run_of(moves, exposures, window, days=1):
    """The last `days` days of `moves` as a method sees them."""
    moves = np.asarray(moves, dtype=float).reshape(len(moves), -1)
    count, factors = moves.shape
    return Run(
        factors=[f"F{at}" for at in range(factors)],
        absolute=np.zeros(factors, dtype=bool),
        dates=pd.bdate_range(end=END, periods=count).to_numpy("datetime64[D]"),
        moves=moves,
        rows=np.arange(count - days, count),
        exposures=np.broadcast_to(np.asarray(exposures, dtype=float), (days, factors)),
        window=window,
    )
