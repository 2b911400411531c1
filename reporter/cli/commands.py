"""The commands and their options. Heavy imports wait until a command runs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from reporter.base.workers import collect_seldom
from reporter.cli import archive, terminal
from reporter.cli.options import (
    AsOf,
    Config,
    Formats,
    Jobs,
    Languages,
    Quiet,
    Replace,
    Reports,
    processes,
    split,
)

if TYPE_CHECKING:
    from reporter.api import Bundle

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"reporter {version('market-risk-reporter')}")
        raise typer.Exit


@app.callback()
def _reporter(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Market-risk reports from a bank's positions: VaR, backtests and Basel capital."""


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the project goes.")],
    example: Annotated[
        str, typer.Option(metavar="NAME", help="demo, sheets, sector or blank.")
    ] = "demo",
) -> None:
    """Start a project: a working example, or blank files to fill in."""
    from reporter.workflows.examples import copy_example

    with terminal.failures_explained():
        lines = [("item", str(path)) for path in copy_example(example, folder)]
        step = (
            "Fill these in, then run: reporter check"
            if example == "blank"
            else "Now run: reporter build"
        )
        terminal.print_lines([("title", "Written:"), *lines, ("", f'{step} "{folder}"')])


@app.command()
def serve(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="The project; it may be new.")
    ] = Path(),
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes a free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the URL.")] = False,
) -> None:
    """Do the month's work in a browser. The page is open to this machine alone."""
    with terminal.failures_explained():
        from reporter.app import server

        server.serve(folder, port, typer.echo, open_browser=not no_browser)


@app.command()
def check(config: Config, as_of: AsOf = None, formats: Formats = None) -> None:
    """Read and validate a project, and say what was understood. Nothing is written."""
    with terminal.failures_explained():
        from reporter import api
        from reporter.render import pdf
        from reporter.render.plain import terminal_lines

        readings = api.check(config, as_of=as_of.date() if as_of else None, formats=split(formats))
        lines = [
            line
            for one in readings
            for line in terminal_lines("check", r=one, brief=len(readings) > 1)
        ]
        if "pdf" in (split(formats) or ["pdf"]) and not pdf.has_pango():
            verdict = "No faults: the project can be built, but on this machine not as PDF."
            terminal.print_lines([*lines, ("heading", verdict), ("warning", pdf.NO_PANGO)])
        else:
            terminal.print_lines([*lines, ("heading", "No faults: the project can be built.")])


@app.command()
def read(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A file; for prices, also a folder or a glob.")
    ],
    kind: Annotated[
        str,
        typer.Option(
            metavar="KIND", help="prices, rates, positions, capital, pnl or banking_book."
        ),
    ] = "prices",
    series: Annotated[
        str | None, typer.Option(metavar="NAME", help="Names the file's only series.")
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1251.")] = None,
    date_format: Annotated[
        str | None, typer.Option(metavar="FORM", help="Such as DD/MM/YYYY.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="A point or a comma.")] = None,
    scale: Annotated[
        float | None, typer.Option(metavar="N", help="1000 if amounts are in thousands.")
    ] = None,
) -> None:
    """Print one input as clean CSV. What was assumed goes to standard error."""
    with terminal.failures_explained():
        from reporter.load.project.extracts import as_csv
        from reporter.load.project.one_input import read_one_input

        options = {
            "series": series,
            "sheet": sheet,
            "encoding": encoding,
            "date_format": date_format,
            "decimal": decimal,
            "scale": scale,
        }
        frame, notes = read_one_input(
            file, kind, {key: value for key, value in options.items() if value is not None}
        )
        typer.echo(as_csv(frame), nl=False)
        if notes:
            from reporter.render.plain import terminal_lines

            terminal.print_lines(terminal_lines("notes", notes=notes), stderr=True)


@app.command()
def build(
    config: Config,
    as_of: AsOf = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: outputs/<as-of date>.")
    ] = None,
    reports: Reports = None,
    formats: Formats = None,
    languages: Languages = None,
    previous: Annotated[
        Path | None,
        typer.Option(
            metavar="BUNDLE", help="Last month's, for the change and the trend; or `latest`."
        ),
    ] = None,
    replace: Replace = False,
    fail_on: Annotated[
        Literal["warning", "breach"] | None,
        typer.Option(case_sensitive=False, help="Exit with 3 on a finding as grave as this."),
    ] = None,
    sign: Annotated[
        Path | None,
        typer.Option(metavar="KEY", help="A PKCS#12 file; password in REPORTER_KEY_PASSWORD."),
    ] = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Compute every figure, and write the reports with their inputs as one bundle."""
    with terminal.failures_explained():
        with terminal.progress_display(quiet=quiet) as progress:
            from reporter import api

            bundle = api.build(
                config,
                as_of=as_of.date() if as_of else None,
                out=out,
                reports=split(reports),
                formats=split(formats),
                languages=split(languages),
                previous=previous,
                replace=replace,
                sign=sign,
                jobs=processes(jobs),
                progress=progress,
            )
        _report(bundle, quiet=quiet)
        if fail_on and (results := bundle.results).kind != "replication":
            codes = [
                one.code
                for one in results.findings
                if one.severity in (fail_on, "breach")
                and not (results.kind == "bank" and results.is_set_aside(one))
            ]
            if codes:
                text = f"--fail-on {fail_on} is met by: {', '.join(dict.fromkeys(codes))}"
                terminal.print_lines([("breach", text)], stderr=True)
                raise typer.Exit(terminal.FINDINGS)


for command in (archive.verify, archive.diff, archive.history, archive.render, archive.schema):
    app.command()(command)


@app.command()
def replicate(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: outputs/replication.")
    ] = None,
    formats: Formats = None,
    languages: Languages = None,
    replace: Replace = False,
    quiet: Quiet = False,
) -> None:
    """Recompute the five papers behind the methods, and report where their figures differ."""
    with terminal.failures_explained():
        with terminal.progress_display(quiet=quiet) as progress:
            from reporter import api

            bundle = api.replicate(
                out=out,
                formats=split(formats),
                languages=split(languages),
                replace=replace,
                progress=progress,
            )
        _report(bundle, quiet=quiet)


def _report(bundle: "Bundle", *, quiet: bool) -> None:
    from reporter.render.plain import terminal_lines

    terminal.print_lines([("warning", text) for text in bundle.warnings], stderr=True)
    if not quiet:
        lines = terminal_lines(bundle.results.kind, r=bundle.results)
        lines.append(("heading", "Already there:" if bundle.unchanged else "Written:"))
        lines += [("item", str(path)) for path in bundle.documents]
        if bundle.revision:
            lines.append(("", f"The earlier bundle is kept at {bundle.revision}"))
        terminal.print_lines(lines)


def main() -> None:
    terminal.tolerate_any_encoding()
    collect_seldom()
    # A glob is the product's to match: on Windows, Typer would turn it into many arguments.
    app(prog_name="reporter", windows_expand_args=False)
