"""Each question as Cypher that needs no plugin.

Every method returns clauses that start from bound nodes. The obvious pattern, a variable-length
match between two bound nodes, enumerates paths through hubs; these forms search breadth-first.
"""

from dataclasses import dataclass, field
from functools import cached_property

from hopcut.store import conditions
from hopcut.store.asking.options import Checked
from hopcut.store.asking.question import avoided_by
from hopcut.store.definition import Definition
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.reserved import shortcut_type
from hopcut.store.text import any_of, literal, quoted


@dataclass(frozen=True)
class PlainCypher:
    """The nodes that `filters` names must be in the lists `avoid` and `stops` of a `Statement`.

    The ids of the relationships that it names must be in the parameter `$avoidedRelationships`.
    """

    entry: Entry
    use_shortcuts: bool
    filters: Checked = field(default_factory=dict)

    @cached_property
    def definition(self) -> Definition:
        filters, whole = self.filters, self.entry.definition
        asked = conditions.rules_of(filters.get("where", {}), filters.get("where_by_type", {}))
        return whole.filtered(filters.get("types") or whole.types, asked)

    @property
    def max_hops(self) -> int | None:
        return 0 if self.filters.get("types") == [] else self.filters.get("max_hops")

    def node_tests(self, node: str, in_pair: bool = False) -> list[str]:
        """Stops count only on the way from `a` to `b`, where they are nodes to avoid."""
        filters = self.filters
        tests = conditions.tests(conditions.rules_of(filters.get("node_where", {}), {}), node)
        if avoided_by(filters).nodes:
            tests.append(f"NOT {node} IN avoid")
        if "avoid_labels" in filters:
            tests.append(f"NOT {node}:{any_of(filters['avoid_labels'])}")
        if in_pair and "stop_at" in filters:
            tests.append(f"({node} IN [a, b] OR NOT {node} IN stops)")
        if in_pair and "stop_labels" in filters:
            tests.append(f"({node} IN [a, b] OR NOT {node}:{any_of(filters['stop_labels'])})")
        return tests

    def _relationship_tests(self) -> list[str]:
        tests = self.definition.relationship_test("r")
        if avoided_by(self.filters).has_relationships:
            tests.append("NOT id(r) IN $avoidedRelationships")
        return tests

    def admitting(self, node: str) -> str:
        tests = self.node_tests(node)
        return f"WITH * WHERE {' AND '.join(tests)}" if tests else ""

    @property
    def _hub_walk(self) -> int | None:
        return self.entry.walk if self._indexed else None

    @property
    def needs_no_search(self) -> bool:
        return self.use_shortcuts and not self.filters

    @property
    def _indexed(self) -> bool:
        # One pattern cannot follow shortcuts forwards and original edges backwards.
        in_pattern = self.entry["mode"] != "hub" or self.entry.chained
        walkable = not self.entry.packed and not (in_pattern and self.entry.definition.backward)
        return self.needs_no_search and walkable

    def reaches(self) -> str:
        """From `a` and `b` to `reaches`, keeping the other variables."""
        if self._hub_walk is None:
            hop = None if self.entry["mode"] == "hub" else "hop"
            search = (
                self._between(self.entry["hops"], hop)
                if self._indexed
                else self._between(self.max_hops)
            )
            return f"WITH *, EXISTS {{\n  {search}\n  RETURN path\n}} AS reaches"
        points = (
            f"WITH *, {self._points('a', True)} AS ahead,\n  {self._points('b', False)} AS behind"
        )
        if self._hub_walk == 0:
            return f"{points}\nWITH *, any(hub IN ahead WHERE hub IN behind) AS reaches"
        return (
            f"{points}\nWITH *, EXISTS {{\n  UNWIND ahead + behind AS point\n"
            "  WITH point, count(*) AS sides WHERE sides = 2 RETURN point\n} AS reaches"
        )

    def path(self) -> str:
        """From `a` and `b` to a shortest `path` and its `steps`, a list of nodes; or no row."""
        steps = "nodes(path)" if self._arrow("", None, True) else "path"
        search = f"{self._between(self.max_hops)}\nWITH path, {steps} AS steps"
        if not self.use_shortcuts or self.entry.packed:
            return search
        return f"{PlainCypher(self.entry, True).reaches()}\nWITH a, b WHERE reaches\n{search}"

    def path_types(self) -> str:
        """After `path`, an expression for the type of each of its relationships."""
        if self._arrow("", None, True):
            return "[r IN relationships(path) | type(r)]"
        return (
            "COLLECT { UNWIND range(1, size(steps) - 1) AS at "
            "WITH steps[at - 1] AS x, steps[at] AS y "
            f"RETURN head(COLLECT {{ MATCH {self.step(True)} RETURN type(r) }}) }}"
        )

    def relatives(self, along: bool) -> str:
        """From `a` to each `node` that it reaches, or that reaches it; `a` itself included."""
        if self._hub_walk != 0:
            around = self._around("a", "node", self.max_hops, along)
            imported = "a, avoid" if avoided_by(self.filters).nodes else "a"
            return f"CALL ({imported}) {{\n  {around}\n  RETURN node\n}}"
        onward = self._labels("hub", "down" if along else "up", along)
        return (
            f"CALL (a) {{\n  UNWIND {self._points('a', along)} AS hub\n"
            f"  UNWIND [hub] + {onward} AS node\n  RETURN DISTINCT node\n}}"
        )

    def pairs(self) -> str:
        """From the lists `sources` and `targets` to each reachable `source` and `target`."""
        if self._hub_walk is None:
            return (
                f"UNWIND sources AS a\n{self.relatives(True)}\n"
                "WITH a AS source, node AS target WHERE node IN targets"
            )
        return (
            "CALL (sources, targets) {\n"
            f"  UNWIND sources AS a UNWIND {self._points('a', True)} AS point\n"
            "  RETURN point, a AS entering, null AS leaving\n  UNION ALL\n"
            f"  UNWIND targets AS b UNWIND {self._points('b', False)} AS point\n"
            "  RETURN point, null AS entering, b AS leaving\n}\n"
            "WITH point, collect(entering) AS before, collect(leaving) AS after\n"
            "UNWIND before AS source UNWIND after AS target\nWITH DISTINCT source, target"
        )

    def _labels(self, node: str, layer: str, along: bool) -> str:
        step = f"-[:{quoted(shortcut_type(self.entry.name, layer))}]-"
        return f"[({node}){step + '>' if along else '<' + step}(other) | other]"

    def _points(self, node: str, along: bool) -> str:
        """A list of the nodes at which the two ends of a pair can meet."""
        layer = "up" if along else "down"
        if self._hub_walk == 0:
            return f"[{node}] + {self._labels(node, layer, along)}"
        if self.entry.chained:
            around = self._around(node, "meeting", self.entry["hops"] // 2, along, layer)
            return f"COLLECT {{\n    {around}\n    RETURN meeting\n  }}"
        return (
            f"COLLECT {{\n    {self._around(node, 'near', self._hub_walk, along)}\n"
            f"    UNWIND [near] + {self._labels('near', layer, along)} AS meeting\n"
            "    RETURN DISTINCT meeting\n  }"
        )

    def _arrow(self, types: str, hops: int | None, along: bool) -> str | None:
        """A variable-length step, if all the types go the same way."""
        definition = self.definition
        step = f"-[:{types}*0..{'' if hops is None else hops}]-"
        if definition.forward == definition.backward:
            return step
        if definition.forward and definition.backward:
            return None
        return f"{step}>" if along == bool(definition.forward) else f"<{step}"

    def _around(
        self, start: str, end: str, hops: int | None, along: bool, layer: str | None = None
    ) -> str:
        if arrow := self._arrow(self._types(layer), hops, along):
            match = f"MATCH walk = ({start}){arrow}({end})"
            return f"{match}{self._all_on('walk', layer, False)} WITH DISTINCT {end}"
        return f"UNWIND {self._by_levels(start, hops, along, None)}.seen AS {end}"

    def _between(self, hops: int | None, layer: str | None = None) -> str:
        if arrow := self._arrow(self._types(layer), hops, True):
            return f"MATCH path = shortestPath((a){arrow}(b)){self._all_on('path', layer, True)}"
        return (
            f"UNWIND [{self._by_levels('a', hops, True, 'b')}] AS search\n"
            "  WITH * WHERE b IN search.seen\n"
            "  WITH *, reduce(back = [b], level IN tail(search.levels) | COLLECT {\n"
            f"    WITH head(back) AS x MATCH {self.step(False)} AND y IN level\n"
            "    RETURN y LIMIT 1\n  } + [each IN back | each]) AS path"
        )

    def _by_levels(self, start: str, hops: int | None, along: bool, goal: str | None) -> str:
        """A search written out by hand, for types that go different ways. `levels` is newest first.

        A quantified pattern could say that, but takes exponential time on graphs with cycles.
        Lists are copied since Neo4j would otherwise nest them as deep as the graph.
        """
        most = f"COUNT {{ ()-[:{self._types()}]->() }}"
        if hops is not None:
            most = (
                str(hops)
                if hops <= 1000
                else f"CASE WHEN {most} < {hops} THEN {most} ELSE {hops} END"
            )
        ended = "size(so.levels[0]) = 0" + (f" OR {goal} IN so.levels[0]" if goal else "")
        return (
            f"reduce(so = {{seen: [{start}], levels: [[{start}]]}}, hop IN range(1, {most}) |\n"
            f"    CASE WHEN {ended} THEN so ELSE [found IN [COLLECT {{\n"
            f"      UNWIND so.levels[0] AS x MATCH {self.step(along, goal is not None)}\n"
            "      WITH DISTINCT y WHERE NOT y IN so.seen RETURN y\n"
            "    }] | {seen: [each IN so.seen + found | each],\n"
            "          levels: [each IN [found] + so.levels | each]}][0] END\n"
            "  )"
        )

    def _types(self, layer: str | None = None) -> str:
        shortcuts = [shortcut_type(self.entry.name, layer)] if layer else []
        return any_of(self.definition.types + shortcuts)

    def _all_on(self, path: str, layer: str | None, in_pair: bool) -> str:
        """A WHERE of the form that Neo4j checks during the search, not after it."""
        definition, edges = self.definition, self._relationship_tests()
        if layer and edges:
            edges = [
                f"(r:{quoted(shortcut_type(self.entry.name, layer))} OR {' AND '.join(edges)})"
            ]
        # On the relationship, since a node outside the labels still reaches itself.
        edges += definition.node_test("startNode(r)") + definition.node_test("endNode(r)")
        nodes = self.node_tests("n", in_pair)
        tests = [
            f"all({item} IN {items}({path}) WHERE {' AND '.join(parts)})"
            for item, items, parts in (("n", "nodes", nodes), ("r", "relationships", edges))
            if parts
        ]
        return f"\n    WHERE {' AND '.join(tests)}" if tests else ""

    def step(self, along: bool, in_pair: bool = False) -> str:
        """One edge from `x` to `y`, with a direction of its own for each type."""
        definition = self.definition
        ahead, behind = ("x", "y") if along else ("y", "x")
        ways = [
            f"type(r) IN [{', '.join(map(literal, types))}] AND startNode(r) = {node}"
            for types, node in ((definition.forward, ahead), (definition.backward, behind))
            if types
        ]
        tests = [f"({' OR '.join(ways)})", *self._relationship_tests()]
        tests += definition.node_test("x") + definition.node_test("y")
        tests += self.node_tests("y", in_pair)
        return f"(x)-[r:{self._types()}]-(y) WHERE {' AND '.join(tests)}"
