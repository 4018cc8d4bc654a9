"""Mode `hub`: pruned hub labels, on a backbone above 2 hops. It is not from the paper.

With k = (hops - 2) / 2, a true pair is joined by at most k original edges, a label up to a hub,
a label down from it, and at most k original edges. Any of the four parts may be missing.

Pruned, it is joined by at most hops / 2 edges and labels up, and as many edges and labels down.
"""

from contextlib import suppress

import numpy as np

from hopcut.graph import csr
from hopcut.graph.condensation import condense
from hopcut.graph.csr import NODE, Array, Graph, kernel, sort_range
from hopcut.modes.hub import batches
from hopcut.modes.hub.backbone import Backbone, choose_backbone, crossing_costs
from hopcut.modes.hub.labels import UNRANKED, Ranked
from hopcut.modes.hub.order import order_hubs
from hopcut.modes.hub.sample import sampled_labels
from hopcut.modes.job import SURELY_OVER, Built, Forecast, Job, TooManyError
from hopcut.modes.pruning import prune_labels

# A labelling that stays below these is finished sooner than it is sized.
SMALL_LABELS = 2_000_000
SMALL_WORK = 300_000_000
WORK_PER_EDGE = 100
# Labels that are dropped at the end take memory too, so all may be this many budgets at most.
HEADROOM = 4
# Every bound up to this one is tried in turn. Beyond it the search doubles and then bisects.
TRIED_IN_TURN = 16


def build(graph: Graph, job: Job) -> Built:
    """Labels for `job.hops`, or for the smallest bound that fits the budget."""
    hubs = _Hubs(graph, job)
    if job.hops is not None:
        return hubs.build(job.hops)
    too_small, hops = 0, 2
    while (best := hubs.attempt(hops)) is None:
        too_small, hops = hops, hops + 2 if hops < TRIED_IN_TURN else 2 * hops
    while best.hops - too_small > 2:
        middle = (best.hops + too_small) // 4 * 2
        if (built := hubs.attempt(middle)) is None:
            too_small = middle
        else:
            best = built
    return best


def forecast(graph: Graph, job: Job) -> Forecast:
    try:
        built = build(graph, job)
        return Forecast(built.size, built.hops, "exactly")
    except TooManyError as error:
        assert job.hops is not None
        return Forecast(error.expected, job.hops, error.accuracy)


class _Hubs:
    """What does not depend on the bound, kept between attempts."""

    def __init__(self, graph: Graph, job: Job) -> None:
        self.job, self.graph, self.nodes = job, graph, graph.nodes
        self._full: Built | None = None
        self.condensed = condense(graph)
        self.back = self.condensed.dag.transposed()
        self.cost = crossing_costs(graph, self.condensed)

    def attempt(self, hops: int) -> Built | None:
        try:
            return self.build(hops)
        except TooManyError:
            return None

    def build(self, hops: int) -> Built:
        if not self.job.prune or hops == 2:
            return self._on_backbone(hops, self.job.limit())
        most = self.job.before_pruning().limit()
        built = self._on_backbone(hops, most)
        if built.size:
            # Too many labels at 2 hops leave the backbone's.
            with suppress(TooManyError):
                self._full = self._full or self._on_backbone(2, most)
                up, down = (self._full.layers[name] for name in ("up", "down"))
                up = prune_labels(self.graph, up, hops // 2, self.job)
                down = prune_labels(self.graph.transposed(), down.transposed(), hops // 2, self.job)
                thin = Built({"up": up, "down": down.transposed()}, hops)
                built = min(built, thin, key=lambda each: each.size)
        if built.size > self.job.limit():
            raise TooManyError(built.size, "exactly")
        return built

    def _on_backbone(self, hops: int, limit: int) -> Built:
        component, _, dag = self.condensed
        backbone = choose_backbone(dag, self.back, self.cost, min(hops // 2 - 1, self.nodes))
        if backbone is None:
            return Built({"up": csr.empty(self.nodes), "down": csr.empty(self.nodes)}, hops)
        hubs = order_hubs(
            self.condensed, self.back, backbone.labelled, self.job.identity, self.job.seed
        )
        rank = np.full(dag.nodes, UNRANKED, NODE)
        rank[hubs] = np.arange(len(hubs), dtype=NODE)
        up, down = self._label(Ranked(dag, self.back, hubs, rank), backbone, limit)
        if hops > 2:
            up, down = _drop_unused(up, down, hubs, backbone)

        centres = self.condensed.representatives()
        up_ptr = _count_copies(up.indptr, component, centres, backbone.with_up)
        down_ptr = _count_copies(down.indptr, component, centres, backbone.with_down)
        if (size := int(up_ptr[-1] + down_ptr[-1])) > limit:
            raise TooManyError(size, "exactly")
        hub_nodes = centres[hubs]
        to_hubs = Graph(up_ptr, _copy_to_members(up, up_ptr, component, centres, hub_nodes, True))
        from_hubs = _copy_to_members(down, down_ptr, component, centres, hub_nodes, False)
        return Built({"up": to_hubs, "down": Graph(down_ptr, from_hubs).transposed()}, hops)

    def _label(self, ranked: Ranked, backbone: Backbone, limit: int) -> tuple[Graph, Graph]:
        most = HEADROOM * limit + SMALL_LABELS
        patience = SMALL_WORK + WORK_PER_EDGE * ranked.forward.edges
        expected = None
        core, nodes = ranked.core()
        # Each node's place in the core, or that of the next one that is in it.
        places = np.cumsum(np.bincount(nodes + 1, minlength=len(ranked.rank) + 1))

        def check(labels: int, work: int) -> None:
            nonlocal expected
            if expected is None and (labels > max(limit, SMALL_LABELS) or work > patience):
                expected = self._expected_size(core, places, backbone)
            if expected is not None and (expected > SURELY_OVER * limit or labels > most):
                raise TooManyError(max(expected, limit + 1))

        with self.job.progress.stage("Computing hub labels"):
            up, down = batches.label(core, self.job.runner, check, most)
        return Graph(up.indptr[places], up.indices), Graph(down.indptr[places], down.indices)

    def _expected_size(self, core: Ranked, places: Array, backbone: Backbone) -> float:
        component, members, _ = self.condensed
        total = 0.0
        for carries, upward in ((backbone.with_up, True), (backbone.with_down, False)):
            carriers = places[component[carries[component]]]
            total += sampled_labels(core, carriers, upward, self.job.random())
            total += float((members.degrees() - 1)[carries].sum())
        return total


def _drop_unused(up: Graph, down: Graph, hubs: Array, backbone: Backbone) -> tuple[Graph, Graph]:
    """Keep a label only if its node is one where walks end and its hub leads to another."""
    up = up.filtered(np.repeat(backbone.with_up, up.degrees()))
    down = down.filtered(np.repeat(backbone.with_down, down.degrees()))
    entered, left = backbone.with_up[hubs], backbone.with_down[hubs]
    entered[up.indices] = left[down.indices] = True
    return up.filtered(left[up.indices]), down.filtered(entered[down.indices])


@kernel
def _count_copies(label_ptr: Array, component: Array, centres: Array, carries: Array) -> Array:
    indptr = np.zeros(len(component) + 1, np.int64)
    for node, group in enumerate(component):
        count = label_ptr[group + 1] - label_ptr[group] + (centres[group] != node)
        indptr[node + 1] = indptr[node] + count * carries[group]
    return indptr


@kernel
def _copy_to_members(
    labels: Graph, indptr: Array, component: Array, centres: Array, hub_nodes: Array, sort: bool
) -> Array:
    """Each member of a cycle gets its component's labels and one for the cycle's own centre."""
    indices = np.empty(indptr[-1], np.int32)
    for node, group in enumerate(component):
        slot = indptr[node]
        if slot == indptr[node + 1]:
            continue
        for label in range(labels.indptr[group], labels.indptr[group + 1]):
            indices[slot] = hub_nodes[np.uint32(labels.indices[label])]
            slot += 1
        if centres[group] != node:
            indices[slot] = centres[group]
        if sort and indptr[node + 1] - indptr[node] > 1:
            sort_range(indices, indptr[node], indptr[node + 1])
    return indices
