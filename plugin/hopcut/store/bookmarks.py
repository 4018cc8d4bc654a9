"""Lets a client read its own writes, and still outlive a restore from a backup.

A bookmark names the last transaction that a client saw, and a server waits until it has caught up
with it. A restored database never does. The driver hides most restarts, so there are two defences:
a lone server, which cannot lag, is sent no bookmarks, and a cluster's are renewed once in doubt.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import neo4j

from hopcut.store import awaiting, failures


class Bookmarks:
    """They are the driver's own, so hopcut and `driver.execute_query` see each other's work."""

    def __init__(self, driver: Any, lone_server: bool) -> None:
        self._driver, self._lone_server, self._doubted = driver, lone_server, False
        self._shared = awaiting.Blocking(driver.execute_query_bookmark_manager)

    @property
    def manager(self) -> Any:
        """For a session's `bookmark_manager`."""
        return None if self._lone_server else self._shared.inner

    def doubt(self) -> None:
        self._doubted = True

    @contextmanager
    def kept_for(self, session: Any, session_settings: dict[str, Any]) -> Iterator[None]:
        if self._lone_server:
            with self._replaced_by_those_of(session):
                yield
            return
        if self._doubted:
            self._renew(session_settings)
        yield

    def _renew(self, session_settings: dict[str, Any]) -> None:
        """A new bookmark from the writer covers every commit that the database still has."""
        writer = self._driver.session(default_access_mode=neo4j.WRITE_ACCESS, **session_settings)
        try:
            with closing(writer), self._replaced_by_those_of(writer):
                writer.run("RETURN 1").consume()
        except failures.DRIVER_ERRORS as error:
            if failures.suggests_restart(error):
                raise
            # A cluster that has no leader still answers questions, with the bookmarks as they are.
        else:
            self._doubted = False

    @contextmanager
    def _replaced_by_those_of(self, session: Any) -> Iterator[None]:
        earlier = self._shared.get_bookmarks()
        yield
        self._shared.update_bookmarks(earlier, session.last_bookmarks().raw_values)
