"""JSON Lines to tables."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa
from pyarrow import json as arrow_json

from hopcut_loaders.options import Report, Rows


def read_json_lines(
    blocks: Iterable[tuple[bytes, int]], name: str, report: Report
) -> Iterator[Rows]:
    for block, first in blocks:
        try:
            table = arrow_json.read_json(pa.BufferReader(block))
        except (pa.ArrowException, UnicodeError):
            table = None
        # Arrow takes text that looks like a date for one, and integers beside fractions for those.
        exact = (pa.string(), pa.int64(), pa.bool_(), pa.null())
        if (
            table is not None
            and len(table) == block.count(b"\n")
            and all(kind in exact for kind in table.schema.types)
        ):
            yield _placed(table, name, range(first, first + len(table)))
        else:
            yield _parse_each(block, first, name, report)


def _placed(table: pa.Table, name: str, lines: range | list[int]) -> Rows:
    return Rows(table, lambda row: f"{name}, line {lines[row]}")


def _parse_each(block: bytes, first: int, name: str, report: Report) -> Rows:
    objects, lines = [], []
    for line, text in enumerate(block.split(b"\n"), first):
        if not text.strip():
            continue
        try:
            parsed = json.loads(text)
            json.dumps(parsed, ensure_ascii=False).encode()  # refuses half a surrogate pair
        except (ValueError, RecursionError):
            parsed = None
        if isinstance(parsed, dict):
            objects.append(parsed)
            lines.append(line)
        else:
            report.bad_row(f"{name}, line {line}", "it is not one JSON object on one line")
    return _placed(table_of(objects), name, lines)


def table_of(objects: list[dict[Any, Any]]) -> pa.Table:
    names = dict.fromkeys(name for each in objects for name in each)
    return pa.table({str(n): column_of([each.get(n) for each in objects]) for n in names})


def column_of(values: list[Any]) -> pa.Array:
    """A column has one type, so values of mixed types become text."""
    kinds = {type(value) for value in values if value is not None}
    if len(kinds) == 1 or kinds == {int, float}:
        try:
            return pa.array(values)
        except (pa.ArrowException, OverflowError):
            pass
    return pa.array([as_text(value) for value in values], pa.string())


def as_text(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    structured = isinstance(value, dict | list | bool)
    return json.dumps(value, default=str, ensure_ascii=False) if structured else str(value)
