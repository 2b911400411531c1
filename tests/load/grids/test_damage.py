"""Damaged and oversized files get a clear refusal, and never a traceback."""

import contextlib
import io
import random
import zipfile

import openpyxl
import pytest

import reporter
from reporter.api import check
from reporter.errors import InputError
from reporter.load import size_limits
from reporter.load.grids import delimited
from tests.load.market.test_publishers import SHAPES, zipped_history
from tests.load.saving import as_text, as_workbook, read, rows_of
from tests.projects import DEMO, random_prices

ROWS = rows_of(DEMO / "positions.csv")[:14]
SAMPLES = {
    "csv": ("positions", as_text(ROWS, ";", "continental")),
    "utf-16": ("positions", as_text(ROWS, encoding="utf-16")),
    **{kind: ("positions", as_workbook({"Data": ROWS}, kind)) for kind in ("xlsx", "xls", "ods")},
    "zip": ("prices", zipped_history()),
    **{
        name: ("prices", data if isinstance(data, bytes) else data.encode())
        for name, data in SHAPES.items()
    },
}


def damaged(data, generator, count):
    for _ in range(count):
        yield data[: generator.randrange(len(data))]
        changed = bytearray(data)
        for _ in range(generator.choice([1, 3, 10])):
            changed[generator.randrange(len(data))] = generator.choice(
                [generator.randrange(256), *b'",;\n<[0-']
            )
        yield bytes(changed)
        yield data[:8] + generator.randbytes(generator.randrange(200))


@pytest.mark.parametrize("sample", SAMPLES)
def test_damaged_files_are_read_or_refused(project, capfd, sample):
    kind, data = SAMPLES[sample]
    refused = 0
    for content in damaged(data, random.Random(sample), 20):
        try:
            read(project.put("file", content), kind)
        except InputError as error:
            refused += all(fault.file and fault.remedy for fault in error.faults)
    assert refused >= 20
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name", ["report.toml", "positions.csv", "prices.csv", "pnl.csv"])
def test_damaged_projects_are_read_or_refused(project, name):
    project.write(
        prices=random_prices(12).round(4),
        pnl="date,actual\n2025-12-30,5\n2025-12-31,6\n",
        var="window = 5",
    )
    built = 0
    for content in [*damaged((project.folder / name).read_bytes(), random.Random(name), 25), b""]:
        project.put(name, content)
        with contextlib.suppress(reporter.InputError):
            built += len(check(project.config))
    assert built < 50


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def with_a_far_cell():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<!DOCTYPE a [<!ENTITY e "1">]><a><b date="2025-01-02" rate="&e;"/></a>', "DOCTYPE"),
        ("<a>" * 30 + '<b x="1"/>' + "</a>" * 30, "levels of nesting"),
        ("[" * 100_000, "levels of nesting"),
        ("date" + ",a" * 20_000, "columns"),
        ("date,a\n2025-01-02," + "1" * 200_000, "too long"),
        (zipped(inner=zipped(rates="date,a")), "inside an archive"),
        (with_a_far_cell(), "the cell XFD1048576"),
    ],
    ids=range(7),
)
def test_limits(project, content, words):
    with pytest.raises(InputError, match=words):
        read(project.put("file", content))


@pytest.mark.parametrize(
    ("limit", "words"), [("UNPACKED_BYTES", "unpacked bytes"), ("ROWS", "rows"), ("CELLS", "cells")]
)
def test_limits_that_are_too_large_to_reach_here(project, monkeypatch, limit, words):
    monkeypatch.setattr(size_limits, limit, 100)
    with pytest.raises(InputError, match=f"limit of 100 {words}"):
        read(project.put("file", zipped_history()))


def test_a_huge_file_is_refused_unread(project):
    with project.put("file", "").open("wb") as stream:
        stream.truncate(size_limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="bytes"):
        read(project.folder / "file")


@pytest.mark.parametrize(
    "odd",
    ["", ";;", " a ;\u00a0b;NA ", "a;b", "a;b;c;d\na;b", "a;b\na;b;c;d", '"a;b";c;d', "#;null;007"],
)
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_large_file_is_read_as_a_small_one(monkeypatch, odd, end):
    text = end.join(["x;y;z", *["1,5;b;"] * 5, odd, "1;2;3", ""])
    slowly = delimited.read(text, "file")
    monkeypatch.setattr(delimited, "_LARGE", 0)
    assert delimited.read(text, "file") == slowly
