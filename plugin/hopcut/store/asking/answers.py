"""Asks an index's questions by node id: through the jar, or else through plain Cypher."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from hopcut.errors import HopcutError
from hopcut.store.asking.plain import Plain
from hopcut.store.connection import Connection, Result
from hopcut.store.keys import BATCH, Key, Keys
from hopcut.store.storage import catalog
from hopcut.store.storage.catalog import Entry
from hopcut.store.text import any_of

_ENDS = "MATCH (a) WHERE id(a) = $source MATCH (b) WHERE id(b) = $target"
_EACH_PAIR = (
    "UNWIND range(0, size($sources) - 1) AS row "
    "MATCH (a) WHERE id(a) = $sources[row] MATCH (b) WHERE id(b) = $targets[row]"
)


def _nodes(parameter: str) -> str:
    return f"COLLECT {{ UNWIND ${parameter} AS each MATCH (n) WHERE id(n) = each RETURN n }}"


class InMemory(Protocol):
    def reaches(self, sources: Any, targets: Any) -> Any: ...
    def pairs(self, sources: Any, targets: Any) -> tuple[Any, Any]: ...
    def relatives(self, ids: Any, along: bool) -> Any: ...


@dataclass(frozen=True)
class Limits:
    """What narrows a question."""

    max_hops: int | None = None
    avoid: Sequence[int] = ()
    labels: Sequence[str] = ()

    def label_filter(self) -> str:
        return f"WITH node WHERE node:{any_of(self.labels)}" if self.labels else ""


class Answers:
    """The part that both ways share: batches, counts and keys."""

    def __init__(self, connection: Connection, entry: Entry, keys: Keys) -> None:
        self.connection, self.entry, self.keys = connection, entry, keys

    def _read(self, query: str, limits: Limits, /, **parameters: Any) -> list[Any]:
        return self.connection.read(
            query,
            name=self.entry.name,
            avoid=list(limits.avoid),
            hops=limits.max_hops,
            **parameters,
        )

    def _test_pairs(
        self, query: str, limits: Limits, sources: list[int], targets: list[int]
    ) -> list[bool]:
        answers = np.zeros(len(sources), np.bool_)
        for at in range(0, len(sources), BATCH):
            ends = {"sources": sources[at : at + BATCH], "targets": targets[at : at + BATCH]}
            rows = self._read(f"{query} WITH row WHERE reaches RETURN collect(row)", limits, **ends)
            answers[at:][rows[0][0]] = True
        return list(answers.tolist())

    def _list_nodes(
        self, query: str, limits: Limits, counted: bool, most: int | None, **parameters: Any
    ) -> Any:
        """The keys of the `node` rows, or their number."""
        query += f" {limits.label_filter()}" + ("" if most is None else f" WITH node LIMIT {most}")
        result = "count(*)" if counted else f"collect({self.keys.of('node')})"
        return self._read(f"{query} RETURN {result}", limits, **parameters)[0][0]

    def _list_pairs(self, clauses: str, sources: list[int], targets: list[int]) -> list[list[Key]]:
        query = (
            f"WITH {_nodes('sources')} AS sources, {_nodes('targets')} AS targets {clauses} "
            f"WITH source, collect({self.keys.of('target')}) AS reached "
            f"RETURN {self.keys.of('source')}, reached"
        )
        rows = self._read(query, Limits(), sources=sources, targets=targets)
        return [
            [key for key, some in rows for _ in some],
            [key for _, some in rows for key in some],
        ]

    def _find_path(
        self, clauses: str, limits: Limits, source: int, target: int
    ) -> list[Key] | None:
        query = f"{_ENDS} {clauses} RETURN [n IN steps | {self.keys.of('n')}]"
        rows = self._read(query, limits, source=source, target=target)
        return rows[0][0] if rows else None


class JarAnswers(Answers):
    _CONFIG = f"WITH *, {{maxHops: $hops, avoid: {_nodes('avoid')}}} AS config"

    def reaches(self, sources: list[int], targets: list[int], limits: Limits) -> list[bool]:
        call = "WITH row, hopcut.reaches($name, a, b, config) AS reaches"
        return self._test_pairs(f"{self._CONFIG} {_EACH_PAIR} {call}", limits, sources, targets)

    def path(self, source: int, target: int, limits: Limits) -> list[Key] | None:
        call = (
            f"{self._CONFIG} CALL hopcut.path($name, a, b, config) YIELD path WITH nodes(path) AS"
            " steps"
        )
        return self._find_path(call, limits, source, target)

    def relatives(
        self, starts: list[int], along: bool, limits: Limits, counted: bool, most: int | None
    ) -> Any:
        name = "descendants" if along else "ancestors"
        query = f"{self._CONFIG} CALL hopcut.{name}($name, {_nodes('starts')}, config) YIELD node"
        return self._list_nodes(query, limits, counted, most, starts=starts)

    def pairs(self, sources: list[int], targets: list[int]) -> list[list[Key]]:
        call = "CALL hopcut.pairs($name, sources, targets) YIELD source, target"
        return self._list_pairs(call, sources, targets)

    def common(self, given: list[int], along: bool, lowest: bool, limits: Limits) -> list[Key]:
        name = "commonDescendants" if along else "commonAncestors"
        query = f"CALL hopcut.{name}($name, {_nodes('given')}, {{lowest: $lowest}}) YIELD node"
        return list(self._list_nodes(query, limits, False, None, given=given, lowest=lowest))

    def cycles(self) -> list[list[Key]]:
        query = f"CALL hopcut.cycles($name) YIELD nodes RETURN [n IN nodes | {self.keys.of('n')}]"
        return [row[0] for row in self._read(query, Limits())]


class PlainAnswers(Answers):
    def __init__(
        self,
        connection: Connection,
        entry: Entry,
        keys: Keys,
        warn: Callable[[str], None],
        copy: Callable[[], InMemory],
    ) -> None:
        super().__init__(connection, entry, keys)
        self._warn, self._copy = warn, copy

    def _in_memory(self, plain: Plain) -> InMemory | None:
        """Cypher cannot read pages, so the client's copy stands in for them."""
        return self._copy() if self.entry.packed and plain.needs_no_search else None

    def _checked(self, limits: Limits, ask: Callable[[Plain], Result]) -> Result:
        """Use the shortcuts only if the counts hold both before and after."""
        if self.entry.ready and catalog.counts_hold(self.connection, self.entry):
            answer = ask(Plain(self.entry, True, limits.max_hops, bool(limits.avoid)))
            if catalog.counts_hold(self.connection, self.entry):
                return answer
        self._warn(
            f"Index {self.entry.name!r} is stale, so the live graph was searched. "
            f"Run `hopcut refresh {self.entry.name}`."
        )
        return ask(Plain(self.entry, False, limits.max_hops, bool(limits.avoid)))

    def reaches(self, sources: list[int], targets: list[int], limits: Limits) -> list[bool]:
        def ask(plain: Plain) -> list[bool]:
            if copy := self._in_memory(plain):
                return list(copy.reaches(np.array(sources), np.array(targets)).tolist())
            query = f"{_EACH_PAIR} AND NOT id(a) IN $avoid WITH row, a, b {plain.reaches()}"
            return self._test_pairs(query, limits, sources, targets)

        return self._checked(limits, ask)

    def path(self, source: int, target: int, limits: Limits) -> list[Key] | None:
        start = "AND NOT id(a) IN $avoid WITH a, b"
        return self._checked(
            limits, lambda plain: self._find_path(f"{start} {plain.path()}", limits, source, target)
        )

    def relatives(
        self, starts: list[int], along: bool, limits: Limits, counted: bool, most: int | None
    ) -> Any:
        def ask(plain: Plain) -> Any:
            if copy := self._in_memory(plain):
                found = copy.relatives(np.array(starts), along).tolist()
                query = f"UNWIND {_nodes('found')} AS node"
                return self._list_nodes(query, limits, counted, most, found=found)
            query = (
                f"UNWIND {_nodes('starts')} AS a WITH a WHERE NOT id(a) IN $avoid "
                f"{plain.relatives(along)} WITH a, node WHERE node <> a WITH DISTINCT node"
            )
            return self._list_nodes(query, limits, counted, most, starts=starts)

        return self._checked(limits, ask)

    def pairs(self, sources: list[int], targets: list[int]) -> list[list[Key]]:
        def ask(plain: Plain) -> list[list[Key]]:
            if copy := self._in_memory(plain):
                names = dict(
                    zip(sources + targets, self.keys.names(sources + targets), strict=True)
                )
                found = copy.pairs(np.array(sources), np.array(targets))
                return [[names[node] for node in ends.tolist()] for ends in found]
            return self._list_pairs(plain.pairs(), sources, targets)

        return self._checked(Limits(), ask)

    def common(self, given: list[int], along: bool, lowest: bool, limits: Limits) -> list[Key]:
        def ask(plain: Plain) -> list[int]:
            query = (
                f"UNWIND {_nodes('given')} AS a {plain.relatives(along)} "
                "WITH node, count(*) AS reached WHERE reached = size($given) "
                "RETURN collect(id(node))"
            )
            return list(self._read(query, limits, given=given)[0][0])

        shared = np.array(sorted(self._checked(Limits(), ask)), np.int64)
        counts = ~np.isin(shared, given)
        found = shared[counts]
        if lowest and counts.any():
            from hopcut.store.asking.components import nearest

            found = nearest(self.connection, self.entry.definition, shared, counts, along)
        query = f"UNWIND {_nodes('found')} AS node"
        return list(self._list_nodes(query, limits, False, None, found=found.tolist()))

    def cycles(self) -> list[list[Key]]:
        from hopcut.store.asking.components import cycles

        return cycles(self.connection, self.entry.definition, self.keys)


def pasteable(entry: Entry, keys: Keys) -> dict[str, str]:
    """Whole queries by question, with keys as parameters."""
    if entry.packed:
        raise HopcutError(
            f"Index {entry.name!r} keeps its shortcuts in packed pages, which plain Cypher cannot"
            " walk. Ask through the jar, Python or the command line, or build it with --store"
            " relationships."
        )
    plain = Plain(entry, True)
    labels = f":{any_of(keys.labels)}" if keys.labels else ""
    key = any_of([keys.key])
    ends = f"MATCH (a{labels} {{{key}: $source}})\nMATCH (b{labels} {{{key}: $target}})\nWITH a, b"
    lists = ",\n  ".join(
        f"COLLECT {{ MATCH (n{labels}) WHERE n.{key} IN ${name} RETURN n }} AS {name}"
        for name in ("sources", "targets")
    )
    queries = {
        "fresh": catalog.count_check(entry),
        "reaches": f"{ends}\n{plain.reaches()}\nRETURN reaches",
        "path": f"{ends}\n{plain.path()}\nRETURN path",
        "pairs": f"WITH {lists}\n{plain.pairs()}\nRETURN source, target",
    }
    for name, along in (("descendants", True), ("ancestors", False)):
        queries[name] = (
            f"MATCH (a{labels} {{{key}: $source}})\n{plain.relatives(along)}\n"
            "WITH a, node WHERE node <> a\nRETURN node"
        )
        queries[f"common{name.title()}"] = (
            f"WITH COLLECT {{ MATCH (n{labels}) WHERE n.{key} IN $sources RETURN n }} AS given\n"
            f"UNWIND given AS a\n{plain.relatives(along)}\n"
            "WITH node, size(given) AS needed, sum(CASE node WHEN a THEN 0 ELSE 1 END) AS reached\n"
            "WHERE reached = needed\nRETURN node"
        )
    return queries
