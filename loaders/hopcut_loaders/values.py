"""Python's values as Arrow columns."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pyarrow as pa

from hopcut_loaders.limits import BATCH_BYTES, require_few_columns
from hopcut_loaders.rows import Rows, numbered

# Few, since an object takes hundreds of bytes.
OBJECTS_PER_TABLE = 1 << 14


class Batch:
    """Collects objects until they fill a table."""

    def __init__(self, name: str, unit: str, are_nodes: bool = False) -> None:
        self._name, self._unit, self._are_nodes = name, unit, are_nodes
        self._objects: list[dict[Any, Any]] = []
        self._first = self._bytes = 0

    def add(self, item: dict[Any, Any]) -> Sequence[Rows]:
        """Returns a table if this object fills one."""
        self._objects.append(item)
        for value in item.values():
            self._bytes += len(value) if type(value) is str else _size(value)
        is_full = len(self._objects) == OBJECTS_PER_TABLE or self._bytes > BATCH_BYTES
        return self.rest() if is_full else ()

    def rest(self) -> Sequence[Rows]:
        if not self._objects:
            return ()
        rows = numbered(table_of(self._objects, self._name), self._name, self._first, self._unit)
        self._objects, self._first, self._bytes = [], self._first + len(self._objects), 0
        return [rows._replace(are_nodes=self._are_nodes)]


def _size(value: Any) -> int:
    if isinstance(value, dict | list):
        return 64 + sum(map(_size, value.values() if isinstance(value, dict) else value))
    return len(value) if isinstance(value, str) else 8


def tables_of(objects: Iterable[dict[Any, Any]], name: str, unit: str) -> Iterator[Rows]:
    batch = Batch(name, unit)
    for item in objects:
        yield from batch.add(item)
    yield from batch.rest()


def edge(source: Any, target: Any, properties: dict[Any, Any]) -> dict[Any, Any]:
    """Properties that are named like the ends give way."""
    own = {f"{k}_" if k in ("source", "target") else k: v for k, v in properties.items()}
    return {"source": source, "target": target, **own}


def node(key: Any, properties: dict[Any, Any]) -> dict[Any, Any]:
    return {"": key, **{name: value for name, value in properties.items() if name}}


def table_of(objects: list[dict[Any, Any]], place: str) -> pa.Table:
    names = dict.fromkeys(name for each in objects for name in each)
    require_few_columns(len(names), place)
    return pa.table({str(n): column_of([each.get(n) for each in objects]) for n in names})


def column_of(values: list[Any]) -> pa.Array:
    """A column has one type, so values of mixed types become text."""
    kinds = {type(value) for value in values if value is not None}
    if len(kinds) == 1 or kinds == {int, float}:
        try:
            return pa.array(values)
        except (pa.ArrowException, OverflowError, TypeError):
            pass
    return pa.array([as_text(value) for value in values], pa.string())


def as_text(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    structured = isinstance(value, dict | list | bool)
    return json.dumps(value, default=str, ensure_ascii=False) if structured else str(value)


def on_lines(objects: list[dict[Any, Any]], name: str, lines: list[int]) -> Rows:
    return Rows(table_of(objects, name), lambda row: f"{name}, line {lines[row]}")
