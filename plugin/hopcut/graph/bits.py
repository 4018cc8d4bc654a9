"""Bit-packed Boolean matrices: 512 searches advance together, one bit each per node."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from hopcut.graph.csr import Array, Graph, kernel

WORDS = 8  # one cache line per node
BLOCK = 64 * WORDS
ONE = np.uint64(1)


@kernel
def bit_rows(nodes: int) -> tuple[Array, Array]:
    """A matrix and a bitmap of its rows in use. Other rows hold rubbish, so none is ever swept."""
    return np.empty((nodes, WORDS), np.uint64), np.zeros(nodes // 64 + 1, np.uint64)


@kernel
def in_use(used: Array, node: int) -> bool:
    return bool(used[node >> 6] >> np.uint64(node & 63) & ONE)


@kernel
def set_bit(rows: Array, used: Array, node: int, bit: int) -> None:
    if not in_use(used, node):
        used[node >> 6] |= ONE << np.uint64(node & 63)
        for word in range(WORDS):
            rows[node, word] = 0
    rows[node, bit >> 6] |= ONE << np.uint64(bit & 63)


@kernel
def spread(graph: Graph, source_rows: Array, source_used: Array, rows: Array, used: Array) -> None:
    """OR each row in use into the rows of its successors, in ascending order.

    With two matrices this is a Boolean product. With one matrix given twice and a topologically
    numbered DAG, rows that come into use are met later, so it is the whole closure.
    """
    indptr, indices = graph
    for group in range(len(source_used)):
        done = np.uint64(0)
        while source_used[group] != done:
            offset = trailing_zeros(source_used[group] ^ done)
            done |= ONE << offset
            node = np.uint64(group * 64) + offset
            # Scalars, so that the row stays in registers although the matrices may alias.
            a, b = source_rows[node, 0], source_rows[node, 1]
            c, d = source_rows[node, 2], source_rows[node, 3]
            e, f = source_rows[node, 4], source_rows[node, 5]
            g, h = source_rows[node, 6], source_rows[node, 7]
            for edge in range(np.uint64(indptr[node]), np.uint64(indptr[node + ONE])):
                child = np.uint32(indices[edge])
                bit = ONE << np.uint64(child & 63)
                if not used[child >> 6] & bit:
                    used[child >> 6] |= bit
                    for word in range(WORDS):
                        rows[child, word] = 0
                for word, value in enumerate((a, b, c, d, e, f, g, h)):
                    rows[child, word] |= value


@kernel
def list_used(used: Array, nodes: Array) -> int:
    """Write the rows in use to `nodes`, ascending, and return how many there are."""
    count = 0
    for group in range(len(used)):
        pending = used[group]
        while pending:
            nodes[count] = np.uint64(group * 64) + trailing_zeros(pending)
            count += 1
            pending &= pending - ONE
    return count
