"""Cycles, which Cypher cannot ask for: without the jar they are found on extracted arrays.

Imported on demand, since it loads the kernels and other questions need none.
"""

import numpy as np

from hopcut.graph.condensation import condense
from hopcut.graph.csr import Graph
from hopcut.store.asking.plain import Plain
from hopcut.store.asking.statement import Statement
from hopcut.store.naming import Key
from hopcut.store.storage.extraction import extract


def _cyclic(graph: Graph) -> Graph:
    """A row of members for each component, which is empty unless there are several."""
    members = condense(graph).members
    return members.filtered(np.repeat(members.degrees() > 1, members.degrees()))


def cycles(statement: Statement, plain: Plain) -> list[list[Key]]:
    filters, connection = plain.filters, statement.connection
    subgraph = extract(connection, plain.definition)
    graph, ids = subgraph.graph, subgraph.ids
    tests = " AND ".join([*plain.node_tests("n"), "NOT n IN stops"])
    admitted = statement.ask(
        f"UNWIND $ids AS each MATCH (n) WHERE id(n) = each AND {tests} "
        "RETURN collect(each) AS answer",
        ids=[] if filters.types == [] else ids[_cyclic(graph).indices].tolist(),
    )
    kept = np.flatnonzero(np.isin(ids, admitted))
    found = _cyclic(graph.induced(kept))
    names = statement.keys.names(ids[kept[found.indices]].tolist())
    groups = (names[found.indptr[c] : found.indptr[c + 1]] for c in np.flatnonzero(found.degrees()))
    return sorted(groups, key=len, reverse=True)
