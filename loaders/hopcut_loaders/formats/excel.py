"""Excel workbooks. Each sheet becomes CSV, with keys as Excel shows them and values in full."""

import csv
import io
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import IO, cast

from hopcut_loaders import columns, ends
from hopcut_loaders.formats import delimited
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import MAX_LINE_BYTES, too_long
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.syntax import number_formats
from hopcut_loaders.syntax.workbook import UNCALCULATED, Cell, Sheet, Workbook
from hopcut_loaders.text.dialect import MOST_TITLE_ROWS, SAMPLE_ROWS
from hopcut_loaders.text.sources import damaged

Lines = Iterable[tuple[int, list[str]]]  # each row's number and cells


def recognises(given: Input) -> bool:
    """Other zip archives have been opened before they come here."""
    return given.head.startswith(b"PK\x03\x04")


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except LoadError:
        raise
    except (zipfile.BadZipFile, LookupError, ValueError, ArithmeticError, RuntimeError) as error:
        raise LoadError(f"{damaged(name, error)} Only .xlsx workbooks are read.") from error


def read(given: Input) -> Iterator[Opened]:
    with _explained(given.name):
        book = Workbook(given.stream, given.name)
        sheets = _with_edges(book, given)
    options = replace(given.options, delimiter=",", encoding="utf-8", quote='"')
    for sheet in sheets:
        inner = replace(given, name=f"{given.name}:{sheet.title}", options=options)
        with _as_csv(_lines(book, sheet, inner), inner) as text:
            yield from delimited.read(text)


@contextmanager
def _as_csv(lines: Lines, given: Input) -> Iterator[Input]:
    """Each row goes on the line with its own number, so that errors name the right row."""
    with tempfile.TemporaryFile() as file:
        text = io.TextIOWrapper(file, "utf-8", newline="")
        writer, last, size = csv.writer(text, lineterminator="\n"), 0, 0
        with _explained(given.name):
            for number, cells in lines:
                if (length := sum(map(len, cells))) > MAX_LINE_BYTES:
                    raise too_long(given.name)
                given.budget.require(size := size + length)
                text.write("\n" * (number - last - 1))
                writer.writerow(cells)
                last = number
        yield replace(given, stream=cast(IO[bytes], text.detach()))


def _with_edges(book: Workbook, given: Input) -> list[Sheet]:
    tops = {
        sheet: [cells for _, cells in _top(book, sheet, MOST_TITLE_ROWS + 1)]
        for sheet in book.sheets
        if sheet.is_visible
    }
    filled = [sheet for sheet, top in tops.items() if top]
    headed = [s for s in filled if any(columns.names_ends(row, given.options) for row in tops[s])]
    if not filled:
        raise LoadError(f"{given.name} is empty.")
    if not headed and len(filled) != 1:
        titles = ", ".join(repr(sheet.title) for sheet in filled)
        raise LoadError(
            f"{given.name}: it is not clear which of the sheets {titles} holds the edges. Name its "
            "columns with --source and --target."
        )
    if skipped := [sheet.title for sheet in book.sheets if sheet not in (headed or filled)]:
        given.report.say(f"{given.name}: passed over the sheets {', '.join(map(repr, skipped))}.")
    return headed or filled


def _top(book: Workbook, sheet: Sheet, count: int) -> Lines:
    for number, cells in islice(book.rows(sheet), count):
        yield number, ["=" if c.kind == UNCALCULATED else _stored(c, book) for c in cells]


def _key_columns(book: Workbook, sheet: Sheet, given: Input) -> tuple[set[int], int]:
    """The columns that hold keys or types, and the number of the first row below the header."""
    quiet = replace(given, report=Report.silent())
    with _as_csv(_top(book, sheet, SAMPLE_ROWS), quiet) as text:
        for opened in delimited.read(text):
            names, first = opened.names, opened.dialect.data_line if opened.dialect else 1
            if columns.is_import(names):
                kinds = enumerate(columns.import_kinds(names))
                return {at for at, kind in kinds if kind.endswith(("ID", "TYPE"))}, first
            for rows in () if columns.is_apoc(names) else opened.tables:
                found = ends.find(rows.table, given.options, given.name, is_text=True)
                keys = {*found.source, *found.target}
                return keys | {
                    at for at in [columns.find_type(names, keys)] if at is not None
                }, first
    return set(), 1


def _lines(book: Workbook, sheet: Sheet, given: Input) -> Lines:
    keys, first_row = _key_columns(book, sheet, given)
    unknown, example = 0, None
    for number, cells in book.rows(sheet):
        texts = [_stored(cell, book) for cell in cells]
        for at, cell in enumerate(cells if number >= first_row else ()):
            if cell.kind == "s" or (cell.kind == "n" and cell.number_format == "General"):
                continue
            if at not in keys:
                if cell.kind in ("e", UNCALCULATED):
                    texts[at], unknown = "", unknown + 1
            elif cell.kind == "e":
                given.report.bad_row(_place(given, at, number), f"it holds the error {cell.text}")
                break
            elif (key := _key(cell, texts[at], _place(given, at, number))) != texts[at]:
                example, texts[at] = example or f"{key!r} for {texts[at]}", key
        else:
            yield number, texts
    given.report.left_out(given.name, unknown, "value", "from errors or uncalculated formulas")
    if example:
        given.report.say(f"{given.name}: keys follow their number formats, such as {example}.")


def _place(given: Input, at: int, number: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{given.name}, cell {get_column_letter(at + 1)}{number}"


def _stored(cell: Cell, book: Workbook) -> str:
    if cell.kind == "n":
        return number_formats.stored(cell.text, cell.number_format, book.counts_from_1904)
    return str(cell.text in ("1", "true")).lower() if cell.kind == "b" else cell.text


def _key(cell: Cell, stored: str, place: str) -> str:
    if cell.kind == UNCALCULATED:
        raise LoadError(
            f"{place}: its formula has no stored result. Open the workbook in Excel or "
            "LibreOffice, let it calculate, and save it again."
        )
    if (shown := number_formats.shown(stored, cell.number_format)) is None:
        raise LoadError(
            f"{place}: it holds {stored}, which its number format {cell.number_format!r} shows "
            "differently, so the key is not clear. Give the column the format General to use the "
            "stored values, or save the sheet as CSV to use what Excel shows."
        )
    return shown
