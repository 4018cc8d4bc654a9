"""A batch of edges, and the Cypher that tells whether a stored relationship is one of its rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hopcut.store.text import quoted
from hopcut.store.times import sendable
from hopcut_loaders import parsing
from hopcut_loaders.rows import ORIGINAL

Ids = NDArray[np.int64]


@dataclass(frozen=True)
class EdgeBatch:
    """Rows of one type, by node id. A relationship is its ends, its type and the file's columns.

    A column that was converted to another type comes with its original, so that a relationship
    that was loaded without the conversion is still recognised.
    """

    type: str
    sources: Ids
    targets: Ids
    columns: pa.Table

    def parameters(self, matching: bool) -> dict[str, Any]:
        """With `matching`, they include those that `stored_match` needs."""
        found: dict[str, Any] = {"sources": self.sources.tolist(), "targets": self.targets.tolist()}
        for at, column in enumerate(self.columns.columns):
            found[f"p{at}"] = _values(column)
            if matching and column.type == pa.string():
                readings = parsing.readings(column).items()
                found[f"readings{at}"] = {text: sendable(values) for text, values in readings}
        return found

    def stored_match(self) -> str:
        tests: dict[str, list[str]] = {}
        for at, field in enumerate(self.columns.schema):
            name = field.name.removeprefix(ORIGINAL)
            tests.setdefault(name, []).append(_same(f"r.{quoted(name)}", at, field.type))
        same = " AND ".join(f"({' OR '.join(either)})" for either in tests.values())
        return f"MATCH (a)-[r:{quoted(self.type)}]->(b)" + (f" WHERE {same}" if same else "")

    def ends_joined(self) -> str:
        return f"EXISTS {{ (a)-[:{quoted(self.type)}]->(b) }}"

    def creation(self) -> str:
        values = ", ".join(f"{quoted(name)}: {value}" for name, value in self._properties().items())
        return f"CREATE (a)-[:{quoted(self.type)} {{{values}}}]->(b)"

    def conversion(self) -> str | None:
        """Gives stored relationships the types that this load asks for, if it asks for any."""
        pairs = [
            (f"r.{quoted(name)}", value)
            for name, value in self._properties().items()
            if ORIGINAL + name in self.columns.column_names
        ]
        if not pairs:
            return None
        differ = " OR ".join(f"valueType({old}) <> valueType({new})" for old, new in pairs)
        changes = ", ".join(f"{old} = {new}" for old, new in pairs)
        return f"{self.stored_match()} WITH row, r WHERE {differ} SET {changes}"

    def _properties(self) -> dict[str, str]:
        names = enumerate(self.columns.column_names)
        return {name: f"$p{at}[row]" for at, name in names if not name.startswith(ORIGINAL)}


def _same(stored: str, at: int, kind: pa.DataType) -> str:
    """Whether a stored value is the one that the input has in the column at a position."""
    given = f"$p{at}[row]"
    tests = [f"{stored} = {given}"]
    if kind == pa.string():
        # Text has no types, so it stands for any value that is written so.
        tests += [
            f"NOT {stored} IS :: STRING AND toLower(toStringOrNull({stored})) = toLower({given})",
            f"{stored} IS :: INTEGER | FLOAT AND {stored} = toFloatOrNull({given})",
            f"{stored} IN $readings{at}[{given}]",
        ]
    elif kind == pa.list_(pa.float64()):
        # NaN equals nothing, but its text does.
        as_text = f"CASE WHEN {stored} IS :: LIST<FLOAT> THEN toStringList({stored}) END"
        tests += [f"{as_text} = toStringList({given})"]
    either = " OR ".join(f"({test})" for test in tests)
    return f"CASE WHEN {given} IS NULL THEN {stored} IS NULL ELSE coalesce({either}, false) END"


def _values(column: pa.ChunkedArray) -> list[Any]:
    kind = column.type.value_type if pa.types.is_list(column.type) else column.type
    return sendable(column.to_pylist()) if pa.types.is_timestamp(kind) else column.to_pylist()
