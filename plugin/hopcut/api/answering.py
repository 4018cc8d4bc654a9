"""Where a question goes to be answered."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

from hopcut.progress import Progress
from hopcut.store.asking import drawn, notifications
from hopcut.store.asking.asker import Asker
from hopcut.store.asking.question import Question
from hopcut.store.connection import Connection, Result
from hopcut.store.naming import Key, Naming

if TYPE_CHECKING:
    import pyarrow as pa


class Answerer(Protocol):
    """A server, or a snapshot in memory."""

    @property
    def naming(self) -> Naming: ...

    def limited(self, work: Callable[[], Result], timeout: float | None) -> Result:
        """Runs work that uses the methods below."""

    def ask(self, question: Question) -> Any: ...

    def test_pairs(self, question: Question, pairs: Any) -> "pa.Table": ...

    def captions(self, nodes: list[Key], name: str) -> dict[Key, Any]: ...

    def shortcuts(self, nodes: list[Key]) -> list[tuple[Key, Key]]: ...


class ServerAnswerer:
    """Asks the server, within the caller's transaction `tx` if there is one."""

    def __init__(
        self, connection: Connection, asker: Asker, progress: Progress, tx: Any = None
    ) -> None:
        self._connection, self._asker, self._progress, self._tx = connection, asker, progress, tx

    @property
    def naming(self) -> Naming:
        return self._asker.keys.naming

    def limited(self, work: Callable[[], Result], timeout: float | None) -> Result:
        if self._tx is None:
            return self._connection.limited(work, timeout)
        with notifications.silenced():
            return self._connection.limited(work, timeout, self._tx)

    def ask(self, question: Question) -> Any:
        return self._asker.ask(question)

    def test_pairs(self, question: Question, pairs: Any) -> "pa.Table":
        from hopcut.api.pair_tests import pairs_to_test, tested_pairs

        keys = self._asker.learn()[1]
        return tested_pairs(
            pairs_to_test(pairs, keys.naming, self._progress),
            keys,
            keys.find,
            lambda sources, targets, names: self._asker.ask_each(
                question, sources.tolist(), targets.tolist(), names()
            ),
        )

    def captions(self, nodes: list[Key], name: str) -> dict[Key, Any]:
        return drawn.captions(self._connection, self._asker.keys, nodes, name)

    def shortcuts(self, nodes: list[Key]) -> list[tuple[Key, Key]]:
        return drawn.shortcuts(self._connection, *self._asker.learn(), nodes)
