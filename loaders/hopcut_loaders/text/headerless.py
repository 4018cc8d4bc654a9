"""Names the columns of a text file that has no header, or stops if they have two readings."""

import re
from collections import Counter

from hopcut_loaders import columns
from hopcut_loaders.limits import require_few_columns
from hopcut_loaders.options import Options
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.text.guessing import Sample, column_of, counts_rows
from hopcut_loaders.text.records import Record

# Something that under one row in this many shows is an exception, and not the file's layout.
_RARE = 20
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def require_a_table(rows: list[Record], name: str) -> None:
    """Text in an unknown format has no bad rows to skip and no columns to name."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1 and not row.problem)
    if len(rows) > 2 and 2 * max(widths.values(), default=0) < len(rows):
        raise LoadError(
            f"{name} is not in a format that hopcut reads, and its lines do not split into the "
            "same columns as a table's do. If it is an adjacency list, rewrite it with one edge on "
            "each line. If a tool wrote it, have the tool write CSV, CycloneDX or DOT."
        )


def name_columns(rows: Sample, name: str, options: Options, report: Report) -> list[str]:
    widths = Counter(map(len, rows))
    width = widths.most_common(1)[0][0]
    if options.header is None and not options.are_pairs and _may_be_a_header(rows):
        raise LoadError(
            f"{name}: its first row, {', '.join(repr(cell[:40]) for cell in rows[0][:6])}, could "
            "be a header or an edge. If it is a header, name the two ends with --source and "
            "--target. If it is an edge, pass --no-header."
        )
    is_ragged = _is_ragged(widths)
    if is_ragged and options.names_columns:
        width = max(widths)
    require_few_columns(width, name)
    names = [f"column{number}" for number in range(1, max(width, 2) + 1)]
    if options.names_columns:
        return names
    if is_ragged and not (options.skip_bad and 2 * widths[2] > len(rows)):
        raise LoadError(
            f"{name} has no header, and its rows have from {min(widths)} to {max(widths)} fields. "
            "If it is an adjacency list, rewrite it with one edge on each line. If each row is one "
            "edge, say which columns are its ends, as in --source 1 --target 2."
        )
    _refuse_other_syntax(rows, name)
    roles, guess = _roles(rows, width, name, options.are_pairs)
    if options.header is None:
        report.say_once(
            f"{name} seems to have no header; guessed that {guess}. Set --source and --target if"
            " wrong."
        )
    return roles + names[len(roles) :]


def _refuse_other_syntax(rows: Sample, name: str) -> None:
    """Punctuation that every row has belongs to some syntax, and would end up in the keys."""
    if all(len(row) > 1 and row[0].endswith(":") for row in rows):
        raise LoadError(
            f"{name} has no header, and each line starts with a name and a colon. If each line is "
            "one edge, pass --delimiter ':'. Otherwise rewrite it with one edge on each line."
        )
    if all(len(row) > 1 and _BRACKETED.fullmatch("".join(row)) for row in rows):
        raise LoadError(
            f"{name} has brackets around each row. Remove them, or pass --source 1 --target 2 if "
            "they are part of the keys."
        )


def _is_ragged(widths: Counter[int]) -> bool:
    """A row of one field is no edge in any reading, and is reported as a bad row."""
    counts = [count for width, count in widths.items() if width > 1]
    return (sum(counts) - max(counts, default=0)) * _RARE > sum(counts)


def _shape(cell: str) -> str:
    """`GO:0008150` and `HP:01` have one shape, and `Term` has another."""
    classes = (
        "0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell
    )
    return re.sub(r"(.)\1+", r"\1", "".join(classes))


def _may_be_a_header(rows: Sample) -> bool:
    """Whether the first row is words that never come again, and that stand out from the keys."""
    cells, below = {at: cell for at, cell in enumerate(rows[0]) if cell}, rows[1:]
    counts = Counter(cell for row in below for cell in row)
    if (
        len(cells) < 2
        or not below
        or any(c in counts or not c[0].isalpha() for c in cells.values())
    ):
        return False
    if (len(below) > 1 or columns.are_numbers(below[0])) and all(
        _shape(cell) not in map(_shape, column_of(below, at)) for at, cell in cells.items()
    ):
        return True
    are_words = all(re.fullmatch(r"[^\W\d]{2}(?:[^\W\d]|[ .-])+", c) for c in cells.values())
    isolated = sum(all(counts[cell] == 1 for cell in row) for row in below)
    return are_words and (len(below) < _RARE or isolated * _RARE < len(below))


def _roles(rows: Sample, width: int, name: str, are_pairs: bool) -> tuple[list[str], str]:
    plain = ["source", "target"], "the first two columns are source and target"
    if width < 3:
        return plain
    first, second, third = (column_of(rows, at) for at in range(3))
    numbers = [columns.are_numbers(cells) for cells in (first, second, third)]
    apart = not set(second) & {*first, *third}
    linked = bool(set(first) & set(third))
    if len(rows) > 1 and counts_rows(first) and not numbers[1] and set(second) & set(third):
        return ["", "source", "target"], "the columns are a row number, source and target"
    statements = width == 4 and set(column_of(rows, 3)) == {"."}
    few = len(set(second)) < len(set(third))
    if statements or (apart and not numbers[1] and linked and (few or not numbers[2])):
        names = ["source", "type", "target"]
        return [*names, ""] if statements else names, "rows are source, type and target"
    are_types = all(re.fullmatch(r"[A-Z][A-Z0-9_]+", cell) for cell in third)
    if are_types and not (apart and few) and not set(second) & set(third):
        return ["source", "target", "type"], "the columns are source, target and type"
    if len(rows) == 1 or numbers[1] != numbers[2]:
        return plain
    if apart and few and not numbers[1] and numbers[0] == numbers[2]:
        raise _unclear(name, "its target could be the second column or the third", 1, 3)
    if len(set(first)) == 1 and not are_pairs and not (all(numbers) and len(rows) > 1000):
        raise _unclear(name, f"its first column is {first[0][:40]!r} in every row", 2, 3)
    if not numbers[2] and len({*third} & {*first, *second}) * _RARE > len({*third}):
        raise _unclear(name, "its third column holds keys too, as an adjacency list's would", 1, 2)
    return plain


def _unclear(name: str, doubt: str, source: int, target: int) -> LoadError:
    return LoadError(
        f"{name} has no header, and {doubt}. Say which columns are the ends of an edge, as in "
        f"--source {source} --target {target}."
    )
