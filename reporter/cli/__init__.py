"""The command line."""

from reporter.cli.commands import main

__all__ = ["main"]
