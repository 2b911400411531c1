"""`results.xlsx`: every table of the results, and live formulas beside the main figures."""

from reporter.render.workbook.book import to_workbook

__all__ = ["to_workbook"]
