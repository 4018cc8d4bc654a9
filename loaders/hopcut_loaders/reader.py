"""Goes through the inputs of a load, and hands on their nodes and edges as checked tables."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from types import GeneratorType
from typing import Any

from hopcut_loaders import cleaning, columns, formats, neo4j_exports
from hopcut_loaders.checking import Checker
from hopcut_loaders.inactive import without_inactive
from hopcut_loaders.inputs import Files, Input, Opened
from hopcut_loaders.limits import BATCH_ROWS
from hopcut_loaders.objects import read_object
from hopcut_loaders.options import Options
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.roles import by_role
from hopcut_loaders.rows import Part, Rows, numbered
from hopcut_loaders.text import archives, paths
from hopcut_loaders.text.sources import Source


class Reader:
    """With `keep_originals`, each converted edge property keeps its text in a column beside it."""

    def __init__(self, options: Options, report: Report, keep_originals: bool = False) -> None:
        self._options, self._report = options, report
        self._checker = Checker(options, report, keep_originals)
        self._files = Files([], options)
        #: The id space that neo4j-admin's ids were in, or "" if each key starts with its space.
        self.id_space: str | None = None

    def parts(self, inputs: Any) -> Iterator[Part]:
        is_several = isinstance(inputs, list | tuple | GeneratorType | map | zip)
        listed = list(inputs) if is_several else [inputs]
        if not listed or isinstance(listed[0], list | tuple):
            listed = [listed]  # pairs, not several inputs
        with ExitStack() as cleanup:
            expanded = [
                paths.expand(given, group, self._report, cleanup) if paths.is_file(given) else None
                for group, given in enumerate(listed)
            ]
            self._files = Files([file for files in expanded for file in files or ()], self._options)
            lone_header = None
            for given, files in zip(listed, expanded, strict=True):
                if files is None:
                    yield from self._from_object(given)
                else:
                    lone_header = yield from self._from_files(files, lone_header)
        self._checker.require_typed_columns()

    def _from_object(self, given: Any) -> Iterator[Part]:
        edges, nodes = read_object(given)
        name = f"the {type(given).__name__}"
        if nodes is not None:
            yield self._checker.nodes(numbered(nodes, name, 0), None)
        firsts = range(0, max(1, len(edges)), BATCH_ROWS)
        tables = (numbered(edges.slice(first, BATCH_ROWS), name, first) for first in firsts)
        yield from self._from_tables(Opened(name, tables, edges.column_names), None)

    def _from_files(
        self, files: list[Source], lone_header: str | None
    ) -> Generator[Part, None, str | None]:
        """Read the files of one argument. Return its name if it is only a neo4j-admin header."""
        header, rows = None, 0
        headerless: dict[str, bool] = {}
        for file in files:
            with file.open() as stream:
                given = Input(file.name, stream, self._options, self._report, file, self._files)
                given.header = header
                for opened in formats.read(given):
                    dialect = opened.dialect
                    bare = bool(dialect and not dialect.headed and header is None)
                    if bare and lone_header:
                        raise LoadError(
                            f"{file.name} has no header. If {lone_header} is its header, join the "
                            "two with a comma in one argument."
                        )
                    if file.archive:
                        headerless[file.name.removeprefix(f"{file.archive}:")] = bare
                    opened = opened._replace(tables=_within_budget(opened.tables, given))
                    for part in self._from_tables(opened, file):
                        rows += len(part.table)
                        yield part
                    if dialect and dialect.headed:
                        header = dialect if columns.is_import(opened.names) else None
            if file.archive and self._options.header is None:
                archives.refuse_odd_members(file.archive, headerless)
        return files[-1].name if header and not rows else None

    def _from_tables(self, opened: Opened, file: Source | None) -> Iterator[Part]:
        options, report = self._options, self._report
        tables: Iterator[Rows] = (
            cleaning.without_empty_rows(r) for r in opened.tables if r.table.num_columns
        )
        key_type, given = None, file.given if file else None
        if columns.is_apoc(opened.names) and opened.dialect is not None:
            tables = neo4j_exports.from_apoc(tables, opened.name, options.key, report)
            report.columns.append(f"{opened.name}: '_start' -> '_end'")
        elif columns.is_import(opened.names):
            spaces = self._files.survey(_id_spaces)
            spaces.note(opened.names)
            key_type = spaces.key_type
            self.id_space = "" if spaces.prefixed else max(spaces.names) or None
            usual = "|" if opened.dialect and opened.dialect.delimiter == ";" else ";"
            separator = options.array_delimiter or usual
            tables = (
                neo4j_exports.from_import(rows, given, spaces, options.key, separator, report)
                for rows in tables
            )
            if "START_ID" in columns.import_kinds(opened.names):
                report.columns.append(f"{opened.name}: ':START_ID' -> ':END_ID'")
        else:
            tables = by_role(opened._replace(tables=tables), given, options, report)
            if options.inactive or (file and opened.marks_rows and not options.are_pairs):
                tables = without_inactive(tables, opened.name, options, report)
        for rows in tables:
            if rows.are_nodes:
                yield self._checker.nodes(rows, key_type)
            else:
                yield self._checker.edges(rows, key_type, opened.undirected, opened.marks_rows)


def _within_budget(tables: Iterable[Rows], given: Input) -> Iterator[Rows]:
    for rows in tables:
        given.budget.spend(rows.table)
        yield rows


def _id_spaces(files: Files) -> neo4j_exports.Spaces:
    spaces = neo4j_exports.Spaces(files.options.prefix_ids)

    def note(given: Input) -> None:
        for opened in islice(formats.read(given), 1):
            if columns.is_import(opened.names):
                spaces.note(opened.names)

    files.preview(note)
    return spaces
