"""Works out from a text file's first lines how it is laid out."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from hopcut_loaders import columns
from hopcut_loaders.limits import require_few_columns
from hopcut_loaders.options import Options
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.text import guessing, headerless
from hopcut_loaders.text.records import WHITESPACE, Record, records, with_usual_quotes

DELIMITERS = ("\t", ",", ";", "|", WHITESPACE)
SAMPLE_BYTES = 128 << 10
SAMPLE_ROWS = 200
HEADERLESS_ROWS = 5000
MOST_TITLE_ROWS = 5


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    comments: bool
    names: list[str]
    data_line: int  # the first line below the header
    headed: bool
    quote: str = '"'
    header: tuple[str, ...] = ()  # as it is written, a cell for each column


def choose_quote(block: bytes, header: Dialect, name: str, options: Options, report: Report) -> str:
    """Single quotes are taken for quotes if every row uses them. If only some keys do, it stops."""
    if options.quote is not None:
        return options.quote
    if b"'" not in (sample := block[:SAMPLE_BYTES]):
        return '"'
    text, stop = sample.decode(errors="ignore"), re.escape(header.delimiter)
    bare = re.sub(r'"[^"]*"', "_", text)
    # An apostrophe before a formula's first character is the guard that `writing` puts there.
    field = re.compile(rf"(?:^ *|{stop} ?)'(?!'*[=+@\t-])(?:[^']|'')*+' *(?:{stop}|$)")
    lines = [line for line in bare.split("\n")[:-1] if line.strip()]
    quoted = [found for line in lines if (found := field.search(line))]
    if not quoted:
        return '"'
    has_double = re.search(rf'(?m)(^|{stop})"', text)
    is_usual = len(quoted) >= len(lines) - max(header.data_line - 1, header.headed)
    is_declared = columns.is_import(header.names) or (header.headed and text.startswith("'"))
    keys = {at for at, each in enumerate(header.names) if columns.may_name_an_end(each)}
    in_keys = [
        found
        for found in quoted
        if not keys or found.string.count(header.delimiter, 0, found.start() + 1) in keys
    ]
    if not has_double and (is_declared or (is_usual and in_keys)):
        report.say(f"{name}: guessed that ' is its quote. Set --quote if wrong.")
        return "'"
    if in_keys and not is_declared:
        raise LoadError(
            f"{name}: some values are in single quotes, as in {in_keys[0].string[:60]}. Pass "
            "--quote \"'\" to remove them, or --quote '\"' if they are part of the keys."
        )
    return '"'


def sniff(block: bytes, name: str, options: Options, report: Report) -> Dialect:
    sample = block[: block.find(b"\n", SAMPLE_BYTES) + 1 or len(block)]
    quote = options.quote
    if quote in (None, '"'):
        found = _sniff(sample.decode(), name, options, report)
        if (quote := choose_quote(sample, found, name, options, report)) == '"':
            return found
    assert quote is not None
    found = _sniff(with_usual_quotes(sample, quote).decode(), name, options, report)
    return replace(found, quote=quote, names=[each.replace("\0", '"') for each in found.names])


def _sniff(text: str, name: str, options: Options, report: Report) -> Dialect:
    text, line, declared, comments = _skip_preamble(text)
    given = options.delimiter or declared
    candidates = [given] if given else [d for d in DELIMITERS if d in text[:20_000]] or [","]

    @cache
    def sample(delimiter: str, size: int = SAMPLE_ROWS) -> list[Record]:
        rows = records(text, line, delimiter, _has_comments(delimiter, comments))
        return list(islice((row for row in rows if any(row.cells) or row.problem), size))

    def header_at(delimiter: str, position: int) -> list[str]:
        """Its cells, with one more at the start if R has left that out above the row names."""
        row, *below = sample(delimiter, MOST_TITLE_ROWS + 9)[position:]
        cells = _rejoin_braces(row.cells, delimiter)
        quoted = all(text[each.start] == '"' for each in (row, *below))
        named_rows = guessing.has_row_names(cells, [r.cells for r in below], quoted)
        return ["", *cells] if named_rows else cells

    def headed(delimiter: str, position: int) -> Dialect:
        row, header = (
            sample(delimiter, MOST_TITLE_ROWS + 9)[position],
            header_at(delimiter, position),
        )
        require_few_columns(len(header), name)
        below = row.line + 1 + sum(cell.count("\n") for cell in header)
        commented = _has_comments(delimiter, comments)
        names = guessing.without_default_names(header, name, options, report)
        return Dialect(delimiter, commented, names, below, True, header=tuple(header))

    if options.header is not False:
        heads = {delimiter: sample(delimiter, MOST_TITLE_ROWS + 9) for delimiter in candidates}
        for position in range(MOST_TITLE_ROWS + 1):
            for delimiter, rows in heads.items():
                if position < len(rows) and _is_header(
                    header_at(delimiter, position), rows[position + 1 :], delimiter, options
                ):
                    if position:
                        report.say(
                            f"{name}: took line {rows[position].line} for the header, and skipped"
                            " what is above it."
                        )
                    return headed(delimiter, position)

    delimiter = given or _steadiest({each: sample(each) for each in candidates}, name)
    rows = sample(delimiter)
    if not rows:
        raise LoadError(f"{name} holds no rows.")
    if options.header is not True and not (options.names_columns or options.are_pairs):
        headerless.require_a_table(rows, name)
    if rows[0].problem and not options.skip_bad:
        report.bad_row(f"{name}, line {rows[0].line}", rows[0].problem)
    if options.header or (options.header is None and columns.named_by([], options)):
        return headed(delimiter, 0)
    for position in range(min(len(rows), MOST_TITLE_ROWS + 1) if options.header is None else 0):
        titles = all(sum(map(bool, above.cells)) == 1 for above in rows[:position])
        below = [row.cells for row in rows[position + 1 :]]
        if titles and guessing.is_header(header_at(delimiter, position), below):
            return headed(delimiter, position)
    cells = [row.cells for row in sample(delimiter, HEADERLESS_ROWS) if not row.problem]
    names = headerless.name_columns(cells or [[]], name, options, report)
    return Dialect(delimiter, _has_comments(delimiter, comments), names, rows[0].line, False)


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


def _is_header(cells: list[str], below: list[Record], delimiter: str, options: Options) -> bool:
    if delimiter == WHITESPACE:
        # A title such as "Links from parts to products" splits into words too.
        uneven = any(len(row.cells) != len(cells) for row in below[:1])
        if uneven or re.search("[,;|]", "".join(cells)):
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
