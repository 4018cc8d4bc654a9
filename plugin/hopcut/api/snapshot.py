"""An index in the client's memory, asked by key."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hopcut.api.tables import pairs_to_test, tested_pairs
from hopcut.lifecycle.copying import Copy
from hopcut.progress import Progress
from hopcut.store.asking.question import many
from hopcut.store.connection import Connection
from hopcut.store.keys import Keys
from hopcut.store.naming import Key, spellings
from hopcut.store.storage import freshness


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
        self._keys = Keys(connection, copy.entry.definition, copy.entry.naming)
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
        return freshness.mark(self._connection, self._copy.entry) != self._copy.mark

    def reaches(self, source: Key, target: Key) -> bool:
        """Whether a path led from `source` to `target`."""
        start, end = self._ids([source, target])
        return bool(self._copy.reaches(np.array([start]), np.array([end]))[0])

    def reaches_each(self, pairs: Any) -> pa.Table:
        """As `Index.reaches_each`, at millions of pairs a second."""
        asked = pairs_to_test(pairs, self._keys.naming, self._progress)
        with ThreadPoolExecutor(2) as pool:
            sources, targets = pool.map(self._sure_ids, asked.columns)
        found = (sources >= 0) & (targets >= 0)
        # The others are unknown, outside the index or spelled otherwise, and are found one by one.
        rest = tested_pairs(
            asked.filter(~found), self._keys, self._find, lambda a, b, _: self._copy.reaches(a, b)
        )
        if len(rest) == len(asked):
            return rest
        places = pa.array((~found).cumsum() - 1, mask=found)
        answers = pc.if_else(
            found, self._copy.reaches(sources, targets), rest["reaches"].take(places)
        )
        return asked.append_column("reaches", answers).append_column(
            "error", rest["error"].take(places)
        )

    def _sure_ids(self, keys: pa.ChunkedArray) -> Any:
        """By one hash join, the id for each key that exactly one node of the index has, or -1."""
        if self._keys.naming.composite or keys.type not in self._sure:
            return np.full(len(keys), -1)
        known, ids = self._sure[keys.type]
        return ids[pc.index_in(keys, known).fill_null(len(known)).to_numpy()]

    @cached_property
    def _sure(self) -> dict[pa.DataType, tuple[pa.Array, Any]]:
        found = {}
        for kind, arrow in ((str, pa.string()), (int, pa.int64())):
            own = {k: n[0] for k, n in self._inside.items() if type(k) is kind and len(n) == 1}
            found[arrow] = pa.array(own, arrow), np.array([*own.values(), -1], np.int64)
        return found

    def descendants(self, keys: Key | Iterable[Key]) -> set[Key]:
        """What one node reached, or any of several."""
        return self._relatives(keys, True)

    def ancestors(self, keys: Key | Iterable[Key]) -> set[Key]:
        """What reached one node, or any of several."""
        return self._relatives(keys, False)

    def _relatives(self, keys: Key | Iterable[Key], along: bool) -> set[Key]:
        found = self._copy.relatives(np.array(self._ids(self._keys.naming.each(many(keys)))), along)
        return self._keys.naming.distinct(map(self._names.__getitem__, found.tolist()))

    def _find(self, keys: list[Key]) -> dict[Key, list[int]]:
        def nodes_with(key: Key) -> list[int]:
            for nodes in (self._inside, self._outside):
                if found := nodes.get(key) or next(
                    filter(None, map(nodes.get, spellings(key))), None
                ):
                    return found
            return []

        return {key: nodes_with(key) for key in keys}

    def _ids(self, keys: list[Any]) -> list[int]:
        found = self._find(wanted := list(map(self._keys.naming.checked, keys)))
        for key, ids in found.items():
            if len(ids) != 1:
                raise self._keys.problem(key, ids)
        return [found[key][0] for key in wanted]


def _by_key(names: dict[int, Key]) -> dict[Key, list[int]]:
    nodes: dict[Key, list[int]] = {}
    for node, key in names.items():
        nodes.setdefault(key, []).append(node)
    return nodes
