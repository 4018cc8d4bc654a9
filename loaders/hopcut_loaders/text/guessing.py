"""What the first rows of a text file say, when no header plainly names the ends."""

import re
from collections import Counter

from hopcut_loaders import columns
from hopcut_loaders.options import LoadError, Options, Report, require_few_columns

Sample = list[list[str]]
_DEFAULT_NAMES = (["0", "1"], ["V1", "V2"], ["X1", "X2"], ["column_0", "column_1"])


def _column(rows: Sample, at: int) -> list[str]:
    return [row[at] for row in rows if len(row) > at and row[at]]


def _counts_rows(cells: list[str]) -> bool:
    return bool(cells) and any(
        cells == [str(n) for n in range(first, first + len(cells))] for first in (0, 1)
    )


def has_row_names(header: list[str], below: Sample, quoted: bool) -> bool:
    """R writes no name above them. It quotes them, which tells them from an unnamed weight."""
    if not below or any(len(row) != len(header) + 1 or not row[-1] for row in below):
        return False
    names = _column(below, 0)
    if quoted:
        return all(map(str.isdigit, names)) and len(set(names)) == len(below)
    return _counts_rows(names) and not columns.are_numbers(_column(below, 1))


def is_header(cells: list[str], below: Sample) -> bool:
    if columns.has_headings(cells):
        return True
    if not below:
        return False
    if (
        len(cells) > 2
        and not cells[0]
        and all(cells[1:])
        and columns.are_numbers(_column(below, 0))
    ):
        return True  # a data frame's index has no name
    if cells[:2] == ["0", "1"]:
        return not any(map(str.isdigit, _column(below, 0) + _column(below, 1)))
    if {cell for row in below for cell in row} & set(cells):
        return False
    # Words above a column of numbers are a header, whatever they say.
    numeric = [at for at in range(len(cells)) if columns.are_numbers(_column(below, at))]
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
    report.say(
        f"{name} has only default column names; guessed that {header[first]!r} is the source and "
        f"{header[first + 1]!r} the target. Set --source and --target if wrong."
    )
    return [*header[:first], "source", "target", *header[first + 2 :]]


def name_columns(rows: Sample, name: str, options: Options, report: Report) -> list[str]:
    width = Counter(map(len, rows)).most_common(1)[0][0]
    require_few_columns(width, name)
    names = [f"column{number}" for number in range(1, max(width, 2) + 1)]
    if options.source is not None or options.target is not None:
        return names
    roles, guess = _roles(rows, width, name)
    if options.header is None:
        report.say(
            f"{name} seems to have no header; guessed that {guess}. Set --source and --target if"
            " wrong."
        )
    return roles + names[len(roles) :]


def _roles(rows: Sample, width: int, name: str) -> tuple[list[str], str]:
    plain = ["source", "target"], "the first two columns are source and target"
    if width < 3:
        return plain
    first, second, third = (_column(rows, at) for at in range(3))
    numbers = [columns.are_numbers(cells) for cells in (first, second, third)]
    apart = not set(second) & {*first, *third}
    linked = bool(set(first) & set(third))
    if len(rows) > 1 and _counts_rows(first) and not numbers[1] and set(second) & set(third):
        return ["", "source", "target"], "the columns are a row number, source and target"
    statements = width == 4 and set(_column(rows, 3)) == {"."}
    few = len(set(second)) < len(set(third))
    if statements or (apart and not numbers[1] and linked and (few or not numbers[2])):
        return ["source", "type", "target", *[""] * statements], "rows are source, type and target"
    if all(re.fullmatch(r"[A-Z][A-Z0-9_]+", cell) for cell in third) and not (apart and few):
        return ["source", "target", "type"], "the columns are source, target and type"
    if apart and few and not numbers[1] and numbers[0] == numbers[2] and len(rows) > 1:
        raise LoadError(
            f"{name} has no header, and its target could be the second column or the third. Say "
            "which, as in --source 1 --target 3."
        )
    return plain
