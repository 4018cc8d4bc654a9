"""Reads any inputs as one run of checked tables of edges, and of nodes where a format has them."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cached_property
from types import GeneratorType
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders import cleaning, columns
from hopcut_loaders.files import BATCH_ROWS, Opened, numbered, open_file
from hopcut_loaders.formats import neo4j_exports
from hopcut_loaders.formats.objects import read_object
from hopcut_loaders.options import MAX_TYPES, LoadError, Options, Report, Rows
from hopcut_loaders.text import sources
from hopcut_loaders.text.dialect import Dialect
from hopcut_loaders.text.sources import Source

ENDS = ["source", "target"]


class Part(NamedTuple):
    """Edges are `source`, `target`, maybe `type`, and properties.

    Nodes are the key, maybe `:labels` with semicolons between them, and properties.
    """

    is_nodes: bool
    table: pa.Table


class Reader:
    def __init__(self, options: Options, report: Report, keep_missing_ends: bool = False) -> None:
        self._options, self._report, self._keep_missing = options, report, keep_missing_ends
        self._files: list[Source] = []
        self._header: Dialect | None = None
        self.types: set[str] = set()

    def parts(self, inputs: Any) -> Iterator[Part]:
        listed = (
            list(inputs)
            if isinstance(inputs, list | tuple | GeneratorType | map | zip)
            else [inputs]
        )
        if not listed or isinstance(listed[0], list | tuple):
            listed = [listed]  # pairs, not several inputs
        with ExitStack() as cleanup:
            expanded = [
                sources.expand(given, group, cleanup) if sources.is_file(given) else None
                for group, given in enumerate(listed)
            ]
            self._files = [file for files in expanded for file in files or ()]
            for given, files in zip(listed, expanded, strict=True):
                if files is None:
                    yield from self._from_object(given)
                for file in files or ():
                    with open_file(file, self._options, self._report, self._header) as opened:
                        yield from self._from_file(file, opened)

    def _from_object(self, given: Any) -> Iterator[Part]:
        edges, nodes = read_object(given)
        name = f"the {type(given).__name__}"
        if nodes is not None:
            yield self._nodes(numbered(nodes.rename_columns([self._options.key]), name, 0), None)
        firsts = range(0, max(1, len(edges)), BATCH_ROWS)
        tables = (numbered(edges.slice(first, BATCH_ROWS), name, first) for first in firsts)
        yield from self._from_tables(name, None, Opened(edges.column_names, tables))

    def _from_file(self, file: Source, opened: Opened) -> Iterator[Part]:
        rows = 0
        for part in self._from_tables(file.name, file.given, opened):
            rows += len(part.table)
            yield part
        if opened.dialect is not None and opened.dialect.headed:
            # A neo4j-admin header by itself describes the files that follow it.
            alone = not rows and columns.is_import(opened.names)
            self._header = opened.dialect if alone else None

    def _from_tables(self, name: str, given: str | None, opened: Opened) -> Iterator[Part]:
        tables = map(cleaning.without_empty_rows, opened.tables)
        key = self._options.key
        if columns.is_apoc(opened.names) and opened.dialect is not None:
            for is_nodes, rows in neo4j_exports.from_apoc(tables, name, key, self._report):
                yield (self._nodes if is_nodes else self._edges)(rows, None)
        elif columns.is_import(opened.names):
            spaces, integers = self._id_spaces
            spaces = spaces | neo4j_exports.id_spaces(opened.names)
            key_type = "integer" if len(spaces) == 1 and spaces == integers else None
            for rows in tables:
                is_nodes, rows = neo4j_exports.from_import(
                    rows, given, len(spaces) > 1, key, self._report
                )
                yield (self._nodes if is_nodes else self._edges)(rows, key_type)
        else:
            for rows in tables:
                if rows.table.num_columns:
                    yield self._edges(self._by_role(rows, name, given), None)

    @cached_property
    def _id_spaces(self) -> tuple[set[str], set[str]]:
        """All files' id spaces, and those of them that hold integers."""
        spaces, integers = set(), set()
        for file in self._files:
            # A file that cannot be opened is reported when its turn comes.
            with (
                suppress(LoadError),
                open_file(file, self._options, Report(True, lambda _: None)) as opened,
            ):
                if columns.is_import(opened.names):
                    spaces |= neo4j_exports.id_spaces(opened.names)
                    integers |= neo4j_exports.integer_spaces(opened.names)
        return spaces, integers

    def _by_role(self, rows: Rows, origin: str, given_type: str | None) -> Rows:
        names = rows.table.column_names
        ends = columns.find_ends(names, self._options, origin)
        roles = dict(zip(ends, ENDS, strict=True))
        if (type_column := columns.find_type(names, ends)) is not None:
            roles[type_column] = "type"
        made = {role: rows.table.column(at) for at, role in roles.items()}
        if given_type and "type" not in made:
            made["type"] = pa.repeat(given_type, len(rows.table))
        for at, name in enumerate(names):
            # A column with no name is a data frame's row numbers, or a trailing delimiter.
            if at not in roles and name:
                while name in made or name == "type":
                    name += "_"
                made[name] = rows.table.column(at)
        return rows.with_table(pa.table(made))

    def _edges(self, rows: Rows, key_type: str | None) -> Part:
        rows = self._keyed(rows, ENDS, key_type)
        if "type" in rows.table.column_names:
            rows = cleaning.with_keys(rows, ["type"], "string", self._report)
            self.types.update(
                pc.unique(rows.table["type"]).drop_null()[: MAX_TYPES + 1].to_pylist()
            )
            if len(self.types) > MAX_TYPES:
                raise LoadError(
                    f"{rows.place(0).rpartition(',')[0]} has more than {MAX_TYPES:,} relationship "
                    "types, which is the limit. If its type column holds something else, rename it."
                )
        others = [name for name in rows.table.column_names if name not in (*ENDS, "type")]
        return Part(False, cleaning.with_properties(rows, others, self._report).table)

    def _nodes(self, rows: Rows, key_type: str | None) -> Part:
        rows = self._keyed(rows, [self._options.key], key_type)
        return Part(
            True, cleaning.with_properties(rows, rows.table.column_names[1:], self._report).table
        )

    def _keyed(self, rows: Rows, names: list[str], key_type: str | None) -> Rows:
        rows = cleaning.with_keys(rows, names, self._options.key_type or key_type, self._report)
        if not self._keep_missing and any(rows.table[name].null_count for name in names):
            missing = pc.or_(*(pc.is_null(rows.table[name]) for name in (names[0], names[-1])))
            what = "an end" if names == ENDS else f"the node's {names[0]}"
            rows = rows.rejecting(missing, f"{what} is missing", self._report)
        return rows


def read_edges(
    path: Any,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    key_type: str | None = None,
    skip_bad: bool = False,
) -> pa.Table:
    """Read edges as a table of `source`, `target`, `type` if there is one, and any other columns.

    Rows keep their order, repeats included. The format is told by the content, not the name.
    Guesses and skipped rows are logged as warnings to the `hopcut_loaders` logger. The whole
    table is held in memory. docs/loading.md has the formats and the limits.

    Parameters
    ----------
    path
        A file, `-` for standard input, a table or data frame, a NetworkX graph, a SciPy sparse
        matrix, a list of pairs, or a list of any of these.
    source, target : str or int, optional
        The columns of the ends, by name or by number from 1.
    encoding, delimiter, header : optional
        What would otherwise be guessed of a text file.
    key_type : "string" or "integer", optional
        By default keys are as the file's schema says, or text.
    skip_bad : bool
        Leave out bad rows, in place of refusing the input.

    Raises
    ------
    LoadError
        With the file, the line, and the option that would help.

    Examples
    --------
    >>> import io
    >>> read_edges(io.BytesIO(b"From;To\\ngit;curl\\n")).to_pylist()
    [{'source': 'git', 'target': 'curl'}]
    """
    options = Options(source, target, encoding, delimiter, header, key_type, skip_bad)
    report = Report(skip_bad, logging.getLogger("hopcut_loaders").warning)
    return join_edges(Reader(options, report).parts(path))


def join_edges(parts: Iterator[Part]) -> pa.Table:
    """One table. A column whose type differs between the parts becomes text."""
    tables = [part.table for part in parts if not part.is_nodes]
    tables = [table for table in tables if len(table)] or tables[:1]
    if not tables:
        return pa.table(dict.fromkeys(ENDS, pa.array([], pa.string())))
    if len(tables) == 1:
        return tables[0]
    kinds: dict[str, set[pa.DataType]] = {}
    for field in (field for table in tables for field in table.schema):
        kinds.setdefault(field.name, set()).add(field.type)
    mixed = [name for name, seen in kinds.items() if len(seen) > 1]
    return pa.concat_tables(
        [cleaning.as_text_in(t, mixed) for t in tables], promote_options="default"
    )
