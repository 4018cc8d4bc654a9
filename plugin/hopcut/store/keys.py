"""From users' keys to Neo4j's node ids, and back."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from numbers import Integral

from hopcut.errors import HopcutError, NotFoundError, UsageError, unknown
from hopcut.progress import SILENT, Progress
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.text import any_of, quoted

Key = str | int
BATCH = 20_000
NODE_PAGE = 1_000_000
# Text that is exactly how an integer is written, so 007 is not.
INTEGER = r"^(0|-?[1-9][0-9]{0,18})$"


def checked(key: object) -> Key:
    if isinstance(key, str):
        return str(key)
    if isinstance(key, Integral) and not isinstance(key, bool) and -(2**63) <= int(key) < 2**63:
        return int(key)
    raise UsageError(f"A key is a string or a 64-bit integer, not {key!r}.")


def twin(key: Key) -> Key | None:
    """The same key as the other type. A command line and a CSV file cannot tell the two apart."""
    if isinstance(key, int):
        return str(key)
    return int(key) if re.fullmatch(INTEGER, key) and -(2**63) <= int(key) < 2**63 else None


class Keys:
    def __init__(
        self, connection: Connection, definition: Definition, key: str, progress: Progress = SILENT
    ) -> None:
        self._progress = progress
        self._connection, self.definition, self.key = connection, definition, key

    def of(self, node: str) -> str:
        """An expression for a node's key. One that has none goes by its element id."""
        return f"coalesce({node}.{quoted(self.key)}, elementId({node}))"

    @cached_property
    def labels(self) -> list[str]:
        """Where to look first: without a label, Neo4j reads every node."""
        query = (
            "SHOW RANGE INDEXES YIELD entityType, labelsOrTypes, properties "
            "WHERE entityType = 'NODE' AND properties = [$key] RETURN labelsOrTypes[0]"
        )
        indexed = (row[0] for row in self._connection.read(query, key=self.key))
        return list(self.definition.labels or sorted(set(indexed) - {"HopcutIndex"}))

    def require_labels(self, labels: Sequence[str]) -> None:
        """A mistyped filter would give an empty answer that looks like a real one."""
        any_of(labels)
        Definition((), labels=tuple(labels)).require_known(self._connection, None)

    def require_used(self) -> None:
        tests = [*self.definition.node_test("n"), f"n.{quoted(self.key)} IS NOT NULL"]
        pattern = f"(n)-[:{any_of(self.definition.types)}]-()"
        if not self._connection.read(
            f"MATCH {pattern} WHERE {' AND '.join(tests)} RETURN 1 LIMIT 1"
        ):
            raise NotFoundError(
                f"No node of this graph has the property {self.key!r}. Name another --key."
            )

    def ids(self, keys: Iterable[object]) -> list[int]:
        wanted = [checked(key) for key in keys]
        found, strangers = self._find(wanted)
        for key in wanted:
            if len(found.get(key, ())) != 1:
                raise self.problem(key, found.get(key, []), suggest=True)
        for key in strangers[:3]:
            self._progress.say(f"{key!r} is outside this index, so it reaches only itself.")
        return [found[key][0] for key in wanted]

    def problem(self, key: Key, ids: Sequence[int], suggest: bool = False) -> HopcutError:
        if ids:
            return HopcutError(
                f"{len(ids)} nodes have {self.key} = {key!r}. Build the index with a --key that "
                "is unique, or with --label."
            )
        if suggest and isinstance(key, str) and self.labels:
            query = (
                f"MATCH (n:{any_of(self.labels)}) WHERE n.{quoted(self.key)} STARTS WITH $start "
                f"RETURN n.{quoted(self.key)} LIMIT 1000"
            )
            near = self._connection.read(query, start=key[: max(1, len(key) // 2)])
            if "Did you mean" in (message := unknown("key", key, (row[0] for row in near))):
                return NotFoundError(message)
        return NotFoundError(f"Unknown key {key!r}: no node has it as its {self.key!r}.")

    def find(self, keys: Iterable[Key]) -> dict[Key, list[int]]:
        """The nodes with each key, those in the subgraph if there are any."""
        return self._find(keys)[0]

    def _find(self, keys: Iterable[Key]) -> tuple[dict[Key, list[int]], list[Key]]:
        """Also lists the keys that were found only outside the subgraph."""
        wanted = set(keys)
        spellings = wanted | {other for key in wanted if (other := twin(key)) is not None}
        inside: dict[Key, list[int]] = {}
        outside: dict[Key, list[int]] = {}
        if self.labels:
            self._look(f"(n:{any_of(self.labels)})", spellings, inside, outside)
        # A node found under the index's own labels is the one meant, even if it has no edge.
        settled = inside | (outside if self.definition.labels else {})
        if rest := {key for key in wanted if key not in settled and twin(key) not in settled}:
            self._look(
                "(n)", {s for s in spellings if s in rest or twin(s) in rest}, inside, outside
            )
        found = {}
        for key in wanted:
            options = (
                nodes.get(s)
                for nodes in (inside, outside)
                for s in (key, twin(key))
                if s is not None
            )
            if ids := next(filter(None, options), None):
                found[key] = sorted(set(ids))
        return found, [key for key in found if key not in inside and twin(key) not in inside]

    def _look(
        self,
        pattern: str,
        keys: set[Key],
        inside: dict[Key, list[int]],
        outside: dict[Key, list[int]],
    ) -> None:
        attached = f"EXISTS {{ (n)-[:{any_of(self.definition.types)}]-() }}"
        test = " AND ".join([*self.definition.node_test("n"), attached])
        query = (
            f"MATCH {pattern} WHERE n.{quoted(self.key)} IN $keys AND NOT n:HopcutIndex|HopcutJob "
            f"RETURN collect(n.{quoted(self.key)}), collect(id(n)), collect({test})"
        )
        ordered = list(keys)
        for first in range(0, len(ordered), BATCH):
            columns = self._connection.read(query, keys=ordered[first : first + BATCH])[0]
            for key, node, within in zip(*columns, strict=True):
                (inside if within else outside).setdefault(key, []).append(node)

    def names(self, ids: Sequence[int]) -> list[Key]:
        """The key of each node. One that has been deleted goes by its id."""
        query = (
            "UNWIND $ids AS each OPTIONAL MATCH (n) WHERE id(n) = each "
            f"RETURN collect(coalesce({self.of('n')}, 'deleted node ' + each))"
        )
        return [
            key
            for first in range(0, len(ids), BATCH)
            for key in self._connection.read(query, ids=list(ids[first : first + BATCH]))[0][0]
        ]

    def around(self, ids: list[int]) -> tuple[dict[int, Key], dict[int, Key]]:
        """The keys of these nodes, and those of the other nodes with their labels, by id."""
        inside = dict(zip(ids, self.names(ids), strict=True))
        labels = set(self.definition.labels)
        query = "UNWIND $ids AS each MATCH (n) WHERE id(n) = each RETURN DISTINCT labels(n)"
        for first in range(0, 0 if labels else len(ids), BATCH):
            rows = self._connection.read(query, ids=ids[first : first + BATCH])
            labels.update(label for (some,) in rows for label in some)
        others = [
            node
            for page in (labelled_ids(self._connection, labels) if labels else ())
            for node in page
            if node not in inside
        ]
        return inside, dict(zip(others, self.names(others), strict=True))


def labelled_ids(connection: Connection, labels: Iterable[str]) -> Iterator[list[int]]:
    """The nodes with any of these labels, a page at a time."""
    match = f"MATCH (n:{any_of(labels)})"
    for (page,) in connection.write(f"{match} RETURN DISTINCT id(n) / {NODE_PAGE}"):
        query = f"{match} WHERE id(n) / {NODE_PAGE} = $page RETURN collect(id(n))"
        yield connection.write(query, page=page)[0][0]
