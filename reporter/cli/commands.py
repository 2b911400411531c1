"""The commands and their options. Heavy imports wait until a command runs."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from reporter.cli import terminal

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="report.toml, or its folder.")]
AsOf = Annotated[
    dt.datetime | None,
    typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The report's date, as 2026-09-30."),
]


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
def build(
    config: Config,
    as_of: AsOf = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: outputs/<as-of date>.")
    ] = None,
    reports: Annotated[
        list[str] | None,
        typer.Option("--report", metavar="LIST", help="Default: all that the inputs allow."),
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="LIST", help="Of pdf,html,json. Default: all."),
    ] = None,
    languages: Annotated[
        list[str] | None, typer.Option("--lang", metavar="LIST", help="Default: en.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Move a different bundle aside as a revision.")
    ] = False,
    quiet: Annotated[bool, typer.Option("--quiet", help="Print nothing but faults.")] = False,
) -> None:
    """Compute every figure, and write the reports with their inputs as one bundle."""
    with terminal.failures_explained():
        with terminal.progress_display(quiet=quiet) as progress:
            from reporter import api
            from reporter.cli.summary import print_summary

            bundle = api.build(
                config,
                as_of=as_of.date() if as_of else None,
                out=out,
                reports=_split(reports),
                formats=_split(formats),
                languages=_split(languages),
                replace=replace,
                progress=progress,
            )
        for warning in bundle.warnings:
            terminal.console(stderr=True).print(warning, style="yellow")
        if not quiet:
            print_summary(bundle)


def _split(values: list[str] | None) -> list[str] | None:
    """An option may be repeated, or hold a list with commas."""
    return (
        [part.strip().lower() for value in values for part in value.split(",")] if values else None
    )


def main() -> None:
    terminal.tolerate_any_encoding()
    app(prog_name="reporter")
