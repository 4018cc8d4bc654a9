"""Dominator trees, by Lengauer and Tarjan's algorithm with simple path compression."""

import numpy as np

from hopcut.graph.csr import NODE, Array, kernel
from hopcut.graph.multigraph import Adjacency, Multigraph


def dominators(graph: Multigraph, starts: Array) -> tuple[Array, Array]:
    """Each node's immediate dominator or -1, and how many other nodes it dominates.

    The starts must reach every node. An added root leads to all of them.
    """
    root = graph.nodes
    tails = np.concatenate([graph.tails, np.full(len(starts), root)])
    rooted = Multigraph(root + 1, tails, np.concatenate([graph.heads, starts]))
    order, parent = _depth_first(rooted.adjacency, root)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    backward = Multigraph(root + 1, rank[rooted.heads], rank[rooted.tails])
    above, below = _dominate(backward.adjacency, parent)
    above = order[above[rank[:root]]]
    return np.where(above == root, -1, above), below[rank[:root]]


@kernel
def _depth_first(graph: Adjacency, root: int) -> tuple[Array, Array]:
    """The nodes in preorder, and by their places in it the place of each one's parent."""
    indptr, heads, _ = graph
    order, parent = np.empty(root + 1, NODE), np.zeros(root + 1, NODE)
    cursor, seen = indptr.copy(), np.zeros(root + 1, np.bool_)
    order[0], seen[root] = root, True
    size, place = 1, 0
    while size <= root:
        node = order[place]
        if cursor[node] == indptr[node + 1]:
            assert place > 0, "the starts do not reach every node"
            place = parent[place]
            continue
        head = heads[cursor[node]]
        cursor[node] += 1
        if not seen[head]:
            seen[head], order[size], parent[size] = True, head, place
            place, size = size, size + 1
    return order, parent


@kernel
def _dominate(backward: Adjacency, parent: Array) -> tuple[Array, Array]:
    """Nodes are numbered in preorder.

    `semi` has the semidominators. `link` is the forest of finished nodes, with -1 at its roots.
    `bucket` and `after` chain the nodes that wait at their semidominator.
    """
    indptr, tails, _ = backward
    nodes = len(parent)
    semi, least = np.arange(nodes), np.arange(nodes)
    link, bucket, after = np.full(nodes, -1), np.full(nodes, -1), np.full(nodes, -1)
    above, stack = np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    for node in range(nodes - 1, 0, -1):
        for slot in range(indptr[node], indptr[node + 1]):
            best = _evaluate(np.int64(tails[slot]), link, least, semi, stack)  # type: ignore[arg-type]
            semi[node] = min(semi[node], semi[best])
        after[node], bucket[semi[node]] = bucket[semi[node]], node
        link[node] = parent[node]
        waiting, bucket[parent[node]] = bucket[parent[node]], -1
        while waiting >= 0:
            best = _evaluate(waiting, link, least, semi, stack)
            above[waiting] = best if semi[best] < semi[waiting] else parent[node]
            waiting = after[waiting]
    for node in range(1, nodes):
        if above[node] != semi[node]:
            above[node] = above[above[node]]
    below = np.zeros(nodes, np.int64)
    for node in range(nodes - 1, 0, -1):
        below[above[node]] += below[node] + 1
    return above, below


@kernel
def _evaluate(node: int, link: Array, least: Array, semi: Array, stack: Array) -> int:
    """The node with the least semidominator on the way up the forest, which is compressed."""
    top, step = 0, node
    while link[step] >= 0 and link[link[step]] >= 0:
        stack[top], step = step, link[step]
        top += 1
    for place in range(top - 1, -1, -1):
        step = stack[place]
        if semi[least[link[step]]] < semi[least[step]]:
            least[step] = least[link[step]]
        link[step] = link[link[step]]
    return least[node]
