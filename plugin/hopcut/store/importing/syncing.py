"""Finds and removes what the database has under a label and the input has not."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from hopcut.errors import HopcutError
from hopcut.store.definition import RESERVED, Definition
from hopcut.store.importing.batches import Ids
from hopcut.store.importing.importer import BATCH_ROWS, Importer
from hopcut.store.keys import labelled_ids
from hopcut.store.naming import Key
from hopcut.store.storage import extraction
from hopcut.store.text import any_of
from hopcut_loaders.rows import Part

ATTEMPTS = 3
_SHORTCUT = f"type(r) STARTS WITH '{RESERVED}'"


@dataclass(frozen=True)
class Removals:
    """Named by more than an id, which may pass to something else while the user is asked."""

    relationships: Ids  # rows of source id, target id and the relationship's id
    nodes: list[Key]
    types: list[str]


def find_removals(
    importer: Importer, label: str, types: list[str], parts: Iterable[Part]
) -> Removals:
    """A node goes only if it has a key, is not in the input, and has no other relationship."""
    connection = importer.connection
    kept_nodes, kept_edges = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for is_nodes, table in parts:
        if is_nodes:
            kept_nodes.append(importer.node_ids(pc.unique(table.column(0)), False)[0])
            continue
        for batch, _ in importer.edge_batches(table, False):
            kept_nodes.append(np.union1d(batch.sources, batch.targets))
            # A row keeps one relationship. Several match it once a column has left the file.
            query = (
                f"{importer.ends} {batch.stored_match()} WITH row, r ORDER BY size(keys(r)), id(r) "
                "WITH row, collect(id(r))[0] AS kept RETURN collect(kept)"
            )
            kept = connection.write(query, **batch.parameters(matching=True))[0][0]
            kept_edges.append(np.array(kept, np.int64))
    pages = extraction.pages(connection, Definition(tuple(types), (), (label,)), 3)
    stored = np.concatenate([np.empty((0, 3), np.int64), *pages])
    edges = stored[~np.isin(stored[:, 2], np.concatenate(kept_edges))]
    labelled = np.concatenate([np.empty(0, np.int64), *labelled_ids(connection, [label])])
    unnamed = np.setdiff1d(labelled, np.concatenate(kept_nodes))
    synced = f"r:{any_of(types)} AND m:{importer.label}"
    query = (
        f"UNWIND $ids AS each MATCH (n) WHERE id(n) = each AND n:{importer.label} "
        f"AND NOT EXISTS {{ (n)-[r]-(m) WHERE NOT ({_SHORTCUT} OR {synced}) }} "
        f"RETURN collect(n.{importer.key})"
    )
    nodes = [key for ids in _batches(unnamed) for key in connection.write(query, ids=ids)[0][0]]
    return Removals(edges, nodes, types)


def other_types(importer: Importer, types: list[str]) -> dict[str, int]:
    """How many relationships of each other type lie between the label's nodes."""
    connection, label = importer.connection, importer.label
    known = (name for (name,) in connection.write("CALL db.relationshipTypes()"))
    if not (
        others := [name for name in known if name not in types and not name.startswith(RESERVED)]
    ):
        return {}
    query = (
        f"MATCH (:{label})-[r:{any_of(others)}]->(:{label}) "
        "RETURN type(r) AS type, count(*) AS count ORDER BY type"
    )
    return {row["type"]: row["count"] for row in connection.write(query)}


def remove(importer: Importer, removals: Removals) -> None:
    connection, label = importer.connection, importer.label
    query = (
        "UNWIND $rows AS row MATCH (a)-[r]->(b) WHERE id(r) = row[2] AND [id(a), id(b)] = row[..2] "
        f"AND type(r) IN $types AND a:{label} AND b:{label} DELETE r"
    )
    for rows in _batches(removals.relationships):
        connection.write(query, rows=rows, types=removals.types)
    # No DETACH: it would take along a relationship that someone commits after the test.
    query = (
        f"UNWIND $keys AS key MATCH (n:{label} {{{importer.key}: key}}) "
        f"WHERE NOT EXISTS {{ (n)-[r]-() WHERE NOT {_SHORTCUT} }} "
        f"CALL (n) {{ MATCH (n)-[r]-() WHERE {_SHORTCUT} DELETE r }} DELETE n"
    )
    size = BATCH_ROWS // 20  # each takes its shortcuts along
    for first in range(0, len(removals.nodes), size):
        for attempts_left in reversed(range(ATTEMPTS)):
            try:
                connection.write(query, keys=removals.nodes[first : first + size])
                break
            except HopcutError as error:
                if "still has relationships" not in str(error) or not attempts_left:
                    raise


def _batches(ids: Ids) -> Iterable[list[int]]:
    return (ids[first : first + BATCH_ROWS].tolist() for first in range(0, len(ids), BATCH_ROWS))
