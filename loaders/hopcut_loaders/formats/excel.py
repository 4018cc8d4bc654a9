"""Excel workbooks. A sheet is read as the CSV that Excel would save of it."""

import csv
import datetime
import io
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import islice
from typing import IO, Any, cast

from hopcut_loaders import columns
from hopcut_loaders.formats import delimited
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.options import MAX_COLUMNS, LoadError, require_few_columns
from hopcut_loaders.text.dialect import MOST_TITLE_ROWS
from hopcut_loaders.text.sources import damaged

MOST_ROWS = 1 << 20  # Excel's own


def recognises(given: Input) -> bool:
    """Other zip archives have been opened before they come here."""
    return given.head.startswith(b"PK\x03\x04")


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that it drops
            yield
    except LoadError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes it trip over.
        raise LoadError(f"{damaged(name, error)} Only .xlsx workbooks are read.") from error


def read(given: Input) -> Iterator[Opened]:
    from openpyxl import load_workbook

    with _explained(given.name):
        book = load_workbook(given.stream, read_only=True, data_only=True, keep_links=False)
    with closing(book):
        for sheet in _with_edges(book, given):
            with tempfile.TemporaryFile() as file:
                text = io.TextIOWrapper(file, "utf-8", newline="")
                with _explained(given.name):
                    csv.writer(text, lineterminator="\n").writerows(_rows(sheet, given.name))
                options = replace(given.options, delimiter=",", encoding="utf-8", quote='"')
                stream = cast(IO[bytes], text.detach())
                yield from delimited.read(
                    Input(f"{given.name}:{sheet.title}", stream, options, given.report)
                )


def _with_edges(book: Any, given: Input) -> list[Any]:
    with _explained(given.name):
        tops = {
            sheet: list(islice(filter(any, _rows(sheet, given.name)), MOST_TITLE_ROWS + 1))
            for sheet in book.worksheets
            if sheet.sheet_state == "visible"
        }
    filled = [sheet for sheet, top in tops.items() if top]
    headed = [s for s in filled if any(columns.names_ends(row, given.options) for row in tops[s])]
    if not headed and len(filled) != 1:
        titles = ", ".join(repr(sheet.title) for sheet in filled) or "none"
        raise LoadError(
            f"{given.name}: it is not clear which sheet holds the edges. Those in use: {titles}. "
            "Name its columns with --source and --target."
        )
    if skipped := [sheet.title for sheet in book.worksheets if sheet not in (headed or filled)]:
        given.report.say(f"{given.name}: passed over the sheets {', '.join(map(repr, skipped))}.")
    return headed or filled


def _rows(sheet: Any, name: str) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Many programs state them wrongly.
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number == MOST_ROWS:
            raise LoadError(f"{name} has a sheet of over {MOST_ROWS:,} rows, which Excel cannot.")
        require_few_columns(len(row) if any(row[MAX_COLUMNS:]) else 0, name)
        cells = list(map(_text, row[:MAX_COLUMNS]))
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
