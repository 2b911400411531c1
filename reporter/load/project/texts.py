"""The bank's own words that its reports may print, each with the file that it comes from."""

import re
from collections.abc import Iterator

from reporter.load.project.bank import Project
from reporter.results.paths import figures

_NAME_COLUMNS = ("desk", "instrument", "market")


def own_texts(project: Project) -> Iterator[tuple[str, str]]:
    """Pairs of a file and a text."""
    settings_file = project.originals.settings_name
    records = {
        settings_file: project.settings.model_dump(mode="json"),
        project.settings.bank.rulebook: {"rules": project.rules.applied, "bank": project.bank},
    }
    for file, record in records.items():
        for path, figure in figures(record):
            yield file, str(figure.value) if path.isascii() else f"{path} = {figure.value}"
    for name in project.originals.files:
        yield name, name
    for source in project.sources:
        yield from ((source.path, text) for text in (source.sheet or "", *source.columns.values()))
    for note in project.notes:
        yield from ((note.file or settings_file, str(value)) for value in note.details.values())
    if (rows := project.tables.get("positions")) is not None:
        latest = rows[rows["date"] == rows["date"].max()]
        for column in _NAME_COLUMNS:
            yield from ((project.file_of("positions"), text) for text in latest[column].unique())
    for name, template in project.house.templates.items():
        yield name, re.sub(r"(?s)\{#.*?#\}|<!--.*?-->", "", template)
