"""A stream of bytes that can be opened again, and is unpacked within a limit as it is read."""

import bz2
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, cast

from isal import igzip, isal_zlib

from hopcut_loaders.limits import allowance, too_large
from hopcut_loaders.report import LoadError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

DAMAGE = (
    *(EOFError, zlib.error, isal_zlib.error, igzip.BadGzipFile, lzma.LZMAError, zstd.ZstdError),
    *(zipfile.BadZipFile, tarfile.TarError),
)
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": lambda stream: igzip.IGzipFile(fileobj=stream),
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": zstd.ZstdFile,
}


@dataclass(frozen=True)
class Source:
    name: str
    open_raw: Callable[[], IO[bytes]]
    group: int  # files of one `header.csv,data.csv` argument share it, as an archive's members do
    given: str | None  # the label or type in `Name=file.csv`
    most_bytes: int
    stored_bytes: int  # its size on disk, or its share of an archive's
    archive: str | None = None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Formats are told by their first bytes, since names often lie."""
        try:
            with ExitStack() as stack:
                stream = stack.enter_context(self.open_raw())
                magic = stream.read(10)
                stream.seek(0)
                for pattern, unpacker in _UNPACKERS.items():
                    if re.match(pattern, magic):
                        unpacked = stack.enter_context(unpacker(stream))
                        stream = cast(IO[bytes], _Limited(unpacked, stream, self))
                yield stream
        except DAMAGE as error:
            raise damaged(self.name, error) from error
        except OSError as error:
            if error.errno is None:
                raise damaged(self.name, error) from error
            raise LoadError(f"Cannot read {self.name}: {error.strerror}.") from error


class _Limited(io.BufferedIOBase):
    def __init__(self, unpacked: IO[bytes], packed: IO[bytes], source: Source) -> None:
        self._unpacked, self._packed, self._source = unpacked, packed, source

    def read(self, size: int | None = -1) -> bytes:
        if size is None or size < 0:
            return b"".join(iter(partial(self.read, 1 << 20), b""))
        data = self._unpacked.read(min(size, self._source.most_bytes + 1))
        if self.tell() > min(self._source.most_bytes, allowance(self._packed.tell())):
            raise too_large(self._source.name)
        return data

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        while whence == os.SEEK_END and self.read(1 << 20):
            pass
        return self._unpacked.seek(offset, whence)

    def tell(self) -> int:
        return self._unpacked.tell()

    def seekable(self) -> bool:
        return True

    def readable(self) -> bool:
        return True


def open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


def damaged(place: str, error: BaseException) -> LoadError:
    cause = " ".join(str(error).split())[:200] or type(error).__name__
    return LoadError(f"{place}: the file is truncated or damaged ({cause}). Fetch it again.")


def read_some(stream: IO[bytes], size: int, place: Callable[[], str]) -> bytes:
    try:
        return stream.read(size)
    except DAMAGE as error:
        raise damaged(place(), error) from error
