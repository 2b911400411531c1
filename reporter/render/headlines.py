"""The figures that a report of any release prints, as it prints them."""

from reporter.render.languages import ENGLISH, formats_in, languages
from reporter.results import Results
from reporter.results.parsing import AnyResults
from reporter.results.replication import Replication


def headline_figures(results: AnyResults, report: str, language: str) -> dict[str, str]:
    if isinstance(results, Replication):
        return {}
    formats = formats_in(language if language in languages() else ENGLISH, results)
    found = {"the bank": results.bank.name, "the date": formats.date(results.as_of)}
    if results.evidence:
        found["the fingerprint"] = results.evidence.fingerprint[:16]
    if not isinstance(results, Results) or report == "audit":
        return found
    capital = results.capital
    if capital.ratio_after is not None:
        found["the capital ratio"] = formats.ratio(capital.ratio_after, capital.minimum)
    if results.book:
        found["VaR"] = formats.money(abs(results.risk().var or 0))
    if results.book and report == "supervisory":
        found["expected shortfall"] = formats.money(results.risk().es)
        found["the charge"] = formats.money(capital.charge)
    return found
