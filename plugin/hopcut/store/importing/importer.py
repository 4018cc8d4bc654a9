"""Writes tables of nodes and edges into Neo4j. Every batch adds only what is not there yet."""

import re
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hopcut.errors import HopcutError
from hopcut.store.connection import Connection, Result, Transaction
from hopcut.store.importing.batches import EdgeBatch, Ids
from hopcut.store.naming import Part, twin
from hopcut.store.text import quoted
from hopcut.store.times import sendable
from hopcut_loaders.rows import LABELS, ORIGINAL

BATCH_ROWS = 20_000
BATCH_BYTES = 8 << 20
TURN_SECONDS = 5


class Importer:
    def __init__(self, connection: Connection, label: str, key: str, default_type: str) -> None:
        self.connection, self.default_type = connection, default_type
        self.label, self.key = quoted(label), quoted(key)
        self._names = label, key
        self.nodes_added = self.relationships_added = 0
        #: Rows with properties that equal another row, and so got no relationship of their own.
        self.repeated = 0
        #: New relationships between nodes that one of the same type, with other values, joined.
        self.parallel = 0
        #: Whether anything was written that could make an index stale.
        self.changed = False
        self.ends = (
            "UNWIND range(0, size($sources) - 1) AS row "
            f"MATCH (a) WHERE id(a) = $sources[row] AND a:{self.label} "
            f"MATCH (b) WHERE id(b) = $targets[row] AND b:{self.label}"
        )
        self._kinds: list[type] = [
            kind
            for kind, test in ((str, ">= ''"), (int, ">= -9223372036854775808"))
            if connection.write(
                f"MATCH (n:{self.label}) WHERE n.{self.key} {test} RETURN 1 LIMIT 1"
            )
        ]

    def ensure_constraint(self, id_space: str | None) -> None:
        """Its name remembers the id space of the keys, so that another's are not merged in."""
        label, key = self._names
        query = (
            "SHOW CONSTRAINTS YIELD name, type, labelsOrTypes, properties, entityType WHERE"
            " entityType = 'NODE' AND labelsOrTypes = [$label] AND properties = [$key] AND type =~"
            " '.*(UNIQUE|KEY).*' RETURN name"
        )
        prefix = f"{label}.{key} holds ids "
        name = prefix + (f"of the space {id_space}" if id_space else "with their spaces")
        for (found,) in self.connection.write(query, label=label, key=key):
            if id_space is not None and found.startswith(prefix) and found != name:
                raise HopcutError(
                    f"{found}, and these are ids {name.removeprefix(prefix)}, so different nodes "
                    "could merge. Use another --label, or --prefix-ids in every load of this one."
                )
            return
        try:
            self.connection.write(
                f"CREATE CONSTRAINT {'' if id_space is None else quoted(name)} IF NOT EXISTS "
                f"FOR (n:{self.label}) REQUIRE n.{self.key} IS UNIQUE"
            )
        except HopcutError as error:
            if not re.search("ConstraintCreationFailed|IndexAlreadyExists", str(error)):
                raise
            cause = (
                "a plain index is in the way; drop it"
                if "IndexAlreadyExists" in str(error)
                else "some nodes share a value; merge them, or choose another --key or --label"
            )
            raise HopcutError(f"Cannot make {key!r} unique on :{label}: {cause}.") from error

    def node_ids(self, keys: pa.Array, create: bool) -> tuple[Ids, NDArray[np.bool_]]:
        """The id for each of the distinct keys (-1 if absent), and whether its node is new."""
        ids, new = np.full(len(keys), -1, np.int64), np.zeros(len(keys), np.bool_)
        kinds = list(self._kinds)

        def work(first: int) -> None:
            wanted = self._spelled(keys[first : first + BATCH_ROWS].to_pylist(), kinds)
            found = ids[first : first + BATCH_ROWS]
            if kinds:
                found[:] = self._look_up(wanted)
            if len(kinds) > 1:
                found[:] = np.where(found < 0, self._look_up(list(map(twin, wanted))), found)
            if create and len(missing := np.flatnonzero(found < 0)):
                found[missing], new[first + missing] = self._create([wanted[at] for at in missing])

        list(_in_two_lanes(work, range(0, len(keys), BATCH_ROWS)))
        self.nodes_added += int(new.sum())
        if new.any():
            stored = self._spelled(keys.filter(new).to_pylist(), kinds)
            self._kinds += {type(key) for key in stored} - set(kinds)
        return ids, new

    @staticmethod
    def _spelled(keys: list[Part], kinds: list[type]) -> list[Any]:
        """In the type that the graph's keys already have, so that no node gets a twin."""
        if not kinds or not keys or type(keys[0]) in kinds:
            return keys
        return [key if (other := twin(key)) is None else other for key in keys]

    def _look_up(self, keys: list[Any]) -> Ids:
        query = (
            f"UNWIND $keys AS key OPTIONAL MATCH (n:{self.label} {{{self.key}: key}}) "
            "RETURN collect(coalesce(id(n), -1))"
        )
        return np.array(self.connection.write(query, keys=keys)[0][0], np.int64)

    def _create(self, keys: list[Part]) -> tuple[list[int], bool]:
        pattern = f"(n:{self.label} {{{self.key}: key}}) RETURN collect(id(n))"
        try:
            return (
                self.connection.write(f"UNWIND $keys AS key CREATE {pattern}", keys=keys)[0][0],
                True,
            )
        except HopcutError as error:
            if "ConstraintValidationFailed" not in str(error):
                raise
        # Another loader was faster, or an unconfirmed commit of this batch went through.
        return self.connection.write(f"UNWIND $keys AS key MERGE {pattern}", keys=keys)[0][0], False

    def write_nodes(self, table: pa.Table) -> None:
        keys = pc.unique(table.column(0))
        ids, _ = self.node_ids(keys, True)
        table = table.set_column(0, "", pa.array(ids[pc.index_in(table.column(0), keys)]))
        for labels, rows in _grouped(table, LABELS):
            extra = "".join(f":{quoted(name)}" for name in label_names(labels))
            if not extra and rows.num_columns == 1:
                continue
            self.changed |= bool(extra)
            query = (
                f"UNWIND range(0, size($ids) - 1) AS row MATCH (n:{self.label}) WHERE id(n) ="
                f" $ids[row] SET n += $values[row]{', n' + extra if extra else ''}"
            )
            for batch in _batches(rows):
                values = [
                    {k: sendable(v) for k, v in row.items() if k and v is not None}
                    for row in batch.to_pylist()
                ]
                self.connection.write(query, ids=batch.column(0).to_pylist(), values=values)

    def edge_batches(self, table: pa.Table, create: bool) -> Iterator[tuple[EdgeBatch, bool]]:
        """Distinct rows, each batch with whether it is surely new since an end of each row is."""
        ends = pa.chunked_array(
            table["source"].chunks + table["target"].chunks, table["source"].type
        )
        encoded = ends.combine_chunks().dictionary_encode()
        ids, new = self.node_ids(encoded.dictionary, create)
        sources, targets = np.split(encoded.indices.to_numpy(), 2)
        rest = table.drop_columns(["source", "target"])
        if "type" in rest.column_names:
            rest = rest.set_column(0, "type", rest["type"].fill_null(self.default_type))
        rows = _distinct(sources, targets, rest)
        for surely_new in (True, False):
            chosen = rows[(new[sources[rows]] | new[targets[rows]]) == surely_new]
            numbered = pa.table(
                [chosen, *(c.take(chosen) for c in rest.columns)], ["", *rest.column_names]
            )
            for name, group in _grouped(numbered, "type"):
                for batch in _batches(group):
                    at = batch.column(0).to_numpy()
                    made = EdgeBatch(
                        name or self.default_type,
                        ids[sources[at]],
                        ids[targets[at]],
                        batch.remove_column(0),
                    )
                    yield made, surely_new

    def write_table(self, table: pa.Table, advance: Callable[[int], None]) -> None:
        # One batch runs while the other commits. Commits take turns, so they cannot deadlock.
        batches = list(self.edge_batches(table, True))
        if any(batch.columns.num_columns for batch, _ in batches):
            self.repeated += len(table) - sum(len(batch.sources) for batch, _ in batches)
        turn = threading.Lock()
        for added, parallel, rows in _in_two_lanes(
            lambda each: self._write_edges(each[0], each[1], turn), batches
        ):
            self.relationships_added += added
            self.parallel += parallel
            self.changed |= added > 0
            advance(rows)

    def _write_edges(
        self, batch: EdgeBatch, surely_new: bool, turn: threading.Lock
    ) -> tuple[int, int, int]:
        """The relationships added, how many of those are parallel to another, and the rows."""
        attempts = 0

        committing = ExitStack()

        def work(tx: Transaction) -> tuple[int, int]:
            nonlocal attempts
            attempts += 1
            committing.close()
            may_exist = not surely_new or attempts > 1
            parameters = batch.parameters(matching=may_exist)
            if may_exist and (conversion := batch.conversion()):
                counters = tx.run(f"{self.ends} {conversion}", parameters).consume().counters
                if counters.properties_set:
                    self.changed = True
            absent = f"WHERE NOT EXISTS {{ {batch.stored_match()} }}" if may_exist else ""
            joined = batch.ends_joined() if may_exist and batch.columns.num_columns else "false"
            query = (
                f"{self.ends} WITH row, a, b {absent} WITH row, a, b, {joined} AS joined "
                f"{batch.creation()} RETURN count(*), sum(toInteger(joined))"
            )
            [(added, parallel)] = tx.run(query, parameters)
            # Not for ever: Neo4j cannot see this wait, so it could not break a deadlock through it.
            if turn.acquire(timeout=TURN_SECONDS):
                committing.callback(turn.release)
            return added, parallel

        with committing:
            return *self.connection.transact(work), len(batch.sources)


def _in_two_lanes(work: Callable[[Any], Result], items: Iterable[Any]) -> Iterator[Result]:
    pool = ThreadPoolExecutor(2)
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


def label_names(joined: str | None) -> list[str]:
    return [name for part in (joined or "").split(";") if (name := part.strip())]


def _distinct(sources: NDArray[Any], targets: NDArray[Any], rest: pa.Table) -> NDArray[np.int64]:
    """The first of each set of equal rows, by source so that writes stay close together."""
    columns = [sources, targets]
    for column in rest.select([n for n in rest.column_names if not n.startswith(ORIGINAL)]).columns:
        nested = pa.types.is_list(column.type)
        columns.append(pa.array(map(repr, column.to_pylist()), pa.string()) if nested else column)
    names = [str(at) for at in range(len(columns))]
    table = pa.table([*columns, np.arange(len(sources))], [*names, "row"])
    firsts = table.group_by(names).aggregate([("row", "min")])["row_min"].to_numpy()
    return firsts[np.lexsort((firsts, sources[firsts]))]


def _grouped(table: pa.Table, name: str) -> Iterator[tuple[str | None, pa.Table]]:
    if name not in table.column_names:
        yield None, table
        return
    column = table[name].fill_null("")
    for value in pc.unique(column).to_pylist():
        yield value, table.filter(pc.equal(column, value)).drop_columns(name)


def _batches(table: pa.Table) -> Iterator[pa.Table]:
    size = max(1, min(BATCH_ROWS, len(table) * BATCH_BYTES // max(1, table.nbytes)))
    return (table.slice(first, size) for first in range(0, len(table), size))
