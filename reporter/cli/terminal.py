"""Progress, faults and exit statuses. Users' text is never read as markup."""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import typer
from rich.console import Console

from reporter.errors import BuildError, InputError

DIFFERENCE, BAD_INPUT, FINDINGS, FAILURE = 1, 2, 3, 4
_STYLES = {
    "title": "bold",
    "heading": "bold",
    "good": "green",
    "warning": "yellow",
    "breach": "bold red",
}


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def print_lines(lines: Iterable[tuple[str, str]], *, stderr: bool = False) -> None:
    out = console(stderr=stderr)
    for tone, text in lines:
        out.print({"heading": "\n", "item": "  "}.get(tone, "") + text, style=_STYLES.get(tone))


def tolerate_any_encoding() -> None:
    """A bank's name must not crash a terminal that cannot show it. A file gets UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


@contextmanager
def failures_explained() -> Iterator[None]:
    errors = console(stderr=True)
    try:
        yield
    except InputError as error:
        count = len(error.faults)
        errors.print(
            f"{count:,} {'fault' if count == 1 else 'faults'}; nothing was written.",
            style="bold red",
        )
        errors.print(str(error))
        raise typer.Exit(BAD_INPUT) from None
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception as error:
        if os.environ.get("REPORTER_TRACEBACK"):
            errors.print_exception()
        if isinstance(error, BuildError | OSError):
            errors.print(str(error))
        else:
            errors.print(f"An internal error stopped the run: {type(error).__name__}: {error}")
            errors.print("Set REPORTER_TRACEBACK=1 to see where, and please report it.")
        raise typer.Exit(FAILURE) from None


@contextmanager
def progress_display(*, quiet: bool) -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal; one line a step in a log."""
    display = console(stderr=True)
    if quiet:
        yield lambda _: None
    elif not display.is_terminal:
        yield lambda step: display.print(f"{step} ...")
    else:
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (
            SpinnerColumn(),
            TextColumn("{task.description}", markup=False),
            TimeElapsedColumn(),
        )
        with Progress(*columns, console=display, transient=True) as progress:
            task = progress.add_task("Starting", total=None)
            yield lambda step: progress.update(task, description=step)
