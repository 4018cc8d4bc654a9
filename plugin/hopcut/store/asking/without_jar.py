"""The questions of `JarAnswers` on a server that has no jar, with answers of the same form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol

from hopcut.store.asking.answers import EACH_PAIR, listing_pairs
from hopcut.store.asking.plain import Plain
from hopcut.store.asking.question import NO_FILTERS, Question
from hopcut.store.asking.statement import Statement
from hopcut.store.storage import freshness
from hopcut.store.storage.catalog import Entry
from hopcut.store.text import any_of

if TYPE_CHECKING:
    from hopcut.store.asking.region import Region

_ENDS = "WITH sources[0] AS a, targets[0] AS b"
_IDS = "[n IN sources | id(n)], [n IN targets | id(n)]"


class InMemory(Protocol):
    def reaches(self, sources: Any, targets: Any) -> Any: ...
    def pairs(self, sources: Any, targets: Any) -> tuple[Any, Any]: ...
    def relatives(self, ids: Any, along: bool) -> Any: ...


@dataclass
class Client:
    """What the client does in the jar's place."""

    warn: Callable[[str], None]
    copy: Callable[[Entry], InMemory]
    found_fresh: bool = True  # by the latest question


class PlainAnswers:
    def __init__(self, statement: Statement, question: Question, client: Client) -> None:
        self._statement, self._question, self._client = statement, question, client
        self._entry, self._keys = statement.entry, statement.keys
        self._key = self._keys.naming.of
        self._live = Plain(self._entry, False, question.filters)

    def _ask(self, clauses: Callable[[Plain], str], /, **parameters: Any) -> Any:
        """Use the shortcuts only if the counts hold both before and after."""
        if self._entry.ready and self._client.found_fresh:
            answer = self._ask_and_count(
                clauses(replace(self._live, use_shortcuts=True)), parameters
            )
            if self._client.found_fresh:
                return answer
        answer = self._ask_and_count(clauses(self._live), parameters)
        if not self._client.found_fresh:
            name = self._entry.name
            self._client.warn(
                f"Index {name!r} is stale, so the live graph was searched. "
                f"Run `hopcut refresh {name}`."
            )
        return answer

    def _ask_and_count(self, clauses: str, parameters: dict[str, Any]) -> Any:
        check = f"CALL () {{\n{freshness.count_check(self._entry)}\n}}"
        answer, self._client.found_fresh = self._statement.ask(
            f"{check} WITH fresh AS before\nCALL ({self._statement.names}) {{\n{clauses}\n}}\n"
            f"WITH before, answer {check}\n"
            "RETURN [answer, before AND fresh AND epoch = $epoch] AS answer",
            **parameters,
        )
        return answer

    def _copied(self) -> tuple[InMemory, list[int], list[int]] | None:
        """Cypher cannot read pages, so the client's copy stands in for them."""
        if not self._entry.packed or not self._entry.ready or self._question.filters != NO_FILTERS:
            return None
        # The copy is shared, so it must not hold writes that may be rolled back.
        if self._statement.connection.in_callers_transaction:
            return None
        sources, targets = self._ask_and_count(f"RETURN [{_IDS}] AS answer", {})
        return (
            (self._client.copy(self._entry), sources, targets) if self._client.found_fresh else None
        )

    def reaches(self) -> Any:
        if copied := self._copied():
            return bool(copied[0].reaches(*copied[1:])[0])
        tested = "RETURN count(CASE WHEN reaches THEN 1 END) > 0 AS answer"
        return self._ask(lambda plain: f"{_ENDS} {plain.admitting('a')} {plain.reaches()} {tested}")

    def reaches_each(self, sources: list[int], targets: list[int]) -> Any:
        if copied := self._copied():
            return copied[0].reaches(sources, targets).nonzero()[0]
        return self._ask(
            lambda plain: (
                f"{EACH_PAIR} WITH row, a, b {plain.admitting('a')} {plain.reaches()} "
                "WITH row WHERE reaches RETURN collect(row) AS answer"
            ),
            **{"from": sources, "to": targets},
        )

    def path(self) -> Any:
        return self._ask(
            lambda plain: (
                f"{_ENDS} {plain.admitting('a')} {plain.path()} WITH "
                f"[[n IN steps | {self._key('n')}], {plain.path_types()}] AS found "
                "RETURN head(collect(found)) AS answer"
            )
        )

    def distance(self) -> Any:
        return None if (found := self.path()) is None else len(found[1])

    def relatives(self) -> Any:
        return self._relatives(f"collect({self._key('node')})", list)

    def count(self) -> Any:
        return self._relatives("count(*)", len)

    def _relatives(self, result: str, summed: Callable[[list[Any]], Any]) -> Any:
        question = self._question
        if question.filters.stop_at or question.limit is not None:
            return summed(self._region().relatives())
        ending = f"WITH node WHERE {self._wanted('node')} RETURN {result} AS answer"
        if copied := self._copied():
            found = set(copied[0].relatives(copied[1], question.along).tolist())
            found.update(copied[1] if question.include_self else ())
            query = f"UNWIND $found AS each MATCH (node) WHERE id(node) = each {ending}"
            return self._statement.connection.read(query, found=list(found))[0][0]
        others = "" if question.include_self else "WITH a, node WHERE node <> a"
        return self._ask(
            lambda plain: (
                f"UNWIND sources AS a {plain.admitting('a')} "
                f"{plain.relatives(question.along)} {others} WITH DISTINCT node {ending}"
            )
        )

    def _wanted(self, node: str) -> str:
        return f"{node}:{any_of(self._question.labels)}" if self._question.labels else "true"

    def paths(self) -> Any:
        return self._region().paths()

    def pairs(self) -> Any:
        if self._question.filters != NO_FILTERS:
            return self._region().pairs()
        if copied := self._copied():
            copy, sources, targets = copied
            names = dict(zip(sources + targets, self._keys.names(sources + targets), strict=True))
            starts, ends = (found.tolist() for found in copy.pairs(sources, targets))
            return [[names[a], [names[b]]] for a, b in zip(starts, ends, strict=True)]
        return self._ask(lambda plain: f"{plain.pairs()} {listing_pairs(self._key)}")

    def between(self) -> Any:
        return self._region().between()

    def common(self) -> Any:
        question = self._question
        if question.lowest or question.filters != NO_FILTERS:
            return self._region().common()
        others = "" if question.include_self else "WITH a, node WHERE node <> a"
        return self._ask(
            lambda plain: (
                f"UNWIND sources AS a {plain.relatives(question.along)} {others} "
                "WITH node, count(*) AS reached "
                f"WHERE reached = size(sources) AND {self._wanted('node')} "
                f"RETURN collect({self._key('node')}) AS answer"
            )
        )

    def cycles(self) -> Any:
        from hopcut.store.asking.components import cycles

        return cycles(self._statement, self._live)

    def _region(self) -> "Region":
        """What Cypher cannot ask is worked out here, on all that the sources lead to."""
        from hopcut.store.asking.region import Region

        question = self._question

        def clauses(plain: Plain) -> str:
            whole = replace(plain.filters, max_hops=None) if question.lowest else plain.filters
            return (
                f"UNWIND sources AS a {plain.admitting('a')} "
                f"{replace(plain, filters=whole).relatives(question.along)} "
                "WITH DISTINCT node ORDER BY id(node) WITH collect(node) AS found "
                f"CALL (found, avoid) {{ UNWIND found AS x MATCH {plain.step(question.along)} "
                "RETURN collect(id(x)) AS starts, collect(id(y)) AS ends, "
                "collect(type(r)) AS types } "
                f"RETURN [[n IN found | id(n)], [n IN found | {self._key('n')}], "
                f"[n IN found | {self._wanted('n')}], starts, ends, types, {_IDS}, "
                "[n IN stops | id(n)]] AS answer"
            )

        return Region(question, self._live.max_hops, *self._ask(clauses))
