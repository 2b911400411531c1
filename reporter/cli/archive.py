"""The commands on bundles that have been built."""

from pathlib import Path
from typing import Annotated

import typer

from reporter.cli import terminal
from reporter.cli.options import Formats, Jobs, Languages, Quiet, Reports, processes, split

Stored = Annotated[Path, typer.Argument(metavar="BUNDLE", help="A bundle, or its results.json.")]
Templates = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Use the bank's own templates in here.")
]
Everything = Annotated[bool, typer.Option("--all", help="List every difference.")]


def verify(
    bundle: Annotated[Path, typer.Argument(metavar="BUNDLE", help="A bundle's folder.")],
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Work every figure out again from its inputs.")
    ] = False,
    documents: Annotated[
        bool, typer.Option("--documents", help="Make the documents again, and compare their text.")
    ] = False,
    templates: Templates = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check the signatures against this.")
    ] = None,
    everything: Everything = False,
    jobs: Jobs = None,
) -> None:
    """Check that no file of a bundle is changed, missing or added."""
    with terminal.failures_explained():
        from reporter import api
        from reporter.workflows.differences import verification_lines

        found = api.verify(
            bundle,
            recompute=recompute,
            documents=documents,
            templates=templates,
            certificate=certificate,
            jobs=processes(jobs),
        )
        terminal.print_lines(verification_lines(found, everything=everything))
        raise typer.Exit(0 if found else terminal.DIFFERENCE)


def diff(
    before: Annotated[Path, typer.Argument(metavar="BUNDLE_A", help="Or its results.json.")],
    after: Annotated[Path, typer.Argument(metavar="BUNDLE_B", help="Likewise.")],
    documents: Annotated[
        bool, typer.Option("--documents", help="Also the sentences, cells and pages that differ.")
    ] = False,
    everything: Everything = False,
) -> None:
    """List the inputs, settings, figures and findings in which two bundles differ."""
    with terminal.failures_explained():
        from reporter import api
        from reporter.evidence.difference import compare
        from reporter.evidence.stored import damage_warnings
        from reporter.workflows.differences import comparison_lines

        found = compare(api.load_results(before), api.load_results(after))
        terminal.print_lines(comparison_lines(found, everything=everything))
        changed = documents and _changed_documents(before, after, everything=everything)
        damaged = damage_warnings(before) + damage_warnings(after)
        terminal.print_lines([("warning", text) for text in damaged], stderr=True)
        raise typer.Exit(terminal.DIFFERENCE if found or changed or damaged else 0)


def _changed_documents(before: Path, after: Path, *, everything: bool) -> bool:
    from reporter.evidence.document_changes import between_bundles
    from reporter.evidence.stored import Folder
    from reporter.workflows.differences import document_lines

    found = between_bundles(
        *(Folder(one if one.is_dir() else one.parent) for one in (before, after))
    )
    lines = document_lines(found, everything=everything)
    terminal.print_lines(lines if found else [("good", "No document differs in its text.")])
    return bool(found)


def history(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the bundles are.")],
) -> None:
    """Print an archive's key figures as CSV, month by month. Its gaps go to standard error."""
    with terminal.failures_explained():
        from reporter.cli.history_table import as_csv
        from reporter.workflows.history import read_archive

        found = read_archive(folder)
        typer.echo(as_csv(found.months), nl=False)
        terminal.print_lines([("warning", text) for text in found.warnings], stderr=True)


def render(
    bundle: Stored,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the documents go.")],
    reports: Reports = None,
    formats: Formats = None,
    languages: Languages = None,
    templates: Templates = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Make the documents again, from results.json alone."""
    with terminal.failures_explained():
        with terminal.progress_display(quiet=quiet) as progress:
            from reporter import api

            made = api.render(
                bundle,
                out,
                split(reports),
                split(formats),
                split(languages),
                templates,
                processes(jobs),
                progress,
            )
        terminal.print_lines([("warning", text) for text in made.warnings], stderr=True)
        if not quiet:
            paths = [("item", str(out / name)) for name in made.files]
            terminal.print_lines([("title", "Written:"), *paths])


def schema() -> None:
    """Print the JSON Schema of results.json."""
    from reporter.base.resources import SCHEMA

    typer.echo(SCHEMA.read_bytes(), nl=False)
