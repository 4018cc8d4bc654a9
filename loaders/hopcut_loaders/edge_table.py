"""`read_edges`: all the edges of some input as one Arrow table."""

import logging
from collections.abc import Iterator, Mapping
from typing import Any

import pyarrow as pa

from hopcut_loaders import cleaning
from hopcut_loaders.options import Options
from hopcut_loaders.reader import Reader
from hopcut_loaders.report import Report
from hopcut_loaders.rows import ENDS, Part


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
    inactive: str | None = None,
    link_by: str | None = None,
) -> pa.Table:
    """Read edges into a table with the columns `source` and `target`.

    The table also has a column `type` if the input gives relationship types, and a column for
    each property. The rows of an edge list keep their order, repeats included. The format is
    recognised from the content, not from the file's name. Guesses and skipped rows are logged as
    warnings to the `hopcut_loaders` logger. The whole table is held in memory. docs/loading.md
    lists the formats and the limits.

    Parameters
    ----------
    path
        A file, `-` for standard input, a table or data frame, a NetworkX graph, a SciPy sparse
        matrix, a list of pairs, or a list of any of these.
    source, target : str or int, optional
        The columns that hold each edge's two ends, by name or by number from 1. Several columns,
        as in "schema,name", are joined with dots into one key.
    encoding, delimiter, header : optional
        A text file's encoding, its field separator, and whether its first row names the columns.
        Each is detected if it is not given.
    key_type : "string" or "integer", optional
        The type of the keys. By default they have the type in the file's schema, or are text.
    skip_bad : bool
        Leave out bad rows instead of refusing the input.
    quote : str, optional
        A text file's quote character: a double quote, a single quote, or "none".
    null : str, optional
        The text that stands for a missing value in a text file.
    array_delimiter : str, optional
        The character between the items of an array in neo4j-admin's files.
    prefix_ids : bool
        Key the nodes of neo4j-admin's files as `Space:id`, even if there is only one id space.
    column_types : dict, optional
        The properties to convert from text, each to "integer", "float", "boolean", "date" or
        "datetime".
    inactive : "skip" or "keep", optional
        What to do with rows that are marked as not holding, such as those whose `active` is 0.
        By default a file that has such rows is refused.
    link_by : "id" or "position", optional
        Whether a number in the links of node-link JSON is a node's id or its position in the
        list of nodes. It is needed only where both are possible.

    Raises
    ------
    LoadError
        If the input cannot be read. The message names the file, the line and what to do.

    Examples
    --------
    >>> import io
    >>> read_edges(io.BytesIO(b"From;To\\ngit;curl\\n")).to_pylist()
    [{'source': 'git', 'target': 'curl'}]
    """
    options = Options.among(locals())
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
