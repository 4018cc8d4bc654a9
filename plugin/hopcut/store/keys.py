"""From users' keys to Neo4j's node ids, and back."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, Literal

from hopcut.errors import HopcutError, NotFoundError, unknown
from hopcut.progress import SILENT, Progress
from hopcut.store import awaiting
from hopcut.store.caching import Remembered
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.naming import Key, Naming, as_key, is_element_id, spellings
from hopcut.store.text import any_of, quoted

BATCH = 20_000
NODE_PAGE = 1_000_000
MOST_CHOICES = 3
SLOW_SCAN_NODES = 20_000
# A look-up in the middle of a commit can miss a key, or find it twice.
SECOND_LOOKS, SECONDS_BETWEEN_LOOKS = 2, 0.005

Found = dict[Key, list[int]]
LookUp = Literal["element id", "label", "scan"]


class Keys:
    def __init__(
        self,
        connection: Connection,
        definition: Definition,
        naming: Naming,
        progress: Progress = SILENT,
    ) -> None:
        self._progress = progress
        self._connection, self.definition, self.naming = connection, definition, naming
        self._known_labels: set[str] = set()
        self._minded: set[tuple[str, str]] = set()
        self._minded_scan = False

    @Remembered
    def labels(self) -> list[str]:
        """Where to look first: without a label, Neo4j reads every node."""
        if given := self.naming.labels or self.definition.labels:
            return list(given)
        query = (
            "SHOW RANGE INDEXES YIELD entityType, labelsOrTypes, properties WHERE entityType = "
            "'NODE' AND all(name IN properties WHERE name IN $names) RETURN labelsOrTypes[0]"
        )
        indexed = (row[0] for row in self._connection.read(query, names=self.naming.properties))
        return sorted(set(indexed) - {"HopcutIndex"})

    def used_labels(self) -> list[str]:
        return [row[0] for row in self._connection.read("CALL db.labels()")]

    def require_labels(self, labels: Sequence[str]) -> None:
        """A mistyped filter would give an empty answer that looks like a real one."""
        if not self._known_labels.issuperset(labels):
            Definition((), labels=tuple(labels)).require_known(self._connection)
            self._known_labels.update(labels)

    def mind_names(self, labels: Iterable[str], properties: Iterable[str]) -> None:
        """Warn once of each that is not in use. It may be so later, so it is no error."""
        asked = {*(("label", n) for n in labels), *(("property", n) for n in properties)}
        for kind, name in sorted(asked - self._minded):
            self._minded.add((kind, name))
            listing = "db.labels" if kind == "label" else "db.propertyKeys"
            if name not in (known := [r[0] for r in self._connection.read(f"CALL {listing}()")]):
                self._progress.guess(unknown(kind, name, known))

    def _mind_scan(self) -> None:
        """Warn once that keys are found by reading every node, if that takes noticeable time."""
        if self._minded_scan or not self.naming.properties:
            return
        self._minded_scan = True
        if (nodes := self._connection.read("MATCH (n) RETURN count(n)")[0][0]) >= SLOW_SCAN_NODES:
            self._progress.guess(
                f"To find keys, Neo4j reads all {nodes:,} nodes, which is slow. Build the index"
                " with its nodes' labels, and give each label an index on the key, as in `CREATE"
                f" INDEX FOR (n:YourLabel) ON (n.{quoted(self.naming.properties[0])})`."
            )

    def _labels_cover_subgraph(self) -> bool:
        """Whether Neo4j's counts prove that each node with an edge has one of `labels`."""
        nodes = ["()", *(f"(:{quoted(label)})" for label in self.labels)]
        patterns = [
            f"{node}{arrow.format(f'[r:{quoted(name)}]')}()"
            for name in self.definition.types
            for arrow in ("-{}->", "<-{}-")
            for node in nodes
        ]
        query = " UNION ALL ".join(f"MATCH {each} RETURN count(r) AS edges" for each in patterns)
        counts = [row[0] for row in self._connection.read(query)]
        by_end = (counts[first : first + len(nodes)] for first in range(0, len(counts), len(nodes)))
        return all(total in labelled for total, *labelled in by_end)

    def require_used(self) -> None:
        tests = [*self.definition.node_test("n"), f"{self.naming.of('n')} <> elementId(n)"]
        pattern = f"(n)-[:{any_of(self.definition.types)}]-()"
        if self.naming.properties and not self._connection.read(
            f"MATCH {pattern} WHERE {' AND '.join(tests)} RETURN 1 LIMIT 1"
        ):
            raise NotFoundError(
                f"No node of this graph has {self.naming.described}. Name another --key."
            )

    @property
    def _attached(self) -> str:
        attached = f"EXISTS {{ (n)-[:{any_of(self.definition.types)}]-() }}"
        return " AND ".join([*self.definition.node_test("n"), attached])

    def _matches(self, name: str, keys: list[Key], by: LookUp) -> tuple[list[str], dict[str, Any]]:
        if by == "element id":
            return [f"MATCH (n) WHERE elementId(n) IN ${name}"], {name: keys}
        labels = "" if by == "scan" or not self.labels else f":{any_of(self.labels)}"
        return self.naming.search(name, keys, labels)

    def nodes_in_subgraph(self, name: str, keys: list[Key]) -> tuple[str, dict[str, Any]]:
        """An expression that lists them, for a statement that goes on to ask. It may miss some."""
        by: LookUp = "element id" if all(map(is_element_id, keys)) else "label"
        if by == "label" and not self.labels:
            self._mind_scan()
        matches, parameters = self._matches(name, keys, by)
        branches = (f"{match} AND {self._attached} RETURN n" for match in matches)
        return f"COLLECT {{ {' UNION '.join(branches)} }}", parameters

    def ids(self, keys: list[Key]) -> dict[Key, int]:
        found, strangers = self._find(keys, True)
        for _ in range(SECOND_LOOKS):
            if doubtful := [key for key in keys if len(found.get(key, ())) != 1]:
                awaiting.pause(SECONDS_BETWEEN_LOOKS)
                found |= self._find(doubtful, False)[0]
        for key in keys:
            if len(found.get(key, ())) != 1:
                raise self.problem(key, found.get(key, []), suggest=True)
        for key in strangers[:3]:
            self._progress.say(
                f"{key!r} has no relationship that the index follows. It is outside this index, so"
                " it reaches only itself."
            )
        return {key: found[key][0] for key in keys}

    def problem(self, key: Key, ids: Sequence[int], suggest: bool = False) -> HopcutError:
        if ids:
            choice = self._choice(ids) if suggest else ""
            return self.naming.ambiguity(key, len(ids), choice)
        if suggest and isinstance(key, str) and self.naming.plain and self.labels:
            value = f"n.{quoted(self.naming.shown)}"
            query = (
                f"MATCH (n:{any_of(self.labels)}) WHERE {value} STARTS WITH $start "
                f"RETURN {value} LIMIT 1000"
            )
            near = self._connection.read(query, start=key[: max(1, len(key) // 2)])
            if "Did you mean" in (message := unknown("key", key, (row[0] for row in near))):
                return NotFoundError(message)
        return NotFoundError(f"Unknown key {key!r}: no node has {self.naming.described} = {key!r}.")

    def _choice(self, ids: Sequence[int]) -> str:
        query = "MATCH (n) WHERE id(n) IN $ids RETURN elementId(n), labels(n) ORDER BY id(n)"
        found = self._connection.read(query, ids=list(ids[:MOST_CHOICES]))
        named = [f"{node} ({', '.join(labels) or 'no label'})" for node, labels in found]
        return f" You can ask for one by its element id: {' or '.join(named)}."

    def find(self, keys: Iterable[Key]) -> Found:
        """The nodes with each key, those in the subgraph if there are any."""
        return self._find(keys, True)[0]

    def _find(self, keys: Iterable[Key], thorough: bool) -> tuple[Found, list[Key]]:
        """Also lists the keys that were found only outside the subgraph."""
        wanted = set(keys)
        inside: Found = {}
        outside: Found = {}
        # A key may be the element id of another node, so one outside the subgraph comes last.
        by_id: Found = {}
        self._look(list(filter(is_element_id, wanted)), "element id", inside, by_id)
        if self.labels:
            self._look([k for k in wanted if k not in inside], "label", inside, outside)
        if thorough and not self.naming.labels:
            settled = set(inside)
            # A node with no edge is the one meant, if none with an edge can have been overlooked.
            if outside and (self.definition.labels or self._labels_cover_subgraph()):
                settled.update(outside)
            before = len(inside)
            self._look(
                [k for k in wanted if settled.isdisjoint(spellings(k))], "scan", inside, outside
            )
            if len(inside) > before:
                self._mind_scan()
        found = {}
        for key in wanted:
            places = inside, outside, by_id
            options = (nodes.get(each) for nodes in places for each in spellings(key))
            if ids := next(filter(None, options), None):
                found[key] = sorted(set(ids))
        return found, [key for key in found if inside.keys().isdisjoint(spellings(key))]

    def _look(self, keys: list[Key], by: LookUp, inside: Found, outside: Found) -> None:
        for first in range(0, len(keys), BATCH):
            some = keys[first : first + BATCH]
            matches, parameters = self._matches("keys", some, by)
            for match in matches:
                query = (
                    f"{match} AND NOT n:HopcutIndex|HopcutJob RETURN "
                    f"collect({'elementId(n)' if by == 'element id' else self.naming.of('n')}), "
                    f"collect(id(n)), collect({self._attached})"
                )
                columns = self._connection.read(query, **parameters)[0]
                for key, node, within in zip(*columns, strict=True):
                    (inside if within else outside).setdefault(as_key(key), []).append(node)

    def names(self, ids: Sequence[int]) -> list[Key]:
        """The key of each node. One that has been deleted goes by its id."""
        query = (
            "UNWIND $ids AS each OPTIONAL MATCH (n) WHERE id(n) = each "
            f"RETURN collect(coalesce({self.naming.of('n')}, 'deleted node ' + each))"
        )
        return [
            as_key(key)
            for first in range(0, len(ids), BATCH)
            for key in self._connection.read(query, ids=list(ids[first : first + BATCH]))[0][0]
        ]

    def around(
        self, ids: list[int], labels: Collection[str]
    ) -> tuple[dict[int, Key], dict[int, Key]]:
        """The keys of these nodes, and those of the other nodes with one of the labels, by id."""
        inside = dict(zip(ids, self.names(ids), strict=True))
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
