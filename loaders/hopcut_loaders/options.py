"""What a caller can settle, the limits on input, and how trouble is reported."""

import codecs
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

MAX_KEY_BYTES = 4096  # Neo4j's indexes refuse keys from about twice this
MAX_FIELD_BYTES = 65_536
MAX_LINE_BYTES = 4 << 20
MAX_TYPES = 1000
MAX_COLUMNS = 1000
MAX_NESTING = 100
LISTED_BAD_ROWS = 20
BATCH_ROWS = 1 << 18
COLUMN_TYPES = ("integer", "float", "boolean", "date", "datetime")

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
    quote: str | None = None  # empty if nothing is quoted
    null: str | None = None
    array_delimiter: str | None = None
    prefix_ids: bool = False
    column_types: Mapping[str, str] | None = None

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
        self.quote = "" if self.quote == "none" else self.quote
        if self.quote not in (None, "", '"', "'"):
            raise LoadError(f"--quote takes \", ' or none, not {self.quote!r}.")
        if self.array_delimiter is not None and len(self.array_delimiter) != 1:
            raise LoadError(f"--array-delimiter is one character, not {self.array_delimiter!r}.")
        for name, kind in (self.column_types or {}).items():
            if kind not in COLUMN_TYPES:
                known = ", ".join(COLUMN_TYPES)
                raise LoadError(f"--column-type gives {name!r} the type {kind!r}. Use {known}.")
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
    columns: list[str] = field(default_factory=list)  # for each input, which are the ends
    skipped: int = 0
    examples: list[str] = field(default_factory=list)
    _said: set[str] = field(default_factory=set)

    def say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.say(message)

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
    are_nodes: bool = False  # then the first column holds their keys

    def without(self, bad: pa.Array | pa.ChunkedArray) -> "Rows":
        kept = pc.indices_nonzero(pc.invert(bad))
        return self.taking(kept)

    def taking(self, rows: pa.Array) -> "Rows":
        return Rows(self.table.take(rows), lambda at: self.place(rows[at].as_py()), self.are_nodes)

    def rejecting(self, bad: pa.Array | pa.ChunkedArray, problem: str, report: Report) -> "Rows":
        bad = bad.fill_null(False)
        if not pc.any(bad).as_py():
            return self
        for row in pc.indices_nonzero(bad).to_pylist():
            listed = len(report.examples) < LISTED_BAD_ROWS
            report.bad_row(self.place(row) if listed else "", problem)
        return self.without(bad)

    def with_table(self, table: pa.Table) -> "Rows":
        return self._replace(table=table)


def numbered(table: pa.Table, name: str, first: int, unit: str = "row") -> Rows:
    return Rows(table, lambda row: f"{name}, {unit} {first + row + 1}")


def too_deep(place: str) -> LoadError:
    return LoadError(f"{place}: values are nested over {MAX_NESTING} deep, which is the limit.")


def require_few_columns(count: int, place: str) -> None:
    if count > MAX_COLUMNS:
        raise LoadError(f"{place} has over {MAX_COLUMNS:,} columns, which is the limit.")
