"""Opens a source in whichever format it has, as named columns and a run of tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import IO, NamedTuple

import pyarrow as pa

from hopcut_loaders import columns
from hopcut_loaders.formats.delimited import read_delimited
from hopcut_loaders.formats.json_lines import read_json_lines
from hopcut_loaders.options import LoadError, Options, Report, Rows
from hopcut_loaders.text.decoding import Text
from hopcut_loaders.text.dialect import Dialect, sniff
from hopcut_loaders.text.sources import Source, damaged

BATCH_ROWS = 1 << 18


class Opened(NamedTuple):
    names: list[str]  # empty for JSON Lines, where each table names its own
    tables: Iterator[Rows]
    dialect: Dialect | None = None


@contextmanager
def open_file(
    source: Source, options: Options, report: Report, header: Dialect | None = None
) -> Iterator[Opened]:
    """`header` is that of a neo4j-admin header file, for data files that have none."""
    with source.open() as stream:
        magic = stream.read(8)
        stream.seek(0)
        if magic.startswith((b"PAR1\x15", b"PAR1\x19", b"ARROW1\0\0", b"\xff\xff\xff\xff")):
            try:
                yield _open_columnar(stream, magic, source.name)
            except (pa.ArrowException, OSError, UnicodeError) as error:
                raise damaged(source.name, error) from error
        else:
            yield _open_text(stream, source.name, options, report, header)


def _open_columnar(stream: IO[bytes], magic: bytes, name: str) -> Opened:
    if magic.startswith(b"PAR1"):
        from pyarrow.parquet import ParquetFile

        file = ParquetFile(stream)
        schema, batches = file.schema_arrow, file.iter_batches(BATCH_ROWS)
    elif magic.startswith(b"ARROW1"):
        file = pa.ipc.open_file(stream)
        schema, batches = file.schema, map(file.get_batch, range(file.num_record_batches))
    else:
        batches = pa.ipc.open_stream(stream)
        schema = batches.schema

    def tables() -> Iterator[Rows]:
        first = 0
        for batch in batches:
            batch.validate(full=True)
            yield numbered(pa.table(batch), name, first)
            first += len(batch)
        if not first:
            yield numbered(schema.empty_table(), name, 0)

    return Opened(schema.names, tables())


def numbered(table: pa.Table, name: str, first: int) -> Rows:
    return Rows(table, lambda row: f"{name}, row {first + row + 1}")


def _open_text(
    stream: IO[bytes], name: str, options: Options, report: Report, header: Dialect | None
) -> Opened:
    blocks = iter(Text(stream, name, options.encoding, report))
    first = next(blocks, None)
    if first is None or first[0].isspace():
        if header is not None:
            return Opened(header.names, iter(()), header)
        raise LoadError(f"{name} is empty.")
    start = first[0][:200].lstrip()
    if options.delimiter is None and start[:1] == b"{" and start[1:].lstrip()[:1] == b'"':
        return Opened([], read_json_lines(chain([first], blocks), name, report))
    if start[:1] == b"[" and start[1:].lstrip()[:1] == b"{":
        raise LoadError(
            f"{name} is a JSON array. Write one object per line, as `jq -c '.[]'` does."
        )
    top = first[0][: first[0].index(b"\n")].decode().replace('"', "")
    if header is not None and not columns.is_import(top.split(header.delimiter)):
        dialect = replace(header, data_line=1, headed=False)
    else:
        dialect = sniff(first[0], name, options, report)
    tables = (
        rows.with_table(rows.table.rename_columns(dialect.names))
        for rows in read_delimited(chain([first], blocks), dialect, name, report)
    )
    return Opened(dialect.names, tables, dialect)
