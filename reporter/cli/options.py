"""The arguments and options that several commands have."""

import datetime as dt
import os
from pathlib import Path
from typing import Annotated

import typer

Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="report.toml, or its folder.")]
AsOf = Annotated[
    dt.datetime | None,
    typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The report's date, as 2026-09-30."),
]

Formats = Annotated[
    list[str] | None,
    typer.Option("--format", metavar="LIST", help="Of pdf,html,xlsx,json. Default: all."),
]
Replace = Annotated[
    bool, typer.Option("--replace", help="Move a different bundle aside as a revision.")
]
Quiet = Annotated[bool, typer.Option("--quiet", help="Print nothing but faults.")]
Reports = Annotated[
    list[str] | None,
    typer.Option(
        "--report",
        metavar="LIST",
        help="Of supervisory,board,audit,sector,returns. Default: all that are due.",
    ),
]
Languages = Annotated[
    list[str] | None, typer.Option("--lang", metavar="LIST", help="Of en,az,uk. Default: en.")
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Processes at once. Default: every core.")
]


def processes(jobs: int | None) -> int:
    # A container may be allowed fewer cores than the machine has.
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return jobs or allowed or 1


def split(values: list[str] | None) -> list[str] | None:
    """An option may be repeated, or hold a list with commas."""
    return (
        [part.strip().lower() for value in values for part in value.split(",")] if values else None
    )
