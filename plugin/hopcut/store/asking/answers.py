"""The questions through the jar. Each gives keys, as Cypher's lists."""

from typing import Any

from hopcut.store.asking.question import MOST_HOPS, Question
from hopcut.store.asking.statement import Statement

EACH_PAIR = (
    "UNWIND range(0, size($from) - 1) AS row "
    "MATCH (a) WHERE id(a) = $from[row] MATCH (b) WHERE id(b) = $to[row]"
)
# What the first release's jar takes, by question.
_RELEASED = {
    **dict.fromkeys(
        ("reaches", "reaches_each", "path", "distance"), frozenset({"maxHops", "avoid"})
    ),
    **dict.fromkeys(("relatives", "count"), frozenset({"maxHops", "avoid", "labels"})),
    **dict.fromkeys(("pairs", "cycles"), frozenset()),
    "common": frozenset({"labels", "lowest"}),
}
_LISTING = ("relatives", "count", "paths", "common")


def listing_pairs(key_of: Any) -> str:
    """From rows of `source` and `target` to each source with its targets."""
    return (
        f"WITH source, collect({key_of('target')}) AS reached "
        f"RETURN collect([{key_of('source')}, reached]) AS answer"
    )


class JarAnswers:
    def __init__(self, statement: Statement, question: Question) -> None:
        self._statement, self._question = statement, question
        self._key = statement.keys.naming.of
        self._relatives = "descendant" if question.along else "ancestor"

    def _ask(self, clauses: str, /, **parameters: Any) -> Any:
        """`{config}` stands for the options, with a comma before them."""
        question, filters = self._question, self._question.filters
        # A limit on hops makes the jar list the nearest first.
        nearest = None if question.limit is None else MOST_HOPS
        values = {
            "maxHops": nearest if filters.max_hops is None else filters.max_hops,
            "types": filters.types,
        }
        values = {name: value for name, value in values.items() if value is not None}
        more: dict[str, Any] = {
            "where": filters.where,
            "whereByType": filters.where_by_type,
            "nodeWhere": filters.node_where,
            "avoidLabels": filters.avoid_labels,
            "labels": question.labels,
            "includeSelf": question.include_self and question.kind in _LISTING,
            "lowest": question.lowest,
        }
        values |= {name: value for name, value in more.items() if value}
        nodes = {"avoid": "avoid"} if filters.avoid else {}
        nodes |= {"stopAt": "stops"} if filters.stop_at else {}
        if question.kind not in _RELEASED:
            self._statement.connection.require_protocol(2, "This question")
        for name in {*values, *nodes} - _RELEASED.get(question.kind, {*values, *nodes}):
            self._statement.connection.require_protocol(2, f"The option {name} of this question")
        # One parameter for them all, so that Neo4j plans few different statements.
        config = ", $config" if values else ""
        if nodes:
            clauses = f"WITH $config AS plain {clauses}"
            config = f", plain{{.*, {', '.join(f'{n}: {v}' for n, v in nodes.items())}}}"
        before, _, after = clauses.partition("{config}")
        return self._statement.ask(
            before + config + after, config=values, limit=question.limit, **parameters
        )

    def _nodes(self, call: str) -> Any:
        return self._ask(
            f"CALL {call} YIELD node {self._limit} RETURN collect({self._key('node')}) AS answer"
        )

    @property
    def _limit(self) -> str:
        return "" if self._question.limit is None else "WITH * LIMIT $limit"

    def _spelled(self, path: str) -> str:
        return f"[n IN nodes({path}) | {self._key('n')}], [r IN relationships({path}) | type(r)]"

    def reaches(self) -> Any:
        return self._ask("RETURN hopcut.reaches($name, sources[0], targets[0]{config}) AS answer")

    def reaches_each(self, sources: list[int], targets: list[int]) -> Any:
        """The places of the pairs that are reachable."""
        test = "WITH row, a, b WHERE hopcut.reaches($name, a, b{config})"
        clauses = f"{EACH_PAIR} {test} RETURN collect(row) AS answer"
        return self._ask(clauses, **{"from": sources, "to": targets})

    def path(self) -> Any:
        """Its keys and its types, or None."""
        call = "CALL hopcut.path($name, sources[0], targets[0]{config}) YIELD path"
        return self._ask(f"{call} RETURN head(collect([{self._spelled('path')}])) AS answer")

    def distance(self) -> Any:
        call = "CALL hopcut.path($name, sources[0], targets[0]{config}) YIELD path"
        return self._ask(f"{call} RETURN min(length(path)) AS answer")

    def relatives(self) -> Any:
        return self._nodes(f"hopcut.{self._relatives}s($name, sources{{config}})")

    def count(self) -> Any:
        return self._ask(
            f"RETURN hopcut.count{self._relatives.title()}s($name, sources{{config}}) AS answer"
        )

    def paths(self) -> Any:
        """The keys and the types of each."""
        call = f"CALL hopcut.{self._relatives}Paths($name, sources{{config}}) YIELD path"
        return self._ask(
            f"{call} {self._limit} RETURN collect([{self._spelled('path')}]) AS answer"
        )

    def pairs(self) -> Any:
        call = "CALL hopcut.pairs($name, sources, targets{config}) YIELD source, target"
        return self._ask(f"{call} {listing_pairs(self._key)}")

    def between(self) -> Any:
        return self._nodes("hopcut.between($name, sources, targets{config})")

    def common(self) -> Any:
        return self._nodes(f"hopcut.common{self._relatives.title()}s($name, sources{{config}})")

    def cycles(self) -> Any:
        call = "CALL hopcut.cycles($name{config}) YIELD nodes"
        return self._ask(f"{call} RETURN collect([n IN nodes | {self._key('n')}]) AS answer")
