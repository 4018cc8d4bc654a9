"""From paths, archives and standard input to streams of bytes that can be opened again."""

import os
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from isal import igzip, isal_zlib

from hopcut_loaders.options import LoadError

_DAMAGE = (EOFError, zlib.error, isal_zlib.error, igzip.BadGzipFile, zipfile.BadZipFile)
_NOT_DATA = ("readme", "license", "licence", "__macosx", ".")
_UNREAD_FORMATS = {
    b"BZh9": "bzip2",
    b"\xfd7zX": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\xd0\xcf\x11\xe0": "Excel",
}


@dataclass(frozen=True)
class Source:
    name: str
    open_raw: Callable[[], IO[bytes]]
    group: int  # files of one `header.csv,data.csv` argument share it
    given: str | None = None  # the label or type in `Name=file.csv`

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Formats are told by their first bytes, since names often lie."""
        try:
            with ExitStack() as stack:
                stream = stack.enter_context(self.open_raw())
                magic = stream.read(4)
                stream.seek(0)
                if magic in _UNREAD_FORMATS:
                    raise LoadError(
                        f"{self.name} is in {_UNREAD_FORMATS[magic]} format, which is not read. "
                        "Unpack it or save it as CSV."
                    )
                if magic.startswith(b"\x1f\x8b"):
                    stream = cast(IO[bytes], stack.enter_context(igzip.IGzipFile(fileobj=stream)))
                yield stream
        except _DAMAGE as error:
            raise damaged(self.name, error) from error
        except OSError as error:
            raise LoadError(f"Cannot read {self.name}: {error.strerror or error}.") from error


def damaged(place: str, error: Exception) -> LoadError:
    return LoadError(f"{place}: the file is truncated or damaged ({error}). Fetch it again.")


def read_some(stream: IO[bytes], size: int, place: Callable[[], str]) -> bytes:
    try:
        return stream.read(size)
    except _DAMAGE as error:
        raise damaged(place(), error) from error


def is_file(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) or hasattr(given, "readinto")


def expand(given: Any, group: int, cleanup: ExitStack) -> list[Source]:
    """The sources in a path, a binary file, `-`, or neo4j-admin's `[Name=]header.csv,data.csv`."""
    if hasattr(given, "readinto"):
        return _unpack(_spooled(given, cleanup), "the input", group, None, cleanup)
    text = os.fspath(given)
    if text == "-":
        return _unpack(_spooled(sys.stdin.buffer, cleanup), "standard input", group, None, cleanup)
    name, parts = None, [text]
    if not os.path.exists(text):
        before, equals, after = text.partition("=")
        listed = (after if equals else text).split(",")
        if any(map(os.path.exists, listed)):
            name, parts = before if equals else None, listed
    sources = []
    for part in parts:
        path = Path(part)
        if not os.path.exists(part):
            raise LoadError(f"{part} does not exist. Check the path.")
        if path.is_dir():
            raise LoadError(f"{part} is a folder. Name the files in it.")
        try:
            if not path.is_file():  # a pipe can be read once only
                with path.open("rb") as pipe:
                    path = _spooled(pipe, cleanup)
            sources += _unpack(path, part, group, name, cleanup)
        except OSError as error:
            raise LoadError(f"Cannot read {part}: {error.strerror}.") from error
    return sources


def _spooled(stream: IO[bytes], cleanup: ExitStack) -> Path:
    path = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "input")
    with path.open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return path


def _unpack(
    path: Path, name: str, group: int, given: str | None, cleanup: ExitStack
) -> list[Source]:
    with path.open("rb") as file:
        if file.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return [Source(name, lambda: path.open("rb"), group, given)]
    try:
        archive = cleanup.enter_context(zipfile.ZipFile(path))
    except (*_DAMAGE, NotImplementedError, ValueError) as error:
        raise damaged(name, error) from error
    if "[Content_Types].xml" in archive.namelist():
        raise LoadError(f"{name} is an Excel workbook, which is not read. Save the sheet as CSV.")
    members = [
        member
        for member in archive.namelist()
        if not member.endswith("/")
        and not any(part.lower().startswith(_NOT_DATA) for part in PurePosixPath(member).parts)
    ]
    if not members:
        raise LoadError(f"{name} holds no data file.")

    def opener(member: str) -> Callable[[], IO[bytes]]:
        def open_member() -> IO[bytes]:
            try:
                return archive.open(member)
            except (RuntimeError, ValueError) as error:
                raise LoadError(f"Cannot open {member} in {name} ({error}). Unpack it.") from error

        return open_member

    return [Source(f"{name}:{member}", opener(member), group, given) for member in members]
