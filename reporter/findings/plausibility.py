"""Whether the inputs' sizes fit one another. A scale that was missed is a factor of a thousand."""

from collections.abc import Iterator
from math import fsum

from reporter.results.document import InputSummary
from reporter.results.record import Note

# For each comparison, the least and the most that a real bank could show, with a wide margin.
_BOUNDS = {
    "capital_to_rwa": (0.002, 20.0),
    "positions_to_capital": (0.00002, 100.0),
    "banking_book_to_rwa": (0.005, 100.0),
}


def implausible_sizes(summary: InputSummary) -> Iterator[Note]:
    capital, rwa = abs(summary.total_capital or 0), summary.rwa or 0
    book = summary.banking_book
    # Deals that offset one another may well come to many times capital.
    sizes = (one.deal.notional / 100 if one.deal else abs(one.value) for one in summary.positions)
    pairs = {
        "capital_to_rwa": (capital, rwa),
        "positions_to_capital": (fsum(sizes), capital),
        "banking_book_to_rwa": (max(book.assets, book.liabilities) if book else 0, rwa),
    }
    for name, (size, base) in pairs.items():
        least, most = _BOUNDS[name]
        if size and base and not least <= size / base <= most:
            yield Note(code="implausible_sizes", subject=name, details={"size": size, "base": base})
