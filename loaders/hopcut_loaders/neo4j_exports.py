"""The tables of `neo4j-admin database import` and of `apoc.export.csv`, as nodes and edges."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.cleaning import Column, as_strings, converted
from hopcut_loaders.columns import IMPORT_FIELD
from hopcut_loaders.parsing import parser
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.rows import LABELS, Rows

_RESERVED = ("source", "target", "type", LABELS)
_ID_KINDS = ("ID", "START_ID", "END_ID")
_TYPES = {
    **dict.fromkeys(("INT", "LONG", "SHORT", "BYTE"), "integer"),
    **dict.fromkeys(("FLOAT", "DOUBLE"), "float"),
    **{kind: kind.lower() for kind in ("BOOLEAN", "DATE", "LOCALDATETIME", "DATETIME")},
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


class Spaces:
    """What the headers of all the files say of their ids."""

    def __init__(self, always_prefixed: bool) -> None:
        self.always_prefixed = always_prefixed
        self.names: set[str] = set()
        self.integers: set[str] = set()
        # Relationships may name a composite id in one column, by its parts run together.
        self.in_one_column: set[str] = set()

    def note(self, header: list[str]) -> None:
        ids = [each for each in fields(header) if each.kind in _ID_KINDS]
        for each in ids:
            self.names.add(each.space)
            if each.options.get("id-type", "").lower() in ("int", "long", "integer"):
                self.integers.add(each.space)
            if each.kind != "ID" and sum(other.kind == each.kind for other in ids) == 1:
                self.in_one_column.add(each.space)

    @property
    def prefixed(self) -> bool:
        """Ids are unique within their space only, so with several a key is `Space:id`."""
        return len(self.names) > 1 or (self.always_prefixed and any(self.names))

    @property
    def key_type(self) -> str | None:
        return "integer" if not self.prefixed and self.names == self.integers else None


def from_import(
    rows: Rows, given: str | None, spaces: Spaces, key: str, separator: str, report: Report
) -> Rows:
    """The table with `key`, or `source` and `target`, as its first columns."""
    described = list(zip(fields(rows.table.column_names), rows.table.columns, strict=True))

    def of_kind(kind: str) -> list[tuple[Field, Column]]:
        return [(field, column) for field, column in described if field.kind == kind]

    def keys(kind: str) -> Column:
        (first, column), *more = of_kind(kind)
        if more:
            joint = "" if first.space in spaces.in_one_column else ":"
            parts = (as_strings(part) for _, part in of_kind(kind))
            column = pc.binary_join_element_wise(*parts, joint)
        if spaces.prefixed and first.space:
            return pc.binary_join_element_wise(first.space, as_strings(column), ":")
        return column

    for _, column in of_kind("ACTION"):
        actions = pc.utf8_upper(as_strings(column)).fill_null("C")
        if (row := pc.index(pc.is_in(actions, pa.array(["C", "CREATE"])), False).as_py()) >= 0:
            raise LoadError(
                f"{rows.place(row)}: its :ACTION is {column[row].as_py()!r}, and a load only adds. "
                "Apply the file with neo4j-admin, or load the whole graph with --sync."
            )

    def constant(text: str | None) -> pa.Array:
        return pa.repeat(pa.scalar(text, pa.string()), len(rows.table))

    is_nodes = not (of_kind("START_ID") and of_kind("END_ID"))
    if is_nodes:
        named = [given, *(field.options.get("label") for field, _ in of_kind("ID"))]
        labels = [constant(";".join(filter(None, named)).replace(":", ";"))]
        labels += [_joined(column, separator) for _, column in of_kind("LABEL")]
        made = {
            key: keys("ID"),
            LABELS: pc.binary_join_element_wise(*labels, ";", null_handling="replace"),
        }
    else:
        made = {"source": keys("START_ID"), "target": keys("END_ID")}
        if of_kind("TYPE") or given:
            types = [as_strings(column) for _, column in of_kind("TYPE")]
            made["type"] = pc.coalesce(*types, constant(given))
    skipped = ("IGNORE", "LABEL", "TYPE", "START_ID", "END_ID", "ACTION")
    kept = [(f, c) for f, c in described if f.name and f.kind not in skipped]
    kept = [(f, c) for f, c in kept if not (f.kind == "ID" and f.name == key)]
    return _with_typed(rows._replace(are_nodes=is_nodes), made, kept, separator, report)


def _joined(labels: Column, separator: str) -> Column:
    if pa.types.is_list(labels.type):
        return pc.binary_join(labels, ";")
    return pc.replace_substring(as_strings(labels), separator, ";")


def _with_typed(
    rows: Rows,
    made: dict[str, Column],
    properties: list[tuple[Field, Column]],
    separator: str,
    report: Report,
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
            expected = f"a valid {field.kind.lower()}"
            rows = converted(rows, name, _parser(field, separator), expected, report)
    return rows


def _parser(field: Field, separator: str) -> Callable[[Column], Column]:
    zone = field.options.get("timezone", "UTC").strip()
    parse = parser(_TYPES[field.kind], zone) if field.kind in _TYPES else as_strings

    def parse_each(column: Column) -> Column:
        lists = pc.split_pattern(column, separator).combine_chunks()
        items = parse(pa.chunked_array([lists.values])).combine_chunks()
        return pa.chunked_array(
            [pa.ListArray.from_arrays(lists.offsets, items, mask=lists.is_null())]
        )

    return parse_each if field.array else parse


def from_apoc(tables: Iterator[Rows], name: str, key: str, report: Report) -> Iterator[Rows]:
    """Relationship rows name nodes by Neo4j's internal id, which the node rows turn into keys."""
    ids: list[pa.Array] = []
    keys: list[pa.Array] = []
    for rows in tables:
        described = fields(header := rows.table.column_names)
        if "_id" in header:
            # It was exported without types, so a colon belongs to the name.
            described = [Field(each, "", "", False, {}) for each in header]
        names = [field.name for field in described]
        if not {"_id", "_start", "_end", "_type"} <= set(names):
            raise LoadError(f"{name} has the header of an APOC export, but with unknown types.")
        split = names.index("_start")
        is_edge = pc.is_valid(rows.table.column(split))
        nodes, edges = rows.without(is_edge), rows.without(pc.invert(is_edge))
        if len(nodes.table):
            has_key = key in names[:split]
            if not has_key and not ids:
                say_keyed_by_id(name, key, report)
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
            yield _with_typed(nodes._replace(are_nodes=True), made, kept, ";", report)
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
        yield _with_typed(edges, made, kept, ";", report)
    counts = pc.value_counts(pa.chunked_array(keys, pa.string()).drop_null())
    for repeated in counts.filter(pc.greater(counts.field("counts"), 1))[:1].to_pylist():
        raise repeated_key(name, key, repeated["values"], repeated["counts"])


def say_keyed_by_id(name: str, key: str, report: Report) -> None:
    report.say(
        f"{name}: its nodes have no property {key!r}, so their exported ids are the keys. Name a "
        "property with --key to use that instead."
    )


def repeated_key(name: str, key: str, value: object, count: int) -> LoadError:
    return LoadError(
        f"{name}: {count} nodes have {key} = {value!r}, and would become one. Name a --key that "
        "is unique. To use the exported ids, name one that no node has."
    )
