"""`reporter init`: a project to edit."""

import shlex
import shutil
import sys
from pathlib import Path

from reporter.base.resources import EXAMPLES
from reporter.errors import Fault, InputError, suggest


def copy_example(name: str, folder: Path) -> list[Path]:
    """Never over a file that is there."""
    known = sorted(path.parent.name for path in EXAMPLES.glob("*/report.toml"))
    if name not in known:
        cause = "there is no such example."
        raise InputError(Fault("usage", cause, suggest(name, known), value=name))
    files = sorted(path for path in (EXAMPLES / name).rglob("*") if path.is_file())
    copies = {source: folder / source.relative_to(EXAMPLES / name) for source in files}
    folders = sorted({copy.parent for copy in copies.values()})
    in_the_way = [*filter(Path.is_file, folders), *filter(Path.exists, copies.values())]
    if in_the_way:
        cause, remedy = "this file is already there.", "Choose another folder."
        raise InputError(*(Fault("exists", cause, remedy, str(path)) for path in in_the_way))
    for path in folders:
        path.mkdir(parents=True, exist_ok=True)
    return [
        *(shutil.copyfile(source, copy) for source, copy in copies.items()),
        *add_launcher(folder),
    ]


def add_launcher(folder: Path, system: str = sys.platform) -> list[Path]:
    """A file to double-click, which opens the project in a browser. One that is there stays."""
    if system == "win32":
        # The code page is for a folder of Python whose name is not in ASCII.
        python = sys.executable.replace("%", "%%")
        lines = [
            "@echo off",
            "chcp 65001 >nul",
            f'"{python}" -P -m reporter serve "%~dp0." || pause',
        ]
        name, text = "Open in browser.cmd", "\r\n".join([*lines, ""])
    else:
        name = "Open in browser.command" if system == "darwin" else "open-in-browser.sh"
        python = shlex.quote(sys.executable)
        text = f'#!/bin/sh\nexec {python} -P -m reporter serve "$(dirname "$0")"\n'
    if (path := folder / name).exists():
        return []
    path.write_bytes(text.encode("utf-8", "surrogateescape"))
    path.chmod(0o755)
    return [path]
