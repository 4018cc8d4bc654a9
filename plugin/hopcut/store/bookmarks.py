"""Keeps the driver's bookmarks usable when the database is restored from a backup.

A bookmark names the last transaction that a client saw, and a server waits until it has caught up
with it. A restored database never does. So after anything that looks like a restart, the bookmarks
are exchanged for a new one from the writer, which covers every commit that the database still has.
"""

from contextlib import closing
from typing import Any

import neo4j

from hopcut.store import awaiting, failures


class Bookmarks:
    def __init__(self, driver: Any) -> None:
        self._driver, self._doubted = driver, False

    def doubt(self) -> None:
        self._doubted = True

    def renew_if_doubted(self, session_settings: dict[str, Any]) -> None:
        if not self._doubted:
            return
        manager = awaiting.Blocking(self._driver.execute_query_bookmark_manager)
        doubted = manager.get_bookmarks()
        writer = self._driver.session(default_access_mode=neo4j.WRITE_ACCESS, **session_settings)
        try:
            with closing(writer):
                writer.run("RETURN 1").consume()
                manager.update_bookmarks(doubted, writer.last_bookmarks().raw_values)
        except failures.DRIVER_ERRORS as error:
            if failures.suggests_restart(error):
                raise
            # A cluster that has no leader still answers questions, with the bookmarks as they are.
        else:
            self._doubted = False
