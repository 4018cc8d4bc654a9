"""Works out from a text file's first lines how it is laid out."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from hopcut_loaders import columns
from hopcut_loaders.options import MAX_COLUMNS, LoadError, Options, Report
from hopcut_loaders.text.records import WHITESPACE, Record, records

DELIMITERS = ("\t", ",", ";", "|", WHITESPACE)
SAMPLE_BYTES = 128 << 10
SAMPLE_ROWS = 200
MOST_TITLE_ROWS = 5


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    comments: bool
    names: list[str]
    data_line: int  # the first line below the header
    headed: bool


def sniff(block: bytes, name: str, options: Options, report: Report) -> Dialect:
    end = block.find(b"\n", SAMPLE_BYTES) + 1 or len(block)
    text, line, declared, comments = _skip_preamble(block[:end].decode())
    given = options.delimiter or declared
    candidates = [given] if given else [d for d in DELIMITERS if d in text[:20_000]] or [","]

    def sample(delimiter: str, size: int) -> list[Record]:
        rows = records(text, line, delimiter, _has_comments(delimiter, comments))
        return list(islice((row for row in rows if any(row.cells) or row.problem), size))

    def dialect(delimiter: str, row: Record, names: list[str] | None = None) -> Dialect:
        if len(row.cells) > MAX_COLUMNS:
            raise LoadError(f"{name} has over {MAX_COLUMNS:,} columns, which is the limit.")
        header = _rejoin_braces(row.cells, delimiter)
        below = row.line + 1 + sum(cell.count("\n") for cell in header)
        commented = _has_comments(delimiter, comments)
        return Dialect(
            delimiter, commented, names or header, row.line if names else below, not names
        )

    if options.header is not False:
        heads = {delimiter: sample(delimiter, MOST_TITLE_ROWS + 1) for delimiter in candidates}
        for position in range(MOST_TITLE_ROWS + 1):
            for delimiter, rows in heads.items():
                if position < len(rows) and _is_header(rows, position, delimiter, options):
                    if position:
                        report.say(
                            f"{name}: took line {rows[position].line} for the header, and skipped"
                            " what is above it."
                        )
                    return dialect(delimiter, rows[position])

    samples = {delimiter: sample(delimiter, SAMPLE_ROWS) for delimiter in candidates}
    delimiter = given or _steadiest(samples, name)
    rows = samples[delimiter]
    if not rows:
        raise LoadError(f"{name} holds no rows.")
    if rows[0].problem and not options.skip_bad:
        report.bad_row(f"{name}, line {rows[0].line}", rows[0].problem)
    named = any(
        isinstance(end, str) and not end.isdigit() for end in (options.source, options.target)
    )
    if options.header or (options.header is None and (named or _heads_numbers(rows))):
        return dialect(delimiter, rows[0])
    if options.header is None:
        for position, row in enumerate(rows[: MOST_TITLE_ROWS + 1]):
            titles = all(sum(map(bool, above.cells)) == 1 for above in rows[:position])
            if titles and columns.has_headings(row.cells):
                return dialect(delimiter, row)
    return dialect(delimiter, rows[0], _name_columns(rows, name, options, report))


def _skip_preamble(text: str) -> tuple[str, int, str | None, bool]:
    """Drop leading blank lines, comments and Excel's `sep=` line."""
    start, line, declared, comments = 0, 1, None, False
    while start < len(text):
        row = text[start : text.index("\n", start) + 1]
        if match := re.fullmatch(r'"?sep=([\x01-\x09\x20\x21\x23-\x7e])"?[,;\t ]*\n', row, re.I):
            declared = match[1]
        elif re.match(r"\s*(#[\s#]|#[^,;|]*$|%[\s%])", row):
            comments = True
        elif not row.isspace():
            break
        start, line = start + len(row), line + 1
    return text[start:], line, declared, comments


def _has_comments(delimiter: str, began_with_one: bool) -> bool:
    # Elsewhere a key may well begin with #.
    return delimiter == WHITESPACE or (delimiter == "\t" and began_with_one)


def _is_header(rows: list[Record], position: int, delimiter: str, options: Options) -> bool:
    cells = _rejoin_braces(rows[position].cells, delimiter)
    if delimiter == WHITESPACE:
        # A title such as "Links from parts to products" splits into words too.
        below = rows[position + 1 : position + 2]
        if any(len(row.cells) != len(cells) for row in below) or re.search("[,;|]", "".join(cells)):
            return False
    elif len(cells) == 1 and re.search(r"[,;|\t]", re.sub(r"\{.*\}", "", cells[0])):
        return False
    return columns.names_ends(cells, options)


def _rejoin_braces(cells: list[str], delimiter: str) -> list[str]:
    """neo4j-admin allows `id:ID{label:A, id-type:long}` without quotes."""
    joined: list[str] = []
    for cell in cells:
        if joined and re.search(r":\w+(\([^)]*\))?\{[^}]*$", joined[-1]):
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined


def _steadiest(samples: dict[str, list[Record]], name: str) -> str:
    """The delimiter that splits the most rows into the same number of fields."""
    scores = {}
    for delimiter, rows in samples.items():
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1 and not row.problem)
        scores[delimiter] = max(widths.values(), default=0)
    # Values hold spaces all the time, so spaces delimit only if little else does.
    if 2 * max(score for d, score in (scores | {"": 0}).items() if d != WHITESPACE) >= scores.get(
        WHITESPACE, 0
    ):
        scores.pop(WHITESPACE, None)
    best = [d for d, score in scores.items() if score == max(scores.values())] or [WHITESPACE]
    if len(best) > 1 and "\t" not in best and scores[best[0]]:
        raise LoadError(
            f"{name}: both {best[0]!r} and {best[1]!r} could separate the fields. Name the"
            " --delimiter."
        )
    return best[0]


def _heads_numbers(rows: list[Record]) -> bool:
    """Words above columns of numbers are a header, whatever they say."""
    numbers = [[cell.isdigit() for cell in row.cells[:2]] for row in rows]
    return len(rows) > 2 and numbers[0] == [False, False] and all(map(all, numbers[1:]))


def _name_columns(rows: list[Record], name: str, options: Options, report: Report) -> list[str]:
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    names = [f"column{number}" for number in range(1, max(width, 2) + 1)]
    if options.source is not None or options.target is not None:
        return names
    names[:2] = "source", "target"
    guess = "the first two columns are source and target"
    third = [row.cells[2] for row in rows if len(row.cells) > 2]
    if width > 2 and all(re.fullmatch(r"[A-Z][A-Z0-9_]+", cell) for cell in third):
        names[2], guess = "type", "the columns are source, target and type"
    if options.header is None:
        report.say(
            f"{name} seems to have no header; guessed that {guess}. Set --source and --target if"
            " wrong."
        )
    return names
