"""Chooses what a picture shows of a scope, so that it can be read and quickly laid out."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from hopcut.api.answering import Answerer
from hopcut.api.drawing.drawing import Drawing
from hopcut.api.drawing.picture import Arrow, Box, Picture, lines_of
from hopcut.graph.closure import levels, redundant
from hopcut.graph.csr import Array
from hopcut.graph.multigraph import Multigraph
from hopcut.graph.traversal import UNREACHED, hops_from
from hopcut.progress import counted
from hopcut.store.asking.options import Checked, ScopeOptions, declared
from hopcut.store.asking.question import Question
from hopcut.store.naming import Key, as_key, in_cypher_order

# Mermaid refuses more than 500 edges, and Graphviz slows down steeply.
MOST_ARROWS, ARROWS_PER_NODE = 500, 3
# With no sources or targets, so few roots or leaves are a good place to start.
FEW_ENDS = 10


def draw(answerer: Answerer, options: Checked) -> Drawing:
    question = Question.about_scope("draw", options)
    scope = {name: value for name, value in options.items() if name in declared(ScopeOptions)}
    *ends, types = answerer.ask(Question.about_scope("edges", scope))
    tails, heads = (list(map(as_key, some)) for some in ends)
    # Nodes are told apart by their keys here, so two with one key must be refused.
    listed = answerer.naming.distinct(answerer.ask(Question.about_scope("levels", scope))[0])
    sources, targets = (_as_stored(answerer, some) for some in (question.sources, question.targets))
    keys = sorted(listed.union(tails, heads, sources, targets), key=in_cypher_order)
    number = {key: place for place, key in enumerate(keys)}

    def numbers(some: list[Key]) -> Array:
        return np.fromiter(map(number.__getitem__, some), np.int64)

    graph = Multigraph(len(keys), numbers(tails), numbers(heads))
    given = graph.flags(numbers(sources + targets))
    order = _nearest_first(graph, numbers(sources), numbers(targets))
    shown = order[: question.option("max_nodes")]
    shown_keys = [keys[node] for node in shown]
    captions = answerer.captions(shown_keys, options["caption"]) if "caption" in options else {}
    shortcuts = answerer.shortcuts(shown_keys) if "shortcuts" in options else []
    names = [captions.get(key, key) for key in shown_keys]
    places = {key: place for place, key in enumerate(shown_keys)}
    laid_over = {(places[a], places[b]) for a, b in shortcuts}
    return Drawing(_picture(graph, types, shown, names, given, laid_over, "reduce" in options))


def _as_stored(answerer: Answerer, given: Any) -> list[Key]:
    """A node may be given by its element id, or by text that stands for an integer."""
    if not given:
        return []
    itself = Question("relatives", {"max_hops": 0, "include_self": True}, given)
    return list(map(as_key, answerer.ask(itself)))


def _nearest_first(graph: Multigraph, sources: Array, targets: Array) -> Array:
    """Between sources and targets, the nodes of the shortest paths come first.

    Among equally near nodes, those with the most edges do.
    """
    no_stops = np.zeros(graph.nodes, np.bool_)
    tails, heads = np.append(graph.tails, graph.heads), np.append(graph.heads, graph.tails)
    degrees = np.bincount(tails, minlength=graph.nodes)
    ahead = hops_from(graph, sources, no_stops, None)
    behind = hops_from(graph.reversed, targets, no_stops, None)
    if len(sources) or len(targets):
        nearest = np.minimum(ahead, behind)
        return np.lexsort((-degrees, nearest, ahead + behind, nearest > 0))
    undirected = Multigraph(graph.nodes, tails, heads)
    starts = min((np.flatnonzero(level == 0) for level in levels(graph)), key=len)
    if len(starts) > FEW_ENDS:
        starts = np.array([degrees.argmax()])
    hops = hops_from(undirected, starts, no_stops, None)
    # The parts that are not joined to the start follow one by one.
    parts = np.where(hops < UNREACHED, -1, undirected.condensation.component)
    return np.lexsort((-degrees, hops, parts))


def _picture(
    graph: Multigraph,
    types: list[str],
    shown: Array,
    names: list[Any],
    given: Array,
    shortcuts: set[tuple[int, int]],
    reduce: bool,
) -> Picture:
    place = np.full(graph.nodes, -1)
    place[shown] = np.arange(len(shown))
    tails, heads = place[graph.tails], place[graph.heads]
    inner = np.flatnonzero((tails >= 0) & (heads >= 0))
    shortcuts = shortcuts.difference(zip(tails[inner].tolist(), heads[inner].tolist(), strict=True))
    notes = []
    if len(shown) < graph.nodes:
        notes.append(
            f"Left out: {graph.nodes - len(shown):,} of {graph.nodes:,} nodes. In a dashed box,"
            " (+N) counts its neighbours that are left out."
        )
    if reduce and len(implied := redundant(Multigraph(len(shown), tails[inner], heads[inner]))):
        inner = np.delete(inner, implied)
        notes.append(f"Hidden: {counted(len(implied), 'redundant edge')}.")
    bundles: dict[tuple[int, int], Counter[str]] = {}
    for edge in inner.tolist():
        bundles.setdefault((int(tails[edge]), int(heads[edge])), Counter())[types[edge]] += 1
    typed = len(set().union(*bundles.values())) > 1
    arrows = [Arrow(*ends, _arrow_lines(kinds, typed)) for ends, kinds in bundles.items()]
    most = max(MOST_ARROWS, ARROWS_PER_NODE * len(shown))
    laid_over = _fewer(
        [Arrow(*ends, [], True) for ends in shortcuts], most // 2, "shortcuts", notes
    )
    arrows = _fewer(arrows, most - len(laid_over), "edges", notes)
    if not reduce and len(arrows) > max(MOST_ARROWS // 2, 2 * len(shown)):
        notes.append("The option reduce would hide the edges that other paths imply.")
    if laid_over:
        notes.append("Dashed pink arrows are the index's shortcuts.")
    boxes = [
        _box(name, is_given, more)
        for name, is_given, more in zip(
            names, given[shown].tolist(), _missing_neighbours(graph, place)[shown], strict=True
        )
    ]
    members: dict[int, list[int]] = {}
    for at, component in enumerate(graph.condensation.component[shown].tolist()):
        members.setdefault(component, []).append(at)
    cycles = [some for some in members.values() if len(some) > 1]
    return Picture(
        boxes, arrows + laid_over, cycles, notes if boxes else ["There is nothing here."]
    )


def _box(name: Any, given: bool, missing: int) -> Box:
    lines = lines_of(name)
    if missing:
        lines[-1] += f" (+{missing:,})"
    return Box(lines, given, missing > 0)


def _missing_neighbours(graph: Multigraph, place: Array) -> Array:
    ends = np.array([np.append(graph.tails, graph.heads), np.append(graph.heads, graph.tails)])
    crossing = np.unique(ends[:, (place[ends[0]] >= 0) & (place[ends[1]] < 0)], axis=1)
    return np.bincount(crossing[0], minlength=graph.nodes)


def _arrow_lines(kinds: Mapping[str, int], typed: bool) -> list[str]:
    lines = []
    for kind, count in sorted(kinds.items()):
        words = lines_of(kind) if typed else []
        if count > 1:
            words.append(f"({count})")
        if words:
            lines.append(" ".join(words))
    return lines


def _fewer(arrows: list[Arrow], most: int, noun: str, notes: list[str]) -> list[Arrow]:
    """The first arrow into each box and the first out of it are kept before any other."""
    arrows = sorted(arrows, key=lambda arrow: sorted(arrow[:2]))
    if len(arrows) <= most:
        return arrows
    notes.append(f"Left out to keep it legible: {len(arrows) - most:,} of {len(arrows):,} {noun}.")
    ends = np.array([arrow[:2] for arrow in arrows]).T
    firsts = np.union1d(*(np.unique(side, return_index=True)[1] for side in ends))
    order = np.append(firsts, np.setdiff1d(np.arange(len(arrows)), firsts))
    return [arrows[at] for at in np.sort(order[:most])]
