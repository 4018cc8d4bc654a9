"""Finds and removes what the database has under a label and the input has not."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from hopcut.store import extraction
from hopcut.store.connection import Connection
from hopcut.store.definition import RESERVED, Definition
from hopcut.store.importing import BATCH_ROWS, Ids, Importer
from hopcut.store.text import any_of
from hopcut_loaders.reader import Part

NODE_PAGE = 200_000
# Relationships that keep a node alive although the input does not name it.
_OTHERS = "EXISTS {{ (n)-[r]-(m) WHERE NOT (type(r) STARTS WITH '" + RESERVED + "' OR {synced}) }}"


@dataclass(frozen=True)
class Removals:
    relationships: Ids
    nodes: Ids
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
            query = f"{importer.ends} {batch.stored_match()} RETURN collect(id(r))"
            kept_edges.append(
                np.array(connection.write(query, **batch.parameters())[0][0], np.int64)
            )
    stored = [
        p[:, 2] for p in extraction.pages(connection, Definition(tuple(types), (), (label,)), 3)
    ]
    edges = np.setdiff1d(
        np.concatenate([np.empty(0, np.int64), *stored]), np.concatenate(kept_edges)
    )
    unnamed = np.setdiff1d(_labelled(importer), np.concatenate(kept_nodes))
    synced = f"r:{any_of(types)} AND m:{importer.label}"
    query = f"{_each_node(importer)} AND NOT {_OTHERS.format(synced=synced)} RETURN collect(id(n))"
    nodes = [node for ids in _batches(unnamed) for node in connection.write(query, ids=ids)[0][0]]
    return Removals(edges, np.array(nodes, np.int64), types)


def remove(importer: Importer, removals: Removals) -> None:
    connection, label = importer.connection, importer.label
    query = (
        "UNWIND $ids AS each MATCH (a)-[r]->(b) WHERE id(r) = each "
        f"AND type(r) IN $types AND a:{label} AND b:{label} DELETE r"
    )
    for ids in _batches(removals.relationships):
        connection.write(query, ids=ids, types=removals.types)
    query = f"{_each_node(importer)} AND NOT {_OTHERS.format(synced='false')} DETACH DELETE n"
    for ids in _batches(removals.nodes, BATCH_ROWS // 20):  # each takes its shortcuts along
        connection.write(query, ids=ids)


def _each_node(importer: Importer) -> str:
    return (
        "UNWIND $ids AS each MATCH (n) WHERE id(n) = each "
        f"AND n:{importer.label} AND n.{importer.key} IS NOT NULL"
    )


def _labelled(importer: Importer) -> Ids:
    connection: Connection = importer.connection
    match = f"MATCH (n:{importer.label})"
    pages = [np.empty(0, np.int64)]
    for (page,) in connection.write(f"{match} RETURN DISTINCT id(n) / {NODE_PAGE}"):
        query = f"{match} WHERE id(n) / {NODE_PAGE} = $page RETURN collect(id(n))"
        pages.append(np.array(connection.write(query, page=page)[0][0], np.int64))
    return np.concatenate(pages)


def _batches(ids: Ids, size: int = BATCH_ROWS) -> Iterable[list[int]]:
    return (ids[first : first + size].tolist() for first in range(0, len(ids), size))
