"""Every question on arrays in the client, for snapshots and for servers without the plugin.

Importing it loads the kernels, so it is imported only when a question needs it.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from hopcut.errors import HopcutError
from hopcut.graph import closure, traversal, weighted
from hopcut.graph.csr import Array
from hopcut.graph.dominators import dominators
from hopcut.graph.multigraph import Multigraph
from hopcut.graph.scope import Scope, scope
from hopcut.store.asking.fetched import Facts, FetchedGraph
from hopcut.store.asking.question import Question, QuestionIds
from hopcut.store.naming import Key

PAIRS_PER_BLOCK = 1 << 22
NAMED_CYCLE_NODES = 12


class ClientEngine:
    """Answers one question, in the form that `PluginAnswers` does.

    It applies every filter but conditions on properties, which the caller has applied already.
    """

    def __init__(
        self, fetched: FetchedGraph, facts: Facts, question: Question, ids: QuestionIds
    ) -> None:
        self._unfiltered, self._facts, self._question, self._ids = fetched, facts, question, ids
        self._max_hops: int | None = question.option("max_hops")

    def reaches(self) -> bool:
        return bool(self.test_pairs(np.array(self._ids.sources), np.array(self._ids.targets))[0])

    def test_pairs(self, sources: Array, targets: Array) -> Array:
        """Whether each source reaches its target. The ids must be among the question's."""
        if self._unfiltered.test_pairs and not self._question.filters:
            return self._unfiltered.test_pairs(sources, targets)
        starts, ends = self._fetched.numbers(sources), self._fetched.numbers(targets)
        answers, order = np.zeros(len(starts), np.bool_), np.argsort(starts, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(starts[order])) + 1):
            answers[rows] = self._reached(self._fetched.graph, starts[rows[:1]])[ends[rows]]
        return answers

    def pairs(self) -> list[Any]:
        sources, targets = (np.unique(np.array(ids, np.int64)) for ids in self._ids[:2])
        names, found = np.fromiter(self._facts.keys(targets), object), []
        step = max(1, PAIRS_PER_BLOCK // max(1, len(targets)))
        for first in range(0, len(sources), step):
            some = sources[first : first + step]
            reached = self.test_pairs(np.repeat(some, len(targets)), np.tile(targets, len(some)))
            rows = zip(self._facts.keys(some), reached.reshape(len(some), -1), strict=True)
            found += [[source, names[row].tolist()] for source, row in rows]
        return found

    def path(self) -> Any:
        if "weight" in self._question.options:
            return self._cheapest_path()
        visits = traversal.search(self._fetched.graph, self._sources, self._stops, self._max_hops)
        for visit in np.flatnonzero(np.isin(visits.node, self._targets)).tolist():
            return self._spelled(self._fetched.graph, self._sources, [visits.edges_to(visit)])[0]
        return None

    def _cheapest_path(self) -> Any:
        part = self._scope
        if not len(part.nodes):
            return None
        weights = self._weights
        if (weights < 0).any():
            self._refuse_cycle("A cheapest path with negative weights needs a graph with no cycle")
        source, target = np.searchsorted(part.nodes, [*self._sources, *self._targets]).tolist()
        cost, edges = weighted.cheapest_path(part.graph, weights, source, target, self._max_hops)
        self._refuse_overflow(self._targets, np.array([cost]))
        return self._spelled(self._fetched.graph, self._sources, [part.edges[edges]])[0]

    def distance(self) -> int | None:
        return None if (found := self.path()) is None else len(found[1])

    def relatives(self) -> list[Key]:
        visits, found = self._relatives()
        return self._keys(visits.node[found])

    def count(self) -> int:
        return len(self._relatives()[1])

    def paths(self) -> list[Any]:
        visits, found = self._relatives()
        return self._spelled(self._searched, visits.start[found], list(map(visits.edges_to, found)))

    def _relatives(self) -> tuple[traversal.Visits, Array]:
        include_self = self._question.option("include_self")
        visits, found = traversal.relatives(
            self._searched, self._sources, self._stops, self._max_hops, include_self
        )
        return visits, found[self._listed(visits.node[found])][: self._question.option("limit")]

    def between(self) -> list[Key]:
        return self._keys(self._scope.nodes[self._listed(self._scope.nodes)])

    def common(self) -> list[Key]:
        starts = np.unique(self._fetched.numbers(self._ids.sources))
        shared = np.full(self._searched.nodes, len(starts) > 0)
        for start in starts.reshape(-1, 1):
            shared &= self._reached(self._searched, start)
            shared[start] &= self._question.option("include_self")
        found = np.flatnonzero(shared)
        if self._question.option("lowest"):
            found = traversal.lowest(self._searched, found)
        return self._keys(found[self._listed(found)])

    def cycles(self) -> list[list[Key]]:
        members = self._scope.graph.condensation.members
        sizes = members.degrees()
        keys = self._keys(self._scope.nodes[members.indices[np.repeat(sizes > 1, sizes)]])
        return sorted(_parted(keys, sizes[sizes > 1]), key=len, reverse=True)

    def edges(self) -> list[Any]:
        edges = self._scope.edges
        edges = edges[np.argsort(~self._fetched.as_stored[edges], kind="stable")]
        once = np.unique(self._fetched.relationships[edges], return_index=True)[1]
        return self._edge_columns(edges[once])

    def redundant(self) -> list[Any]:
        return self._edge_columns(self._scope.edges[closure.redundant(self._scope.graph)])

    def levels(self) -> list[Any]:
        graph = self._scope.graph
        return self._node_columns(*closure.levels(graph), graph.condensation.component)

    def counts(self) -> list[Any]:
        counted = self._listed(self._scope.nodes)
        totals = closure.counts(self._scope.graph, counted, self._question.option("error"))
        own = counted & (not self._question.option("include_self"))
        return [self._keys(self._scope.nodes), *(total - own for total in totals)]

    def roll_up(self) -> list[Any]:
        along, across = self._question.option("along"), self._question.option("across")
        if (along, across) != ("sum", "min") or (self._weights < 0).any():
            self._refuse_cycle(
                "A roll-up needs a graph with no cycle, unless along is 'sum', across is 'min' and"
                " no weight is negative"
            )
        graph, starts = self._flow()
        values = weighted.roll_up(graph, self._weights, starts, along, across)
        self._refuse_overflow(self._scope.nodes, values)
        return self._node_columns(values)

    def dominators(self) -> list[Any]:
        above, dominated = dominators(*self._flow())
        keys, rows = self._keys(self._scope.nodes), self._listed(self._scope.nodes)
        named = np.fromiter([*keys, None], object)
        return [named[:-1][rows].tolist(), named[above[rows]].tolist(), dominated[rows]]

    @cached_property
    def _fetched(self) -> FetchedGraph:
        """The graph that the filters leave."""
        fetched, types = self._whole, self._question.option("types")
        if types is None and not self._ids.avoided_relationships and self._admitted.all():
            return fetched
        kept = self._admitted[fetched.graph.tails] & self._admitted[fetched.graph.heads]
        kept &= ~np.isin(fetched.relationships, self._ids.avoided_relationships)
        return fetched.with_edges(kept if types is None else kept & fetched.of_types(types))

    @cached_property
    def _whole(self) -> FetchedGraph:
        return self._unfiltered.including(self._ids.sources).including(self._ids.targets)

    @cached_property
    def _admitted(self) -> Array:
        return ~self._flags(self._ids.avoid, self._question.option("avoid_labels"))

    @cached_property
    def _stops(self) -> Array:
        return self._flags(self._ids.stops, self._question.option("stop_labels"))

    def _flags(self, ids: Sequence[int], labels: Sequence[str]) -> Array:
        numbers = self._whole.numbers(ids)
        flags = self._whole.graph.flags(numbers[numbers >= 0])
        return flags | self._facts.have_label(self._whole.ids, labels) if labels else flags

    @cached_property
    def _sources(self) -> Array:
        return self._admitted_among(self._whole.numbers(self._ids.sources))

    @cached_property
    def _targets(self) -> Array:
        return self._admitted_among(self._whole.numbers(self._ids.targets))

    def _admitted_among(self, nodes: Array) -> Array:
        return np.unique(nodes[self._admitted[nodes]])

    @property
    def _searched(self) -> Multigraph:
        return self._fetched.graph if self._question.along else self._fetched.graph.reversed

    def _reached(self, graph: Multigraph, starts: Array) -> Array:
        starts = self._admitted_among(starts)
        return graph.flags(traversal.search(graph, starts, self._stops, self._max_hops).node)

    @cached_property
    def _scope(self) -> Scope:
        sources = None if self._question.sources is None else self._sources
        targets = None if self._question.targets is None else self._targets
        return scope(self._fetched.graph, sources, targets, self._stops, self._max_hops)

    def _flow(self) -> tuple[Multigraph, Array]:
        """The scope in the direction in which values flow, and the nodes at which they start."""
        graph, nodes, _ = self._scope
        if self._question.sources is not None:
            return graph, np.flatnonzero(np.isin(nodes, self._sources))
        if self._question.targets is not None:
            return graph.reversed, np.flatnonzero(np.isin(nodes, self._targets))
        return graph, np.flatnonzero(closure.levels(graph)[0] == 0)

    @cached_property
    def _weights(self) -> Array:
        """By edge of the scope."""
        edges, name = self._scope.edges, self._question.option("weight")
        if name is None:
            return np.ones(len(edges))
        weights = self._facts.weights(self._fetched.relationships[edges], name)
        if (default := self._question.option("default_weight")) is not None:
            weights = np.where(np.isnan(weights), default, weights)
        for bad in np.flatnonzero(~np.isfinite(weights))[:1]:
            [source], [target], [kind] = self._edge_columns(edges[[bad]])
            fault = (
                "is missing or is not a number. If it is text, as a CSV file's columns are, load"
                f" the file again with --column-type {name}=float. If it is missing, set it or give"
                " a default weight"
                if np.isnan(weights[bad])
                else "is infinite. Set it to a finite number"
            )
            raise HopcutError(
                f"The weight {name!r} of the {kind} relationship from {source!r} to {target!r}"
                f" {fault}."
            )
        return weights

    def _refuse_cycle(self, rule: str) -> None:
        if len(cycle := traversal.a_cycle(self._scope.graph)):
            names = list(map(str, self._keys(self._scope.nodes[cycle[:NAMED_CYCLE_NODES]])))
            if len(cycle) > NAMED_CYCLE_NODES:
                names += ["...", names[0]]
            raise HopcutError(
                f"{rule}. This one has the cycle {' -> '.join(names)}. Leave out one of those"
                " relationships, for example with avoid."
            )

    def _refuse_overflow(self, nodes: Array, values: Array) -> None:
        for key in self._keys(nodes[~np.isfinite(values)][:1]):
            raise HopcutError(
                f"The value at {key!r} overflows: it is too large for a float. Use smaller weights,"
                " or ask about a smaller part of the graph."
            )

    def _listed(self, nodes: Array) -> Array:
        if labels := self._question.option("labels"):
            return self._facts.have_label(self._whole.ids[nodes], labels)
        return np.ones(len(nodes), np.bool_)

    def _keys(self, nodes: Array) -> list[Key]:
        return self._facts.keys(self._whole.ids[nodes])

    def _repeated_keys(self, nodes: Array) -> list[Key]:
        distinct, places = np.unique(nodes, return_inverse=True)
        return np.fromiter(self._keys(distinct), object)[places].tolist()

    def _types(self, edges: Array) -> list[str]:
        return np.array(self._fetched.type_names, object)[self._fetched.types[edges]].tolist()

    def _node_columns(self, *values: Array) -> list[Any]:
        rows = self._listed(self._scope.nodes)
        return [self._keys(self._scope.nodes[rows]), *(column[rows] for column in values)]

    def _edge_columns(self, edges: Array) -> list[Any]:
        graph = self._fetched.graph
        ends = self._repeated_keys(np.concatenate([graph.tails[edges], graph.heads[edges]]))
        return [ends[: len(edges)], ends[len(edges) :], self._types(edges)]

    def _spelled(self, graph: Multigraph, starts: Array, paths: list[Array]) -> list[Any]:
        """The keys and the types along each path, which is given by its start and its edges."""
        lengths = np.array(list(map(len, paths)), np.int64)
        edges = np.concatenate([np.empty(0, np.int64), *paths])
        keys = self._repeated_keys(
            np.insert(graph.heads[edges], lengths.cumsum() - lengths, starts)
        )
        parts = _parted(keys, lengths + 1), _parted(self._types(edges), lengths)
        return list(zip(*parts, strict=True))


def _parted(items: list[Any], sizes: Array) -> list[list[Any]]:
    ends = zip(sizes.tolist(), sizes.cumsum().tolist(), strict=True)
    return [items[end - size : end] for size, end in ends]
