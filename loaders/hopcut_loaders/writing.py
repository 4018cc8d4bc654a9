"""Writes tables so that a spreadsheet keeps text as text, and `read_edges` reads them back."""

import gzip
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.report import LoadError
from hopcut_loaders.text.records import SPACES

_FORMULA = r"^'*[=+\-@\t\r]"
_NUMBER = r"^-?[0-9]+(\.[0-9]+)?$"


def write_csv(
    tables: Iterable[pa.Table],
    names: list[str],
    out: IO[bytes],
    delimiter: str = ",",
    guard: bool = True,
) -> None:
    """With `guard`, text that would run as a formula gets an apostrophe before it."""
    out.write(delimiter.join(names).encode() + b"\n")
    for table in tables:
        cells = [_cells(column, delimiter, guard) for column in table.columns]
        lines = pc.binary_join_element_wise(*cells, delimiter, null_handling="replace")
        for chunk in lines.chunks:
            if len(chunk):
                joined = pc.binary_join(pa.ListArray.from_arrays([0, len(chunk)], chunk), "\n")
                out.write(joined[0].as_buffer().to_pybytes() + b"\n")


def _cells(column: pa.ChunkedArray, delimiter: str, guard: bool) -> pa.ChunkedArray:
    text = column.cast(pa.string())
    if column.type != pa.string():
        return text
    if guard:
        risky = pc.and_not(
            pc.match_substring_regex(text, _FORMULA), pc.match_substring_regex(text, _NUMBER)
        )
        text = pc.if_else(risky, pc.binary_join_element_wise("'", text, ""), text)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    # Other delimiters too, which a spreadsheet in another locale would split at.
    awkward = rf"""["\r\n,;\t{delimiter}]|^'.*'$|^'+([^'=+\-@]|$)|^[{SPACES}]|[{SPACES}]$"""
    return pc.if_else(pc.match_substring_regex(text, awkward), quoted, text)


def require_writable(path: Path) -> None:
    if path.is_dir() or not path.absolute().parent.is_dir():
        raise LoadError(f"Cannot write {path}. Name a file in a folder that exists.")
    if not path.name.lower().removesuffix(".gz").endswith((".csv", ".tsv", ".parquet", ".arrow")):
        raise LoadError(f"End {path} in .csv, .csv.gz, .tsv, .parquet or .arrow to set its format.")


def write_file(
    tables: Iterable[pa.Table], schema: pa.Schema, path: Path, guard: bool = True
) -> None:
    """In the format that the name's ending says, one table at a time."""
    require_writable(path)
    name = path.name.lower().removesuffix(".gz")
    with _replacing(path) as out:
        if name.endswith((".csv", ".tsv")):
            write_csv(tables, schema.names, out, "\t" if name.endswith(".tsv") else ",", guard)
            return
        from pyarrow.parquet import ParquetWriter

        with (ParquetWriter if name.endswith(".parquet") else pa.ipc.new_file)(
            out, schema
        ) as writer:
            for table in tables:
                writer.write_table(table)


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """An old file stays as it is until the new one is whole."""
    partial = path.with_name(f".{path.name}.part")
    try:
        with (gzip.open if path.suffix.lower() == ".gz" else open)(partial, "wb") as out:
            yield cast(IO[bytes], out)
        partial.replace(path)
    except OSError as error:
        raise LoadError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        partial.unlink(missing_ok=True)
