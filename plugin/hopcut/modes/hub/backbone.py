"""The backbone: the components that carry labels when a query may walk k hops at each end."""

from typing import NamedTuple

import numpy as np

from hopcut.graph.condensation import Condensation, heaviest_paths
from hopcut.graph.csr import NODE, Array, Graph, kernel
from hopcut.graph.search import distances

# Every further hub lengthens the labels, so a node is cheaper if it serves both ends.
APART = 0.25


class Backbone(NamedTuple):
    labelled: Array  # flags: components that take part in labelling, as hubs too
    with_up: Array  # flags: those that keep labels to hubs
    with_down: Array  # flags: those that keep labels from hubs


def crossing_costs(graph: Graph, condensed: Condensation) -> Array:
    """For each component, a bound on the hops to cross it and step on to the next."""
    sizes = condensed.members.degrees().astype(NODE)
    if condensed.acyclic:
        return sizes
    component = condensed.component
    cyclic = np.flatnonzero(sizes[component] > 1)
    cycles, group = graph.induced(cyclic), component[cyclic]
    cycles = cycles.filtered(np.repeat(group, cycles.degrees()) == group[cycles.indices])
    centres = np.searchsorted(cyclic, condensed.representatives()[sizes > 1])
    radii = np.zeros((2, len(sizes)), NODE)
    np.maximum.at(radii[0], group, distances(cycles, centres))
    np.maximum.at(radii[1], group, distances(cycles.transposed(), centres))
    return np.minimum(sizes, radii[0] + radii[1] + 1)


def choose_backbone(dag: Graph, back: Graph, cost: Array, walk: int) -> Backbone | None:
    """Components that every path meets within `walk` hops of both its ends.

    None if no path is longer than 2 * walk + 2 hops, so that the graph needs no shortcuts.
    """
    ending, starting = heaviest_paths(*dag, cost)
    if ending.max(initial=0) <= 2 * walk + 3:
        return None
    # The two walks meet on any path of 2 * walk hops, so only longer ones need labels.
    needs_up, needs_down = starting >= walk + 2, ending >= walk + 2
    if not walk:
        return Backbone(np.ones(dag.nodes, np.bool_), needs_up, needs_down)
    fan_in, fan_out = back.degrees(), dag.degrees()
    # Without a hub at a junction, each way in would need a label for each way out.
    junction = fan_in * fan_out > 2 * (fan_in + fan_out)
    # The two ends of a path need not use the same nodes, so each takes the better of two sweeps.
    ups, downs = (
        [_cut_paths(back, cost, needs, walk, True), _cut_paths(dag, cost, needs, walk, False)]
        for needs in (needs_up, needs_down)
    )
    with_up, with_down = min(
        ((up, down) for up in ups for down in downs),
        key=lambda both: both[0].sum() + both[1].sum() + APART * (both[0] | both[1]).sum(),
    )
    return Backbone(with_up | with_down | junction, with_up, with_down)


@kernel
def _cut_paths(behind: Graph, cost: Array, needs: Array, walk: int, ascending: bool) -> Array:
    """Sweep in topological order, and pick a node when an unpicked path would cost over `walk`."""
    indptr, indices = behind
    nodes = len(cost)
    spent = np.zeros(nodes, np.int32)
    for step in range(nodes):
        node = step if ascending else nodes - 1 - step
        if not needs[node]:
            continue
        before = 0
        for edge in range(indptr[node], indptr[node + 1]):
            before = max(before, spent[indices[edge]])
        if before + cost[node] <= walk:
            spent[node] = before + cost[node]
    return needs & (spent == 0)
