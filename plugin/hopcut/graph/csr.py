"""The one graph representation: compressed rows, each sorted and free of repeats."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
NODE = np.int32
MAX_NODES = 2**31 - 2

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, cache on disk, and let other threads run meanwhile."""
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # No folder can be written, so each process compiles for itself.
        return cast(_Function, numba.njit(nogil=True)(function))


def inlined(function: _Function) -> _Function:
    """A kernel's helper that is too small to pay for a call."""
    return cast(_Function, numba.njit(inline="always")(function))


class Graph(NamedTuple):
    """Row u holds `indices[indptr[u]:indptr[u + 1]]`. Offsets are int64, nodes are int32."""

    indptr: Array
    indices: Array

    @property
    def nodes(self) -> int:
        return len(self.indptr) - 1

    @property
    def edges(self) -> int:
        return len(self.indices)

    def degrees(self) -> Array:
        return np.diff(self.indptr)

    def sources(self) -> Array:
        """The source of each edge, in the order of `indices`."""
        return np.repeat(np.arange(self.nodes, dtype=NODE), self.degrees())

    def batches(self, size: int) -> Iterator[tuple[Array, Array]]:
        """Sources and targets, at most `size` edges at a time."""
        for first in range(0, self.edges, size):
            last = min(first + size, self.edges)
            low, high = np.searchsorted(self.indptr, [first, last - 1], side="right")
            lengths = np.diff(self.indptr[low - 1 : high + 1].clip(first, last))
            yield np.repeat(np.arange(low - 1, high), lengths), self.indices[first:last]

    def transposed(self, columns: int | None = None) -> "Graph":
        return Graph(*_transpose(*self, self.nodes if columns is None else columns))

    def induced(self, members: Array) -> "Graph":
        """The subgraph on ascending `members`, renumbered from 0 in that order."""
        if len(members) == self.nodes:
            return self
        renumbered = np.full(self.nodes, -1, NODE)
        renumbered[members] = np.arange(len(members), dtype=NODE)
        return Graph(*_select(*self, members.astype(NODE), renumbered))

    def filtered(self, keep: Array) -> "Graph":
        """The same nodes with only the edges flagged in `keep`."""
        return Graph(_count_kept(self.indptr, keep), self.indices[keep])

    def union(self, other: "Graph") -> "Graph":
        return Graph(*_merge(*self, *other))

    def positions(self, sources: Array, targets: Array) -> Array:
        """Where each pair stands in `indices`, or -1. A negative node matches nothing."""
        return _find(*self, sources.astype(NODE), targets.astype(NODE))


def empty(nodes: int) -> Graph:
    return Graph(np.zeros(nodes + 1, np.int64), np.empty(0, NODE))


def from_pairs(rows: int, sources: Array, targets: Array, *, loops: bool = False) -> Graph:
    """Sort pairs into rows, dropping repeats and, unless `loops`, pairs of equal numbers."""
    sources, targets = (np.ascontiguousarray(ends, NODE) for ends in (sources, targets))
    return Graph(*_gather(rows, sources, targets, loops))


@kernel
def _gather(rows: int, sources: Array, targets: Array, loops: bool) -> tuple[Array, Array]:
    indptr = np.zeros(rows + 2, np.int64)
    for source in sources:
        indptr[source + 2] += 1
    for row in range(rows):
        indptr[row + 2] += indptr[row + 1]
    indices = np.empty(len(sources), np.int32)
    for edge in range(len(sources)):
        indices[indptr[sources[edge] + 1]] = targets[edge]
        indptr[sources[edge] + 1] += 1
    kept = first = 0
    for row in range(rows):
        last = indptr[row + 1]
        sort_range(indices, first, last)
        previous = -1
        for edge in range(first, last):
            target = indices[edge]
            if target != previous and (loops or target != row):
                indices[kept] = target
                kept += 1
            previous = target
        first = last
        indptr[row + 1] = kept
    return indptr[: rows + 1], indices[:kept]


@kernel
def sort_range(values: Array, first: int, last: int) -> None:
    """Shell sort: most rows are tiny or sorted, and numba's own sort allocates on every call."""
    gap = 1
    while gap < (last - first) // 9:
        gap = 3 * gap + 1
    while gap:
        for position in range(first + gap, last):
            value = values[position]
            slot = position
            while slot - gap >= first and values[slot - gap] > value:
                values[slot] = values[slot - gap]
                slot -= gap
            values[slot] = value
        gap //= 3


@kernel
def _transpose(indptr: Array, indices: Array, columns: int) -> tuple[Array, Array]:
    offsets = np.zeros(columns + 2, np.int64)
    for target in indices:
        offsets[target + 2] += 1
    for column in range(columns):
        offsets[column + 2] += offsets[column + 1]
    sources = np.empty(len(indices), np.int32)
    for row in range(len(indptr) - 1):
        for edge in range(indptr[row], indptr[row + 1]):
            slot = indices[edge] + 1
            sources[offsets[slot]] = row
            offsets[slot] += 1
    return offsets[: columns + 1], sources


@kernel
def _select(indptr: Array, indices: Array, rows: Array, renumbered: Array) -> tuple[Array, Array]:
    most = 0
    for row in rows:
        most += indptr[row + 1] - indptr[row]
    offsets = np.zeros(len(rows) + 1, np.int64)
    targets = np.empty(most, np.int32)
    kept = 0
    for position, row in enumerate(rows):
        for edge in range(indptr[row], indptr[row + 1]):
            if renumbered[indices[edge]] >= 0:
                targets[kept] = renumbered[indices[edge]]
                kept += 1
        offsets[position + 1] = kept
    return offsets, targets[:kept]


@kernel
def _count_kept(indptr: Array, keep: Array) -> Array:
    offsets = np.zeros_like(indptr)
    kept = 0
    for row in range(len(indptr) - 1):
        for edge in range(indptr[row], indptr[row + 1]):
            kept += keep[edge]
        offsets[row + 1] = kept
    return offsets


@kernel
def _merge(indptr: Array, left: Array, other_indptr: Array, right: Array) -> tuple[Array, Array]:
    offsets = np.zeros_like(indptr)
    merged = np.empty(len(left) + len(right), np.int32)
    kept = 0
    for row in range(len(indptr) - 1):
        i, j = indptr[row], other_indptr[row]
        while i < indptr[row + 1] or j < other_indptr[row + 1]:
            a = left[i] if i < indptr[row + 1] else MAX_NODES + 1
            b = right[j] if j < other_indptr[row + 1] else MAX_NODES + 1
            merged[kept] = min(a, b)
            kept += 1
            i += a <= b
            j += b <= a
        offsets[row + 1] = kept
    return offsets, merged[:kept]


@inlined
def bisect(values: Array, low: int, high: int, wanted: int) -> int:
    """The first place in ascending `values[low:high]` that holds `wanted` or more, or `high`."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _find(indptr: Array, indices: Array, sources: Array, targets: Array) -> Array:
    found = np.full(len(sources), -1, np.int64)
    for pair, source in enumerate(sources):
        if source < 0:
            continue
        end = indptr[source + 1]
        place = bisect(indices, indptr[source], end, targets[pair])
        if place < end and indices[place] == targets[pair]:
            found[pair] = place
    return found


@kernel
def tick_off(positions: Array, open_: Array) -> Array:
    """Clear `open_` at each position, and flag those that were the first to clear theirs."""
    first = np.zeros(len(positions), np.bool_)
    for item, position in enumerate(positions):
        if position >= 0 and open_[position]:
            open_[position], first[item] = False, True
    return first
