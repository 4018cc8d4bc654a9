"""Ends what the server still does for a call that was interrupted or has run out of time."""

import contextvars
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from uuid import uuid4

from hopcut.store import awaiting, deadlines, failures
from hopcut.store.awaiting import Result

# How long a caller waits for the server to be told. A silent server is told in the background.
PATIENCE_SECONDS = 0.25
_FIND = "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.hopcut IN $tags"

_TAG_OF_TIMED_CALL: contextvars.ContextVar[str | None] = contextvars.ContextVar("tag", default=None)


def tag() -> str:
    """Marks transactions so that they can be found. All those of one timed call share it."""
    return _TAG_OF_TIMED_CALL.get() or uuid4().hex


def metadata(tag: str) -> dict[str, Any]:
    return {"hopcut": tag}


class Terminator:
    """It uses at most one thread and one connection, however many calls are given up."""

    def __init__(self, open_session: Callable[[], Any]) -> None:
        self._open_session = open_session
        self._lock = threading.Lock()
        self._waiting: set[str] = set()
        self._thread: threading.Thread | None = None

    def bounded(self, seconds: float, work: Callable[[], Result]) -> Result:
        shared = tag()

        def tagged() -> Result:
            _TAG_OF_TIMED_CALL.set(shared)
            return work()

        return deadlines.bounded(seconds, tagged, lambda: self._terminate(shared))

    @contextmanager
    def on_interrupt(self, tag: str) -> Iterator[None]:
        """The driver would otherwise wait for the statement to end, as it cleans up."""
        try:
            yield
        except KeyboardInterrupt:
            if not awaiting.under_way():
                self._terminate(tag)
            raise

    def _terminate(self, tag: str) -> None:
        with self._lock:
            self._waiting.add(tag)
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._tell_server, daemon=True)
                self._thread.start()
            thread = self._thread
        thread.join(PATIENCE_SECONDS)

    def _tell_server(self) -> None:
        while tags := self._take_waiting():
            with suppress(*failures.DRIVER_ERRORS), self._open_session() as session:
                if ids := session.run(f"{_FIND} RETURN transactionId", tags=tags).value():
                    session.run("TERMINATE TRANSACTIONS $ids", ids=ids).consume()

    def _take_waiting(self) -> list[str]:
        with self._lock:
            tags, self._waiting = list(self._waiting), set()
            if not tags:
                self._thread = None
            return tags
