"""Tells a file's format by its content, never by its name."""

from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError
from reporter.load.files import File
from reporter.load.grids import archive, delimited, records
from reporter.load.grids.grid import Grid
from reporter.load.grids.text import decode

_ZIP = b"PK\x03\x04"
_XLS = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def read_grids(file: File, spec: InputFile, *, packed: bool = False) -> list[list[Grid]]:
    """For each file, be it alone or in a ZIP, its sheets. Text has just one."""
    parts = archive.unpack(file) if file.data.startswith(_ZIP) else {}
    if file.data.startswith(_XLS) or _WORKBOOK_PARTS & parts.keys():
        from reporter.load.grids import workbook

        return [workbook.read(file, spec.sheet, parts)]
    if not parts:
        return [[_from_text(decode(file, spec.encoding), file.name)]]
    if packed:
        cause = "an archive inside an archive is not read."
        raise InputError(Fault("too_large", cause, "Unpack it first.", file.name))
    members = (
        File(f"{file.name}/{name}", data)
        for name, data in sorted(parts.items())
        if not name.startswith("__MACOSX/")
    )
    return [sheets for member in members for sheets in read_grids(member, spec, packed=True)]


def _from_text(text: str, name: str) -> Grid:
    start = text[:1000].lstrip()
    if start.startswith("<") and not start.upper().startswith(("<TICKER>", "<DATE>")):
        return records.read_xml(text, name)
    if start.startswith("{") or (start.startswith("[") and start[1:].lstrip()[:1] in "{[]"):
        return records.read_json(text, name)
    return delimited.read(text, name)
