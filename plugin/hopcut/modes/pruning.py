"""Keeps, of any d-shortcut, only the edges that some pair needs.

Sources take turns from the last to the first. Each searches the graph with the shortcuts kept so
far, and where a node is more than d hops away, one more is kept on the path to it. Keeping a
shortcut only shortens paths, so what held for earlier sources goes on holding.
"""

from typing import NamedTuple

import numpy as np

from hopcut.graph import csr
from hopcut.graph.condensation import condense
from hopcut.graph.csr import NODE, Array, Graph, bisect, inlined, kernel
from hopcut.graph.sizes import reach_sizes
from hopcut.modes.job import Job, TooManyError

# Steps between returns to Python, which checks the budget and lets Ctrl-C through.
WORK_PER_CALL = 20_000_000
# On a longer path, only so many nodes are tried as the ends of a shortcut.
MOST_TRIED = 12
TARGET, NEXT = range(2)


class _Plan(NamedTuple):
    graph: Graph
    shortcuts: Graph
    bound: int
    worth: Array
    own_only: bool  # whether a source needs only the ends of its own shortcuts within the bound


class _Search(NamedTuple):
    hops: Array  # from the source in hand, or -1
    before: Array  # the node before each on its path
    seen: Array
    queue: Array
    far: Array
    path: Array


def prune(graph: Graph, shortcuts: Graph, hops: int, job: Job) -> Graph:
    """Those that bring every true pair within `hops`."""
    if hops == 1 or not shortcuts.edges:
        return _within_budget(shortcuts, job)
    outward, inward = reach_sizes(graph, 0.75, job.random(), job.runner)
    return _keep_needed(graph, shortcuts, hops, np.log([inward, outward]), False, job)


def prune_labels(graph: Graph, labels: Graph, hops: int, job: Job) -> Graph:
    """Those that bring each node within `hops` of its own hubs, by edges and other labels."""
    worth = np.log1p(np.bincount(labels.indices, minlength=graph.nodes)) / 2
    return _keep_needed(graph, labels, hops, np.array([worth, worth]), True, job)


def _keep_needed(
    graph: Graph, shortcuts: Graph, hops: int, worth: Array, own_only: bool, job: Job
) -> Graph:
    """`worth` says, on a logarithmic scale, how many could share a shortcut from and to a node."""
    plan = _Plan(graph, shortcuts, min(hops, graph.nodes), worth.astype(np.float32), own_only)
    sources = condense(graph).members.indices[::-1].copy()
    search = _Search(np.full(graph.nodes, -1, NODE), *np.empty((5, graph.nodes + 2), NODE))
    radius = np.full(graph.nodes, plan.bound, NODE)
    first, kept, count = np.full(graph.nodes, -1, NODE), np.empty((1024, 2), NODE), 0
    with job.progress.stage("Pruning", graph.nodes) as advance:
        while len(sources):
            done, kept, count = _serve(plan, sources, radius, search, first, kept, count)
            if count > job.limit():
                raise TooManyError(count, "at least")
            sources = sources[done:]
            advance(done)
    return csr.from_pairs(graph.nodes, _sources(first, kept, count), kept[:count, TARGET])


def _within_budget(shortcuts: Graph, job: Job) -> Graph:
    if shortcuts.edges > job.limit():
        raise TooManyError(shortcuts.edges, "exactly")
    return shortcuts


@kernel
def _sources(first: Array, kept: Array, count: int) -> Array:
    sources = np.empty(count, np.int32)
    for node in range(len(first)):
        entry = first[node]
        while entry >= 0:
            sources[entry], entry = node, kept[entry, NEXT]
    return sources


@kernel
def _serve(
    plan: _Plan,
    sources: Array,
    radius: Array,
    search: _Search,
    first: Array,
    kept: Array,
    count: int,
) -> tuple[int, Array, int]:
    """`kept` holds a linked list for each node. `radius` bounds the hops from a node to any."""
    graph, shortcuts, bound, _, own_only = plan
    hops, before, seen, _, far, path = search
    tally = np.zeros(3, np.int64)  # nodes seen, nodes far, and steps
    done = 0
    while done < len(sources) and tally[2] < WORK_PER_CALL:
        source = sources[done]
        done += 1
        widest = 0
        for child in graph.indices[graph.indptr[source] : graph.indptr[source + 1]]:
            widest = max(widest, radius[child] + 1)
        own = shortcuts.indices[shortcuts.indptr[source] : shortcuts.indptr[source + 1]]
        if widest <= bound or (own_only and not len(own)):
            radius[source] = min(widest, bound + 1)
            continue
        tally[0], tally[1], seen[0], hops[source] = 1, 0, source, 0
        _spread(graph, first, kept, source, bound, search, tally)
        served = 0
        if own_only:
            # The least of hubs first, since they lead on to the greater ones.
            own = own[np.argsort(plan.worth[1][own], kind="mergesort")]
        while served < (len(own) if own_only else tally[1]):
            target = own[served] if own_only else far[served]
            served += 1
            if 0 <= hops[target] <= bound:
                continue
            length = _choose(plan, source, target, search)
            if count + length >= len(kept):
                kept = np.concatenate((kept, np.empty((len(kept) + length, 2), np.int32)))
            for step in range(length):
                tail, head = path[step], path[step + 1]
                if not _has(graph, tail, head) and not _listed(first, kept, tail, head):
                    kept[count, TARGET], kept[count, NEXT], first[tail] = head, first[tail], count
                    count += 1
                if hops[head] < 0:
                    seen[tally[0]] = head
                    tally[0] += 1
                if hops[head] < 0 or hops[head] > hops[tail] + 1:
                    hops[head], before[head] = hops[tail] + 1, tail
                    _spread(graph, first, kept, head, bound, search, tally)
        widest = 0
        for node in seen[: tally[0]]:
            widest, hops[node] = max(widest, hops[node]), -1
        radius[source] = widest
    return done, kept, count


@kernel
def _spread(
    graph: Graph, first: Array, kept: Array, start: int, bound: int, search: _Search, tally: Array
) -> None:
    """Lower the hops of all behind `start`. Those one past the bound are listed as far."""
    hops, before, seen, queue, far, _ = search
    indptr, indices = graph
    queue[0], head, size, known = start, 0, 1, tally[0]
    while head < size:
        node = queue[head]
        head += 1
        reached = hops[node] + 1
        edge, end, entry = indptr[node], indptr[node + 1], first[node]
        tally[2] += 1 + end - edge
        while edge < end or entry >= 0:
            if edge < end:
                child = np.uint32(indices[edge])
                edge += 1
            else:
                child, entry = np.uint32(kept[entry, TARGET]), kept[entry, NEXT]
            # As an unsigned number, -1 is further than any.
            if np.uint32(hops[child]) <= reached:
                continue
            if hops[child] < 0:
                seen[known] = child
                known += 1
            hops[child], before[child] = reached, node
            if reached > bound:
                far[tally[1]] = child
                tally[1] += 1
            else:
                queue[size] = child
                size += 1
    tally[0] = known


@inlined
def _has(graph: Graph, tail: int, head: int) -> bool:
    place = bisect(graph.indices, graph.indptr[tail], graph.indptr[tail + 1], head)
    return bool(place < graph.indptr[tail + 1] and graph.indices[place] == head)


@inlined
def _listed(first: Array, kept: Array, tail: int, head: int) -> bool:
    entry = first[tail]
    while entry >= 0 and kept[entry, TARGET] != head:
        entry = kept[entry, NEXT]
    return bool(entry >= 0)


@kernel
def _choose(plan: _Plan, source: int, target: int, search: _Search) -> int:
    """Write to `path` some steps that bring the target nearer, and return their number.

    That is nearly always one shortcut between two nodes of its present path: the one that spans the
    most, and that the most other pairs could use.
    """
    graph, shortcuts, bound, worth, _ = plan
    path, node = search.path, target
    if search.hops[target] < 0:
        return _shortest_path(graph, shortcuts, source, target, path)
    for place in range(bound + 1, -1, -1):
        path[place], node = node, search.before[node]
    stride = 1 + bound // MOST_TRIED
    best, tail, head = -np.inf, -1, -1
    for low in range(0, bound, stride):
        for high in range(bound + 1, low + 1, -stride):
            value = worth[0, path[low]] + worth[1, path[high]] + np.log(high - low - 1)
            if value > best and _has(shortcuts, path[low], path[high]):
                best, tail, head = value, path[low], path[high]
    if tail < 0:
        return _shortest_path(graph, shortcuts, source, target, path)
    path[0], path[1] = tail, head
    return 1


@kernel
def _shortest_path(graph: Graph, shortcuts: Graph, source: int, target: int, path: Array) -> int:
    """Over all the shortcuts, which keep the bound. Each new node is asked for the target."""
    before = {np.int32(source): np.int32(source)}
    queue = [np.int32(source)]
    last = source if _has(graph, source, target) or _has(shortcuts, source, target) else -1
    head = 0
    while last < 0:
        node = queue[head]
        head += 1
        for indptr, indices in (graph, shortcuts):
            for child in indices[indptr[node] : indptr[node + 1]]:
                if last < 0 and child not in before:
                    before[child] = node
                    queue.append(child)
                    last = (
                        child
                        if _has(graph, child, target) or _has(shortcuts, child, target)
                        else -1
                    )
    way = [np.int32(target), np.int32(last)]
    while way[-1] != source:
        way.append(before[way[-1]])
    for place in range(len(way)):
        path[place] = way[len(way) - 1 - place]
    return len(way) - 1
