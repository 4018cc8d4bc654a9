"""Between callers' SciPy matrices and `Graph`."""

from typing import Any

import numpy as np
from scipy import sparse

from hopcut.errors import UsageError
from hopcut.graph import csr
from hopcut.graph.csr import MAX_NODES, NODE, Array, Graph


def to_graph(matrix: Any, name: str = "adjacency") -> Graph:
    """Every stored entry other than zero is an edge. Repeats count once, whatever their sum."""
    if not sparse.issparse(matrix):
        raise UsageError(
            f"{name} must be a SciPy sparse matrix or array, not {type(matrix).__name__}. "
            "Wrap it in scipy.sparse.csr_array."
        )
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise UsageError(f"{name} must be square, but its shape is {matrix.shape}.")
    nodes = matrix.shape[0]
    if nodes > MAX_NODES:
        raise UsageError(f"{name} has {nodes:,} nodes, and the limit is {MAX_NODES:,}.")
    if matrix.format == "csr":
        rows = np.repeat(np.arange(nodes, dtype=NODE), np.diff(matrix.indptr))
        columns, values = matrix.indices[: len(rows)], matrix.data[: len(rows)]
    else:
        entries = matrix.tocoo(copy=False)
        rows, columns, values = entries.row, entries.col, entries.data
    if not values.all():
        rows, columns = rows[values != 0], columns[values != 0]
    return csr.from_pairs(nodes, rows, to_nodes(columns, nodes, f"A column of {name}"))


def to_matrix(graph: Graph) -> sparse.csr_array:
    indptr = graph.indptr.astype(NODE) if graph.edges < 2**31 else graph.indptr
    values = np.ones(graph.edges, np.bool_)
    matrix = sparse.csr_array((values, graph.indices, indptr), shape=(graph.nodes, graph.nodes))
    matrix.has_canonical_format = True
    return matrix


def to_nodes(numbers: Any, nodes: int, name: str) -> Array:
    """Check a caller's node numbers, since the kernels do not."""
    array = np.asarray(numbers)
    if not array.size:
        return array.astype(NODE)
    if array.dtype.kind not in "iu":
        raise UsageError(f"{name} must be node numbers, not values of type {array.dtype}.")
    for extreme in (array.min(), array.max()):
        if not 0 <= extreme < nodes:
            raise UsageError(f"{name} holds {extreme}, but nodes are numbered 0 to {nodes - 1}.")
    return array.astype(NODE, copy=False)
