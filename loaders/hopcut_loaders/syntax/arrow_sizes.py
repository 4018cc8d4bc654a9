"""How large the compressed buffers of an Arrow file say they are, which pyarrow does not tell."""

import struct
from contextlib import suppress
from typing import IO

import pyarrow as pa

# Positions of fields in the FlatBuffers tables of Arrow's Message.fbs.
_HEADER, _DICTIONARY_DATA, _BUFFERS, _COMPRESSION = 2, 1, 2, 3


def unpacked_bytes(stream: IO[bytes]) -> int:
    """The sum for all the messages from the stream's position on."""
    total = 0
    # The real reader reports damage. A file's footer also ends the messages in this way.
    with suppress(EOFError, OSError, pa.ArrowException, struct.error, MemoryError, OverflowError):
        for message in pa.ipc.MessageReader.open_stream(stream):
            if message.type in ("record batch", "dictionary"):
                total += _in_message(message)
    return total


def _in_message(message: pa.ipc.Message) -> int:
    data = message.metadata.to_pybytes()
    batch = _field(data, struct.unpack_from("<I", data)[0], _HEADER)
    if message.type == "dictionary":
        batch = _field(data, batch, _DICTIONARY_DATA)
    if not _field(data, batch, _COMPRESSION) or not (buffers := _field(data, batch, _BUFFERS)):
        return 0
    (count,) = struct.unpack_from("<I", data, buffers)
    places = struct.iter_unpack("<qq", data[buffers + 4 : buffers + 4 + 16 * count])
    # Each compressed buffer starts with its unpacked length.
    return sum(max(0, *struct.unpack_from("<q", message.body, at)) for at, size in places if size)


def _field(data: bytes, table: int, position: int) -> int:
    """Where the table or vector in a field starts, or 0 if the field is absent."""
    layout = table - struct.unpack_from("<i", data, table)[0]
    if 4 + 2 * position >= struct.unpack_from("<H", data, layout)[0]:
        return 0
    (offset,) = struct.unpack_from("<H", data, layout + 4 + 2 * position)
    return offset and table + offset + struct.unpack_from("<I", data, table + offset)[0]
