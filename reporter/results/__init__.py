"""The records of `results.json`: what the stages hand on, and all that rendering sees."""

from reporter.results.document import Results

__all__ = ["Results"]
