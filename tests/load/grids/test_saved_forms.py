"""The demo's inputs, saved in each way, are read the same."""
# ruff: noqa: E501

import random
import shutil

import pytest

from reporter.api import open_for_check
from reporter.pipeline.bank import check_inputs
from tests.load.saving import as_text, as_workbook, rows_of
from tests.projects import DEMO

WORDS = {
    "az": "TARİX;Şöbə;NÖV;Alət;Valyuta;Bazar;Məbləğ;Aktivlər;Öhdəliklər;Balansdankənar aktivlər;Balansdankənar öhdəliklər;Məcmu kapital;I dərəcəli kapital;Riskə görə ölçülmüş aktivlər;FAKTİKİ;Valyuta;Səhm;Cəmi",
    "uk": "Дата;Підрозділ;Тип;Інструмент;Валюта;Ринок;Кількість;Активи;Зобов’язання;Позабалансові активи;Позабалансові зобов'язання;Регулятивний капітал;Капітал 1 рівня;Активи, зважені за ризиком;Фактичний результат;валюта;акції;Разом",
    "sr": "Datum;Odeljenje;Vrsta;Instrument;Valuta;Tržište;Količina;Aktiva;Obaveze;Vanbilansna aktiva;Vanbilansna pasiva;Ukupan kapital;Osnovni kapital;Rizična aktiva;Rezultat;Devize;Akcije;Ukupno",
    "ru": "ДАТА;Подразделение;Вид;Инструмент;Валюта;Рынок;Сумма;Активы;Обязательства;Внебалансовые активы;Внебалансовые обязательства;Капитал;Основной капитал;Активы, взвешенные по риску;Факт;Валюта;Акция;Итого:",
    "tr": "TARİH;Birim;Tür;Enstrüman;Para Birimi;Piyasa;MİKTAR;VARLIKLAR;Yükümlülükler;Bilanço Dışı Varlıklar;Bilanço Dışı Yükümlülükler;Özkaynak;Ana Sermaye;Risk Ağırlıklı Varlıklar;Gerçekleşen;Döviz;Hisse Senedi;TOPLAM",
}  # fmt: skip
ENGLISH = "date desk type instrument currency market amount assets liabilities off_balance_assets off_balance_liabilities total_capital tier1 rwa actual fx equity Total"  # fmt: skip


def translated(rows, language):
    words = dict(zip(ENGLISH.split(), WORDS[language].split(";"), strict=True))
    return [
        [words.get(cell, cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    ]


def dressed(rows):
    """With titles, blank rows, shuffled rows and columns, a total and a note."""
    header, *body = rows
    random.Random(1).shuffle(body)
    sums = [
        sum(cell for cell in column if cell != "") if isinstance(column[0], float | int) else ""
        for column in zip(*body, strict=True)
    ]
    table = [header, *body[:5], [""] * len(header), *body[5:], ["Total", *sums[1:]]]
    return [
        ["Demo Bank, market risk"],
        ["Date:", body[0][0]],
        [],
        *(row[::-1] for row in table),
        [],
        ["* unaudited"],
    ]


def upper(rows):
    return [
        [
            cell.upper().replace("I", "İ") if isinstance(cell, str) and len(cell) > 3 else cell
            for cell in row
        ]
        for row in rows
    ]


FORMS = {
    "xlsx": lambda rows: as_workbook({"Notes": [["Read me"]], "Data": dressed(rows)}),
    "xls": lambda rows: as_workbook({"Data": dressed(rows)}, "xls"),
    "ods": lambda rows: as_workbook({"Data": rows}, "ods"),
    "utf-16 tabs": lambda rows: as_text(rows, "\t", "english", "M/d/y", "utf-16"),
    "utf-16 without a mark": lambda rows: as_text(
        rows, "|", "apostrophes", "d-MMM-yy", "utf-16-be"
    ),
    "quoted commas": lambda rows: as_text(dressed(rows), ",", "brackets", "serial", "utf-8-sig"),
    "old mac": lambda rows: (
        b"sep=;\r" + as_text(rows, ";", "continental", "dd/MM/y", "cp1252", "\r")
    ),
    "turkic capitals": lambda rows: as_text(upper(rows), ";", "no-break spaces", "long az"),
    "az": lambda rows: as_text(translated(dressed(rows), "az"), ";", "spaces", "dd.MM.y"),
    "az cp1254": lambda rows: as_text(translated(rows, "az"), ";", "spaces", "dd.MM.y", "cp1254"),
    "uk cp1251": lambda rows: as_text(
        translated(dressed(rows), "uk"), ";", "spaces", "d.M.yy", "cp1251"
    ),
    "ru cp1251": lambda rows: as_text(
        translated(dressed(rows), "ru"), "\t", "decimal comma", "dd.MM.y", "cp1251"
    ),
    "sr cp1250": lambda rows: as_text(
        translated(dressed(rows), "sr"), ";", "continental", "d. M. y.", "cp1250"
    ),
    "tr cp1254": lambda rows: as_text(
        translated(dressed(rows), "tr"), ";", "continental", "long tr", "cp1254"
    ),
}


def figures(folder):
    """Every input as the stages get it. Only the spelling of names and rows' places may differ."""
    inputs = open_for_check(folder, formats=["json"]).inputs
    places = ["file", "sheet", "block", "row", "source", "key"]
    tables = (inputs.positions.rows, inputs.pnl.rows, inputs.banking_book.rows)
    texts = [
        *(table.drop(columns=places, errors="ignore").to_csv(index=False) for table in tables),
        inputs.wider_market.prices.sort_index(axis=1).rename(columns=str.lower).to_csv(),
        *(rate.levels.to_csv(header=False) for rate in inputs.gap_rates.values()),
        repr(inputs.capital),
        check_inputs(inputs).model_dump_json(exclude={"sources", "notes", "findings"}),
    ]
    return [sorted(text.upper().replace("İ", "I").splitlines()) for text in texts]


@pytest.fixture(scope="module")
def short_demo(tmp_path_factory):
    """The demo's last days, which are quick to write in every form."""
    folder = tmp_path_factory.mktemp("forms")
    for path in DEMO.glob("*.csv"):
        header, *lines = path.read_text().splitlines(keepends=True)
        (folder / path.name).write_text("".join([header, *lines[-306:]]))
    shutil.copy(DEMO / "report.toml", folder)
    return folder, figures(folder)


@pytest.mark.parametrize("form", FORMS)
def test_every_input_in_each_form(short_demo, tmp_path, form):
    folder, expected = short_demo
    settings = (folder / "report.toml").read_text()
    # Every P&L of the demo, written as 96.906, could be read in two ways.
    if form in ("old mac", "sr cp1250", "tr cp1254"):
        settings = settings.replace('"pnl.csv"', '"pnl.csv", decimal = ","')
    elif form in ("utf-16 tabs", "quoted commas"):
        settings = settings.replace('"pnl.csv"', '"pnl.csv", decimal = "."')
    (tmp_path / "report.toml").write_text(settings)
    for path in folder.glob("*.csv"):
        (tmp_path / path.name).write_bytes(FORMS[form](rows_of(path)))
    assert figures(tmp_path) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_the_settings_in_each_encoding(short_demo, tmp_path, encoding):
    folder, expected = short_demo
    copy = shutil.copytree(folder, tmp_path / "copy")
    text = "# Налаштування звіту\n" + (folder / "report.toml").read_text()
    (copy / "report.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert figures(copy) == expected
