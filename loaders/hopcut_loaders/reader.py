"""Reads any inputs as one run of checked tables of edges, and of nodes where a format has them."""

import logging
import re
from collections.abc import Generator, Iterator, Mapping
from contextlib import ExitStack, suppress
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from types import GeneratorType
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders import cleaning, columns, formats, neo4j_exports, parsing
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.objects import read_object
from hopcut_loaders.options import (
    BATCH_ROWS,
    MAX_TYPES,
    LoadError,
    Options,
    Report,
    Rows,
    numbered,
    require_few_columns,
)
from hopcut_loaders.text import paths
from hopcut_loaders.text.dialect import Dialect
from hopcut_loaders.text.sources import Source

ENDS = ["source", "target"]
NULLS_SOUGHT = 2000
_OF_NODES = re.compile(r"node|vert(ex|ices)|attr|label|feat|meta|names", re.IGNORECASE)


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
        self._types: set[str] = set()
        self._columns: set[str] = set()
        #: How neo4j-admin's ids became keys: as they are in this one space, or "" with a prefix.
        self.id_space: str | None = None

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
                paths.expand(given, group, self._report, cleanup) if paths.is_file(given) else None
                for group, given in enumerate(listed)
            ]
            self._files = [file for files in expanded for file in files or ()]
            lone_header = None
            for given, files in zip(listed, expanded, strict=True):
                if files is None:
                    yield from self._from_object(given)
                else:
                    lone_header = yield from self._from_files(files, lone_header)
        for name in (self._options.column_types or {}).keys() - self._columns:
            near = get_close_matches(name, self._columns, n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            raise LoadError(f"The input has no property {name!r} for --column-type.{hint}")

    def _from_object(self, given: Any) -> Iterator[Part]:
        edges, nodes = read_object(given)
        name = f"the {type(given).__name__}"
        if nodes is not None:
            yield self._nodes(numbered(nodes, name, 0), None)
        firsts = range(0, max(1, len(edges)), BATCH_ROWS)
        tables = (numbered(edges.slice(first, BATCH_ROWS), name, first) for first in firsts)
        yield from self._from_tables(Opened(name, tables, edges.column_names), None)

    def _from_files(
        self, files: list[Source], lone_header: str | None
    ) -> Generator[Part, None, str | None]:
        """The files of one argument. Returns its name if it is a neo4j-admin header and no more."""
        header, rows = None, 0
        guessed: dict[str, bool] = {}
        for file in files:
            with file.open() as stream:
                given = Input(file.name, stream, self._options, self._report, header)
                for opened in formats.read(given):
                    dialect = opened.dialect
                    bare = bool(dialect and not dialect.headed and header is None)
                    if bare and lone_header:
                        raise LoadError(
                            f"{file.name} has no header. If {lone_header} is its header, join the "
                            "two with a comma in one argument."
                        )
                    if file.archive:
                        guessed[file.name.removeprefix(f"{file.archive}:")] = bare
                    for part in self._from_tables(opened, file.given):
                        rows += len(part.table)
                        yield part
                    if dialect and dialect.headed:
                        header = dialect if columns.is_import(opened.names) else None
            if file.archive and self._options.header is None:
                _refuse_odd_members(file.archive, guessed)
        return files[-1].name if header and not rows else None

    def _from_tables(self, opened: Opened, given: str | None) -> Iterator[Part]:
        tables: Iterator[Rows] = (
            cleaning.without_empty_rows(r) for r in opened.tables if r.table.num_columns
        )
        key, key_type = self._options.key, None
        if columns.is_apoc(opened.names) and opened.dialect is not None:
            tables = neo4j_exports.from_apoc(tables, opened.name, key, self._report)
            self._report.columns.append(f"{opened.name}: '_start' -> '_end'")
        elif columns.is_import(opened.names):
            spaces, separator = self._id_spaces, self._array_separator(opened.dialect)
            spaces.note(opened.names)
            key_type, self.id_space = (
                spaces.key_type,
                "" if spaces.prefixed else max(spaces.names) or None,
            )
            tables = (
                neo4j_exports.from_import(rows, given, spaces, key, separator, self._report)
                for rows in tables
            )
            if "START_ID" in columns.import_kinds(opened.names):
                self._report.columns.append(f"{opened.name}: ':START_ID' -> ':END_ID'")
        else:
            tables = self._by_role(tables, opened.name, given)
        for rows in tables:
            if rows.are_nodes:
                yield self._nodes(rows, key_type)
            else:
                yield self._edges(rows, key_type, opened.undirected)

    def _array_separator(self, dialect: Dialect | None) -> str:
        usual = "|" if dialect and dialect.delimiter == ";" else ";"
        return self._options.array_delimiter or usual

    @cached_property
    def _id_spaces(self) -> neo4j_exports.Spaces:
        spaces, quiet = neo4j_exports.Spaces(self._options.prefix_ids), Report(True, lambda _: None)
        for file in self._files:
            # A file that cannot be opened is reported when its turn comes.
            with suppress(LoadError), file.open() as stream:
                for opened in islice(
                    formats.read(Input(file.name, stream, self._options, quiet)), 1
                ):
                    if columns.is_import(opened.names):
                        spaces.note(opened.names)
        return spaces

    def _by_role(
        self, tables: Iterator[Rows], origin: str, given_type: str | None
    ) -> Iterator[Rows]:
        known, ends = None, (0, 1)
        for rows in tables:
            if rows.are_nodes:
                yield rows
                continue
            if (names := rows.table.column_names) != known:
                known, ends = names, columns.find_ends(rows.table, self._options, origin)
                told = f"{origin}: {names[ends[0]]!r} -> {names[ends[1]]!r}"
                self._report.columns += [told] * (told not in self._report.columns[-1:])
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
            yield rows.with_table(pa.table(made))

    def _edges(self, rows: Rows, key_type: str | None, undirected: bool) -> Part:
        rows = self._keyed(rows, ENDS, key_type)
        rows = self._with_properties(rows, [*ENDS, "type"])
        if undirected:
            rows = cleaning.both_ways(rows)
        if "type" not in rows.table.column_names:
            return Part(False, rows.table)
        rows = cleaning.with_keys(rows, ["type"], "string", self._report)
        types = set(pc.unique(rows.table["type"]).drop_null()[: MAX_TYPES + 1].to_pylist())
        if types and {each.casefold() for each in types} <= {"directed", "undirected"}:
            # Gephi's column of this name tells the direction.
            flags = pc.equal(pc.utf8_lower(rows.table["type"]), "undirected")
            rows = cleaning.both_ways(rows, flags) if not undirected else rows
            return Part(False, rows.table.drop_columns("type"))
        self._types |= types
        if len(self._types) > MAX_TYPES:
            raise LoadError(
                f"{rows.place(0).rpartition(',')[0]} has more than {MAX_TYPES:,} relationship "
                "types, which is the limit. If its type column holds something else, rename it."
            )
        return Part(False, rows.table)

    def _nodes(self, rows: Rows, key_type: str | None) -> Part:
        key = self._options.key
        others = [f"{name}_" if name == key else name for name in rows.table.column_names[1:]]
        rows = self._keyed(
            rows.with_table(rows.table.rename_columns([key, *others])), [key], key_type
        )
        return Part(True, self._with_properties(rows, [key]).table)

    def _with_properties(self, rows: Rows, roles: list[str]) -> Rows:
        names = [name for name in rows.table.column_names if name not in roles]
        self._columns.update(names)
        require_few_columns(len(self._columns), "The input")
        for name, kind in (self._options.column_types or {}).items():
            if name in names:
                expected = f"a valid {kind}"
                rows = cleaning.converted(rows, name, parsing.parser(kind), expected, self._report)
        return cleaning.with_properties(rows, names, self._report)

    def _keyed(self, rows: Rows, names: list[str], key_type: str | None) -> Rows:
        rows = cleaning.with_keys(rows, names, self._options.key_type or key_type, self._report)
        if (
            self._options.null is None
            and names == ENDS
            and rows.table["target"].type == pa.string()
        ):
            self._mind_nulls(rows)
        if not self._keep_missing and any(rows.table[name].null_count for name in names):
            missing = pc.or_(*(pc.is_null(rows.table[name]) for name in (names[0], names[-1])))
            what = "an end" if names == ENDS else f"the node's {names[0]}"
            rows = rows.rejecting(missing, f"{what} is missing", self._report)
        return rows

    def _mind_nulls(self, rows: Rows) -> None:
        """A database writes NULL for a missing value, but it can be a key too."""
        for end in ENDS:
            if (row := pc.index(rows.table[end][:NULLS_SOUGHT], "NULL").as_py()) >= 0:
                origin = rows.place(row).rpartition(",")[0]
                self._report.say_once(
                    f"{origin}: took NULL for a key. Pass --null NULL if it means a missing value."
                )


def _refuse_odd_members(archive: str, guessed: dict[str, bool]) -> None:
    """An archive often holds a table of nodes too, which a guess would read as edges."""

    def series(name: str) -> str:
        return re.sub(r"\d+|[-_.]?part|(?<=\bx)[a-z]{2}$", "", name)

    sure = {series(name) for name, bare in guessed.items() if not bare}
    for name, bare in guessed.items():
        odd = (sure and series(name) not in sure) or _OF_NODES.search(name.rpartition("/")[2])
        if bare and odd and len(guessed) > 1:
            raise LoadError(
                f"{archive} holds {name}, which does not look like an edge list as the others do. "
                "Unpack it and name the files to load, or pass --no-header if it holds edges."
            )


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
    quote: str | None = None,
    null: str | None = None,
    array_delimiter: str | None = None,
    prefix_ids: bool = False,
    column_types: Mapping[str, str] | None = None,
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
    quote, null : str, optional
        A text file's quote (a double or a single one, or "none"), and its word for a missing value.
    array_delimiter, prefix_ids
        For neo4j-admin's files: what parts an array, and whether a key is `Space:id` even where
        there is one id space.
    column_types : dict, optional
        Properties to convert from text, each to "integer", "float", "boolean", "date" or
        "datetime".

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
    layout = source, target, encoding, delimiter, header, key_type, skip_bad
    options = Options(*layout, "key", quote, null, array_delimiter, prefix_ids, column_types)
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
