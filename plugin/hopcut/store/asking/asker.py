"""Puts questions to one index, and puts them again if a write has cut in."""

import time
from itertools import count
from typing import Any

from hopcut.errors import HopcutError, NotFoundError, UsageError
from hopcut.progress import LOG, Progress
from hopcut.store.asking.avoided import relationship_ids
from hopcut.store.asking.question import Question
from hopcut.store.asking.statement import GoneError, MissedError, Statement
from hopcut.store.asking.with_plugin import PluginAnswers
from hopcut.store.asking.without_plugin import AnswersWithoutPlugin, StateWithoutPlugin
from hopcut.store.connection import Connection
from hopcut.store.failures import JarChangedError
from hopcut.store.keys import BATCH, Keys
from hopcut.store.naming import Key
from hopcut.store.storage import catalog
from hopcut.store.storage.catalog import Entry

ATTEMPTS = 200
# Among so many keys one probably has no edge, and the quick attempt would be wasted.
MANY_KEYS = 500


class Asker:
    """It remembers the catalog node, which every statement checks. Threads may share it."""

    def __init__(
        self, connection: Connection, name: str, progress: Progress, state: StateWithoutPlugin
    ) -> None:
        self._connection, self._name = connection, name
        self._progress, self._state = progress, state
        self._known: tuple[Entry, Keys] | None = None

    def learn(self) -> tuple[Entry, Keys]:
        entry = catalog.get(self._connection, self._name)
        keys = self._known and self._known[1]
        if not keys or (keys.definition, keys.naming) != (entry.definition, entry.naming):
            keys = Keys(self._connection, entry.definition, entry.naming, self._progress)
        self._known = known = entry, keys
        return known

    @property
    def keys(self) -> Keys:
        return (self._known or self.learn())[1]

    def ask(self, question: Question) -> Any:
        started = time.perf_counter()
        careful = sum(map(len, question.groups.values())) > MANY_KEYS
        for attempt in count(1):
            try:
                entry, keys = self.learn() if careful or not self._known else self._known
                groups = {name: keys.naming.each(given) for name, given in question.groups.items()}
                # A careful look-up also finds nodes with no edge, and names a wrong key.
                ids = (
                    keys.ids([key for some in groups.values() for key in some]) if careful else None
                )
                avoided = relationship_ids(self._connection, entry, keys, question)
                statement = Statement(self._connection, entry, keys, groups, ids, avoided)
                answer = self._answers(statement, question).answer()
                LOG.debug(
                    "%s of %s: %.4f s", question.kind, self._name, time.perf_counter() - started
                )
                return answer
            except MissedError as missed:
                careful = not careful and not isinstance(missed, GoneError)
                if attempt == ATTEMPTS:
                    raise HopcutError(
                        "The nodes kept being deleted while the question was asked. Ask again."
                    ) from None
            except (UsageError, JarChangedError) as error:
                if attempt > 1 or not self._may_be_outdated(error):
                    raise
                self._known = None

    def _may_be_outdated(self, error: HopcutError) -> bool:
        """Whether it may come from what was remembered of the index or of the server."""
        if error.__cause__ is None:
            return True
        # The server refused a statement, which also ends a caller's transaction.
        return isinstance(error, JarChangedError) and not self._connection.in_callers_transaction

    def _answers(
        self, statement: Statement, question: Question
    ) -> PluginAnswers | AnswersWithoutPlugin:
        question.require_types(statement.entry.definition.types)
        statement.keys.require_labels(question.option("labels"))
        statement.keys.mind_names(question.filtered_labels, question.properties)
        if self._connection.has_jar:
            return PluginAnswers(statement, question)
        return AnswersWithoutPlugin(statement, question, self._state)

    def ask_each(
        self, question: Question, sources: list[int], targets: list[int], names: dict[int, Key]
    ) -> list[bool | None]:
        """Tests pairs of nodes that were found by key before. None if a key has gone since."""
        entry, keys = self.learn()
        groups = {name: keys.naming.each(given) for name, given in question.groups.items()}
        ids = keys.ids([*groups["avoid"], *groups["stops"]])
        avoided = relationship_ids(self._connection, entry, keys, question)

        def test(first: int, last: int) -> list[bool | None]:
            starts, ends = sources[first:last], targets[first:last]
            known = {names[node]: node for node in {*starts, *ends}}
            named = groups | {"sources": list(known)}
            statement = Statement(self._connection, entry, keys, named, ids | known, avoided)
            try:
                reached = set(self._answers(statement, question).reaches_each(starts, ends))
                return [row in reached for row in range(last - first)]
            except (MissedError, JarChangedError):
                if self.learn()[0].stored.get("epoch") != entry.stored.get("epoch"):
                    return self.ask_each(question, starts, ends, names)
            if last - first > 1:
                return test(first, middle := (first + last) // 2) + test(middle, last)
            try:
                pair = [names[starts[0]]], [names[ends[0]]]
                return [self.ask(Question("reaches", question.options, *pair))]
            except NotFoundError:
                return [None]

        firsts = range(0, len(sources), BATCH)
        return [each for first in firsts for each in test(first, min(first + BATCH, len(sources)))]
