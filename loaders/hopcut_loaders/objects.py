"""Python's own tables and graphs, recognised without importing their libraries."""

from typing import Any

import numpy as np
import pyarrow as pa

from hopcut_loaders.report import LoadError
from hopcut_loaders.values import column_of, table_of


def read_object(given: Any) -> tuple[pa.Table, pa.Table | None]:
    """A table of edges, and one of node keys if the object can have nodes without edges."""
    library = type(given).__module__.partition(".")[0]
    if hasattr(given, "adjacency") and hasattr(given, "is_directed"):
        return _from_networkx(given)
    if hasattr(given, "tocoo"):
        return _from_matrix(given)
    if library == "pandas" and hasattr(given, "columns"):
        columns = [_from_series(given.iloc[:, at]) for at in range(given.shape[1])]
        return pa.table(columns, list(map(str, given.columns))), None
    if library == "polars" and hasattr(given, "collect"):
        given = given.collect()
    if hasattr(given, "__arrow_c_stream__") or isinstance(given, dict):
        try:
            return pa.table(given), None
        except (pa.ArrowException, TypeError, ValueError) as error:
            raise LoadError(f"The {type(given).__name__} is not a table: {error}.") from error
    if isinstance(given, list):
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in given):
            raise LoadError("A list of edges must hold pairs of a source and a target.")
        return _ends([pair[0] for pair in given], [pair[1] for pair in given]), None
    raise LoadError(
        f"Cannot read edges from a {type(given).__name__}. Pass a path, a table or data frame, "
        "a list of pairs, a NetworkX graph or a SciPy sparse matrix."
    )


def _from_series(series: Any) -> pa.Array:
    try:
        return pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        return column_of(series.astype(object).where(series.notna(), None).tolist())


def _ends(sources: list[Any], targets: list[Any]) -> pa.Table:
    keys = column_of(sources + targets)
    return pa.table({"source": keys[: len(sources)], "target": keys[len(sources) :]})


def _from_networkx(graph: Any) -> tuple[pa.Table, pa.Table]:
    edges = list(
        (graph if graph.is_directed() else graph.to_directed(as_view=True)).edges(data=True)
    )
    nodes = [n.item() if isinstance(n, np.generic) else n for n in graph.nodes]
    keys = column_of([n if isinstance(n, str | int) else str(n) for n in nodes])
    number = {node: at for at, node in enumerate(graph.nodes)}
    ends = [
        keys.take(pa.array([number[edge[end]] for edge in edges], pa.int64())) for end in (0, 1)
    ]
    attributes = table_of([edge[2] for edge in edges], "the graph")
    names = [f"{n}_" if n in ("source", "target") else n for n in attributes.column_names]
    table = pa.table([*ends, *attributes.columns], ["source", "target", *names])
    return table, pa.table({"key": keys})


def _from_matrix(matrix: Any) -> tuple[pa.Table, pa.Table]:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise LoadError(f"An adjacency matrix must be square, but its shape is {matrix.shape}.")
    entries = matrix.tocoo()
    present = entries.data != 0
    table = pa.table({"source": entries.row[present], "target": entries.col[present]})
    return table, pa.table({"key": np.arange(matrix.shape[0])})
