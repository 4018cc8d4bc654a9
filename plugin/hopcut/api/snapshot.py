"""An index in the client's memory, asked by key."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import numpy as np
import pyarrow as pa

from hopcut.api.tables import tested_pairs
from hopcut.lifecycle.copying import Copy
from hopcut.offline.files import read_pairs
from hopcut.progress import Progress
from hopcut.store.connection import Connection
from hopcut.store.definition import listed
from hopcut.store.keys import Key, Keys, checked, twin
from hopcut.store.storage import catalog


class Snapshot:
    """An index as it was at one time, held in this process. Made by `Index.snapshot`.

    Its questions mean what those of `Index` do, but make no round trip, and go on working after
    the `Database` is closed. It knows the keys of the nodes in the index, and of other nodes
    with their labels. Any other key raises `NotFoundError`. Threads may share it.

    >>> snapshot = index.snapshot()
    >>> snapshot.reaches("git", "ssl"), sorted(snapshot.descendants("curl"))
    (True, ['libc6', 'ssl'])
    >>> snapshot.has_changed()
    False
    """

    def __init__(self, connection: Connection, name: str, progress: Progress) -> None:
        self._connection, self._progress = connection, progress
        self._copy = copy = Copy(connection, name, progress)
        self._keys = Keys(connection, copy.entry.definition, copy.entry["key"])
        with progress.stage("Reading the keys"):
            inside, outside = self._keys.around(copy.numbering.ids.tolist())
        self._names = inside
        self._inside, self._outside = _by_key(inside), _by_key(outside)

    def __repr__(self) -> str:
        return f"<Snapshot of {self._copy.entry.name!r} at {self.taken_at:%Y-%m-%d %H:%M:%S} UTC>"

    @property
    def taken_at(self) -> datetime:
        """When its reading began, by this machine's clock and in UTC."""
        return self._copy.taken_at

    def has_changed(self) -> bool:
        """Whether the index's graph was written to, or the index rebuilt or dropped, since then.

        It asks the database. Without the jar only writes that move a count show.
        """
        return catalog.mark(self._connection, self._copy.entry) != self._copy.mark

    def reaches(self, source: Key, target: Key) -> bool:
        """Whether a path led from `source` to `target`."""
        start, end = self._ids([source, target])
        return bool(self._copy.reaches(np.array([start]), np.array([end]))[0])

    def reaches_each(self, pairs: Any) -> pa.Table:
        """As `Index.reaches_each`, at millions of pairs a second."""
        asked = read_pairs(pairs, self._progress)
        return tested_pairs(asked, self._keys, self._find, self._copy.reaches)

    def descendants(self, keys: Key | Iterable[Key]) -> set[Key]:
        """What one node reached, or any of several."""
        return self._relatives(keys, True)

    def ancestors(self, keys: Key | Iterable[Key]) -> set[Key]:
        """What reached one node, or any of several."""
        return self._relatives(keys, False)

    def _relatives(self, keys: Key | Iterable[Key], along: bool) -> set[Key]:
        found = self._copy.relatives(np.array(self._ids(listed(keys))), along)
        return set(map(self._names.__getitem__, found.tolist()))

    def _find(self, keys: list[Key]) -> dict[Key, list[int]]:
        def nodes_with(key: Key) -> list[int]:
            for nodes in (self._inside, self._outside):
                if found := nodes.get(key) or nodes.get(twin(key)):
                    return found
            return []

        return {key: nodes_with(key) for key in keys}

    def _ids(self, keys: list[Any]) -> list[int]:
        found = self._find(wanted := list(map(checked, keys)))
        for key, ids in found.items():
            if len(ids) != 1:
                raise self._keys.problem(key, ids)
        return [found[key][0] for key in wanted]


def _by_key(names: dict[int, Key]) -> dict[Key | None, list[int]]:
    nodes: dict[Key | None, list[int]] = {}
    for node, key in names.items():
        nodes.setdefault(key, []).append(node)
    return nodes
