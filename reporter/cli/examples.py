"""`reporter init`: a project to edit."""

import shutil
from pathlib import Path

from reporter.base.resources import EXAMPLES
from reporter.errors import Fault, InputError, suggest


def copy_example(name: str, folder: Path) -> list[Path]:
    """Never over a file that is there."""
    known = sorted(path.parent.name for path in EXAMPLES.glob("*/report.toml"))
    if name not in known:
        cause = "there is no such example."
        raise InputError(Fault("usage", cause, suggest(name, known), value=name))
    copies = {source: folder / source.name for source in sorted((EXAMPLES / name).iterdir())}
    in_the_way = (
        [folder] if folder.is_file() else [path for path in copies.values() if path.exists()]
    )
    if in_the_way:
        cause, remedy = "this file is already there.", "Choose another folder."
        raise InputError(*(Fault("exists", cause, remedy, str(path)) for path in in_the_way))
    folder.mkdir(parents=True, exist_ok=True)
    return [shutil.copyfile(source, copy) for source, copy in copies.items()]
