"""One stored index, and the questions that it answers. Keys go in and keys come out."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from hopcut.api.tables import column, tested_pairs
from hopcut.errors import UsageError, whole_number
from hopcut.lifecycle import dropping
from hopcut.offline.files import read_pairs
from hopcut.progress import SILENT, Progress
from hopcut.store.asking.answers import JarAnswers, Limits, PlainAnswers, pasteable
from hopcut.store.connection import Connection
from hopcut.store.definition import listed
from hopcut.store.keys import Key, Keys
from hopcut.store.storage import catalog
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.status import Status, statuses

if TYPE_CHECKING:
    from hopcut.api.snapshot import Snapshot
    from hopcut.lifecycle.building import BuildResult
    from hopcut.lifecycle.copying import Copy
    from hopcut.offline.verification import Verification

Many = Key | Iterable[Key]
Labels = str | Iterable[str]


class Index:
    """One index, made by `Database.build` and `Database.index`. Keys go in and keys come out.

    An edge leads from a node to its descendant. A node reaches itself, but is not among its own
    descendants or ancestors, even in a cycle. A node outside the index reaches only itself. With
    the jar every answer is that of the live graph; without it, see docs/guarantees.md.

    Questions share these arguments:

    max_hops : int, optional
        Paths have at most so many original relationships.
    avoid : keys
        Paths keep off these nodes, also at their ends.
    labels : str or list of str
        Only nodes with one of these are listed. Paths may pass others.

    A key is a string or an integer. One that no node has raises `NotFoundError`, and is never a
    "no". One that several nodes have raises `HopcutError`.

    The examples are for an index of git -> curl -> ssl -> libc6 and git -> perl -> libc6.
    """

    def __init__(self, connection: Connection, name: str, progress: Progress) -> None:
        self.name = name
        #: What the latest build or refresh through this object did.
        self.result: BuildResult | None = None
        self._connection, self._progress = connection, progress
        self._keys: Keys | None = None
        self._copy: Copy | None = None

    def __repr__(self) -> str:
        return f"<Index {self.name!r}>"

    def reaches(
        self, source: Key, target: Key, *, max_hops: int | None = None, avoid: Many = ()
    ) -> bool:
        """Whether a path leads from `source` to `target`.

        It reads a few shortcuts, however far apart the two are. With `max_hops` or `avoid`, a
        pair that the index does not rule out is searched.

        >>> index.reaches("git", "libc6"), index.reaches("git", "libc6", max_hops=1)
        (True, False)
        """
        answers = self._answers()
        start, end = answers.keys.ids([source, target])
        return answers.reaches([start], [end], _limits(answers.keys, max_hops, avoid))[0]

    def reaches_each(
        self, pairs: Any, *, max_hops: int | None = None, avoid: Many = ()
    ) -> pa.Table:
        """Test a list of pairs, or the rows of anything that `Database.load` reads.

        The table has `source`, `target`, `reaches` and `error`, a row for each pair in their
        order. Where a key is unknown, `reaches` is null and `error` says so. It takes a few round
        trips for each 20,000 pairs, which may see different states of the graph.

        >>> index.reaches_each([("git", "ssl"), ("zsh", "ssl")])["reaches"].to_pylist()
        [True, None]
        """
        asked = read_pairs(pairs, self._progress)
        answers = self._answers()
        limits = _limits(answers.keys, max_hops, avoid)
        return tested_pairs(
            asked,
            answers.keys,
            answers.keys.find,
            lambda sources, targets: answers.reaches(sources.tolist(), targets.tolist(), limits),
        )

    def path(
        self, source: Key, target: Key, *, max_hops: int | None = None, avoid: Many = ()
    ) -> list[Key] | None:
        """The keys along a shortest path of original relationships, or None if there is none.

        From a node to itself it is that one key. A path that exists takes a search from both ends.

        >>> index.path("git", "libc6", avoid=["perl"])
        ['git', 'curl', 'ssl', 'libc6']
        """
        answers = self._answers()
        start, end = answers.keys.ids([source, target])
        return answers.path(start, end, _limits(answers.keys, max_hops, avoid))

    def descendants(
        self,
        keys: Many,
        *,
        labels: Labels = (),
        max_hops: int | None = None,
        avoid: Many = (),
        limit: int | None = None,
    ) -> set[Key]:
        """What one node reaches, or any of several, at a cost in proportion to the result.

        One of several keys is listed if another reaches it. `limit` stops after so many.

        >>> sorted(index.descendants("curl"))
        ['libc6', 'ssl']
        """
        return set(self._relatives(keys, True, labels, max_hops, avoid, False, limit))

    def ancestors(
        self,
        keys: Many,
        *,
        labels: Labels = (),
        max_hops: int | None = None,
        avoid: Many = (),
        limit: int | None = None,
    ) -> set[Key]:
        """What reaches one node, or any of several. It mirrors `descendants`.

        >>> sorted(index.ancestors("libc6", max_hops=1))
        ['perl', 'ssl']
        """
        return set(self._relatives(keys, False, labels, max_hops, avoid, False, limit))

    def count_descendants(
        self, keys: Many, *, labels: Labels = (), max_hops: int | None = None, avoid: Many = ()
    ) -> int:
        """How many nodes `descendants` lists, without fetching them.

        >>> index.count_descendants("git")
        4
        """
        return int(self._relatives(keys, True, labels, max_hops, avoid, True, None))

    def count_ancestors(
        self, keys: Many, *, labels: Labels = (), max_hops: int | None = None, avoid: Many = ()
    ) -> int:
        """How many nodes `ancestors` lists, without fetching them.

        >>> index.count_ancestors(["curl", "perl"])
        1
        """
        return int(self._relatives(keys, False, labels, max_hops, avoid, True, None))

    def pairs(self, sources: Many, targets: Many) -> pa.Table:
        """A table of each `source` with each `target` that it reaches, in no set order.

        A node in both lists is paired with itself. It costs no more than a few searches from
        each node of the shorter list, and usually far less.

        >>> index.pairs(["curl", "perl"], "ssl").to_pylist()
        [{'source': 'curl', 'target': 'ssl'}]
        """
        answers = self._answers()
        starts, ends = answers.pairs(_ids(answers.keys, sources), _ids(answers.keys, targets))
        return pa.table({"source": column(starts), "target": column(ends)})

    def common_ancestors(
        self, keys: Many, *, lowest: bool = False, labels: Labels = ()
    ) -> set[Key]:
        """The ancestors of every one of the nodes, so never one of those. Of no nodes, none.

        The `lowest` reach no other common ancestor, except within their own cycle. It costs what
        listing each node's ancestors does.

        >>> index.common_ancestors(["ssl", "perl"], lowest=True)
        {'git'}
        """
        return self._common(keys, False, lowest, labels)

    def common_descendants(
        self, keys: Many, *, lowest: bool = False, labels: Labels = ()
    ) -> set[Key]:
        """The descendants of every one of the nodes. No other of them reaches the `lowest`.

        >>> index.common_descendants(["curl", "perl"])
        {'libc6'}
        """
        return self._common(keys, True, lowest, labels)

    def cycles(self) -> list[set[Key]]:
        """Each group of two or more nodes that all reach each other, largest first.

        A self-loop is no cycle. It reads the whole subgraph once.

        >>> index.cycles()
        []
        """
        return [set(group) for group in self._answers().cycles()]

    def cypher(self) -> dict[str, str]:
        """Plain Cypher by question, for servers without the jar.

        The queries answer as of the last refresh, and the one named `fresh` tells whether counts
        have moved since. Get them again after a refresh that changes the bound. For a packed index
        it raises `HopcutError`, since Cypher cannot walk pages.

        >>> query = index.cypher()["reaches"]
        >>> db.driver.execute_query(query, source="git", target="ssl").records[0][0]
        True
        """
        answers = self._answers()
        return pasteable(answers.entry, answers.keys)

    def snapshot(self) -> "Snapshot":
        """The index as it is now, in this process's memory, for answers with no round trips.

        It works for either store, fresh or stale, with or without the jar. Taking it reads every
        edge and key, and needs about 500 bytes a node, 12 an edge and 30 a shortcut.
        """
        from hopcut.api.snapshot import Snapshot

        return Snapshot(self._connection, self.name, self._progress)

    def status(self) -> Status:
        """Its state, age, size and definition.

        The first call after a restart may wait three seconds for the index to be checked.

        >>> index.status().state
        'fresh'
        """
        return statuses(self._connection, [catalog.get(self._connection, self.name)])[0]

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

    def _answers(self) -> JarAnswers | PlainAnswers:
        entry = catalog.get(self._connection, self.name)
        keys = self._keys
        if keys is None or (keys.definition, keys.key) != (entry.definition, entry["key"]):
            keys = self._keys = Keys(
                self._connection, entry.definition, entry["key"], self._progress
            )
        if self._connection.has_jar:
            return JarAnswers(self._connection, entry, keys)
        return PlainAnswers(self._connection, entry, keys, self._warn, lambda: self._copied(entry))

    def _copied(self, entry: Entry) -> "Copy":
        from hopcut.lifecycle.copying import Copy

        if self._copy is None or self._copy.entry.stored.get("epoch") != entry["epoch"]:
            self._copy = Copy(self._connection, self.name, self._progress)
        return self._copy

    def _warn(self, message: str) -> None:
        if self._progress is SILENT:
            warnings.warn(message, stacklevel=5)
        else:
            self._progress.say(message)

    def _relatives(
        self,
        keys: Many,
        along: bool,
        labels: Labels,
        max_hops: int | None,
        avoid: Many,
        counted: bool,
        limit: int | None,
    ) -> Any:
        answers = self._answers()
        limits = _limits(answers.keys, max_hops, avoid, labels)
        most = None if limit is None else whole_number("limit", limit, 0)
        return answers.relatives(_ids(answers.keys, keys), along, limits, counted, most)

    def _common(self, keys: Many, along: bool, lowest: bool, labels: Labels) -> set[Key]:
        answers = self._answers()
        limits = _limits(answers.keys, None, (), labels)
        return set(answers.common(_ids(answers.keys, keys), along, bool(lowest), limits))


def _ids(keys: Keys, given: Many) -> list[int]:
    if given is None:
        raise UsageError("A key is a string or an integer, not None.")
    return sorted(set(keys.ids(listed(given))))


def _limits(keys: Keys, max_hops: int | None, avoid: Many, labels: Labels = ()) -> Limits:
    hops = None if max_hops is None else whole_number("max_hops", max_hops, 0, 2**31 - 2)
    keys.require_labels(listed(labels))
    return Limits(hops, _ids(keys, listed(avoid)), listed(labels))
