"""The cells of an .xlsx workbook, as it stores them.

openpyxl's own reader holds a row of any width in memory, and cannot tell an empty cell from a
formula that has no stored result. So the workbook's XML goes through the bounded parser here.
"""

import posixpath
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element

from hopcut_loaders.limits import MAX_COLUMNS, Content, require_few_columns
from hopcut_loaders.report import LoadError
from hopcut_loaders.syntax.xml_stream import children, elements, tag

# Excel's own limits.
MOST_ROWS, MOST_CELLS = 1 << 20, 1 << 14
UNCALCULATED = "formula"


class Cell(NamedTuple):
    text: str = ""
    kind: str = "s"  # n for a number, b for a Boolean, e for an error, s for text, or UNCALCULATED
    number_format: str = "General"


class Sheet(NamedTuple):
    title: str
    part: str
    is_visible: bool


class Workbook:
    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._archive, self._name = zipfile.ZipFile(stream), name
        self.sheets: list[Sheet] = []
        self.counts_from_1904 = self._awaits_calculation = False
        (main,) = self._linked("", "officeDocument").values()
        parts = self._linked(main, "worksheet")
        for element, _ in self._elements(main, "sheet", "workbookPr", "calcPr"):
            fields = {key.rpartition("}")[2]: value for key, value in element.items()}
            self.counts_from_1904 |= fields.get("date1904") in ("1", "true")
            self._awaits_calculation |= fields.get("fullCalcOnLoad") in ("1", "true")
            if part := parts.pop(fields.get("id", ""), None):
                is_visible = fields.get("state", "visible") == "visible"
                self.sheets.append(Sheet(fields["name"], part, is_visible))
        self._formats = [f for p in self._linked(main, "styles").values() for f in self._styles(p)]
        self._strings = [
            _rich_text(item)
            for part in self._linked(main, "sharedStrings").values()
            for item, _ in self._elements(part, "si")
        ]

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
        """Each row that is not empty, with its number."""
        from openpyxl.utils import column_index_from_string

        cells: list[Cell] = []
        number = column = count = 0
        for element, _ in self._elements(sheet.part, "row", "c"):
            place = element.get("r")
            if tag(element) == "row":
                number = max(number + 1, int(place or 0))
                if number > MOST_ROWS:
                    raise LoadError(
                        f"{self._name} has over {MOST_ROWS:,} rows, which is the limit."
                    )
                if cells:
                    yield number, cells
                cells, column, count = [], 0, 0
                continue
            column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
            if (count := count + 1) > MOST_CELLS:
                require_few_columns(count, self._name)
            if len(element) and ((cell := self._cell(element)).text or cell.kind == UNCALCULATED):
                require_few_columns(column, self._name)
                cells += [Cell()] * (min(column, MAX_COLUMNS) - len(cells))
                cells[column - 1] = cell

    def _cell(self, element: Element) -> Cell:
        parts = {tag(child): child for child in element}
        kind, text = element.get("t", "n"), (parts["v"].text or "") if "v" in parts else ""
        if "f" in parts:
            # Some libraries store a zero for each formula, and ask Excel to calculate on opening.
            is_placeholder = text == "0" and self._awaits_calculation
            if is_placeholder or not (text or (kind == "str" and "v" in parts)):
                return Cell("", UNCALCULATED)
        if "is" in parts:
            return Cell(_rich_text(parts["is"]))
        if kind == "s" and text:
            return Cell(self._strings[int(text)])
        if kind == "n" and (style := int(element.get("s", 0))) < len(self._formats):
            return Cell(text, kind, self._formats[style])
        return Cell(text, kind if kind in ("n", "b", "e") else "s")

    def _elements(self, part: str, *wanted: str) -> Iterator[tuple[Element, list[Element]]]:
        with self._archive.open(part) as stream:
            chunks = iter(partial(stream.read, 1 << 16), b"")
            stored_bytes = self._archive.getinfo(part).compress_size
            yield from elements(Content(self._name, chunks, stored_bytes), wanted)

    def _linked(self, part: str, role: str) -> dict[str, str]:
        """The parts that have this role for `part`, by the id of the link."""
        folder, name = posixpath.split(part)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            for link, _ in links
            if link.get("Type", "").endswith(f"/{role}") and (target := link.get("Target"))
        }

    def _styles(self, part: str) -> Iterator[str]:
        """The number format of each cell style."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        codes = dict(BUILTIN_FORMATS)
        for element, around in self._elements(part, "numFmt", "xf"):
            number, section = int(element.get("numFmtId", 0)), tag(around[-1])
            if section == "numFmts":
                codes[number] = element.get("formatCode", "General")[:255]
            elif section == "cellXfs":
                yield codes.get(number, "General")


def _rich_text(item: Element) -> str:
    from openpyxl.utils.escape import unescape

    runs = [*children(item, "t"), *children(item, "r", "t")]
    return unescape("".join(run.text or "" for run in runs))
