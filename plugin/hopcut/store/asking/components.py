"""Questions about cycles, which Cypher cannot ask: without the jar they run on extracted arrays.

Imported on demand, since it loads the kernels and other questions need none.
"""

import numpy as np

from hopcut.graph.condensation import condense
from hopcut.graph.csr import Array
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.keys import Key, Keys
from hopcut.store.storage.extraction import extract


def nearest(
    connection: Connection, definition: Definition, shared: Array, counts: Array, along: bool
) -> Array:
    """Of the `shared` ids that count, those with no other such component on their near side."""
    subgraph = extract(connection, definition)
    numbers = subgraph.numbering.numbers(shared)
    shared, counts = shared[numbers >= 0], counts[numbers >= 0]
    component, _, dag = condense(subgraph.graph.induced(numbers[numbers >= 0]))
    dag = dag.transposed() if along else dag
    counting, leads_on = np.zeros((2, dag.nodes), np.bool_)
    counting[component[counts]] = True
    leads_on[dag.sources()[counting[dag.indices]]] = True
    return shared[counts & ~leads_on[component]]


def cycles(connection: Connection, definition: Definition, keys: Keys) -> list[list[Key]]:
    subgraph = extract(connection, definition)
    members = condense(subgraph.graph).members
    sizes = members.degrees()
    cyclic = members.filtered(np.repeat(sizes > 1, sizes))
    names = keys.names(subgraph.ids[cyclic.indices].tolist())
    groups = (names[cyclic.indptr[c] : cyclic.indptr[c + 1]] for c in np.flatnonzero(sizes > 1))
    return sorted(groups, key=len, reverse=True)
