"""What a build says when it is done: the verdict, and where the files are."""

from reporter.api import Bundle
from reporter.cli.terminal import console
from reporter.render.plain import summary_lines

_STYLES = {"breach": "bold red", "warning": "yellow", "good": "green", "title": "bold"}


def print_summary(bundle: Bundle) -> None:
    out = console()
    for tone, line in summary_lines(bundle.results):
        out.print(line, style=_STYLES.get(tone))
    out.print()
    if bundle.revision:
        out.print(f"The earlier bundle is kept at {bundle.revision}")
    out.print("The same bundle was already there:" if bundle.unchanged else "Written:")
    for path in bundle.documents:
        out.print(f"  {path}")
