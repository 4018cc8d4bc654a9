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


class _Plan(NamedTuple):
    graph: Graph
    shortcuts: Graph
    bound: int
    worth: Array
    own_only: bool  # whether a source needs only the ends of its own shortcuts within the bound


class _Kept(NamedTuple):
    """A node's shortcuts that are kept so far, in a row with room for all of its own."""

    starts: Array
    ends: Array
    targets: Array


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
    starts = shortcuts.indptr[:-1]
    kept, count = _Kept(starts, starts.copy(), np.empty(shortcuts.edges, np.uint32)), 0
    with job.progress.stage("Pruning", graph.nodes) as advance:
        while len(sources):
            done, added = _serve(plan, sources, radius, search, kept)
            if (count := count + added) > job.limit():
                raise TooManyError(count, "at least")
            sources = sources[done:]
            advance(done)
    return csr.from_pairs(graph.nodes, *_pairs(kept, count))


def _within_budget(shortcuts: Graph, job: Job) -> Graph:
    if shortcuts.edges > job.limit():
        raise TooManyError(shortcuts.edges, "exactly")
    return shortcuts


@kernel
def _pairs(kept: _Kept, count: int) -> Array:
    pairs, listed = np.empty((2, count), np.int32), 0
    for node in range(len(kept.starts)):
        for slot in range(kept.starts[node], kept.ends[node]):
            pairs[0, listed], pairs[1, listed] = node, kept.targets[slot]
            listed += 1
    return pairs


@kernel
def _serve(
    plan: _Plan, sources: Array, radius: Array, search: _Search, kept: _Kept
) -> tuple[int, int]:
    """The sources served and the shortcuts kept. `radius` bounds the hops from a node to any."""
    graph, shortcuts, bound, _, own_only = plan
    hops, before, seen, _, far, path = search
    tally = np.zeros(3, np.int64)  # nodes seen, nodes far, and steps
    done = count = 0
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
        _spread(graph, kept, source, bound, search, tally)
        served = 0
        if own_only:
            # The least of hubs first, since they lead on to the greater ones.
            own = own[np.argsort(plan.worth[1][own], kind="mergesort")]
        while served < (len(own) if own_only else tally[1]):
            target = own[served] if own_only else far[served]
            served += 1
            if 0 <= hops[target] <= bound:
                continue
            for step in range(_choose(plan, source, target, search)):
                tail, head = path[step], path[step + 1]
                if not _has(graph, tail, head) and not _listed(kept, tail, head):
                    kept.targets[kept.ends[tail]] = head
                    kept.ends[tail] += 1
                    count += 1
                if hops[head] < 0:
                    seen[tally[0]] = head
                    tally[0] += 1
                if hops[head] < 0 or hops[head] > hops[tail] + 1:
                    hops[head], before[head] = hops[tail] + 1, tail
                    _spread(graph, kept, head, bound, search, tally)
        widest = 0
        for node in seen[: tally[0]]:
            widest, hops[node] = max(widest, hops[node]), -1
        radius[source] = widest
    return done, count


@kernel
def _spread(
    graph: Graph, kept: _Kept, start: int, bound: int, search: _Search, tally: Array
) -> None:
    """Lower the hops of all behind `start`. Those one past the bound are listed as far."""
    hops, before, seen, queue, far, _ = search
    indptr, indices, targets = graph.indptr, graph.indices.view(np.uint32), kept.targets
    # As an unsigned number, -1 is further than any.
    unsigned_hops = hops.view(np.uint32)
    queue[0], head, size, known, too_far = start, 0, 1, tally[0], tally[1]
    while head < size:
        node = np.uint32(queue[head])
        head += 1
        reached, new = np.uint32(hops[node] + 1), size
        for edge in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
            if unsigned_hops[indices[edge]] > reached:
                queue[new] = indices[edge]
                new += 1
        for slot in range(kept.ends[node] - 1, kept.starts[node] - 1, -1):
            if unsigned_hops[targets[np.uint64(slot)]] > reached:
                queue[new] = targets[np.uint64(slot)]
                new += 1
        tally[2] += 1 + indptr[node + 1] - indptr[node]
        for place in range(size, new):
            child = np.uint32(queue[place])
            if hops[child] < 0:
                seen[known] = child
                known += 1
            hops[child], before[child] = reached, node
            if reached > bound:
                far[too_far] = child
                too_far += 1
        size = size if reached > bound else new
    tally[0], tally[1] = known, too_far


@inlined
def _has(graph: Graph, tail: int, head: int) -> bool:
    place = bisect(graph.indices, graph.indptr[tail], graph.indptr[tail + 1], head)
    return bool(place < graph.indptr[tail + 1] and graph.indices[place] == head)


@inlined
def _listed(kept: _Kept, tail: int, head: int) -> bool:
    return head in kept.targets[kept.starts[tail] : kept.ends[tail]]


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
