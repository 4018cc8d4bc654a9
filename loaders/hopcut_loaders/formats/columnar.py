"""Parquet, and Arrow's file and stream formats."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import BATCH_ROWS, decoded_bytes, require_few_columns
from hopcut_loaders.rows import Rows, numbered
from hopcut_loaders.syntax import arrow_sizes
from hopcut_loaders.text.sources import damaged

Batches = Iterator[pa.RecordBatch]
_ARROW_FILE = b"ARROW1\0\0"


def recognises(given: Input) -> bool:
    return given.head.startswith((b"PAR1\x15", b"PAR1\x19", _ARROW_FILE, b"\xff\xff\xff\xff"))


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    # A damaged length can ask for any amount of memory.
    except (pa.ArrowException, OSError, UnicodeError, MemoryError, OverflowError) as error:
        raise damaged(name, error) from error


def read(given: Input) -> Iterator[Opened]:
    name = given.name
    with _explained(name):
        schema, batches = (_parquet if given.head.startswith(b"PAR1") else _arrow)(given)
        names = schema.names
    require_few_columns(len(names), name)

    def tables() -> Iterator[Rows]:
        first = 0
        with _explained(name):
            for table in _joined(batches, schema, given):
                yield numbered(table, name, first)
                first += len(table)

    yield Opened(name, tables(), names)


def _joined(batches: Batches, schema: pa.Schema, given: Input) -> Iterator[pa.Table]:
    """Tables of a useful size. A batch is measured before its shared values are written out."""
    waiting, rows, size = [], 0, 0
    for batch in batches:
        given.budget.require(len(batch) * batch.num_columns)
        batch.validate(full=True)
        given.budget.require(size := size + sum(map(decoded_bytes, batch.columns)))
        waiting.append(batch if batch.schema == schema else _decoded(batch, schema))
        if (rows := rows + len(batch)) >= BATCH_ROWS // 4:
            yield pa.Table.from_batches(waiting, schema)
            waiting, rows, size = [], 0, 0
    yield pa.Table.from_batches(waiting, schema) if rows else schema.empty_table()


def _decoded(batch: pa.RecordBatch, schema: pa.Schema) -> pa.RecordBatch:
    columns = [
        c.dictionary_decode() if pa.types.is_dictionary(c.type) else c for c in batch.columns
    ]
    return pa.record_batch(columns, schema.names).cast(schema)


def _arrow(given: Input) -> tuple[pa.Schema, Batches]:
    is_file = given.head.startswith(_ARROW_FILE)
    given.stream.seek(len(_ARROW_FILE) if is_file else 0)
    given.budget.require(arrow_sizes.unpacked_bytes(given.stream))
    given.stream.seek(0)
    if is_file:
        file = pa.ipc.open_file(given.stream)
        return file.schema, map(file.get_batch, range(file.num_record_batches))
    batches = pa.ipc.open_stream(given.stream)
    return batches.schema, batches


def _parquet(given: Input) -> tuple[pa.Schema, Batches]:
    from pyarrow.parquet import ParquetFile

    plain = ParquetFile(given.stream)
    groups = [plain.metadata.row_group(at) for at in range(plain.num_row_groups)]
    least, longest_prefixed, shared = 0, 1, []
    for at, column in enumerate(plain.schema):
        chunks = [group.column(at) for group in groups]
        sizes = [chunk.total_uncompressed_size for chunk in chunks]
        least += max(sum(sizes), max(4, column.length) * sum(c.num_values for c in chunks))
        if any("DELTA_BYTE_ARRAY" in chunk.encodings for chunk in chunks):
            longest_prefixed += max(sizes)  # Each value can repeat all of the one before it.
        elif column.physical_type == "BYTE_ARRAY" and any(
            "DICTIONARY" in encoding for chunk in chunks for encoding in chunk.encodings
        ):
            shared.append(at)
    given.budget.require(least)
    # Text that stays in its dictionary can be measured first, but is several times slower to read.
    file = ParquetFile(given.stream, read_dictionary=shared)
    if _most_shared_bytes(file) <= given.budget.left // 2:
        file = plain
    rows = min(BATCH_ROWS, max(1, given.budget.left // longest_prefixed))
    batches = (batch for at in range(len(groups)) for batch in file.iter_batches(rows, [at]))
    return plain.schema_arrow, batches


def _most_shared_bytes(file: Any) -> float:
    """What a Parquet file's text would take if each row had its dictionary's longest value."""
    if any(pa.types.is_nested(kind) for kind in file.schema_arrow.types):
        return math.inf
    total = 0.0
    for at in range(file.num_row_groups):
        for first_row in islice(file.iter_batches(1, [at]), 1):
            for column in first_row.columns:
                if pa.types.is_dictionary(column.type):
                    longest = pc.max(pc.binary_length(column.dictionary)).as_py() or math.inf
                    total += longest * file.metadata.row_group(at).num_rows
    return total
