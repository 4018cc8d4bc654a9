"""An index in the client's memory, asked by key."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hopcut.api.pair_tests import pairs_to_test, tested_pairs
from hopcut.api.questions import Questions
from hopcut.errors import NotFoundError, UsageError, unknown
from hopcut.graph.csr import Array
from hopcut.lifecycle.copying import copy_index
from hopcut.progress import Progress
from hopcut.store.asking.avoided import absent
from hopcut.store.asking.checks import NamedEdge
from hopcut.store.asking.client_engine import ClientEngine
from hopcut.store.asking.fetched import FetchedGraph, HeldFacts
from hopcut.store.asking.fetching import ServerFacts
from hopcut.store.asking.question import Question, QuestionIds, avoided_by
from hopcut.store.connection import Connection, Result
from hopcut.store.keys import Found, Keys
from hopcut.store.naming import Key, spellings
from hopcut.store.storage import freshness

# The options that need more than a snapshot holds, and what that is.
_LACKING = {
    "where": "the properties of relationships",
    "where_by_type": "the properties of relationships",
    "node_where": "the properties of nodes",
    "caption": "the properties of nodes",
    "shortcuts": "the stored shortcuts",
}


class Snapshot(Questions):
    """An index as it was at one time, held in this process. Made by `Index.snapshot`.

    It answers every question of `Questions` with no round trip, and goes on working after the
    `Database` is closed. Threads may share it.

    It holds the edges with their types, the nodes' keys and labels, and the numeric values of the
    properties that the index tracks, which serve as `weight`. An option that needs anything else
    raises `UsageError`: `where`, `where_by_type`, `node_where`, `caption`, `shortcuts` and
    `timeout`. It knows the keys of the nodes in the index, and of other nodes with their labels.
    Any other key raises `NotFoundError`.

    >>> snapshot = index.snapshot()
    >>> snapshot.reaches("git", "ssl"), sorted(snapshot.descendants("curl"))
    (True, ['libc6', 'ssl'])
    >>> snapshot.has_changed()
    False
    """

    def __init__(self, connection: Connection, name: str, progress: Progress) -> None:
        self._connection = connection
        self._copy = copy = copy_index(connection, name, progress)
        keys = Keys(connection, copy.entry.definition, copy.entry.naming)
        server, weighed = ServerFacts(connection, keys), np.empty(0, np.int64)
        with progress.stage("Reading the keys"):
            by_label = server.nodes_by_label(copy.fetched.ids)
            labels = copy.entry.definition.labels or by_label
            inside, outside = keys.around(copy.fetched.ids.tolist(), labels)
            for label, more in server.nodes_by_label(np.fromiter(outside, np.int64)).items():
                by_label[label] = np.concatenate([by_label.get(label, more[:0]), more])
            if copy.entry.track:
                weighed = np.unique(copy.fetched.relationships)
            weights = {name: server.weights(weighed, name) for name in copy.entry.track}
            by_label = dict.fromkeys(keys.used_labels(), weighed[:0]) | by_label
        facts = HeldFacts(inside | outside, by_label, weighed, weights)
        super().__init__(MemoryAnswerer(copy.fetched, facts, keys, progress))

    def __repr__(self) -> str:
        return f"<Snapshot of {self._copy.entry.name!r} at {self.taken_at:%Y-%m-%d %H:%M:%S} UTC>"

    @property
    def taken_at(self) -> datetime:
        """When its reading began, by this machine's clock and in UTC."""
        return self._copy.taken_at

    def has_changed(self) -> bool:
        """Whether the index's graph was written to, or the index rebuilt or dropped, since then.

        It asks the database. Without the plugin, only writes that change a count show.
        """
        return freshness.mark(self._connection, self._copy.entry) != self._copy.mark


class MemoryAnswerer:
    """Finds a question's nodes by their keys, and hands it to the client engine."""

    def __init__(
        self, fetched: FetchedGraph, facts: HeldFacts, keys: Keys, progress: Progress
    ) -> None:
        self._fetched, self._facts, self._keys, self._progress = fetched, facts, keys, progress
        self.naming = keys.naming
        self._inside: Found = {}
        self._outside: Found = {}
        numbers = fetched.numbers(np.fromiter(facts.names, np.int64)).tolist()
        for (node, key), number in zip(facts.names.items(), numbers, strict=True):
            (self._outside if number < 0 else self._inside).setdefault(key, []).append(node)

    def limited(self, work: Callable[[], Result], timeout: float | None) -> Result:
        if timeout is not None:
            raise UsageError(
                "A snapshot waits for no server, so it takes no timeout. Leave it out."
            )
        return work()

    def ask(self, question: Question) -> Any:
        engine = ClientEngine(self._fetched, self._facts, question, self._ids_of(question))
        return getattr(engine, question.kind)()

    def captions(self, nodes: list[Key], name: str) -> NoReturn:
        _refuse("caption")

    def shortcuts(self, nodes: list[Key]) -> NoReturn:
        _refuse("shortcuts")

    def test_pairs(self, question: Question, pairs: Any) -> pa.Table:
        ids, asked = self._ids_of(question), pairs_to_test(pairs, self.naming, self._progress)

        def test(sources: Array, targets: Array, *_: object) -> Array:
            ends = ids._replace(sources=sources, targets=targets)
            engine = ClientEngine(self._fetched, self._facts, question, ends)
            return engine.test_pairs(sources, targets)

        with ThreadPoolExecutor(2) as pool:
            sources, targets = pool.map(self._sure_ids, asked.columns)
        found = (sources >= 0) & (targets >= 0)
        # The others are unknown, outside the index or spelled otherwise, and are found one by one.
        rest = tested_pairs(asked.filter(~found), self._keys, self._find, test)
        if len(rest) == len(asked):
            return rest
        places, answers = pa.array((~found).cumsum() - 1, mask=found), found.copy()
        answers[found] = test(sources[found], targets[found])
        reaches = pc.if_else(found, answers, rest["reaches"].take(places))
        return asked.append_column("reaches", reaches).append_column(
            "error", rest["error"].take(places)
        )

    def _sure_ids(self, keys: pa.ChunkedArray) -> Any:
        """By one hash join, the id for each key that exactly one node of the index has, or -1."""
        if self.naming.composite or keys.type not in self._sure:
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

    def _ids_of(self, question: Question) -> QuestionIds:
        self._require_held(question)
        avoided = avoided_by(question.options)
        # An element id ends in the id, and a snapshot cannot ask the server.
        relationships = [int(each.rpartition(":")[2]) for each in avoided.element_ids]
        relationships += (each for edge in avoided.edges for each in self._relationships(edge))
        sources, targets, avoid, stops = (
            self._ids(self.naming.each(given)) if given else []
            for given in question.groups.values()
        )
        return QuestionIds(sources, targets, avoid, stops, relationships)

    def _require_held(self, question: Question) -> None:
        for name in sorted(question.options.keys() & _LACKING):
            _refuse(name)
        if (weight := question.option("weight")) and weight not in self._facts.weights_by_name:
            raise UsageError(
                f"A snapshot holds only tracked properties, and {weight!r} is not one. Build the"
                f" index with track=[{weight!r}], or ask the index itself."
            )
        question.require_types(list(self._fetched.type_names))
        known = self._facts.nodes_by_label
        for label in (each for each in question.option("labels") if each not in known):
            raise NotFoundError(unknown("label", label, known))
        for label in (each for each in question.filtered_labels if each not in known):
            self._progress.guess(unknown("label", label, known))

    def _relationships(self, edge: NamedEdge) -> list[int]:
        fetched = self._fetched
        tail, head = fetched.numbers(self._ids(list(map(self.naming.checked, edge[:2]))))
        indptr, heads, edges = fetched.graph.adjacency
        row = slice(indptr[tail], indptr[tail + 1]) if tail >= 0 else slice(0)
        found = edges[row][heads[row] == head]
        if edge.type is not None:
            found = found[fetched.types[found] == fetched.type_names.index(edge.type)]
        if not len(found):
            raise absent(edge)
        return fetched.relationships[found].tolist()

    def _find(self, keys: list[Key]) -> Found:
        def nodes_with(key: Key) -> list[int]:
            for nodes in (self._inside, self._outside):
                if found := nodes.get(key) or next(
                    filter(None, map(nodes.get, spellings(key))), None
                ):
                    return found
            return []

        return {key: nodes_with(key) for key in keys}

    def _ids(self, keys: list[Key]) -> list[int]:
        found = self._find(keys)
        for key, ids in found.items():
            if len(ids) != 1:
                raise self._keys.problem(key, ids)
        return [found[key][0] for key in keys]


def _refuse(option: str) -> NoReturn:
    raise UsageError(
        f"A snapshot does not hold {_LACKING[option]}, which the option {option} needs. Ask the"
        " index itself."
    )
