"""Writes one book of currencies in the layouts that banks use, in any mix of them."""

import datetime as dt
import io
from dataclasses import dataclass

import xlsxwriter

# For each language: currency, date, balance sheet, off it, assets, liabilities, position, long,
# short, side, rate, equivalent, total, a title, and a scale.
WORDS = {
    "en": "Currency|Date|Balance sheet|Off-balance sheet|Assets|Liabilities|Net position|Long|Short|Long/Short|Official rate|Equivalent|Total|Open position as of {}|In thousands of original currency",
    "az": "Valyuta|Tarix|Balans üzrə|Balansdankənar|Aktivlər|Öhdəliklər|Açıq mövqe|Uzun|Qısa|İstiqamət|Məzənnə|Ekvivalent|Cəmi|Açıq valyuta mövqeyi, {} tarixinə|minlərlə, valyutada",
    "uk": "Валюта|Дата|Балансові|Позабалансові|Активи|Зобов'язання|Відкрита позиція|Довга|Коротка|Вид позиції|Курс|Еквівалент|Усього|Валютна позиція станом на {}|тис. одиницях валюти",
    "sr": "Valuta|Datum|Bilansna|Vanbilansna|Aktiva|Obaveze|Neto pozicija|Duga|Kratka|Smer|Kurs|Protivvrednost|Ukupno|Devizna pozicija na dan {}|u hiljadama originalne valute",
    "ru": "Валюта|Дата|Балансовые|Внебалансовые|Требования|Обязательства|Открытая позиция|Длинная|Короткая|Направление|Курс|Эквивалент|Итого|Валютная позиция на {}|тыс. ед. валюты",
    "tr": "Döviz cinsi|Tarih|Bilanço içi|Bilanço dışı|Varlıklar|Yükümlülükler|Net pozisyon|Uzun|Kısa|Yön|Kur|Karşılığı|Toplam|{} tarihi itibarıyla döviz pozisyonu|bin, orijinal döviz",
}  # fmt: skip
NAMES = (
    "currency date on off assets liabilities net long short side rate equivalent total title scale"
)
RATES = {"USD": 1.7, "EUR": 1.85, "GBP": 2.2, "CHF": 1.9, "JPY": 0.0112}
SIZES = ("net", "long and short", "side", "legs", "legs and net", "legs, long and short")
SHAPES = ("rows", "on its side", "currencies across", "dates across")
DATES = ("column", "title", "sheet", "file")


@dataclass(frozen=True)
class Layout:
    language: str
    sizes: str
    shape: str
    date_in: str
    thousands: bool
    merged: bool
    equivalents: bool
    serials: bool
    margin: int


def workbooks(book, layout):
    """By file name. `book` has, by day and currency, the four legs in single units."""
    words = dict(zip(NAMES.split(), WORDS[layout.language].split("|"), strict=True))
    if layout.shape.endswith("across"):
        return {"book.xlsx": saved({"Sheet1": _crossed(book, layout, words)}, layout)}
    if layout.date_in == "column":
        return {"book.xlsx": saved({"Sheet1": _listed(book, layout, words)}, layout)}
    sheets = {day: _listed({day: book[day]}, layout, words) for day in book}
    if layout.date_in == "file":
        return {f"fx_{day}.xlsx": saved({"Sheet1": rows}, layout) for day, rows in sheets.items()}
    name = (lambda day: f"{day:%d.%m.%Y}") if layout.date_in == "sheet" else dt.date.toordinal
    return {"book.xlsx": saved({f"{name(day)}": rows for day, rows in sheets.items()}, layout)}


def net(legs):
    return legs[0] - legs[1] + legs[2] - legs[3]


def _titles(layout, words):
    return [["Example Bank"], *[[words["scale"]]] * layout.thousands]


def _crossed(book, layout, words):
    scale, codes = 1000 if layout.thousands else 1, list(next(iter(book.values())))
    rows = [[day, *(net(held[code]) / scale for code in codes)] for day, held in book.items()]
    table = [[words["date"], *codes], *rows]
    if layout.shape == "dates across":
        table = [list(row) for row in zip(*table, strict=True)]
        table[0][0] = words["currency"]
    return [*_titles(layout, words), [], *table]


def _listed(book, layout, words):
    scale = 1000 if layout.thousands else 1
    columns = [((words["currency"],), lambda day, code, legs: code)]
    if layout.date_in == "column":
        columns.insert(0, ((words["date"],), lambda day, code, legs: day))
    if layout.serials:
        columns.insert(0, (("№",), lambda day, code, legs: list(RATES).index(code) + 11))
    if "legs" in layout.sizes:
        heads = [
            (words[part], words[side])
            for part in ("on", "off")
            for side in ("assets", "liabilities")
        ]
        columns += [
            (head, lambda day, code, legs, n=n: legs[n] / scale) for n, head in enumerate(heads)
        ]
    if layout.sizes.endswith("net"):
        columns.append(((words["net"],), lambda day, code, legs: net(legs) / scale))
    if layout.sizes.endswith("short"):
        columns += [
            (
                (words["net"], words["long"]),
                lambda day, code, legs: max(net(legs), 0) / scale or "",
            ),
            (
                (words["net"], words["short"]),
                lambda day, code, legs: max(-net(legs), 0) / scale or "",
            ),
        ]
    if layout.sizes == "side":
        columns += [
            ((words["net"],), lambda day, code, legs: abs(net(legs)) / scale),
            ((words["side"],), lambda day, code, legs: words["short" if net(legs) < 0 else "long"]),
        ]
    if layout.equivalents:
        columns += [
            ((words["rate"],), lambda day, code, legs: RATES[code]),
            ((words["equivalent"],), lambda day, code, legs: abs(net(legs)) * RATES[code] / scale),
        ]
    rows = [
        [cell(day, *entry) for _, cell in columns] for day in book for entry in book[day].items()
    ]
    titles = _titles(layout, words)
    if layout.date_in == "title":
        titles.append([words["title"].format(f"{next(iter(book)):%d.%m.%Y}")])
    if layout.shape == "on its side":
        table = [[" ".join(head) for head, _ in columns], *rows]
        return [*titles, [], *map(list, zip(*table, strict=True))]
    heads = [head for head, _ in columns]
    upper = [
        "" if n and head[0] == heads[n - 1][0] and head[1:] else head[0]
        for n, head in enumerate(heads)
    ]
    lower = [head[1] if head[1:] else "" for head in heads]
    return [*titles, [], upper, *[lower] * any(lower), *rows, [], ["Chief accountant", "______"]]


def saved(sheets, layout=None, *, percent=(), hidden=(), merge=(), options=None):
    """An XLSX file. `percent` are (row, column) pairs; `merge` are first and last cells."""
    stream, margin = io.BytesIO(), layout.margin if layout else 0
    with xlsxwriter.Workbook(
        stream, {"default_date_format": "dd.mm.yyyy"} | (options or {})
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for first_row, first, last_row, last in [
                *merge,
                *(_merges(rows) if layout and layout.merged else ()),
            ]:
                sheet.merge_range(first_row, first + margin, last_row, last + margin, "")
            for number, row in enumerate(rows):
                sheet.set_row(number, options={"hidden": number in hidden})
                for column, cell in enumerate(row):
                    look = [book.add_format({"num_format": "0.00%"})] * (
                        (number, column) in percent
                    )
                    if cell != "":
                        sheet.write(number, column + margin, cell, *look)
    return stream.getvalue()


def _merges(rows):
    """Those of a header of two rows."""
    top = rows.index([]) + 1
    upper, lower = rows[top : top + 2]
    if lower[0] != "" or not all(isinstance(cell, str) for cell in lower):
        return []
    return [
        (top, n, top + 1, n) if lower[n] == "" else (top, n, top, n + 1)
        for n, cell in enumerate(upper)
        if cell != ""
    ]
