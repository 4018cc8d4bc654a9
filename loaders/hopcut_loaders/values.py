"""Python's values as Arrow columns."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import pyarrow as pa

from hopcut_loaders.options import Rows, numbered, require_few_columns

# Few, since an object takes hundreds of bytes.
OBJECTS_PER_TABLE = 1 << 14


def tables_of(objects: Iterable[dict[Any, Any]], name: str, unit: str) -> Iterator[Rows]:
    remaining, first = iter(objects), 0
    while some := list(islice(remaining, OBJECTS_PER_TABLE)):
        yield numbered(table_of(some, name), name, first, unit)
        first += len(some)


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
