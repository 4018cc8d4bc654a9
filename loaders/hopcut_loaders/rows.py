"""Tables on their way through a reader, and the checked tables that come out."""

from collections.abc import Callable
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.report import LISTED_BAD_ROWS, Report

ENDS = ["source", "target"]
LABELS = ":labels"
#: Starts the name of a column that holds a converted property's text, as the file had it.
ORIGINAL = "\0"


class Part(NamedTuple):
    """A checked table of edges or of nodes.

    The columns of edges are `source`, `target`, `type` if the input has types, and properties.
    Those of nodes are the key, `:labels` if it has labels (separated by `;`), and properties.
    """

    is_nodes: bool
    table: pa.Table


class Rows(NamedTuple):
    table: pa.Table
    place: Callable[[int], str]  # a row's file and line, worked out only when it is needed
    are_nodes: bool = False  # then the first column holds their keys

    def without(self, bad: pa.Array | pa.ChunkedArray) -> "Rows":
        kept = pc.indices_nonzero(pc.invert(bad))
        return self.taking(kept)

    def taking(self, rows: pa.Array) -> "Rows":
        return Rows(self.table.take(rows), lambda at: self.place(rows[at].as_py()), self.are_nodes)

    def rejecting(self, bad: pa.Array | pa.ChunkedArray, problem: str, report: Report) -> "Rows":
        bad = bad.fill_null(False)
        if not pc.any(bad).as_py():
            return self
        for row in pc.indices_nonzero(bad).to_pylist():
            listed = len(report.examples) < LISTED_BAD_ROWS
            report.bad_row(self.place(row) if listed else "", problem)
        return self.without(bad)

    def with_table(self, table: pa.Table) -> "Rows":
        return self._replace(table=table)


def numbered(table: pa.Table, name: str, first: int, unit: str = "row") -> Rows:
    return Rows(table, lambda row: f"{name}, {unit} {first + row + 1}")
