"""Fills the templates. Users' text is escaped everywhere, and is never run as a template."""

import io
import re
from collections.abc import Callable, Collection, Mapping
from functools import cache
from gettext import NullTranslations
from importlib import metadata
from typing import Any

from babel import Locale
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import Translations
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.sandbox import SandboxedEnvironment

from reporter.render.embed import FONTS, font_url
from reporter.render.formatting import Formats
from reporter.render.formulas import typeset
from reporter.render.outline import Outline
from reporter.resources import TEMPLATES
from reporter.results.evidence import Document
from reporter.results.paths import by_table

LOCALES = TEMPLATES / "locales"
SOURCE_LANGUAGE = "en"
_FORMATS = (
    "number",
    "signed",
    "signed_level",
    "translated",
    "precise",
    "plain",
    "percent",
    "level",
    "ratio",
    "p_value",
    "money",
    "unit",
    "percent_unit",
    "scientific",
    "date",
    "short_date",
    "listing",
)


class _InMemory(BytecodeCache):
    """Each pass has an environment of its own; this compiles a template once for them all."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self._code.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


_COMPILED = _InMemory()


def languages() -> list[str]:
    return [SOURCE_LANGUAGE, *sorted(path.stem for path in LOCALES.glob("*.po"))]


def _currency_of(results: object) -> str:
    """The replication has none: each of its figures names its own unit."""
    bank = getattr(results, "bank", None)
    return bank.currency if bank else ""


def prepare(report: str) -> None:
    """Compiles the templates that a report is likely to need."""
    environment = _environment(_formats("", SOURCE_LANGUAGE), SOURCE_LANGUAGE, {})
    for name in environment.list_templates(["html"]):
        if name.startswith((f"{report}/", "words/", "common/")) or "/" not in name:
            environment.get_template(name)
    typeset("x")
    for face in FONTS.glob("*.ttf"):
        font_url(face.stem)


def render_pages(
    template: str, results: Document, language: str, media: Collection[str]
) -> dict[str, str]:
    """The page for each medium, "html" or "pdf". They differ only in their charts' letters."""
    formats = _formats(_currency_of(results), language)
    charts: list[tuple[str, tuple[Any, ...]]] = []

    def render(outline: Outline) -> str:
        charts.clear()
        context = {"r": results, "outline": outline, "chart": chart}
        return _environment(formats, language, context).get_template(template).render()

    def chart(name: str, *arguments: Any) -> str:
        charts.append((name, arguments))
        return f"chart:{len(charts) - 1}"

    # Twice: the first pass only finds the numbers of what the text refers to.
    render(draft := Outline())
    # Template tags leave their indentation and line breaks behind.
    lines = render(Outline(draft)).split("\n")
    page = "\n".join(filter(None, (line.strip(" ") for line in lines))) + "\n"
    urls = [_drawn(formats, name, arguments, media) for name, arguments in charts]

    def with_charts(medium: str) -> str:
        return re.sub(
            r'<img src="chart:(\d+)"', lambda at: f'<img src="{urls[int(at[1])][medium]}"', page
        )

    return {medium: with_charts(medium) for medium in media}


def render_fragment(template: str, context: Mapping[str, object]) -> str:
    """A template without charts or numbered parts, in English."""
    formats = _formats(_currency_of(context.get("r")), SOURCE_LANGUAGE)
    return _environment(formats, SOURCE_LANGUAGE, context).get_template(template).render()


def _formats(currency: str, language: str) -> Formats:
    locale = Locale.parse("en_GB" if language == SOURCE_LANGUAGE else language)
    return Formats(locale, translations(language), currency)


@cache
def translations(language: str) -> NullTranslations:
    if language == SOURCE_LANGUAGE:
        return NullTranslations()
    compiled = io.BytesIO()
    with (LOCALES / f"{language}.po").open("rb") as stream:
        write_mo(compiled, read_po(stream))
    return Translations(io.BytesIO(compiled.getvalue()))


def _environment(formats: Formats, language: str, context: Mapping[str, object]) -> Environment:
    """The context is global, so that imported macros see it too."""
    environment = SandboxedEnvironment(
        loader=FileSystemLoader(TEMPLATES),
        bytecode_cache=_COMPILED,
        autoescape=True,
        undefined=StrictUndefined,
        extensions=["jinja2.ext.i18n"],
    )
    environment.policies["ext.i18n.trimmed"] = True
    environment.install_gettext_translations(formats.translations, newstyle=True)  # type: ignore[attr-defined]
    functions: dict[str, Callable[..., Any]] = {name: getattr(formats, name) for name in _FORMATS}
    environment.filters |= functions | {"apply": lambda value, macro: macro(value)}
    environment.globals |= functions | {
        **context,
        "language": language,
        "version": metadata.version("market-risk-reporter"),
        "font_url": font_url,
        "typeset": typeset,
        "by_table": by_table,
        "name_class": _name_class,
    }
    return environment


def _name_class(name: object, letters: int = 15) -> str:
    """Letting every name break at any letter would add a fifth to the time of the layout."""
    return "name long" if max(map(len, str(name).split(" "))) >= letters else "name"


def _drawn(
    formats: Formats, name: str, arguments: tuple[Any, ...], media: Collection[str]
) -> dict[str, str]:
    from reporter.render import canvas, charts

    with canvas.house_style():
        figure = charts.CHARTS[name](formats, *arguments)
        return {medium: canvas.to_url(figure, medium) for medium in media}
