"""One stored index: its questions, and what keeps it."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import neo4j

from hopcut.api.answering import ServerAnswerer
from hopcut.api.questions import Questions
from hopcut.distribution import methods_explaining_missing_packages
from hopcut.errors import UsageError
from hopcut.lifecycle import dropping
from hopcut.progress import SILENT, Progress
from hopcut.store.asking.asker import Asker
from hopcut.store.asking.pasteable import pasteable
from hopcut.store.asking.without_plugin import StateWithoutPlugin
from hopcut.store.connection import Connection
from hopcut.store.storage import catalog
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.status import Status, statuses

if TYPE_CHECKING:
    from hopcut.api.snapshot import Snapshot
    from hopcut.lifecycle.building import BuildResult
    from hopcut.lifecycle.copying import Copy
    from hopcut.offline.verification import Verification
    from hopcut.store.asking.fetched import FetchedGraph


@methods_explaining_missing_packages
class Index(Questions):
    """One index, made by `Database.build` and `Database.index`. Threads may share it.

    `Questions` says what it answers, and the options that each question takes.
    """

    def __init__(self, connection: Connection, name: str, progress: Progress) -> None:
        self._asker = Asker(
            connection, name, progress, StateWithoutPlugin(self._warn, self._copied)
        )
        super().__init__(ServerAnswerer(connection, self._asker, progress))
        self._connection, self._progress, self.name = connection, progress, name
        #: What the latest build or refresh through this object did.
        self.result: BuildResult | None = None
        self._copy: Copy | None = None

    def __repr__(self) -> str:
        return f"<Index {self.name!r}>"

    def within(self, tx: neo4j.Transaction | neo4j.ManagedTransaction) -> Questions:
        """The same questions, asked inside a transaction of yours, whose writes they see.

        Its own timeout applies, and errors that the driver would retry reach it unchanged. If the
        plugin refuses a question, as it does for a missing weight, Neo4j ends the transaction.
        Neo4j does not isolate a check from others' commits: to keep out cycles, build with
        `acyclic`.

        >>> with db.driver.session() as session, session.begin_transaction() as tx:
        ...     _ = tx.run("MATCH (a {key: 'perl'}), (b {key: 'ssl'}) CREATE (a)-[:DEPENDS]->(b)")
        ...     index.within(tx).reaches("perl", "ssl"), index.reaches("perl", "ssl")
        (True, False)
        """
        if not isinstance(tx, neo4j.Transaction | neo4j.ManagedTransaction):
            raise UsageError(
                f"within takes a transaction of the driver, not a {type(tx).__name__}."
            )
        return self._within(tx)

    def _within(self, tx: Any) -> Questions:
        return Questions(ServerAnswerer(self._connection, self._asker, self._progress, tx))

    def cypher(self) -> dict[str, str]:
        """Plain Cypher by question, for servers without the plugin.

        The queries answer as of the last refresh, and the one named `fresh` tells whether counts
        have moved since. Get them again after a refresh that changes the bound. For a packed index
        it raises `HopcutError`, since Cypher cannot walk pages.

        >>> query = index.cypher()["reaches"]
        >>> db.driver.execute_query(query, source="git", target="ssl").records[0][0]
        True
        """
        return self._connection.limited(lambda: pasteable(*self._asker.learn()))

    def snapshot(self) -> "Snapshot":
        """The index as it is now, in this process's memory, for answers with no round trips.

        It works for either store, fresh or stale, with or without the plugin. Taking it reads
        every edge and key, and needs about 500 bytes a node, 50 an edge and 30 a shortcut.
        """
        from hopcut.api.snapshot import Snapshot

        return Snapshot(self._connection, self.name, self._progress)

    def status(self) -> Status:
        """Its state, age, size and definition.

        The first call after a restart may wait three seconds for the index to be checked.

        >>> index.status().state
        'fresh'
        """
        return self._connection.limited(
            lambda: statuses(self._connection, [catalog.get(self._connection, self.name)])[0]
        )

    def refresh(self, *, threads: int | None = None, cluster: Any = None) -> "BuildResult":
        """Bring the shortcuts up to date, writing only the difference.

        A fresh index is left alone. Any other is constructed anew, so this takes what a build
        does, less the writing. Raises `BudgetError` if the graph has outgrown the budget.

        >>> index.refresh().added
        0
        """
        from hopcut.lifecycle.building import Builder

        builder = Builder(self._connection, self.name, self._progress, threads, cluster)
        self.result = builder.refresh()
        return self.result

    def verify(self, *, threads: int | None = None, cluster: Any = None) -> "Verification":
        """Check the stored shortcuts exactly against the live graph, as `hopcut.verify` does.

        A stale index fails. It writes nothing.

        >>> index.verify().ok
        True
        """
        from hopcut.lifecycle.verifying import verify

        return verify(self._connection, self.name, self._progress, threads, cluster)

    def drop(self) -> int:
        """Remove all that hopcut stored for this index. Returns the number of shortcuts.

        A drop that broke off is finished by running it again.

        >>> index.drop() > 0, db.list()
        (True, [])
        """
        return dropping.drop(self._connection, self.name, self._progress)

    def report(self, out: str | Path) -> Path:
        """Write one self-contained HTML page about this index, and return its path.

        It reads the whole index, and times searches for some seconds. Raises `HopcutError` if
        the folder of `out` does not exist.
        """
        from hopcut.api.report.page import write_report

        return write_report(self._connection, self.name, Path(out), self._progress)

    def _copied(self, entry: Entry) -> "FetchedGraph":
        from hopcut.lifecycle.copying import copy_index

        copy = self._copy
        if copy is None or copy.entry.stored.get("epoch") != entry["epoch"]:
            copy = self._copy = copy_index(self._connection, self.name, self._progress)
        return copy.fetched

    def _warn(self, message: str) -> None:
        if self._progress is SILENT:
            warnings.warn(message, stacklevel=2)
        else:
            self._progress.say(message)
