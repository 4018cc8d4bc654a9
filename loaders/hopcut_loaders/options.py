"""What a caller can settle, the limits on input, and how trouble is reported."""

import codecs
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

MAX_KEY_BYTES = 4096  # Neo4j's indexes refuse keys from about twice this
MAX_FIELD_BYTES = 65_536
MAX_LINE_BYTES = 4 << 20
MAX_TYPES = 1000
MAX_COLUMNS = 1000
LISTED_BAD_ROWS = 20

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}


class LoadError(ValueError):
    """Input cannot be read as a graph. The message says where, and which option would help."""


@dataclass
class Options:
    source: str | int | None = None  # a column's name, or its number from 1
    target: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    key_type: str | None = None
    skip_bad: bool = False
    key: str = "key"  # the node property that names nodes in an APOC export

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter.lower(), self.delimiter)
            if (
                len(self.delimiter) != 1
                or not self.delimiter.isascii()
                or self.delimiter in '"\r\n\0'
            ):
                raise LoadError(
                    f"--delimiter takes one ASCII character, tab or space, not {self.delimiter!r}."
                )
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except LookupError:
                raise LoadError(
                    f"Unknown --encoding {self.encoding!r}. Try utf-8, utf-16 or cp1252."
                ) from None
            self.encoding = codecs.lookup(self.encoding).name
        if self.key_type not in (None, "string", "integer"):
            raise LoadError(f"--key-type is string or integer, not {self.key_type!r}.")


@dataclass
class Report:
    """Collects guesses and bad rows."""

    skip_bad: bool
    say: Callable[[str], None]
    advance: Callable[[int], None] = lambda _: None  # bytes read
    skipped: int = 0
    examples: list[str] = field(default_factory=list)

    def bad_row(self, place: str, problem: str) -> None:
        if not self.skip_bad:
            raise LoadError(f"{place}: {problem}. Mend it, or leave such rows out with --skip-bad.")
        self.skipped += 1
        if len(self.examples) < LISTED_BAD_ROWS:
            self.examples.append(f"{place}: {problem}")
            self.say(f"Left out {self.examples[-1]}.")


class Rows(NamedTuple):
    table: pa.Table
    place: Callable[[int], str]  # a row's file and line, worked out only when it is needed

    def without(self, bad: pa.Array | pa.ChunkedArray) -> "Rows":
        kept = pc.indices_nonzero(pc.invert(bad))
        return Rows(self.table.take(kept), lambda row: self.place(kept[row].as_py()))

    def rejecting(self, bad: pa.Array | pa.ChunkedArray, problem: str, report: Report) -> "Rows":
        bad = bad.fill_null(False)
        if not pc.any(bad).as_py():
            return self
        for row in pc.indices_nonzero(bad).to_pylist():
            listed = len(report.examples) < LISTED_BAD_ROWS
            report.bad_row(self.place(row) if listed else "", problem)
        return self.without(bad)

    def with_table(self, table: pa.Table) -> "Rows":
        return Rows(table, self.place)
