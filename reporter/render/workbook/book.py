"""The workbook as a whole: its contents, the live sheets, and then the tables."""

import datetime as dt
import io

from xlsxwriter import Workbook

from reporter.render.workbook import proof
from reporter.render.workbook.frtb import write_frtb
from reporter.render.workbook.live_capital import write_capital
from reporter.render.workbook.live_risk import LiveRisk
from reporter.render.workbook.sheets import HEAD, Sheets
from reporter.render.workbook.tables import write_tables
from reporter.results import Results
from reporter.results.parsing import AnyResults
from reporter.results.style import Style


def to_workbook(results: AnyResults, day: dt.date) -> bytes:
    stream, bank = io.BytesIO(), getattr(results, "bank", None)
    with Workbook(stream, {"in_memory": True}) as book:
        title = f"{bank.name}, {day}" if bank else "Five papers on value at risk, recomputed"
        book.set_properties({"created": dt.datetime.combine(day, dt.time())})
        sheets = Sheets(book, _mark(results.style or Style()))
        note = f"Inputs: {results.evidence.fingerprint}. " if results.evidence else ""
        note += "Fictional. " * bool(bank and bank.fictional)
        sources = getattr(results, "sources", ())
        note += "Some inputs are simulated." * any(one.simulated for one in sources)
        contents = sheets.add("Contents", title, note)
        if isinstance(results, Results) and results.book:
            _write_live(sheets, results)
        write_tables(sheets, results, bank.currency if bank else "")
        if isinstance(results, Results) and results.capital.frtb:
            write_frtb(sheets, results.capital.frtb, results.bank.currency)
        listed = sheets.contents[1:]
        contents.table(["Sheet", "Holds"], ([(name, None), (text, None)] for name, text in listed))
        for row, (name, _) in enumerate(listed, HEAD + 1):
            contents.page.write_url(row, 0, f"internal:'{name}'!A1", string=name)
    return stream.getvalue()


def _mark(style: Style) -> str:
    secret = "Confidential" if style.confidential is True else style.confidential
    return " · ".join(filter(None, ["Draft" * style.draft, secret]))


def _write_live(sheets: Sheets, results: Results) -> None:
    sheet = sheets.add("Proof", "Live formulas beside the report's figures", proof.NOTE, live=True)
    risk = results.workings and LiveRisk(results, results.workings)
    checks = risk.write(sheets) if risk else []
    checks += write_capital(sheets, results, risk.todays_cells() if risk else {})
    proof.write_proof(sheet, checks)
