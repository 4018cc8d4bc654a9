"""Parquet, and Arrow's file and stream formats."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa

from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.options import BATCH_ROWS, Rows, numbered, require_few_columns
from hopcut_loaders.text.sources import damaged


def recognises(given: Input) -> bool:
    return given.head.startswith((b"PAR1\x15", b"PAR1\x19", b"ARROW1\0\0", b"\xff\xff\xff\xff"))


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
        if given.head.startswith(b"PAR1"):
            from pyarrow.parquet import ParquetFile

            file = ParquetFile(given.stream)
            schema, batches = file.schema_arrow, file.iter_batches(BATCH_ROWS)
        elif given.head.startswith(b"ARROW1"):
            file = pa.ipc.open_file(given.stream)
            schema, batches = file.schema, map(file.get_batch, range(file.num_record_batches))
        else:
            batches = pa.ipc.open_stream(given.stream)
            schema = batches.schema
        names = schema.names
    require_few_columns(len(names), name)

    def tables() -> Iterator[Rows]:
        first = 0
        with _explained(name):
            for batch in batches:
                batch.validate(full=True)
                yield numbered(pa.table(batch), name, first)
                first += len(batch)
            if not first:
                yield numbered(schema.empty_table(), name, 0)

    yield Opened(name, tables(), names)
