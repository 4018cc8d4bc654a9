"""Compares the questions about pairs, paths and sets with NetworkX, on a `World`."""

import itertools

import networkx as nx


def from_one(graph, start):
    """The edges that a path from this start may follow: none that leaves another stop."""
    stops = graph.graph["stops"] - {start}
    return nx.subgraph_view(graph, filter_edge=lambda a, b, _: a not in stops)


def hops_from(graph, start, most=None):
    if start not in graph:
        return {}
    return nx.single_source_shortest_path_length(from_one(graph, start), start, most)


def between(graph, sources, targets, most=None):
    """The nodes and edges on a walk from a source to a target, found for each pair alone."""
    most, nodes, edges = 2 * len(graph) if most is None else most, set(), set()
    for source, target in itertools.product(set(sources) & set(graph), set(targets) & set(graph)):
        usable, ahead = from_one(graph, source), hops_from(graph, source)
        behind = nx.single_source_shortest_path_length(nx.reverse_view(usable), target)
        nodes |= {n for n in ahead.keys() & behind if ahead[n] + behind[n] <= most}
        edges |= {
            (a, b, serial)
            for a, b, serial in usable.edges(ahead, keys=True)
            if b in behind and ahead[a] + 1 + behind[b] <= most
        }
    return nodes, edges


def assert_path(graph, keys, types):
    assert not set(keys[1:-1]) & graph.graph["stops"]
    for (a, b), kind in zip(itertools.pairwise(keys), types, strict=True):
        assert kind in [edge["kind"] for edge in graph[a][b].values()]


def assert_sets(index, graph, starts, name, options):
    nearest, reached = {}, []
    for start in starts:
        own = hops_from(graph, start, options.get("max_hops"))
        own = own if options.get("include_self") else {n: h for n, h in own.items() if n != start}
        nearest |= {node: min(hops, nearest.get(node, hops)) for node, hops in own.items()}
        reached.append(set(own))
    assert getattr(index, f"{name}s")(starts, **options) == set(nearest)
    assert getattr(index, f"count_{name}s")(starts, **options) == len(nearest)
    few = getattr(index, f"{name}s")(starts, limit=3, **options)
    assert sorted(map(nearest.get, few)) == sorted(nearest.values())[:3]
    rows = getattr(index, f"{name}_paths")(starts, **options).to_pylist()
    assert {row["key"]: row["hops"] for row in rows} == nearest
    assert [row["hops"] for row in rows] == sorted(nearest.values())
    for row in rows:
        assert row["path"][0] in starts and row["path"][-1] == row["key"]
        assert_path(graph, row["path"], row["types"])
    common = set.intersection(*reached)
    lowest = {
        a for a in common if all(nx.has_path(graph, a, b) for b in nx.ancestors(graph, a) & common)
    }
    assert getattr(index, f"common_{name}s")(starts, **options) == common
    assert getattr(index, f"common_{name}s")(starts, lowest=True, **options) == lowest


def assert_path_questions(index, world, names):
    options, graph = world.filtered(names)
    draw, everyone, most = world.draw, sorted(world.graph), options.get("max_hops")
    starts = world.some_nodes(draw.choice([1, 2, 2]))
    assert_sets(index, graph, starts, "descendant", options)
    assert_sets(index, graph.reverse(), starts, "ancestor", options)
    hops = {a: hops_from(graph, a, most) for a in everyone}
    for sources, targets in ((everyone, everyone[::3]), (starts, everyone)):
        found = index.pairs(sources, targets, **options).to_pylist()
        assert sorted((row["source"], row["target"]) for row in found) == sorted(
            (a, b) for a in sources for b in targets if b in hops[a]
        )
    pairs = list(itertools.product(everyone[::2], everyone))
    answers = index.reaches_each(pairs, **options)["reaches"].to_pylist()
    assert answers == [b in hops[a] for a, b in pairs]
    a = max(everyone, key=lambda node: len(hops[node]))
    for b in (a, draw.choice(everyone), *list(hops[a])[-1:]):
        assert index.reaches(a, b, **options) == (b in hops[a])
        assert index.distance(a, b, **options) == hops[a].get(b)
        if found := index.path(a, b, with_types=True, **options):
            assert (found[0][0], found[0][-1], len(found[1])) == (a, b, hops[a][b])
            assert_path(graph, *found)
        assert bool(found) == (b in hops[a])
        assert index.between(a, b, **options) == between(graph, [a], [b], most)[0]
    ends = [a, *sorted(graph.graph["stops"])[:2], *starts], world.some_nodes(3)
    assert index.between(*ends, **options) == between(graph, *ends, most)[0]
    options.pop("max_hops", None)
    cycles = nx.strongly_connected_components(nx.restricted_view(graph, graph.graph["stops"], []))
    assert sorted(map(sorted, index.cycles(**options))) == sorted(
        sorted(c) for c in cycles if len(c) > 1
    )
