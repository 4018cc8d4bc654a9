"""Delimited text to tables of strings: Arrow for each regular block, `records` for the others."""

import re
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, partial

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from hopcut_loaders.limits import MAX_FIELD_BYTES
from hopcut_loaders.options import Options
from hopcut_loaders.report import LISTED_BAD_ROWS, LoadError, Report
from hopcut_loaders.rows import Rows
from hopcut_loaders.text.dialect import Dialect
from hopcut_loaders.text.records import SPACES, UNCLOSED, WHITESPACE, records, with_usual_quotes

MOST_THREADS = 8
# As PostgreSQL and MySQL write it.
_DATABASE_NULL = "\\N"
# What `writing` puts before a value that a spreadsheet would take for a formula.
_GUARD = r"^'('*[=+\-@\t\r])"


def read_delimited(
    blocks: Iterable[tuple[bytes, int]],
    dialect: Dialect,
    name: str,
    options: Options,
    report: Report,
) -> Iterator[Rows]:
    if dialect.quote != '"':
        blocks = ((with_usual_quotes(block, dialect.quote), line) for block, line in blocks)
    for rows, block in _split(blocks, dialect, name, report):
        if dialect.quote != '"':
            rows = _mapped(rows, partial(_with_own_quotes, quote=dialect.quote))
        elif options.quote is None and b'"' in block:
            _refuse_stray_quotes(rows, dialect)
        if dialect.quote == '"' and b"'" in block:
            rows = _mapped(rows, lambda c: pc.replace_substring_regex(c, _GUARD, r"\1"))
        null = _DATABASE_NULL if options.null is None else options.null
        # Looking for one byte is far quicker than for two.
        if null and null.encode()[:1] in block and null.encode() in block:
            rows = _mapped(rows, partial(_without, marker=null))
        if dialect.headed and len(rows.table):
            rows = _without_headers(rows, dialect, name, report)
        yield rows.with_table(rows.table.rename_columns(dialect.names))


def _mapped(rows: Rows, change: Callable[[pa.ChunkedArray], pa.ChunkedArray]) -> Rows:
    return rows.with_table(pa.table(list(map(change, rows.table.columns)), rows.table.column_names))


def _without(column: pa.ChunkedArray, marker: str) -> pa.ChunkedArray:
    return pc.if_else(pc.equal(column, marker), None, column)


def _with_own_quotes(column: pa.ChunkedArray, quote: str) -> pa.ChunkedArray:
    return pc.replace_substring(pc.replace_substring(column, '"', quote), "\0", '"')


def _without_headers(rows: Rows, dialect: Dialect, name: str, report: Report) -> Rows:
    """Files that were joined repeat their header, each perhaps with a byte-order mark."""
    cells = [(rows.table.column(at), cell) for at, cell in enumerate(dialect.header) if cell]
    if len(cells) < 2 or not pc.any(repeated := pc.equal(*cells[-1])).as_py():
        return rows
    for column, cell in cells:
        repeated = pc.and_(repeated, pc.equal(pc.utf8_trim(column, '\ufeff"'), cell))
    if pc.any(repeated).as_py():
        report.say_once(f"{name}: left out rows that repeat the header.")
    return rows.without(repeated.fill_null(False))


def _refuse_stray_quotes(rows: Rows, dialect: Dialect) -> None:
    """Two of them make one field of all the rows between, and the result is still well formed."""
    delimiter, width = dialect.delimiter, len(dialect.names)
    for at, column in enumerate(rows.table.columns):
        breaks = pc.count_substring(column, "\n")
        if not pc.max(breaks).as_py():
            continue
        like_rows = pc.equal(pc.count_substring(column, delimiter), pc.multiply(breaks, width - 1))
        for row in pc.indices_nonzero(pc.and_(like_rows, pc.greater(breaks, 0))).to_pylist():
            lines = column[row].as_py().split("\n")
            whole = all(line.count(delimiter) == width - 1 for line in lines[1:-1])
            whole = whole and lines[-1].count(delimiter) == at
            if whole and all(line.strip(delimiter + ' "') for line in lines):
                raise LoadError(
                    f"{rows.place(row)}: a quote opens a field that takes in {len(lines) - 1:,} "
                    "more of what look like rows. Pass --quote none if quotes are plain text here, "
                    "or --quote '\"' if this is one field."
                )


def _split(
    blocks: Iterable[tuple[bytes, int]], dialect: Dialect, name: str, report: Report
) -> Iterator[tuple[Rows, bytes]]:
    rest, rest_line = b"", 0
    for block, line, table in _parsed_ahead(blocks, dialect):
        if rest:
            block, line, rest, table = rest + block, rest_line, b"", None
        if table is not None:
            yield _placed(table, block, line, dialect, name), block
        else:
            rest, rest_line = yield from _parse_irregular(block, line, dialect, name, report, False)
    if rest:
        yield from _parse_irregular(rest, rest_line, dialect, name, report, True)


def _parsed_ahead(
    blocks: Iterable[tuple[bytes, int]], dialect: Dialect
) -> Iterator[tuple[bytes, int, pa.Table | None]]:
    """Blocks below the header, each with its table if it is regular. Threads parse ahead."""

    def parse(block: bytes, line: int) -> tuple[bytes, int, pa.Table | None]:
        while line < dialect.data_line and block:
            block, line = block[block.index(b"\n") + 1 :], line + 1
        return block, line, _parse_regular(block, dialect)

    threads = min(pa.cpu_count(), MOST_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[tuple[bytes, int, pa.Table | None]]] = deque()
        for block, line in blocks:
            running.append(pool.submit(parse, block, line))
            while running and (len(running) > 2 * threads or running[0].done()):
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _placed(table: pa.Table, block: bytes, line: int, dialect: Dialect, name: str) -> Rows:
    @cache
    def lines() -> list[int]:
        found = records(block.decode(), line, dialect.delimiter, dialect.comments)
        return [record.line for record in found]

    return Rows(table, lambda row: f"{name}, line {lines()[min(row, len(lines()) - 1)]}")


def _parse_regular(block: bytes, dialect: Dialect) -> pa.Table | None:
    """None if Arrow might read the block otherwise than `records` does."""
    delimiter, quotes = dialect.delimiter, b'"' in block
    if not block or (dialect.comments and b"#" in block):
        return None
    if quotes and (delimiter == WHITESPACE or not _well_quoted(block, delimiter)):
        return None
    if delimiter == WHITESPACE:
        block = block.replace(b"\t", b" ")
        if b"  " in block or b" \n" in block or b"\n " in block or block.startswith(b" "):
            if re.search(rb"(?m)^ +$", block):
                return None
            block = re.sub(rb"(?m)^ | $", b"", re.sub(rb"  +", b" ", block))
    names = [str(number) for number in range(len(dialect.names))]
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=names, block_size=len(block) + 1, use_threads=False),
            csv.ParseOptions(
                delimiter=delimiter, quote_char='"' if quotes else False, newlines_in_values=quotes
            ),
            csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except pa.ArrowInvalid:
        return None
    spaces = (space.encode() for space in " \t\v\f" if space != delimiter)
    if any(space in block for space in spaces) or not block.isascii():
        trimmed = map(pc.utf8_trim_whitespace, table.columns)
        table = pa.table([pc.if_else(pc.equal(c, ""), None, c) for c in trimmed], names)
    return table


def _well_quoted(block: bytes, delimiter: str) -> bool:
    stop = f"\\x{ord(delimiter):02x}\\n"
    edge = f'(?:[^"{SPACES}]|"")'
    field = f'(?:"(?:{edge}(?:(?:[^"]|"")*{edge})?)?"|[^"{stop}]*)'
    whole = pa.array([block], pa.large_binary()).view(pa.large_string())
    return bool(pc.match_substring_regex(whole, rf"\A(?:{field}[{stop}])*\z")[0].as_py())


def _parse_irregular(
    block: bytes, line: int, dialect: Dialect, name: str, report: Report, final: bool
) -> Generator[tuple[Rows, bytes], None, tuple[bytes, int]]:
    """Returns the text and line of a last record whose quote may close in the next block."""
    text, width = block.decode(), len(dialect.names)
    rows: list[list[str | None]] = []
    lines: list[int] = []
    rest, rest_line = b"", 0
    for record in records(text, line, dialect.delimiter, dialect.comments):
        problem = record.problem
        if problem == UNCLOSED and not final and len(text) - record.start < 4 * MAX_FIELD_BYTES:
            rest, rest_line = text[record.start :].encode(), record.line
            break
        if problem is None and any(record.cells[width:]):
            problem = f"the row has {len(record.cells)} fields where {width} are expected"
        if problem is not None:
            if rows and len(report.examples) < LISTED_BAD_ROWS:
                # The rows above are checked first, so that faults are told in order.
                yield _tabled(rows, lines, width, name), block
                rows, lines = [], []
            report.bad_row(f"{name}, line {record.line}", problem)
            continue
        rows.append(
            [cell or None for cell in record.cells[:width]] + [None] * (width - len(record.cells))
        )
        lines.append(record.line)
    yield _tabled(rows, lines, width, name), block
    return rest, rest_line


def _tabled(rows: list[list[str | None]], lines: list[int], width: int, name: str) -> Rows:
    arrays = [pa.array([row[at] for row in rows], pa.string()) for at in range(width)]
    return Rows(
        pa.table(arrays, list(map(str, range(width)))), lambda row: f"{name}, line {lines[row]}"
    )
