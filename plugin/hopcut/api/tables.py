"""Answers as Arrow tables."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import pyarrow as pa

from hopcut.store.asking.scoped import Column

_TYPES = {"relationship": pa.string(), "integer": pa.int64(), "float": pa.float64()}


def column(keys: list[Any]) -> pa.Array:
    """A column has one type, so mixed keys become text. Composite ones are lists."""
    kinds = {type(key) for key in keys if key is not None}
    if kinds & {list, tuple}:
        return _nested([key if isinstance(key, list | tuple | None) else [key] for key in keys])
    if kinds == {int}:
        return pa.array(keys, pa.int64())
    return pa.array([None if key is None else str(key) for key in keys], pa.string())


def _nested(lists: list[Any]) -> pa.Array:
    offsets = pa.array(accumulate((len(each or ()) for each in lists), initial=0), pa.int32())
    items = column([item for each in lists for item in each or ()])
    return pa.ListArray.from_arrays(
        offsets, items, mask=pa.array([each is None for each in lists], pa.bool_())
    )


def of_pairs(rows: list[Any]) -> pa.Table:
    """From each source with its targets."""
    sources = [source for source, some in rows for _ in some]
    return pa.table(
        {"source": column(sources), "target": column([key for _, some in rows for key in some])}
    )


def of_paths(rows: list[Any]) -> pa.Table:
    """From the keys and the types of each path."""
    return pa.table(
        {
            "key": column([keys[-1] for keys, _ in rows]),
            "hops": pa.array([len(types) for _, types in rows], pa.int64()),
            "path": _nested([keys for keys, _ in rows]),
            "types": pa.array([types for _, types in rows], pa.list_(pa.string())),
        }
    )


def of_columns(columns: Sequence[Column], values: list[Any]) -> pa.Table:
    """All of its columns of keys get the same type, so that they can be joined."""
    named = list(zip(columns, values, strict=True))
    keys = column([key for each, some in named if each.content == "node" for key in some])
    arrays = {}
    for each, some in named:
        if each.content == "node":
            arrays[each.name], keys = keys[: len(some)], keys[len(some) :]
        else:
            arrays[each.name] = pa.array(some, _TYPES[each.content])
    return pa.table(arrays)
