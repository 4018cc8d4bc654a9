"""Compares the questions about a whole scope, and cheapest paths, with NetworkX on a `World`."""

import itertools
import math
from collections import Counter

import networkx as nx
import pytest

import hopcut
from path_answers import between, from_one, hops_from

ENDS = [(), ("sources",), ("targets",), ("sources", "targets")]
ALONG, ACROSS = {"product": math.prod, "sum": sum}, {"sum": sum, "min": min, "max": max}


def scope_of(graph, sources=None, targets=None, max_hops=None, **_):
    if sources is None and targets is None:
        nodes, edges = (), list(from_one(graph, None).edges)
    elif sources is None:
        return scope_of(graph.reverse(), targets, None, max_hops).reverse()
    elif targets is None:
        nodes, edges = set(), set()
        for source in sources:
            hops = hops_from(graph, source, max_hops)
            left = [node for node in hops if hops[node] != max_hops]
            nodes.update(hops)
            edges.update(from_one(graph, source).edges(left, keys=True))
    else:
        nodes, edges = between(graph, sources, targets, max_hops)
    scope = nx.MultiDiGraph(graph.edge_subgraph(edges))
    scope.add_nodes_from(nodes)
    return scope


def flow_of(scope, sources=None, targets=None, **_):
    """The scope in the direction in which values flow, and the nodes at which they start."""
    if sources is not None:
        return scope, set(sources) & set(scope)
    if targets is not None:
        return scope.reverse(), set(targets) & set(scope)
    return scope, {node for node, (depth, _) in levels_of(scope).items() if depth == 0}


def levels_of(scope):
    dag = nx.condensation(scope)
    depths, heights = (
        {part: at for at, parts in enumerate(nx.topological_generations(each)) for part in parts}
        for each in (dag, dag.reverse())
    )
    return {node: (depths[part], heights[part]) for node, part in dag.graph["mapping"].items()}


def rows_of(table):
    return [tuple(row.values()) for row in table.to_pylist()]


def by_key(table):
    found = {key: tuple(rest) for key, *rest in rows_of(table)}
    assert len(found) == len(table)
    return found


def assert_edges(table, scope):
    once = {}
    for a, b, serial, edge in scope.edges(keys=True, data=True):
        if edge["as_stored"] or serial not in once:
            once[serial] = a, b, edge["kind"]
    assert Counter(rows_of(table)) == Counter(once.values())


def assert_levels(table, scope, listed):
    found = by_key(table)
    expected = {node: levels for node, levels in levels_of(scope).items() if node in listed}
    assert {node: row[:2] for node, row in found.items()} == expected
    groups = nx.utils.groups({node: row[2] for node, row in found.items()}).values()
    parts = (part & listed for part in nx.strongly_connected_components(scope))
    assert set(map(frozenset, groups)) == set(map(frozenset, filter(None, parts)))


def assert_counts(table, scope, counted, include_self):
    assert by_key(table) == {
        node: tuple(
            len((relatives(scope, node) | ({node} if include_self else set())) & counted)
            for relatives in (nx.descendants, nx.ancestors)
        )
        for node in scope
    }


def assert_dominators(table, flow, starts, listed):
    """By the definition: take each node out, and see what is cut off."""
    cut_off = {}
    for node in flow:
        rest = nx.restricted_view(flow, [node], [])
        reached = set().union(*(nx.descendants(rest, each) | {each} for each in starts - {node}))
        cut_off[node] = set(rest) - reached
    expected = {}
    for node in listed:
        above = [other for other in flow if node in cut_off[other]]
        nearest = min(above, key=lambda other: len(cut_off[other]), default=None)
        expected[node] = nearest, len(cut_off[node])
    assert by_key(table) == expected


def assert_redundant(table, scope):
    rest, dag = scope.copy(), nx.condensation(scope)
    part = dag.graph["mapping"]
    for a, b, kind in rows_of(table):
        assert part[a] != part[b]
        rest.remove_edge(a, b, next(s for s, edge in rest[a][b].items() if edge["kind"] == kind))
    assert all(nx.descendants(rest, node) == nx.descendants(scope, node) for node in scope)
    left = [(part[a], part[b]) for a, b in rest.edges() if part[a] != part[b]]
    assert sorted(left) == sorted(nx.transitive_reduction(dag).edges)


def weighed(scope, weight=None, default_weight=None):
    """The scope with each edge's weight as `w`, or None if one has none."""
    scope = scope.copy()
    for *_, edge in scope.edges(data=True):
        edge["w"] = edge.get(weight, default_weight) if weight else 1
    return None if None in (w for *_, w in scope.edges(data="w")) else scope


def faults_of(scope, weights, allows_cycles):
    """Patterns for the errors that are right. With two faults, either may be named."""
    graph, cyclic = weighed(scope, **weights), not nx.is_directed_acyclic_graph(scope)
    negative = graph is not None and any(w < 0 for *_, w in graph.edges(data="w"))
    faults = {"weight": graph is None, "cycle": cyclic and (negative or not allows_cycles)}
    return "|".join(name for name, found in faults.items() if found)


def rolled_up(flow, starts, along, across):
    """By listing every path, where there is no cycle."""
    if not nx.is_directed_acyclic_graph(flow):
        return nx.multi_source_dijkstra_path_length(flow, starts, weight="w")
    values, paths = {node: [] for node in flow}, [(start, ()) for start in starts]
    while paths:
        node, weights = paths.pop()
        values[node].append(ALONG[along](weights))
        paths += [(head, (*weights, w)) for _, head, w in flow.edges(node, data="w")]
    return {node: ACROSS[across](some) for node, some in values.items()}


def assert_refused(faults, ask):
    with pytest.raises(hopcut.HopcutError, match=faults):
        ask()


def skip_refused(faults, ask):
    """For a caller's transaction, which the plugin's refusal would end."""


def assert_roll_up(index, options, flow, starts, listed, weights, along, across, refused):
    options = options | weights | {"along": along, "across": across}
    if faults := faults_of(flow, weights, (along, across) == ("sum", "min")):
        refused(faults, lambda: index.roll_up(**options))
        return
    expected = rolled_up(weighed(flow, **weights), starts, along, across)
    found = {key: value for key, (value,) in by_key(index.roll_up(**options)).items()}
    assert found == pytest.approx({node: expected[node] for node in listed})


def assert_cheapest_path(index, options, graph, source, target, weights, refused):
    most = options.get("max_hops")
    scope = scope_of(graph, [source], [target], most)
    if faults := faults_of(scope, weights, True):
        refused(faults, lambda: index.path(source, target, **options, **weights))
        return
    found = index.path(source, target, with_types=True, **options, **weights)
    assert (found is None) == (not scope)
    if found is None:
        return
    scope, (keys, types) = weighed(scope, **weights), found
    assert (keys[0], keys[-1]) == (source, target) and (most is None or len(types) <= most)
    cost = sum(
        min(edge["w"] for edge in scope[a][b].values() if edge["kind"] == kind)
        for (a, b), kind in zip(itertools.pairwise(keys), types, strict=True)
    )
    # One copy of the graph for each number of hops.
    rounds = len(scope) if most is None else most
    unrolled = nx.MultiDiGraph()
    unrolled.add_node((source, 0))
    for hops in range(rounds):
        unrolled.add_edges_from(((a, hops), (b, hops + 1), e) for a, b, e in scope.edges(data=True))
    costs = nx.single_source_bellman_ford_path_length(unrolled, (source, 0), "w")
    assert cost == pytest.approx(min(c for (node, _), c in costs.items() if node == target))


def some_weights(draw):
    named = [{"weight": name} for name in ("cost", "cost", "gain", "at")]
    return draw.choice([*named, {"weight": "at", "default_weight": 2.5}])


def assert_scope_questions(index, world, names, ends, refused=assert_refused):
    """`ends` is one of `ENDS`."""
    filters, graph = world.filtered(names)
    draw, include_self = world.draw, filters.pop("include_self", False)
    source = max(sorted(graph)[:: draw.randint(1, 4)], key=lambda n: len(hops_from(graph, n)))
    target = draw.choice(list(hops_from(graph, source, filters.get("max_hops")))[-3:])
    assert_cheapest_path(index, filters, graph, source, target, some_weights(draw), refused)
    given = {"sources": source, "targets": target}
    options = filters | {end: [given[end], *world.some_nodes(draw.choice([0, 2]))] for end in ends}
    if not ends:
        options.pop("max_hops", None)
    scope = scope_of(graph, **options)
    assert_edges(index.edges(**options), scope)
    assert_redundant(index.redundant(**options), scope)
    listed = set(scope)
    if draw.random() < 0.3:
        options["labels"], listed = "Kept", listed & world.labelled("Kept")
    flow, starts = flow_of(scope, **options)
    assert_levels(index.levels(**options), scope, listed)
    assert_counts(index.counts(include_self=include_self, **options), scope, listed, include_self)
    assert_dominators(index.dominators(**options), flow, starts, listed)
    for along, across in [("sum", "min"), *draw.sample(list(itertools.product(ALONG, ACROSS)), 2)]:
        weights = some_weights(draw) if draw.random() < 0.8 else {}
        assert_roll_up(index, options, flow, starts, listed, weights, along, across, refused)
