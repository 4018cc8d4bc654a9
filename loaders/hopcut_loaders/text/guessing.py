"""Whether a text file's first row is a header, when it does not plainly name the ends."""

import re

from hopcut_loaders import columns
from hopcut_loaders.options import Options
from hopcut_loaders.report import Report

Sample = list[list[str]]
_DEFAULT_NAMES = (["0", "1"], ["V1", "V2"], ["X1", "X2"], ["column_0", "column_1"])


def column_of(rows: Sample, at: int) -> list[str]:
    return [row[at] for row in rows if len(row) > at and row[at]]


def counts_rows(cells: list[str]) -> bool:
    return bool(cells) and any(
        cells == [str(n) for n in range(first, first + len(cells))] for first in (0, 1)
    )


def has_row_names(header: list[str], below: Sample, quoted: bool) -> bool:
    """R writes no name above them. It quotes them, which tells them from an unnamed weight."""
    if not below or any(len(row) != len(header) + 1 or not row[-1] for row in below):
        return False
    names = column_of(below, 0)
    if quoted:
        return all(map(str.isdigit, names)) and len(set(names)) == len(below)
    return counts_rows(names) and not columns.are_numbers(column_of(below, 1))


def is_header(cells: list[str], below: Sample) -> bool:
    if columns.has_headings(cells):
        return True
    if not below:
        return False
    if (
        len(cells) > 2
        and not cells[0]
        and all(cells[1:])
        and columns.are_numbers(column_of(below, 0))
    ):
        return True  # a data frame's index has no name
    if cells[:2] == ["0", "1"]:
        return not any(map(str.isdigit, column_of(below, 0) + column_of(below, 1)))
    if {cell for row in below for cell in row} & set(cells):
        return False
    # Words above a column of numbers are a header, whatever they say.
    numeric = [at for at in range(len(cells)) if columns.are_numbers(column_of(below, at))]
    enough = len(below) > 1 and (numeric[:2] == [0, 1] or any(at > 1 for at in numeric))
    worded = all(re.fullmatch(r"[^\W\d].*", cell) for cell in cells)
    return worded and (enough or cells[:2] in _DEFAULT_NAMES or columns.may_be_headings(cells))


def without_default_names(
    header: list[str], name: str, options: Options, report: Report
) -> list[str]:
    """pandas and R number the columns of a table that had no names."""
    first = int(not header[0]) if header else 0
    if header[first : first + 2] not in _DEFAULT_NAMES or options.source or options.target:
        return header
    report.say_once(
        f"{name} has only default column names; guessed that {header[first]!r} is the source and "
        f"{header[first + 1]!r} the target. Set --source and --target if wrong."
    )
    return [*header[:first], "source", "target", *header[first + 2 :]]
