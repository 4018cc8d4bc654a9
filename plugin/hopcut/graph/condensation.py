"""Strongly connected components, numbered so that every edge goes from low to high."""

from typing import NamedTuple

import numpy as np

from hopcut.graph.csr import NODE, Array, Graph, kernel, sort_range


class Condensation(NamedTuple):
    component: Array  # node to component
    members: Graph  # component to its nodes, ascending
    dag: Graph  # between components

    @property
    def acyclic(self) -> bool:
        return self.members.nodes == len(self.component)

    def representatives(self) -> Array:
        """The lowest node of each component."""
        return self.members.indices[self.members.indptr[:-1]]

    def depth(self) -> int:
        """Edges on the longest path between components."""
        ones = np.ones(self.dag.nodes, NODE)
        return int(heaviest_paths(*self.dag, ones)[0].max(initial=1)) - 1


def condense(graph: Graph) -> Condensation:
    component, count = _components(*graph)
    members = Graph(np.arange(graph.nodes + 1, dtype=np.int64), component).transposed(count)
    return Condensation(component, members, Graph(*_contract(*graph, component, *members)))


@kernel
def _components(indptr: Array, indices: Array) -> tuple[Array, int]:
    """Tarjan's algorithm without recursion. SciPy's does not promise a topological numbering.

    `low[v]` is 0 before v is seen, its low link while it waits, and negative once it is placed.
    """
    nodes = len(indptr) - 1
    low = np.zeros(nodes, np.int32)
    path, entered = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    cursor = np.empty(nodes, np.int64)
    waiting = np.empty(nodes, np.int32)
    clock = placed = held = 0
    for root in range(nodes):
        if low[root]:
            continue
        clock += 1
        top = 0
        path[0], entered[0], cursor[0], low[root] = root, clock, indptr[root], clock
        while top >= 0:
            node = path[top]
            edge = cursor[top]
            while edge < indptr[node + 1] and low[indices[edge]]:
                if 0 < low[indices[edge]] < low[node]:
                    low[node] = low[indices[edge]]
                edge += 1
            if edge < indptr[node + 1]:
                cursor[top] = edge
                child = indices[edge]
                clock += 1
                top += 1
                path[top], entered[top], cursor[top] = child, clock, indptr[child]
                low[child] = clock
                continue
            if low[node] == entered[top]:
                placed += 1
                while held and low[waiting[held - 1]] >= entered[top]:
                    held -= 1
                    low[waiting[held]] = -placed
                low[node] = -placed
            else:
                waiting[held] = node
                held += 1
            top -= 1
    for node in range(nodes):
        low[node] += placed
    return low, placed


@kernel
def _contract(
    indptr: Array, indices: Array, component: Array, member_ptr: Array, members: Array
) -> tuple[Array, Array]:
    count = len(member_ptr) - 1
    offsets = np.zeros(count + 1, np.int64)
    targets = np.empty(len(indices), np.int32)
    last_source = np.full(count, -1, np.int32)
    kept = 0
    for source in range(count):
        last_source[source] = source
        for slot in range(member_ptr[source], member_ptr[source + 1]):
            for edge in range(indptr[members[slot]], indptr[members[slot] + 1]):
                target = component[indices[edge]]
                if last_source[target] != source:
                    last_source[target] = source
                    targets[kept] = target
                    kept += 1
        if kept - offsets[source] > 1:
            sort_range(targets, offsets[source], kept)
        offsets[source + 1] = kept
    return offsets, targets[:kept]


@kernel
def heaviest_paths(indptr: Array, indices: Array, weight: Array) -> tuple[Array, Array]:
    """Weights of the heaviest paths that end at, and that start at, each node of a numbered DAG."""
    ending, starting = weight.copy(), weight.copy()
    for node in range(len(weight)):
        for edge in range(indptr[node], indptr[node + 1]):
            child = indices[edge]
            ending[child] = max(ending[child], ending[node] + weight[child])
    for node in range(len(weight) - 1, -1, -1):
        for edge in range(indptr[node], indptr[node + 1]):
            starting[node] = max(starting[node], starting[indices[edge]] + weight[node])
    return ending, starting
