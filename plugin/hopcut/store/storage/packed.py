"""The packed store: shortcuts in checksummed pages, on nodes of hopcut's own."""

import hashlib
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from hopcut.graph.csr import Array, Graph
from hopcut.store.connection import Connection
from hopcut.store.storage import page_format, reserved

BATCH_BYTES = 2 << 20
BATCH_PAGES = 1000


class Page(NamedTuple):
    layer: str
    data: bytes
    pairs: int

    @property
    def identity(self) -> tuple[str, bytes]:
        return self.layer, hashlib.blake2b(self.data, digest_size=16).digest()


@dataclass(frozen=True)
class Difference:
    missing: list[Page]
    surplus: list[int]  # node ids
    pages: int  # when it has been written
    size: int  # their bytes
    added: int  # shortcuts, not pages
    removed: int


def stored_pages(connection: Connection, name: str) -> Iterator[tuple[int, Page | None]]:
    """Each page's node, with None for one that is damaged."""
    query = f"MATCH (p:{reserved.page_label(name)}) RETURN id(p), p.layer, p.data, p.checksum"
    for node, layer, data, checksum in connection.stream(query, fetch_size=64):
        whole = (
            isinstance(data, bytes) and zlib.crc32(data) == checksum and layer in reserved.LAYERS
        )
        yield node, Page(layer, data, 0) if whole and layer in reserved.LAYERS else None


def pairs(connection: Connection, name: str, layer: str) -> Iterator[Array]:
    """Rows of source id and target id. A damaged page is left out, so the fingerprint differs."""
    for _, page in stored_pages(connection, name):
        if page is not None and page.layer == layer:
            yield page_format.decode(page.data)[:, :: -1 if layer == "down" else 1]


def compare(connection: Connection, name: str, ids: Array, wanted: dict[str, Graph]) -> Difference:
    # Labels from hubs are listed by the node that has them, since that is where changes fall.
    pages = {
        (page := Page(layer, *encoded)).identity: page
        for layer, rows in wanted.items()
        for encoded in page_format.encode(rows.transposed() if layer == "down" else rows, ids)
    }
    total, size = len(pages), sum(len(page.data) for page in pages.values())
    surplus, outgoing = [], []
    for node, stored in stored_pages(connection, name):
        if stored is None or pages.pop(stored.identity, None) is None:
            surplus.append(node)
            outgoing += [stored] if stored else []
    missing = list(pages.values())
    kept = _shared_pairs(missing, outgoing)
    gone = sum(len(page_format.decode(page.data)) for page in outgoing)
    added = sum(page.pairs for page in missing) - kept
    return Difference(missing, surplus, total, size, added, gone - kept)


def _shared_pairs(new: list[Page], old: list[Page]) -> int:
    """Shortcuts that only move to another page, counted for one range of ids at a time."""
    groups: dict[tuple[str, int], tuple[list[bytes], list[bytes]]] = {}
    for side, some in enumerate((new, old) if old else ()):
        for page in some:
            first = page_format.decode(page.data[: 2 * page_format.LONGEST_NUMBER])[:1, 0].sum()
            place = page.layer, int(first) // page_format.IDS_PER_PAGE
            groups.setdefault(place, ([], []))[side].append(page.data)
    return sum(page_format.count_shared(*both) for both in groups.values() if all(both))


def deletions(name: str, difference: Difference) -> Iterator[tuple[str, dict[str, Any], int]]:
    query = (
        f"UNWIND $ids AS each MATCH (p) WHERE id(p) = each AND p:{reserved.page_label(name)} "
        "DETACH DELETE p"
    )
    for first in range(0, len(difference.surplus), reserved.PAGES_PER_DELETE):
        ids = difference.surplus[first : first + reserved.PAGES_PER_DELETE]
        yield query, {"ids": ids}, len(ids)


def creations(name: str, difference: Difference) -> Iterator[tuple[str, dict[str, Any], int]]:
    query = f"UNWIND $pages AS page CREATE (p:HopcutPage:{reserved.page_label(name)}) SET p = page"
    batch: list[dict[str, Any]] = []
    size = 0
    for page in difference.missing:
        if batch and (size + len(page.data) > BATCH_BYTES or len(batch) == BATCH_PAGES):
            yield query, {"pages": batch}, len(batch)
            batch, size = [], 0
        batch.append({"layer": page.layer, "data": page.data, "checksum": zlib.crc32(page.data)})
        size += len(page.data)
    if batch:
        yield query, {"pages": batch}, len(batch)
