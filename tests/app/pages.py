"""The page's server as a user starts it, and files to drop on it."""

import io
import re
import subprocess
import sys
from contextlib import contextmanager

import openpyxl
import pandas as pd

from reporter.app.server import create_app

TOKEN = "t0ken"


@contextmanager
def served(folder):
    command = [sys.executable, "-m", "reporter", "serve", folder, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.kill()


class Visitor:
    """Without a browser, or a socket."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir(exist_ok=True)
        self.app = create_app(folder, TOKEN)
        self.client = self.app.test_client()

    def get(self, path="", **options):
        return self.client.get(f"/{TOKEN}/{path}", follow_redirects=True, **options)

    def post(self, path, **data):
        return self.client.post(f"/{TOKEN}/{path}", data=data, follow_redirects=True)

    def start(self, currency="AZN"):
        self.post("bank", name="Test Bank", currency=currency, rulebook="basel")
        return self

    def drop(self, **files):
        """By name, with `__` for the point."""
        as_text = {k: v.to_csv() if isinstance(v, pd.DataFrame) else v for k, v in files.items()}
        uploads = [
            (io.BytesIO(data.encode() if isinstance(data, str) else data), name.replace("__", "."))
            for name, data in as_text.items()
        ]
        return self.post("files", files=uploads).text

    def choose(self, label):
        """The first answer that reads so."""
        for form in re.findall(
            r'(?s)<form method="post" action="[^"]*/answer".*?</form>', self.get().text
        ):
            if found := re.search(rf'value="(\d+)">{re.escape(label)}<', form):
                question = re.search(r'name="question" value="(\w+)"', form)[1]
                return self.post("answer", question=question, answer=found[1]).text
        raise AssertionError(f"no answer reads {label}")

    @property
    def settings(self):
        return (self.folder / "report.toml").read_text("utf-8")


def workbook(sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def daily_position(month):
    """A sheet for each day."""
    return workbook(
        {
            f"{day:%d.%m}": [
                [f"Open currency position on {day:%d.%m.%Y}"],
                [],
                ["Currency", "Assets", "Liabilities", "Net position"],
                ["USD", 9e6 + 1e4 * day.day, 1e7, 1e4 * day.day - 1e6],
                ["GBP", 8e5, 5e5, 3e5],
            ]
            for day in pd.bdate_range(f"{month}-01", pd.Period(month).end_time)
        }
    )


CAPITAL = workbook(
    {
        "Capital": [
            ["Regulatory capital, in thousands"],
            ["Item", "29.11.2024", "31.12.2024"],
            ["Tier 1 capital", 41_000, 42_000],
            ["Total capital", 50_000, 51_000],
            ["Risk-weighted assets for credit risk", 300_000, 305_000],
            ["Risk-weighted assets for operational risk", 30_000, 30_000],
        ]
    }
)
