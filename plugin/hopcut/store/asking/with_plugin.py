"""The questions through the plugin. Each gives keys, as Cypher's lists."""

from typing import Any

from hopcut.store.asking.checks import MOST_HOPS
from hopcut.store.asking.options import OPTIONS
from hopcut.store.asking.question import Question, avoided_by
from hopcut.store.asking.scoped import SCOPED, ScopedQuestion
from hopcut.store.asking.statement import Statement

EACH_PAIR = (
    "UNWIND range(0, size($from) - 1) AS row "
    "MATCH (a) WHERE id(a) = $from[row] MATCH (b) WHERE id(b) = $to[row]"
)
# What the first release's plugin takes, by question.
_RELEASED = {
    **dict.fromkeys(
        ("reaches", "reaches_each", "path", "distance"), frozenset({"maxHops", "avoid"})
    ),
    **dict.fromkeys(("relatives", "count"), frozenset({"maxHops", "avoid", "labels"})),
    **dict.fromkeys(("pairs", "cycles"), frozenset()),
    "common": frozenset({"labels", "lowest"}),
}
# In the other questions a node reaches itself anyway.
_TAKE_INCLUDE_SELF = ("relatives", "count", "paths", "common", "counts")
_AVOIDED_RELATIONSHIPS = (
    "COLLECT { UNWIND $avoidedRelationships AS each MATCH ()-[r]->() WHERE id(r) = each RETURN r }"
)


def listing_pairs(key_of: Any) -> str:
    """From rows of `source` and `target` to each source with its targets."""
    return (
        f"WITH source, collect({key_of('target')}) AS reached "
        f"RETURN collect([{key_of('source')}, reached]) AS answer"
    )


class PluginAnswers:
    def __init__(self, statement: Statement, question: Question) -> None:
        self._statement, self._question = statement, question
        self._key = statement.keys.naming.of
        self._relatives = "descendant" if question.along else "ancestor"

    def answer(self) -> Any:
        kind = self._question.kind
        return self._table(SCOPED[kind]) if kind in SCOPED else getattr(self, kind)()

    def _ask(self, clauses: str, /, **parameters: Any) -> Any:
        """`{config}` stands for the options, with a comma before them."""
        values, entities = self._config()
        self._require_protocol({*values, *entities})
        # One parameter for them all, so that Neo4j plans few different statements.
        config = ", $config" if values else ""
        if entities:
            clauses = f"WITH $config AS plain {clauses}"
            config = f", plain{{.*, {', '.join(f'{n}: {v}' for n, v in entities.items())}}}"
        before, _, after = clauses.partition("{config}")
        limit = self._question.option("limit")
        return self._statement.ask(
            before + config + after, config=values, limit=limit, **parameters
        )

    def _config(self) -> tuple[dict[str, Any], dict[str, str]]:
        """By Cypher's names, the options that are values, and expressions for the others."""
        options = self._question.options
        values = {n: value for name, value in options.items() if (n := OPTIONS[name].cypher)}
        if self._question.kind not in _TAKE_INCLUDE_SELF:
            values.pop("includeSelf", None)
        if "limit" in options:
            values.setdefault("maxHops", MOST_HOPS)  # It makes the plugin list the nearest first.
        entities = {"sources": "sources", "targets": "targets", "avoid": "avoid", "stopAt": "stops"}
        if avoided_by(options).has_relationships:
            entities["avoid"] += f" + {_AVOIDED_RELATIONSHIPS}"
        return (
            {name: value for name, value in values.items() if name not in entities},
            {name: expression for name, expression in entities.items() if name in values},
        )

    def _require_protocol(self, sent: set[str]) -> None:
        question, require = self._question, self._statement.connection.require_protocol
        if question.kind not in _RELEASED:
            require(3 if question.kind in SCOPED else 2, "This question")
        for option in map(OPTIONS.__getitem__, question.options):
            if option.protocol > 1:
                require(option.protocol, f"The option {option.cypher}")
        if avoided_by(question.options).has_relationships:
            require(3, "Avoiding a relationship")
        for name in sent - _RELEASED.get(question.kind, sent):
            require(2, f"The option {name} of this question")

    def _nodes(self, call: str) -> Any:
        after, size = self._question.option("after"), self._question.option("page_size")
        keys = f"CALL {call} YIELD node {self._limit} WITH {self._key('node')} AS key"
        if after is not None:
            after = self._statement.keys.naming.checked(after)
            # Only keys of one kind can be compared, but any two can be sorted.
            keys += (
                " WHERE coalesce(key > $after,"
                " COLLECT { UNWIND [key, $after] AS each RETURN max(each) } = [key])"
            )
        if size is not None:
            # One more, so that a key that two nodes share shows even at the end of a page.
            keys += " WITH key ORDER BY key LIMIT $size"
            size = min(size, MOST_HOPS) + 1
        return self._ask(f"{keys} RETURN collect(key) AS answer", after=after, size=size)

    def _table(self, question: ScopedQuestion) -> list[Any]:
        """A list for each column."""
        yielded = [column.yielded or column.name for column in question.columns]
        shown: dict[str, Any] = {"node": self._key, "relationship": "type({})".format}
        cells = [
            shown.get(column.content, str)(name)
            for column, name in zip(question.columns, yielded, strict=True)
        ]
        rows = self._ask(
            f"CALL hopcut.{question.procedure}($name{{config}}) YIELD {', '.join(yielded)} "
            f"RETURN collect([{', '.join(cells)}]) AS answer"
        )
        return [[row[at] for row in rows] for at in range(len(cells))]

    @property
    def _limit(self) -> str:
        return "WITH * LIMIT $limit" if "limit" in self._question.options else ""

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
