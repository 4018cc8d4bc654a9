"""Pairs of node ids as pages of bytes, and back. docs/format.md describes the bytes."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hopcut.graph.csr import Array, Graph, inlined, kernel

# Pages end at fixed ids, so that a change rewrites only the pages of the nodes that it touches.
IDS_PER_PAGE = 1024
MOST_PAIRS = 1 << 16
LONGEST_NUMBER = 10


def encode(rows: Graph, ids: Array) -> Iterator[tuple[bytes, int]]:
    """Each page, with its number of pairs."""
    firsts = np.flatnonzero(np.diff(ids // IDS_PER_PAGE, prepend=-1))
    bounds = np.unique(np.append(rows.indptr[firsts], rows.edges)).tolist()
    buffer = np.empty(2 * LONGEST_NUMBER * MOST_PAIRS, np.uint8)
    for start, end in pairwise(bounds):
        for first in range(start, end, MOST_PAIRS):
            last = min(end, first + MOST_PAIRS)
            row = int(np.searchsorted(rows.indptr, first, side="right")) - 1
            yield buffer[: _encode(rows, ids, row, first, last, buffer)].tobytes(), last - first


def decode(data: bytes) -> Array:
    """A row of two ids for each pair."""
    return _decode(np.frombuffer(data, np.uint8))


def count_shared(left: list[bytes], right: list[bytes]) -> int:
    """The pairs that two lists of pages have in common."""
    sides = [np.concatenate(list(map(decode, pages))) for pages in (left, right)]
    # One number a pair, since the first ids lie in one page's range.
    keys = [pairs[:, 1] * IDS_PER_PAGE + pairs[:, 0] % IDS_PER_PAGE for pairs in sides]
    return int(np.isin(*keys).sum())


@kernel
def _encode(rows: Graph, ids: Array, row: int, first: int, last: int, out: Array) -> int:
    size = source = target = 0
    for at in range(first, last):
        while rows.indptr[row + 1] <= at:
            row += 1
        size = _put(ids[row] - source, out, size)
        size = _put(ids[rows.indices[at]] - target, out, size)
        source, target = ids[row], ids[rows.indices[at]]
    return size


@inlined
def _put(step: int, out: Array, size: int) -> int:
    value = (step << 1) ^ (step >> 63)
    while value >= 128:
        out[size] = value & 127 | 128
        value >>= 7
        size += 1
    out[size] = value
    return size + 1


@kernel
def _decode(data: Array) -> Array:
    numbers = np.zeros(len(data) + 2, np.int64)
    count = value = shift = 0
    for byte in data:
        value |= int(np.int64(byte & 127)) << shift
        shift += 7
        if byte < 128:
            numbers[count + 2] = numbers[count] + ((value >> 1) ^ -(value & 1))
            count, value, shift = count + 1, 0, 0
    return numbers[2 : 2 + count // 2 * 2].copy().reshape(-1, 2)
