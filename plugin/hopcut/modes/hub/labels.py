"""Pruned 2-hop labelling of a numbered DAG.

Hub h labels node v exactly if no node on any path between them ranks before h. So the labels
depend on the order alone, however the searches are shared out.
"""

from collections.abc import Callable
from copy import deepcopy
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from hopcut.graph.csr import NODE, Array, Graph, bisect, inlined, kernel
from hopcut.graph.prefetch import prefetch

# The first hubs label most nodes, so each gets a bit of one word in place of a list entry.
BIT_HUBS = 64
# The roots of a large tree gather labels by the thousand, and most searches pass by them.
WORTH_BISECTING = 32
UNRANKED = 2**31 - 1
# Columns of a side's table. A list lies in the pool with room up to the next power of two.
RANK, START, LENGTH, SEEN = range(4)
# Columns of the tally.
LABELS, WORK, UP_USED, DOWN_USED = range(4)
# Steps between returns to Python, which checks the budget and lets Ctrl-C through.
WORK_PER_CALL = 30_000_000
# A search asks for a node's list and edges this many places before it comes to them.
LOOK_AHEAD = 8


class Ranked(NamedTuple):
    forward: Graph
    backward: Graph
    hubs: Array  # rank to node
    rank: Array  # node to rank, or UNRANKED for a node that only lets searches through

    def core(self) -> tuple["Ranked", Array]:
        """The part on paths between hubs, which alone decides the labels, and its nodes."""
        nodes = np.flatnonzero(_between_hubs(self.forward, self.rank))
        if len(nodes) == len(self.rank):
            return self, nodes
        hubs = np.searchsorted(nodes, self.hubs).astype(NODE)
        forward, backward = self.forward.induced(nodes), self.backward.induced(nodes)
        return Ranked(forward, backward, hubs, self.rank[nodes]), nodes


class Labeller:
    """Labels in the making. Index 0 holds the hubs a node reaches, index 1 those that reach it."""

    def __init__(self, rank: Array) -> None:
        nodes = len(rank)
        self.tables = np.zeros((2, nodes, 4), np.int32), np.zeros((2, nodes), np.uint64)
        self.tables[0][:, :, RANK] = rank
        self.pools = [np.empty(4 * nodes + 64, NODE), np.empty(4 * nodes + 64, NODE)]
        self.tally = np.zeros(4, np.int64)

    def copy(self) -> "Labeller":
        return deepcopy(self)

    def run(self, ranked: Ranked, ranks: Array, check: Callable[[int, int], None]) -> None:
        """Search from the hubs of ascending `ranks`, telling `check` of labels and work so far."""
        marks, queue = np.zeros(len(ranked.hubs), NODE), np.empty(len(ranked.rank), NODE)
        ranks = ranks[_can_label(ranked.forward, ranked.rank, len(ranked.hubs))[ranks]]
        table, masks = self.tables
        while len(ranks):
            up, down = self.pools
            done, *self.pools = _label(
                ranked, ranks, table, masks, up, down, self.tally, marks, queue
            )
            ranks = ranks[done:]
            check(int(self.tally[LABELS]), int(self.tally[WORK]))

    def labels(self, side: int) -> Graph:
        """Each node's hubs as ascending ranks."""
        return Graph(*_unpack(self.tables[0][side], self.tables[1][side], self.pools[side]))


@kernel
def _between_hubs(dag: Graph, rank: Array) -> Array:
    indptr, indices = dag
    after, before = rank != UNRANKED, rank != UNRANKED
    for early in range(len(rank)):
        late = len(rank) - 1 - early
        for edge in range(indptr[early], indptr[early + 1] if after[early] else 0):
            after[indices[edge]] = True
        for edge in range(indptr[late], indptr[late + 1]):
            before[late] |= before[indices[edge]]
    return after & before


@kernel
def _can_label(graph: Graph, rank: Array, hubs: int) -> Array:
    """By rank, whether a hub has a later neighbour. Many have none, and need no search."""
    indptr, indices = graph
    flags = np.zeros(hubs, np.bool_)
    for node in range(len(rank)):
        for edge in range(indptr[node], indptr[node + 1]):
            earlier = min(rank[node], rank[indices[edge]])
            if earlier != UNRANKED:
                flags[earlier] = True
    return flags


@kernel
def _label(
    ranked: Ranked,
    ranks: Array,
    table: Array,
    masks: Array,
    up: Array,
    down: Array,
    tally: Array,
    marks: Array,
    queue: Array,
) -> tuple[int, Array, Array]:
    forward, backward, hubs, _ = ranked
    stop = tally[WORK] + WORK_PER_CALL
    done = 0
    while done < len(ranks) and tally[WORK] < stop:
        turn = ranks[done]
        hub = hubs[turn]
        done += 1
        if backward.indptr[hub] < backward.indptr[hub + 1]:
            count = _search(backward, hub, 0, table, masks, up, down, marks, queue, tally)
            if turn >= BIT_HUBS and count:
                up = _append(table, 0, up, queue, count, turn, tally)
        if forward.indptr[hub] < forward.indptr[hub + 1]:
            count = _search(forward, hub, 1, table, masks, down, up, marks, queue, tally)
            if turn >= BIT_HUBS and count:
                down = _append(table, 1, down, queue, count, turn, tally)
    return done, up, down


@kernel
def _search(
    graph: Graph,
    hub: int,
    side: int,
    table: Array,
    masks: Array,
    pool: Array,
    other_pool: Array,
    marks: Array,
    queue: Array,
    tally: Array,
) -> int:
    """List in `queue` the nodes to label with `hub`, stopping where an earlier hub joins them."""
    indptr, indices = graph
    turn = table[side, hub, RANK]
    stamp = 2 * turn + side + 1
    first, length = np.uint32(table[1 - side, hub, START]), table[1 - side, hub, LENGTH]
    for slot in range(first, first + length):
        marks[np.uint32(other_pool[slot])] = stamp
    hub_mask = masks[1 - side, hub]
    bit = np.uint64(1) << np.uint64(turn) if turn < BIT_HUBS else np.uint64(0)
    queue[0] = hub
    head = kept = work = 0
    size = 1
    while head < size:
        if head + LOOK_AHEAD < size:
            coming = np.uint32(queue[head + LOOK_AHEAD])
            prefetch(pool, np.uint32(table[side, coming, START]))
            prefetch(indices, indptr[coming])
        node = np.uint32(queue[head])
        head += 1
        if node != hub:
            start, held = np.uint32(table[side, node, START]), table[side, node, LENGTH]
            joined = False
            if held > WORTH_BISECTING * length:
                work += WORTH_BISECTING * length
                joined = _share_by_bisection(other_pool, first, length, pool, start, held)
            else:
                work += held
                for slot in range(start, start + np.uint32(held)):
                    if marks[np.uint32(pool[slot])] == stamp:
                        joined = True
                        break
            if joined:
                continue
            masks[side, node] |= bit
            if table[side, node, RANK] != UNRANKED:
                queue[kept] = node
                kept += 1
        work += indptr[node + 1] - indptr[node]
        for edge in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
            child = np.uint32(indices[edge])
            if masks[side, child] & hub_mask or table[side, child, RANK] < turn:
                continue
            if table[side, child, SEEN] != stamp:
                table[side, child, SEEN] = stamp
                prefetch(indptr, child)
                prefetch(pool, np.uint32(table[side, child, START]))
                queue[size] = child
                size += 1
    tally[LABELS] += kept
    tally[WORK] += work
    return kept


@inlined
def _share_by_bisection(
    few: Array, first: np.uint32, length: int, many: Array, start: np.uint32, held: int
) -> bool:
    """Whether two ascending lists in pools share a rank."""
    low = int(np.int64(start))
    end = low + held
    for slot in range(first, first + length):
        low = bisect(many, low, end, few[slot])
        if low < end and many[low] == few[slot]:
            return True
    return False


@kernel
def _append(
    table: Array, side: int, pool: Array, nodes: Array, count: int, turn: int, tally: Array
) -> Array:
    used = tally[UP_USED + side]
    needed = used
    for position in range(count):
        length = table[side, nodes[position], LENGTH]
        if not length & (length - 1):
            needed += max(2 * length, 4)
    if needed > len(pool):
        if needed >= 2**32:
            raise MemoryError
        larger = np.empty(2 * needed, np.int32)
        for slot in range(used):
            larger[slot] = pool[slot]
        pool = larger
    for position in range(count):
        node = np.uint32(nodes[position])
        start, length = np.uint32(table[side, node, START]), table[side, node, LENGTH]
        if length == 0 or (length >= 4 and not length & (length - 1)):
            for offset in range(length):
                pool[used + offset] = pool[start + offset]
            start = np.uint32(used)
            table[side, node, START] = start
            used += max(2 * length, 4)
        pool[start + length] = turn
        table[side, node, LENGTH] = length + 1
    tally[UP_USED + side] = used
    return pool


@kernel
def _unpack(table: Array, masks: Array, pool: Array) -> tuple[Array, Array]:
    indptr = np.zeros(len(table) + 1, np.int64)
    for node in range(len(table)):
        count, mask = table[node, LENGTH], masks[node]
        while mask:
            count += 1
            mask &= mask - np.uint64(1)
        indptr[node + 1] = indptr[node] + count
    ranks = np.empty(indptr[-1], np.int32)
    slot = 0
    for node in range(len(table)):
        mask = masks[node]
        while mask:
            ranks[slot] = trailing_zeros(mask)
            slot += 1
            mask &= mask - np.uint64(1)
        start = np.uint32(table[node, START])
        for offset in range(table[node, LENGTH]):
            ranks[slot] = pool[start + offset]
            slot += 1
    return indptr, ranks
