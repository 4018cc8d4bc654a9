"""The questions of `PluginAnswers` on a server that has no plugin, with answers of the same form.

Plain Cypher answers what it can. For the rest, edges are fetched and `ClientEngine` answers.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.asking.question import Question, QuestionIds
from hopcut.store.asking.statement import Statement
from hopcut.store.asking.with_plugin import EACH_PAIR, listing_pairs
from hopcut.store.storage import freshness
from hopcut.store.storage.catalog import Entry
from hopcut.store.text import any_of

if TYPE_CHECKING:
    from hopcut.store.asking.client_engine import ClientEngine
    from hopcut.store.asking.fetched import FetchedGraph

_ENDS = "WITH sources[0] AS a, targets[0] AS b"


@dataclass
class StateWithoutPlugin:
    """What lasts from one question to the next, where the server has no plugin."""

    warn: Callable[[str], None]
    copy: Callable[[Entry], "FetchedGraph"]  # the whole index, which is fetched once
    found_fresh: bool = True  # by the latest question


class AnswersWithoutPlugin:
    def __init__(self, statement: Statement, question: Question, state: StateWithoutPlugin) -> None:
        self._statement, self._question, self._state = statement, question, state
        self._entry, self._key = statement.entry, statement.keys.naming.of
        self._live = PlainCypher(self._entry, False, question.filters)

    def answer(self) -> Any:
        kind = self._question.kind
        if kind in ("reaches", "relatives", "count", "pairs") and (engine := self._on_copy()):
            return getattr(engine, kind)()
        return getattr(self if self._cypher_can_ask() else self._on_scope(), kind)()

    def _cypher_can_ask(self) -> bool:
        kind, options = self._question.kind, self._question.options.keys()
        if kind in ("relatives", "count"):
            return options.isdisjoint({"stop_at", "stop_labels", "limit"})
        if kind in ("pairs", "common"):
            return not self._question.filters and "lowest" not in options
        return kind in ("reaches", "path", "distance") and "weight" not in options

    def _ask(self, clauses: Callable[[PlainCypher], str], /, **parameters: Any) -> Any:
        """Use the shortcuts only if the counts hold both before and after."""
        if self._entry.ready and self._state.found_fresh:
            answer = self._ask_and_count(
                clauses(replace(self._live, use_shortcuts=True)), parameters
            )
            if self._state.found_fresh:
                return answer
        answer = self._ask_and_count(clauses(self._live), parameters)
        if not self._state.found_fresh:
            name = self._entry.name
            self._state.warn(
                f"Index {name!r} is stale, so the live graph was searched. "
                f"Run `hopcut refresh {name}`."
            )
        return answer

    def _ask_and_count(self, clauses: str, parameters: dict[str, Any]) -> Any:
        check = f"CALL () {{\n{freshness.count_check(self._entry)}\n}}"
        answer, self._state.found_fresh = self._statement.ask(
            f"{check} WITH fresh AS before\nCALL ({self._statement.names}) {{\n{clauses}\n}}\n"
            f"WITH before, answer {check}\n"
            "RETURN [answer, before AND fresh AND epoch = $epoch] AS answer",
            **parameters,
        )
        return answer

    def reaches(self) -> Any:
        tested = "RETURN count(CASE WHEN reaches THEN 1 END) > 0 AS answer"
        return self._ask(lambda plain: f"{_ENDS} {plain.admitting('a')} {plain.reaches()} {tested}")

    def reaches_each(self, sources: list[int], targets: list[int]) -> Any:
        if engine := self._on_copy():
            import numpy as np

            return np.flatnonzero(engine.test_pairs(np.array(sources), np.array(targets)))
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
        return self._relatives("WITH DISTINCT node", f"collect({self._key('node')})")

    def count(self) -> Any:
        return self._relatives("WITH DISTINCT node", "count(*)")

    def common(self) -> Any:
        shared = "WITH node, count(*) AS reached WHERE reached = size(sources)"
        return self._relatives(shared, f"collect({self._key('node')})")

    def _relatives(self, grouping: str, result: str) -> Any:
        question = self._question
        others = "" if question.option("include_self") else "WITH a, node WHERE node <> a"
        listed = f"node:{any_of(labels)}" if (labels := question.option("labels")) else "true"
        return self._ask(
            lambda plain: (
                f"UNWIND sources AS a {plain.admitting('a')} {plain.relatives(question.along)} "
                f"{others} {grouping} WITH node WHERE {listed} RETURN {result} AS answer"
            )
        )

    def pairs(self) -> Any:
        return self._ask(lambda plain: f"{plain.pairs()} {listing_pairs(self._key)}")

    def _on_copy(self) -> "ClientEngine | None":
        """Cypher cannot read pages, so the client's copy of a packed index stands in for them."""
        if not self._entry.packed or not self._entry.ready or self._question.filters:
            return None
        # The copy is shared, so it must not hold writes that may be rolled back.
        if self._statement.connection.in_callers_transaction:
            return None
        from hopcut.store.asking import fetching
        from hopcut.store.asking.client_engine import ClientEngine

        ids = QuestionIds(*self._ask_and_count(f"RETURN {fetching.IDS} AS answer", {}))
        if not self._state.found_fresh:
            return None
        facts = fetching.ServerFacts(self._statement.connection, self._statement.keys)
        return ClientEngine(self._state.copy(self._entry), facts, self._question, ids)

    def _on_scope(self) -> "ClientEngine":
        from hopcut.store.asking import fetching

        question = self._question
        if question.sources is None and question.targets is None:
            return fetching.whole_scope(self._statement, self._live, question)
        return fetching.region(self._ask, question)
