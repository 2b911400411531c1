"""Where the files that ship with the product are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries these folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA = _PACKAGE / "config"  # rulebooks and scenarios
SCHEMA = _PACKAGE / "results" / "schema.json"
TEMPLATES = _ROOT / "templates"
EXAMPLES = _ROOT / ("examples" if _ROOT == _PACKAGE else "inputs")

DISTRIBUTION = "market-risk-reporter"
