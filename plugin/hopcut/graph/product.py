"""Edge sets described as Boolean products, and the one kernel that writes them out.

Every set that the paper's algorithms add is `enter x dag* x leave`: step from a row into a DAG,
follow any path, step out to a column. Keeping sets in this form lets a caller unite, reverse,
project and size them before a single pair is stored.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from hopcut.graph import bits, csr
from hopcut.graph.bits import BLOCK, ONE, WORDS
from hopcut.graph.condensation import condense
from hopcut.graph.csr import NODE, Array, Graph, kernel
from hopcut.graph.runner import Runner, split


class Piece(NamedTuple):
    """All pairs (rows[i], columns[j]) such that entries[i] reaches exits[j] in `dag`."""

    rows: Array
    entries: Array
    dag: Graph  # numbered topologically
    exits: Array
    columns: Array

    def renamed(self, names: Array) -> "Piece":
        return self._replace(rows=names[self.rows], columns=names[self.columns])

    def reversed(self) -> "Piece":
        last = self.dag.nodes - 1
        back = self.dag.transposed()
        dag = Graph(back.edges - back.indptr[::-1], (last - back.indices[::-1]).astype(NODE))
        return Piece(self.columns, last - self.exits, dag, last - self.entries, self.rows)


def closure_of(graph: Graph, members: Array | None = None) -> Piece:
    """The transitive closure of the subgraph on ascending `members`, by default of all nodes."""
    if members is None:
        members = np.arange(graph.nodes, dtype=NODE)
    component, _, dag = condense(graph.induced(members))
    return Piece(members, component, dag, component, members)


def pairs_of(rows: Array, columns: Array) -> Piece:
    """Exactly the given pairs."""
    each = np.arange(len(rows), dtype=NODE)
    return Piece(rows, each, csr.empty(len(rows)), each, columns)


class Product(NamedTuple):
    """A union of pieces, without the pairs in `known` and without pairs of one node."""

    enter: Graph
    dag: Graph
    leave: Graph
    known: Graph

    def parts(self, runner: Runner, most: int) -> Iterator[tuple[Array, Array]]:
        """Row lengths and columns, by ascending ranges of rows.

        A part that alone passes `most` pairs comes without its columns.
        """
        rows = np.arange(self.known.nodes, dtype=NODE)
        return runner.map(_multiply_part, (self, most), split(rows, runner, BLOCK))

    def row_lengths(self, rows: Array, runner: Runner) -> Array:
        parts = runner.map(_multiply_part, (self, 0), split(rows.astype(NODE), runner, BLOCK))
        return np.concatenate([np.empty(0, np.int64), *(lengths for lengths, _ in parts)])


def unite(pieces: Sequence[Piece], known: Graph) -> Product:
    pieces = list(pieces) or [pairs_of(np.empty(0, NODE), np.empty(0, NODE))]
    first_nodes = np.cumsum([0, *(piece.dag.nodes for piece in pieces)]).tolist()
    first_edges = np.cumsum([0, *(piece.dag.edges for piece in pieces)]).tolist()
    shifted = list(zip(pieces, first_nodes, first_edges, strict=False))
    dag = Graph(
        np.concatenate([*(p.dag.indptr[:-1] + edge for p, _, edge in shifted), first_edges[-1:]]),
        np.concatenate([p.dag.indices + node for p, node, _ in shifted]),
    )
    rows = np.concatenate([piece.rows for piece in pieces])
    entries = np.concatenate([piece.entries + node for piece, node, _ in shifted])
    exits = np.concatenate([piece.exits + node for piece, node, _ in shifted])
    columns = np.concatenate([piece.columns for piece in pieces])
    enter = csr.from_pairs(known.nodes, rows, entries, loops=True)
    return Product(enter, dag, csr.from_pairs(dag.nodes, exits, columns, loops=True), known)


def _multiply_part(shared: tuple[Product, int], rows: Array) -> tuple[Array, Array]:
    product, most = shared
    lengths, blocks = _multiply(*product, rows, most)
    return lengths, blocks[0] if len(blocks) == 1 else np.concatenate(blocks)


@kernel
def _multiply(
    enter: Graph, dag: Graph, leave: Graph, known: Graph, rows: Array, most: int
) -> tuple[Array, list[Array]]:
    inner, inner_used = bits.bit_rows(len(dag.indptr) - 1)
    outer, outer_used = bits.bit_rows(len(known.indptr) - 1)
    columns = np.empty(len(outer), np.int32)
    lengths = np.zeros(len(rows), np.int64)
    blocks = []
    total = 0
    for first in range(0, len(rows), BLOCK):
        block = rows[first : first + BLOCK]
        for bit, row in enumerate(block):
            for edge in range(enter.indptr[row], enter.indptr[row + 1]):
                bits.set_bit(inner, inner_used, enter.indices[edge], bit)
        bits.spread(dag, inner, inner_used, inner, inner_used)
        bits.spread(leave, inner, inner_used, outer, outer_used)
        for bit, row in enumerate(block):
            others = ~(ONE << np.uint64(bit & 63))
            outer[row, bit >> 6] &= others
            for edge in range(known.indptr[row], known.indptr[row + 1]):
                outer[known.indices[edge], bit >> 6] &= others
        reached = columns[: bits.list_used(outer_used, columns)]
        counts = _count_bits(outer, reached)[: len(block)]
        lengths[first : first + BLOCK] = counts
        total += counts.sum()
        blocks.append(_unpack(outer, reached if total <= most else reached[:0], counts))
        inner_used[:] = 0
        outer_used[:] = 0
    return lengths, blocks


@kernel
def _count_bits(rows: Array, reached: Array) -> Array:
    """How often each bit is set, by counters that are themselves bit-sliced."""
    planes = np.zeros((WORDS, 32), np.uint64)
    for node in reached:
        for word in range(WORDS):
            carry = rows[node, word]
            plane = 0
            while carry:
                held = planes[word, plane]
                planes[word, plane] = held ^ carry
                carry &= held
                plane += 1
    counts = np.zeros(BLOCK, np.int64)
    for word in range(WORDS):
        for plane in range(32):
            pending = planes[word, plane]
            while pending:
                counts[word * 64 + np.int64(trailing_zeros(pending))] += 1 << plane
                pending &= pending - ONE
    return counts


@kernel
def _unpack(rows: Array, reached: Array, counts: Array) -> Array:
    columns = np.empty(counts.sum() if len(reached) else 0, np.int32)
    cursor = np.zeros(BLOCK, np.uint64)
    for bit in range(1, len(counts)):
        cursor[bit] = cursor[bit - 1] + np.uint64(counts[bit - 1])
    # One word at a time: 64 places to write to stay in the nearest cache, 512 would not.
    for word in range(WORDS):
        for node in reached:
            pending = rows[np.uint32(node), word]
            while pending:
                slot = np.uint64(word * 64) + trailing_zeros(pending)
                columns[cursor[slot]] = node
                cursor[slot] += ONE
                pending &= pending - ONE
    return columns
