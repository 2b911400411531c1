"""What templates are given, and the sandbox that a bank's own run in."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import metadata
from types import CodeType
from typing import Any, cast

from jinja2 import ChoiceLoader, DictLoader, Environment, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.sandbox import SandboxedEnvironment
from pydantic import BaseModel

from reporter.base.resources import DISTRIBUTION, TEMPLATES
from reporter.render import views
from reporter.render.embed import font_url
from reporter.render.formatting import Formats
from reporter.render.formulas import typeset
from reporter.results import Results
from reporter.results.paths import by_table

_FORMATS = (
    *("number", "signed", "precise", "plain", "scientific", "p_value", "money", "unit"),
    *("percent", "level", "signed_level", "ratio", "percent_unit"),
    *("date", "short_date", "listing", "translated"),
)
_FILTERS: dict[str, Callable[..., Any]] = {
    "where": views.where,
    "find": views.find,
    "named": views.named,
    "within_words": views.within_words,
    "strongest_pair": views.strongest_pair,
    "apply": lambda value, macro: macro(value),
}
# Some of these read files.
_OF_PYDANTIC = frozenset(dir(BaseModel))


class _Sandbox(SandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if attr in _OF_PYDANTIC and isinstance(obj, BaseModel):
            return False
        return super().is_safe_attribute(obj, attr, value)


class _InMemory(BytecodeCache):
    """Each pass has an environment of its own; this compiles a template once for them all."""

    def __init__(self) -> None:
        self._code: dict[str, tuple[str, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        checksum, code = self._code.get(bucket.key, ("", None))
        bucket.code = code if checksum == bucket.checksum else None

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.checksum, bucket.code


_COMPILED = {Environment: _InMemory(), _Sandbox: _InMemory()}


def environment(
    formats: Formats, context: Mapping[str, object], more: Mapping[str, str] | None = None
) -> Environment:
    """`more` has further templates. The context is global, so that imported macros see it too."""
    # The sandbox takes a third of the time, and is for the templates of others.
    kind = _Sandbox if more else Environment
    made = kind(
        loader=ChoiceLoader([DictLoader(more or {}), FileSystemLoader(TEMPLATES)]),
        bytecode_cache=_COMPILED[kind],
        autoescape=True,
        optimized=False,  # Folding constants takes longer than it saves in two passes.
        undefined=StrictUndefined,
        extensions=["jinja2.ext.i18n"],
    )
    made.policies["ext.i18n.trimmed"] = True
    made.install_gettext_translations(formats.translations, newstyle=True)  # type: ignore[attr-defined]
    functions: dict[str, Callable[..., Any]] = {name: getattr(formats, name) for name in _FORMATS}
    made.filters |= functions | _FILTERS
    made.tests["starts"] = str.startswith
    made.globals |= functions | {
        **context,
        "view": views.View(cast("Results", context.get("r"))),
        "language": formats.locale.language,
        "version": _version(),
        "font_url": font_url,
        "typeset": lambda latex: typeset(latex.replace("VaR", formats.translations.gettext("VaR"))),
        "by_table": by_table,
        "name_class": _name_class,
    }
    return made


@cache
def _version() -> str:
    return metadata.version(DISTRIBUTION)


def _name_class(name: object, letters: int = 15) -> str:
    """Letting every name break at any letter would add a fifth to the time of the layout."""
    return "name long" if max(map(len, str(name).split(" "))) >= letters else "name"
