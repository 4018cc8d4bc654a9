"""Checks rows, and gives keys and properties the types that a graph database can hold."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import TypeAlias

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.limits import MAX_FIELD_BYTES, MAX_KEY_BYTES
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.rows import Rows
from hopcut_loaders.values import as_text

Column: TypeAlias = pa.ChunkedArray


def without_empty_rows(rows: Rows) -> Rows:
    columns = rows.table.columns
    if not columns or not all(column.null_count for column in columns):
        return rows
    return rows.without(reduce(pc.and_, map(pc.is_null, columns)))


def converted(
    rows: Rows, name: str, convert: Callable[[Column], Column], expected: str, report: Report
) -> Rows:
    """Convert a column. If Arrow refuses, halving finds the rows to blame."""

    def failing(column: Column, first: int) -> list[int]:
        try:
            convert(column)
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            if len(column) <= 1:
                return [first] * len(column)
            half = len(column) // 2
            early = failing(column[:half], first)
            return (
                early
                if early and not report.skip_bad
                else early + failing(column[half:], first + half)
            )
        return []

    try:
        column = convert(rows.table[name])
    except pa.ArrowNotImplementedError:
        place = rows.place(0) if len(rows.table) else "The input"
        raise LoadError(
            f"{place}: {name!r} holds {rows.table[name].type}, which is not {expected}."
        ) from None
    except pa.ArrowInvalid:
        bad = set(failing(rows.table[name], 0))
        flags = pa.array([row in bad for row in range(len(rows.table))])
        rows = rows.rejecting(flags, f"{name!r} is not {expected}", report)
        column = convert(rows.table[name])
    return rows.with_table(rows.table.set_column(rows.table.column_names.index(name), name, column))


def with_keys(rows: Rows, names: list[str], key_type: str | None, report: Report) -> Rows:
    """Make the named columns all text or all integers."""
    kinds = [_value_type(rows.table[name].type) for name in names]
    numeric = [pa.types.is_integer(kind) or pa.types.is_floating(kind) for kind in kinds]
    for name, number in zip(names, numeric, strict=True):
        # pandas turns integers into floats as soon as one is missing.
        if number or key_type == "integer":
            rows = converted(rows, name, _as_integers, "a whole number", report)
        if key_type == "string" or (key_type is None and not all(numeric)):
            rows = converted(rows, name, as_strings, "usable as a key", report)
            rows = _within(rows, name, MAX_KEY_BYTES, "key", report)
    return rows


def with_properties(rows: Rows, names: list[str], report: Report) -> Rows:
    for name in names:
        rows = converted(rows, name, _storable, "usable as a property", report)
        if rows.table[name].type == pa.string():
            rows = _within(rows, name, MAX_FIELD_BYTES, "field", report)
        rows = converted(rows, name, _in_range, "within the years 1 to 9999", report)
    return rows


def _within(rows: Rows, name: str, limit: int, what: str, report: Report) -> Rows:
    lengths = pc.binary_length(rows.table[name])
    extremes = pc.min_max(lengths).as_py()
    if extremes["min"] == 0:
        column = pc.if_else(pc.equal(lengths, 0), None, rows.table[name])
        rows = rows.with_table(
            rows.table.set_column(rows.table.column_names.index(name), name, column)
        )
    if (extremes["max"] or 0) <= limit:
        return rows
    problem = f"a {what} is longer than the limit of {limit:,} bytes"
    return rows.rejecting(pc.greater(lengths, limit), problem, report)


def _value_type(kind: pa.DataType) -> pa.DataType:
    return kind.value_type if pa.types.is_dictionary(kind) else kind


def _decoded(column: Column) -> Column:
    if not pa.types.is_dictionary(column.type):
        return column
    if column.type.value_type == pa.string_view():
        column = column.cast(pa.dictionary(column.type.index_type, pa.string()))
    return column.cast(column.type.value_type)


def as_strings(column: Column) -> Column:
    return column if column.type == pa.string() else _decoded(column).cast(pa.string())


def as_text_column(column: Column) -> Column:
    """Like `as_strings`, but it takes values of any type."""
    try:
        return as_strings(column)
    except pa.ArrowException:
        return pa.chunked_array([pa.array(map(as_text, column.to_pylist()), pa.string())])


def is_among(column: Column, words: Sequence[str]) -> Column:
    """Which values are one of the lower-case words, whatever their case or type."""
    return pc.is_in(pc.utf8_lower(as_text_column(column)), pa.array(words))


def _as_integers(column: Column) -> Column:
    column = _decoded(column)
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
    return column.cast(pa.int64())


def _storable(column: Column) -> Column:
    column = _decoded(column)
    kind = column.type
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        inner = _storable_type(kind.value_type)
        if inner is not None and not pc.list_flatten(column).null_count:
            return column.cast(pa.list_(inner))
    elif (storable := _storable_type(kind)) is not None:
        if pa.types.is_floating(kind):
            # NaN equals nothing, so a row that had one would be new at every load.
            column = pc.if_else(pc.is_nan(column), None, column)
        return column.cast(storable, safe=not pa.types.is_timestamp(kind))
    try:
        return pa.chunked_array([pa.array(map(as_text, column.to_pylist()), pa.string())])
    except (OverflowError, ValueError, TypeError, KeyError) as error:
        raise pa.ArrowInvalid(str(error)) from None


def _in_range(column: Column) -> Column:
    """Python holds no other dates, and the driver takes Python's."""
    values = pc.list_flatten(column) if pa.types.is_list(column.type) else column
    if pa.types.is_temporal(values.type):
        try:
            pc.min_max(values).as_py()
        except (OverflowError, ValueError) as error:
            raise pa.ArrowInvalid(str(error)) from None
    return column


def _storable_type(kind: pa.DataType) -> pa.DataType | None:
    if pa.types.is_integer(kind):
        return pa.int64()
    if pa.types.is_floating(kind):
        return pa.float64()
    if pa.types.is_timestamp(kind):
        return pa.timestamp("us", kind.tz and "UTC")
    if kind in (pa.string(), pa.large_string(), pa.string_view(), pa.null()):
        return pa.string()
    return kind if kind in (pa.bool_(), pa.date32()) else None


def as_text_in(table: pa.Table, names: list[str]) -> pa.Table:
    for at, name in enumerate(table.column_names):
        if name in names and table[name].type != pa.string():
            texts = pa.array(map(as_text, table[name].to_pylist()), pa.string())
            table = table.set_column(at, name, texts)
    return table


def both_ways(rows: Rows, undirected: pa.ChunkedArray | None = None) -> Rows:
    """Adds the reverse of each edge, or of those flagged. Its ends are of one type by now."""
    source, target = rows.table["source"], rows.table["target"]
    turned = pc.not_equal(source, target)
    chosen = pc.indices_nonzero(turned if undirected is None else pc.and_(turned, undirected))
    back = rows.table.set_column(0, "source", target).set_column(1, "target", source).take(chosen)
    places = pa.concat_arrays([pa.array(range(len(source)), chosen.type), chosen])
    return rows.taking(places).with_table(pa.concat_tables([rows.table, back]))
