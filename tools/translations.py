"""Brings the catalogues in templates/locales up to date with the English text.

Run: python -m tools.translations [LANGUAGE], which starts a catalogue if there is none. A new
message is left empty, and one whose English has changed is marked fuzzy; the tests refuse both.
"""

import datetime as dt
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from reporter.base.resources import DATA, DISTRIBUTION, TEMPLATES
from reporter.render.formatting import AS_DATA
from reporter.render.languages import LOCALES

_PACKAGE = DATA.parent
_JINJA = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}
# Names that the product ships as data: the files, and the keys that hold them.
_SHIPPED = {
    "config/scenarios.toml": {"name"},
    "config/rulebooks/*.toml": {"name", "source"},
    "load/market/publishers.toml": {"name"},
}


def english() -> Catalog:
    """Every message of the reports and the page. The terminal speaks English only."""
    catalog = Catalog(fuzzy=False)
    only_for_terminal = ("check.html", "notes.html", "replication.html")
    pages = (
        path
        for path in TEMPLATES.rglob("*.html")
        if path.parent.name != "terminal" or path.name not in only_for_terminal
    )
    sources = [("jinja2", path) for path in sorted(pages)]
    sources += [("python", path) for path in sorted((_PACKAGE / "render").rglob("*.py"))]
    for method, path in sources:
        found = extract_from_file(method, path, comment_tags=["Translators:"], options=_JINJA)
        for _, message, comments, context in found:
            catalog.add(message, locations=_place(path), auto_comments=comments, context=context)
    for pattern, keys in _SHIPPED.items():
        for path in sorted(_PACKAGE.glob(pattern)):
            for text in _texts(tomllib.loads(path.read_text("utf-8")), keys):
                if not text.isupper():  # such as the numbers of paragraphs
                    catalog.add(text, locations=_place(path), context=AS_DATA).flags.clear()
    return catalog


def update(language: str, wanted: Catalog) -> None:
    path = LOCALES / f"{language}.po"
    catalog = Catalog(
        locale=language,
        header_comment="# Say here who or what translated this, and who has read it.",
        project=DISTRIBUTION,
        **dict.fromkeys(("version", "msgid_bugs_address", "last_translator", "language_team"), "-"),
        revision_date=dt.datetime.now(dt.UTC),
        fuzzy=False,
    )
    if path.exists():
        with path.open("rb") as stream:
            catalog = read_po(stream)
    catalog.update(wanted, update_creation_date=False)
    with path.open("wb") as stream:
        write_po(stream, catalog, width=0, ignore_obsolete=True, include_lineno=False)
    todo = sum(
        1 for one in catalog if one.id and (one.fuzzy or not one.string or "" in _forms(one.string))
    )
    print(f"{path.name}: {todo} of {len(catalog)} messages to translate")


def _forms(string: Any) -> list[str]:
    return [string] if isinstance(string, str) else list(string)


def _place(path: Path) -> list[tuple[str, int]]:
    return [(path.relative_to(_PACKAGE.parent).as_posix(), 0)]


def _texts(node: Any, keys: set[str]) -> Iterator[str]:
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from _texts(value, keys)
        elif key in keys:
            yield value


if __name__ == "__main__":
    messages = english()
    for code in sys.argv[1:] or sorted(path.stem for path in LOCALES.glob("*.po")):
        update(code, messages)
