"""Hub labelling shared out between workers, by components and by batches of hubs."""

import itertools
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hopcut.graph.csr import NODE, Array, Graph, kernel
from hopcut.graph.runner import Runner
from hopcut.modes.hub.labels import BIT_HUBS, Labeller, Ranked

Check = Callable[[int, int], None]

# Workers that share a component do not see each other's labels, and what they find too much
# must be weeded out. That costs about one more labelling, which only many workers win back.
WORKERS_TO_SHARE_A_COMPONENT = 4
# Smaller graphs are labelled before they could be handed out.
EDGES_WORTH_SHARING = 2_000_000
# This share of the hubs goes first and in order, since its labels prune everyone's searches.
LEADING_SHARE = 0.01


def label(ranked: Ranked, runner: Runner, check: Check, most: int) -> tuple[Graph, Graph]:
    """Labels up and down, as ranks. `check` raises to stop a labelling that grows too large."""
    ranks = np.arange(len(ranked.hubs), dtype=NODE)
    labeller = Labeller(ranked.rank)
    lead = max(BIT_HUBS, int(len(ranks) * LEADING_SHARE))
    batches: list[Array] = []
    if runner.workers > 1 and ranked.forward.edges >= EDGES_WORTH_SHARING:
        batches, overlapping = _deal(ranked, ranks[lead:], runner.workers)
    if len(batches) < 2:
        labeller.run(ranked, ranks, check)
        return labeller.labels(0), labeller.labels(1)

    labeller.run(ranked, ranks[:lead], check)
    up, down = labeller.labels(0), labeller.labels(1)
    for part in runner.map(_label_batch, (ranked, labeller, most), batches):
        if part is None:
            # Surplus labels must not decide that the budget is passed, so settle it in order.
            labeller.run(ranked, ranks[lead:], check)
            return labeller.labels(0), labeller.labels(1)
        up, down = up.union(part[0]), down.union(part[1])
    if overlapping:
        cuts = np.linspace(0, up.nodes, runner.workers + 1).astype(int).tolist()
        tasks = [(side, *span) for side in (0, 1) for span in itertools.pairwise(cuts)]
        kept = list(runner.map(_weed_part, (up, down, ranked.hubs, lead), tasks))
        up = up.filtered(np.concatenate(kept[: runner.workers]))
        down = down.filtered(np.concatenate(kept[runner.workers :]))
    return up, down


def _deal(ranked: Ranked, ranks: Array, workers: int) -> tuple[list[Array], bool]:
    """Each worker's hubs, and whether any component was dealt to more than one."""
    dag = ranked.forward
    matrix = csr_array((np.ones(dag.edges, np.bool_), dag.indices, dag.indptr), (dag.nodes,) * 2)
    component = connected_components(matrix, connection="weak")[1][ranked.hubs[ranks]]
    sizes = np.bincount(component)
    owner = np.argsort(np.argsort(sizes, kind="stable"))[component] % workers
    giant = sizes[component] > len(ranks) * 0.75
    if giant.any():
        if workers < WORKERS_TO_SHARE_A_COMPONENT:
            return [], False
        owner[giant] = ranks[giant] % workers
    return [ranks[owner == worker] for worker in range(workers)], bool(giant.any())


def _label_batch(shared: tuple[Ranked, Labeller, int], ranks: Array) -> tuple[Graph, Graph] | None:
    ranked, leading, most = shared
    labeller = leading.copy()

    def stop_when_over(labels: int, work: int) -> None:
        if labels > most:
            raise OverflowError

    try:
        labeller.run(ranked, ranks, stop_when_over)
    except OverflowError:
        return None
    return labeller.labels(0), labeller.labels(1)


def _weed_part(shared: tuple[Graph, Graph, Array, int], task: tuple[int, int, int]) -> Array:
    up, down, hubs, lead = shared
    side, first, last = task
    return _weed(*((down, up) if side else (up, down)), hubs, lead, first, last)


@kernel
def _weed(labels: Graph, opposite: Graph, hubs: Array, lead: int, first: int, last: int) -> Array:
    """Flags for the labels of nodes `first` to `last`: those that no earlier hub makes needless."""
    keep = np.ones(labels.indptr[last] - labels.indptr[first], np.bool_)
    marks = np.full(len(hubs), -1, np.int32)
    for node in range(first, last):
        for slot in range(labels.indptr[node], labels.indptr[node + 1]):
            turn = labels.indices[slot]
            if turn >= lead:
                hub = hubs[turn]
                for other in range(opposite.indptr[hub], opposite.indptr[hub + 1]):
                    if marks[opposite.indices[other]] == node:
                        keep[slot - labels.indptr[first]] = False
                        break
            marks[turn] = node
    return keep
