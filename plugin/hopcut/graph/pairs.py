"""Pair tests in memory: a summary of each node settles most, and labels or a search the rest."""

from typing import NamedTuple

import numpy as np

from hopcut.graph.condensation import Condensation, heaviest_paths
from hopcut.graph.csr import NODE, Array, Graph, inlined, kernel
from hopcut.graph.runner import Threads

PAIRS_WORTH_A_THREAD = 20_000

LANDMARKS = 128
# A node's summary is one cache line. Words 0-1 flag the landmarks that it reaches, words 2-3
# those that reach it; the rest is read as 32-bit numbers at these places.
COMPONENT, DEPTH, HEIGHT, TREE_ORDER, TREE_END = range(8, 13)


class Tester(NamedTuple):
    summaries: Array
    graph: Graph
    # 2-hop labels: each node's hubs, and the hubs that reach it. Without them, a pruned search.
    labels: tuple[Graph, Graph] | None

    def test(self, sources: Array, targets: Array, threads: int) -> Array:
        answers = np.empty(len(sources), np.bool_)
        shares = max(1, min(threads, len(sources) // PAIRS_WORTH_A_THREAD))
        parts = (np.array_split(array, shares) for array in (sources, targets, answers))
        list(Threads(shares).map(_test_part, self, list(zip(*parts, strict=True))))
        return answers


def make_tester(
    graph: Graph, condensed: Condensation, busiest: Array, labels: tuple[Graph, Graph] | None
) -> Tester:
    """`busiest` lists the components through which most paths run, best first."""
    component, _, dag = condensed
    summaries = _aligned(graph.nodes)
    levels = heaviest_paths(*dag, np.ones(dag.nodes, NODE))
    np.take(_summarise(dag, busiest[:LANDMARKS], *levels), component, axis=0, out=summaries)
    return Tester(summaries, graph, labels)


def _aligned(nodes: int) -> Array:
    words = np.empty(8 * nodes + 8, np.uint64)
    skip = -words.ctypes.data % 64 // 8
    return words[skip : skip + 8 * nodes].reshape(nodes, 8)


def _test_part(tester: Tester, part: tuple[Array, Array, Array]) -> None:
    sources, targets, answers = part
    undecided = _filter(tester.summaries, sources, targets, answers)
    if tester.labels is not None:
        _meet(*tester.labels, sources, targets, undecided, answers)
    elif len(undecided):
        _search(tester.graph, tester.summaries, sources, targets, undecided, answers)


@kernel
def _summarise(dag: Graph, landmarks: Array, depth: Array, height: Array) -> Array:
    indptr, indices = dag
    nodes = len(depth)
    words = np.zeros((nodes, 8), np.uint64)
    numbers = words.view(np.int32)
    for bit, landmark in enumerate(landmarks):
        words[landmark, bit >> 6] |= np.uint64(1) << np.uint64(bit & 63)
        words[landmark, 2 + (bit >> 6)] |= np.uint64(1) << np.uint64(bit & 63)
    # In the forest of longest paths, a node reaches exactly the roots of the subtrees it is in.
    parent, size = np.full(nodes, -1, np.int32), np.ones(nodes, np.int32)
    for node in range(nodes):
        for child in indices[indptr[node] : indptr[node + 1]]:
            words[child, 2] |= words[node, 2]
            words[child, 3] |= words[node, 3]
            if height[child] == height[node] - 1:
                parent[node] = child
        if parent[node] >= 0:
            size[parent[node]] += size[node]
    free, clock = np.empty(nodes, np.int32), 0
    for node in range(nodes - 1, -1, -1):
        for child in indices[indptr[node] : indptr[node + 1]]:
            words[node, 0] |= words[child, 0]
            words[node, 1] |= words[child, 1]
        if parent[node] < 0:
            first = clock
            clock += size[node]
        else:
            first = free[parent[node]]
            free[parent[node]] += size[node]
        free[node] = first + 1
        numbers[node, COMPONENT] = node
        numbers[node, DEPTH], numbers[node, HEIGHT] = depth[node], height[node]
        numbers[node, TREE_ORDER], numbers[node, TREE_END] = first, first + size[node]
    return words


@inlined
def _judge(words: Array, numbers: Array, a: np.uint32, b: np.uint32) -> tuple[bool, bool]:
    """Whether the summaries prove that a reaches b; and, if not, whether they disprove it."""
    yes = (words[a, 0] & words[b, 2] | words[a, 1] & words[b, 3]) != 0
    order = numbers[a, TREE_ORDER]
    yes |= (numbers[b, TREE_ORDER] <= order) & (order < numbers[b, TREE_END])
    # Whatever b reaches, a reaches; whatever reaches a, reaches b.
    stray = words[b, 0] & ~words[a, 0] | words[b, 1] & ~words[a, 1]
    no = (stray | words[a, 2] & ~words[b, 2] | words[a, 3] & ~words[b, 3]) != 0
    no |= numbers[a, COMPONENT] > numbers[b, COMPONENT]
    no |= (numbers[a, DEPTH] >= numbers[b, DEPTH]) | (numbers[a, HEIGHT] <= numbers[b, HEIGHT])
    return yes, no


@kernel
def _filter(words: Array, sources: Array, targets: Array, answers: Array) -> Array:
    """Answer what the summaries settle, without branches so that memory loads overlap."""
    numbers = words.view(np.int32)
    undecided = np.empty(len(sources) + 1, np.int32)
    count = 0
    for pair in range(len(sources)):
        yes, no = _judge(words, numbers, np.uint32(sources[pair]), np.uint32(targets[pair]))
        answers[pair] = yes
        undecided[count] = pair
        count += not (yes | no)
    return undecided[:count]


@kernel
def _meet(
    up: Graph, down: Graph, sources: Array, targets: Array, undecided: Array, answers: Array
) -> None:
    out_ptr, out_hubs = up
    in_ptr, in_hubs = down
    for pair in undecided:
        a, b = np.uint32(sources[pair]), np.uint32(targets[pair])
        joined = False
        first, last = np.uint64(in_ptr[b]), np.uint64(in_ptr[b + 1])
        for slot in range(first, last):
            joined |= in_hubs[slot] == a
        for label in range(np.uint64(out_ptr[a]), np.uint64(out_ptr[a + 1])):
            hub = out_hubs[label]
            while first < last and in_hubs[first] < hub:
                first += np.uint64(1)
            if hub == b or (first < last and in_hubs[first] == hub):
                joined = True
                break
        answers[pair] = joined


@kernel
def _search(
    graph: Graph, words: Array, sources: Array, targets: Array, undecided: Array, answers: Array
) -> None:
    """Depth first where the summaries leave it open. That beats scanning dense shortcuts."""
    indptr, indices = graph
    numbers = words.view(np.int32)
    marks, stack = np.full(len(words), -1, np.int32), np.empty(len(words) + 1, np.int32)
    for pair in undecided:
        stack[0], top, target = sources[pair], 1, np.uint32(targets[pair])
        while top and not answers[pair]:
            top -= 1
            node = stack[top]
            for edge in range(indptr[node], indptr[node + 1]):
                child = np.uint32(indices[edge])
                if marks[child] != pair:
                    marks[child] = pair
                    yes, no = _judge(words, numbers, child, target)
                    answers[pair] |= yes
                    stack[top] = child
                    top += not no
