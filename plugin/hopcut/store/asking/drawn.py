"""What a picture reads from the server besides its edges: captions and shortcuts."""

from typing import Any

from hopcut.store.connection import Connection
from hopcut.store.keys import Keys
from hopcut.store.naming import Key
from hopcut.store.storage import reserved
from hopcut.store.storage.catalog import Entry
from hopcut.store.text import any_of, quoted


def captions(connection: Connection, keys: Keys, nodes: list[Key], name: str) -> dict[Key, Any]:
    """The value of a property, for the nodes that have it."""
    names = {node: key for key, node in keys.ids(nodes).items()}
    query = f"MATCH (n) WHERE id(n) IN $ids RETURN id(n), n.{quoted(name)}"
    rows = connection.read(query, ids=list(names))
    return {names[node]: value for node, value in rows if value is not None}


def shortcuts(
    connection: Connection, entry: Entry, keys: Keys, nodes: list[Key]
) -> list[tuple[Key, Key]]:
    """The stored shortcuts that join two of these nodes."""
    names = {node: key for key, node in keys.ids(nodes).items()}
    if entry.packed:
        import numpy as np

        from hopcut.store.storage import packed

        pages = (
            p for layer in reserved.LAYERS for p in packed.pairs(connection, entry.name, layer)
        )
        pairs = [pair for p in pages for pair in p[np.isin(p, list(names)).all(axis=1)].tolist()]
    else:
        types = any_of(reserved.shortcut_type(entry.name, layer) for layer in reserved.LAYERS)
        query = (
            f"MATCH (a)-[:{types}]->(b) WHERE id(a) IN $ids AND id(b) IN $ids RETURN id(a), id(b)"
        )
        pairs = connection.read(query, ids=list(names))
    return [(names[a], names[b]) for a, b in pairs]
