"""The tables of `neo4j-admin database import` and of `apoc.export.csv`, as nodes and edges."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.cleaning import Column, as_strings, converted
from hopcut_loaders.columns import IMPORT_FIELD
from hopcut_loaders.options import Report, Rows

LABELS = ":labels"
_RESERVED = ("source", "target", "type", LABELS)
_ID_KINDS = ("ID", "START_ID", "END_ID")
_TYPES = {
    **dict.fromkeys(("INT", "LONG", "SHORT", "BYTE"), pa.int64()),
    **dict.fromkeys(("FLOAT", "DOUBLE"), pa.float64()),
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "LOCALDATETIME": pa.timestamp("us"),
    "DATETIME": pa.timestamp("us", "UTC"),
}


class Field(NamedTuple):
    name: str
    kind: str
    space: str
    array: bool
    options: dict[str, str]


def fields(names: list[str]) -> list[Field]:
    parsed = []
    for name in names:
        match = IMPORT_FIELD.fullmatch(name)
        assert match is not None
        options = dict(re.findall(r"([\w-]+)\s*:\s*['\"]?([^,}'\"]+)", match["options"] or ""))
        kind = (match["kind"] or "").upper()
        parsed.append(
            Field(match["name"], kind, match["space"] or "", bool(match["array"]), options)
        )
    return parsed


def id_spaces(names: list[str]) -> set[str]:
    return {field.space for field in fields(names) if field.kind in _ID_KINDS}


def integer_spaces(names: list[str]) -> set[str]:
    typed = (
        f
        for f in fields(names)
        if f.options.get("id-type", "").lower() in ("int", "long", "integer")
    )
    return {field.space for field in typed}


def from_import(
    rows: Rows, given: str | None, prefixed: bool, key: str, report: Report
) -> tuple[bool, Rows]:
    """Whether the table holds nodes, and it with `key` or `source` and `target` columns first.

    Ids are unique within their space only, so with several spaces a key is `Space:id`.
    """
    described = list(zip(fields(rows.table.column_names), rows.table.columns, strict=True))

    def of_kind(kind: str) -> list[tuple[Field, Column]]:
        return [(field, column) for field, column in described if field.kind == kind]

    def keys(kind: str) -> Column:
        (first, column), *more = of_kind(kind)
        space = [first.space] if prefixed and first.space else []
        parts = [*space, *(as_strings(part) for _, part in of_kind(kind))]
        return pc.binary_join_element_wise(*parts, ":") if space or more else column

    def constant(text: str | None) -> pa.Array:
        return pa.repeat(pa.scalar(text, pa.string()), len(rows.table))

    is_nodes = not of_kind("START_ID")
    if is_nodes:
        named = [given, *(field.options.get("label") for field, _ in of_kind("ID"))]
        labels = [constant(";".join(filter(None, named)).replace(":", ";"))]
        labels += [_joined(column) for _, column in of_kind("LABEL")]
        made = {
            key: keys("ID"),
            LABELS: pc.binary_join_element_wise(*labels, ";", null_handling="replace"),
        }
    else:
        made = {"source": keys("START_ID"), "target": keys("END_ID")}
        if of_kind("TYPE") or given:
            types = [as_strings(column) for _, column in of_kind("TYPE")]
            made["type"] = pc.coalesce(*types, constant(given))
    skipped = ("IGNORE", "LABEL", "TYPE", "START_ID", "END_ID")
    kept = [(f, c) for f, c in described if f.name and f.kind not in skipped]
    kept = [(f, c) for f, c in kept if not (f.kind == "ID" and f.name == key)]
    return is_nodes, _with_typed(rows, made, kept, report)


def _joined(labels: Column) -> Column:
    return pc.binary_join(labels, ";") if pa.types.is_list(labels.type) else as_strings(labels)


def _with_typed(
    rows: Rows, made: dict[str, Column], properties: list[tuple[Field, Column]], report: Report
) -> Rows:
    taken = {*made, *(() if LABELS in made else _RESERVED)}
    named = []
    for field, column in properties:
        name = field.name
        while name in taken:
            name += "_"
        taken.add(name)
        made[name] = column
        named.append((name, field))
    rows = rows.with_table(pa.table(made))
    for name, field in named:
        if rows.table[name].type == pa.string() and (field.array or field.kind in _TYPES):
            rows = converted(rows, name, _parser(field), f"a valid {field.kind.lower()}", report)
    return rows


def _parser(field: Field) -> Callable[[Column], Column]:
    kind = _TYPES.get(field.kind, pa.string())

    def parse(column: Column) -> Column:
        if field.array:
            return pc.split_pattern(column, ";").cast(pa.list_(kind))
        if field.kind == "DATETIME":
            # A zone's name adds nothing to its offset, and with neither the time is in UTC.
            column = pc.replace_substring_regex(column, r"\[.*\]$", "")
            column = pc.replace_substring_regex(column, r"(T[\d:.]+)$", r"\1Z")
        return column.cast(kind)

    return parse


def from_apoc(
    tables: Iterator[Rows], name: str, key: str, report: Report
) -> Iterator[tuple[bool, Rows]]:
    """Relationship rows name nodes by Neo4j's internal id, which the node rows turn into keys."""
    ids: list[pa.Array] = []
    keys: list[pa.Array] = []
    for rows in tables:
        described = fields(rows.table.column_names)
        names = [field.name for field in described]
        split = names.index("_start")
        is_edge = pc.is_valid(rows.table.column(split))
        nodes, edges = rows.without(is_edge), rows.without(pc.invert(is_edge))
        if len(nodes.table):
            has_key = key in names[:split]
            if not has_key and not ids:
                report.say(
                    f"{name}: its nodes have no property {key!r}, so their exported ids are the "
                    "keys. Name a property with --key to use that."
                )
            own = nodes.table.column(names.index("_id"))
            made = {key: nodes.table.column(names.index(key)) if has_key else own}
            if "_labels" in names:
                made[LABELS] = pc.replace_substring(
                    nodes.table.column(names.index("_labels")), ":", ";"
                )
            ids += own.chunks
            keys += made[key].chunks
            pairs = zip(described[:split], nodes.table.columns, strict=False)
            kept = [(f, c) for f, c in pairs if f.name not in ("_id", "_labels", key)]
            yield True, _with_typed(nodes, made, kept, report)
        made = {}
        for end, column in (("source", "_start"), ("target", "_end")):
            made[end] = edges.table.column(names.index(column))
            if ids:
                made[end] = pa.chunked_array(keys).take(
                    pc.index_in(made[end], pa.chunked_array(ids))
                )
        made["type"] = edges.table.column(names.index("_type"))
        pairs = zip(described[split:], edges.table.columns[split:], strict=True)
        kept = [(f, c) for f, c in pairs if f.name not in ("_start", "_end", "_type")]
        yield False, _with_typed(edges, made, kept, report)
