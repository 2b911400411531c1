"""The bank's own words that its reports may print, each with the place that it comes from."""

import re
from collections.abc import Iterator, Mapping

from reporter.load.project.bank import Project
from reporter.load.project.sources import settings_text

_NAME_COLUMNS = ("desk", "instrument", "market")


def own_texts(project: Project) -> Iterator[tuple[str, int | None, str]]:
    """A file, the row in it if that is known, and a text."""
    inputs, settings = project.inputs, project.originals.settings
    lines = settings_text(settings).split("\n")
    for text in _texts_in(inputs.settings.model_dump(mode="json")):
        rows = (row for row, line in enumerate(lines, 1) if text in line)
        yield settings.name, next(rows, None), text
    rules = [inputs.bank.rulebook_name, *(rule.source for rule in inputs.rules.applied)]
    yield from ((inputs.settings.bank.rulebook, None, text) for text in rules)
    yield from ((name, None, name) for name in project.originals.files)
    for source in inputs.sources:
        yield from ((source.path, None, text) for text in _texts_in([source.sheet, source.columns]))
    if positions := inputs.positions:
        for column in _NAME_COLUMNS:
            first = positions.latest.rows.drop_duplicates(column)[["row", column]].to_numpy()
            yield from ((positions.file, row, text) for row, text in first)
    for note in inputs.notes:
        yield from ((note.file or settings.name, None, text) for text in _texts_in(note.details))
    for name, template in project.house.templates.items():
        yield name, None, re.sub(r"(?s)\{#.*?#\}|<!--.*?-->", "", template)


def _texts_in(node: object) -> Iterator[str]:
    """Line by line, keys among them."""
    if isinstance(node, str):
        yield from node.split("\n")
    elif isinstance(node, Mapping | list):
        for part in [*node, *node.values()] if isinstance(node, Mapping) else node:
            yield from _texts_in(part)
