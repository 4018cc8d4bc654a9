"""Every limit on the size of input, so that a small file cannot take much time or memory."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.report import LoadError

MAX_KEY_BYTES = 4096  # Neo4j's indexes refuse keys from about twice this
MAX_FIELD_BYTES = 65_536
MAX_LINE_BYTES = 4 << 20  # also for one JSON string, XML tag or XML text
MAX_TYPES = 1000
MAX_COLUMNS = 1000
MAX_NESTING = 100
MAX_ITEM_VALUES = 1_000_000  # in one JSON or XML item, such as a node, which is held whole
# A file may expand to this much, or to this many times its size if that is more.
FREE_BYTES = 128 << 20
MOST_RATIO = 200
# Parsing takes time for each JSON value or XML tag, so their number is limited in the same way.
FREE_EVENTS = 1_500_000
MOST_EVENTS_PER_BYTE = 20
BATCH_ROWS = 1 << 18
BATCH_BYTES = 16 << 20
_PIECE_BYTES = 1 << 16

Event = TypeVar("Event")


def allowance(stored_bytes: int) -> int:
    return max(FREE_BYTES, MOST_RATIO * stored_bytes)


def too_large(name: str, advice: str = "unpack it first") -> LoadError:
    return LoadError(
        f"{name} expands to over {FREE_BYTES >> 20} MiB and {MOST_RATIO} times its size, which is "
        f"the limit. If you trust it, {advice}."
    )


def parser_allowance(stored_bytes: int) -> tuple[int, int]:
    """The bytes of memory and the seconds of processor time that a native parser may use."""
    return (256 << 20) + 1000 * stored_bytes, 4 + stored_bytes // 40_000


def too_long(name: str) -> LoadError:
    return LoadError(
        f"{name}: one value is longer than the limit of {MAX_LINE_BYTES:,} bytes. Shorten or "
        "remove it."
    )


def too_deep(place: str) -> LoadError:
    return LoadError(f"{place}: values are nested over {MAX_NESTING} deep, which is the limit.")


def too_many_values(place: str) -> LoadError:
    return LoadError(f"{place}: one item has over {MAX_ITEM_VALUES:,} values, which is the limit.")


def require_few_columns(count: int, place: str) -> None:
    if count > MAX_COLUMNS:
        raise LoadError(f"{place} has over {MAX_COLUMNS:,} columns, which is the limit.")


class Budget:
    """How much data one file may yield. Many formats can repeat a long value at almost no cost."""

    def __init__(self, name: str, most_bytes: int) -> None:
        # A table takes somewhat more room than the text that it was read from.
        self._name, self.left = name, most_bytes * 3 // 2

    def require(self, size: int) -> None:
        if size > self.left:
            raise too_large(self._name, "save its edges as plain CSV and load that")

    def spend(self, table: pa.Table) -> None:
        size = sum(decoded_bytes(chunk) for column in table.columns for chunk in column.chunks)
        self.require(size)
        self.left -= size


def decoded_bytes(array: pa.Array) -> int:
    """The size that an array will have once each value that it shares is written out."""
    kind = array.type
    if not len(array):
        return 0
    if pa.types.is_dictionary(kind):
        if (lengths := _lengths(array.dictionary)) is None:
            return len(array) * 8
        return int(pc.sum(lengths.take(array.indices), min_count=0).as_py()) + len(array) * 4
    if kind in (pa.string_view(), pa.binary_view()):
        return int(pc.sum(_lengths(array), min_count=0).as_py()) + len(array) * 4
    if pa.types.is_struct(kind):
        return sum(map(decoded_bytes, array.flatten()))
    if pa.types.is_nested(kind) and hasattr(array, "values"):
        shared = len(array) if pa.types.is_run_end_encoded(kind) else 1
        return decoded_bytes(array.values) * shared + len(array) * 4
    return len(array) * 4 if pa.types.is_null(kind) else array.nbytes


def _lengths(array: pa.Array) -> pa.Array | None:
    if array.type in (pa.string_view(), pa.binary_view()) and len(array):
        views = np.frombuffer(array.buffers()[1], np.int32, 4 * (array.offset + len(array)))
        return pa.array(views[4 * array.offset :: 4], mask=array.is_null().to_numpy(False))
    try:
        return pc.binary_length(array)
    except pa.ArrowNotImplementedError:
        return None


class Content(NamedTuple):
    """What a streaming parser reads."""

    name: str
    chunks: Iterable[bytes]
    stored_bytes: int

    def counted(self, events: Iterable[Event]) -> Iterator[Event]:
        remaining = iter(events)
        yield from islice(remaining, max(FREE_EVENTS, MOST_EVENTS_PER_BYTE * self.stored_bytes))
        for _ in remaining:
            raise LoadError(
                f"{self.name} expands to over {MOST_EVENTS_PER_BYTE} values for each of its bytes, "
                "which is the limit. If you trust it, unpack it first, or save its edges as CSV."
            )


class _Feed:
    """A file for a streaming parser, which counts what was read since the parser's last event."""

    def __init__(self, chunks: Iterable[bytes], name: str) -> None:
        self._chunks, self._name = iter(chunks), name
        self._rest = b""
        self.unanswered = 0

    def read(self, size: int = -1) -> bytes:
        if size == 0:
            return b""
        if self.unanswered > MAX_LINE_BYTES:
            raise too_long(self._name)
        self._rest = self._rest or next(filter(None, self._chunks), b"")
        # Parsers scan an unfinished value again at each read, so reads grow along with it.
        size = max(_PIECE_BYTES, self.unanswered)
        piece, self._rest = self._rest[:size], self._rest[size:]
        self.unanswered += len(piece)
        return piece


def bounded_events(parse: Callable[[Any], Iterable[Event]], content: Content) -> Iterator[Event]:
    """Run a streaming parser, and stop it if one value grows too long or there are too many."""
    feed = _Feed(content.chunks, content.name)
    for event in content.counted(parse(feed)):
        feed.unanswered = 0
        yield event
