"""The members of zip and tar archives, as sources."""

import re
import shutil
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from hopcut_loaders.limits import allowance, too_large
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.text.sources import Source, damaged, open_file

MOST_MEMBERS = 10_000
MOST_DEPTH = 3
_NOT_DATA = re.compile(
    r"(read_?me|licen[cs]e|copying|notice|changelog|citation|authors)([.-]\w+)?(\.(txt|md|rst))?"
    r"|.*\.(md|rst|pdf|png|jpe?g|svg|docx?|bib)|thumbs\.db|desktop\.ini|_success",
    re.IGNORECASE,
)
_DATA_ENDINGS = (".csv", ".tsv", ".json", ".jsonl", ".parquet", ".gz")
_OF_NODES = re.compile(r"node|vert(ex|ices)|attr|label|feat|meta|names", re.IGNORECASE)


def members_of(source: Source, report: Report, cleanup: ExitStack, depth: int = 0) -> list[Source]:
    """The source itself, unless it is an archive."""
    with source.open() as stream:
        head = stream.read(512)
        stream.seek(0)
        is_tar = head[257:262] == b"ustar" and b"\0" in head
        if not is_tar and head[:4] not in (b"PK\x03\x04", b"PK\x05\x06"):
            return [source]
        if depth == MOST_DEPTH:
            raise LoadError(f"{source.name}: archives are nested too deep. Unpack it first.")
        members = (_in_tar if is_tar else _in_zip)(source, stream, cleanup)
    if members is None:
        return [source]
    names = [name for name, _, _ in members]
    if skipped := [name for name in names if _skipped(name) and not _hidden(name)]:
        report.say(f"{source.name}: passed over {', '.join(skipped[:10])}.")
    if not (members := [member for member in members if not _skipped(member[0])]):
        raise LoadError(f"{source.name} holds no data file.")
    total = sum(size + 1 for _, size, _ in members)
    found = []
    for name, size, opener in members:
        share = source.most_bytes * (size + 1) // total
        inner = replace(source, name=f"{source.name}:{name}", open_raw=opener, most_bytes=share)
        stored = source.stored_bytes * (size + 1) // total
        inner = replace(inner, archive=source.name, stored_bytes=stored)
        found += members_of(inner, report, cleanup, depth + 1)
    return found


Member = tuple[str, int, Callable[[], IO[bytes]]]


def _hidden(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return any(part == "__MACOSX" or (part[0] == "." and part != "..") for part in parts)


def _skipped(name: str) -> bool:
    known = _NOT_DATA.fullmatch(PurePosixPath(name).name) and not name.endswith(_DATA_ENDINGS)
    return _hidden(name) or bool(known)


def _require_within_limits(source: Source, members: int, size: int) -> None:
    if size > source.most_bytes:
        raise too_large(source.name)
    if members > MOST_MEMBERS:
        raise LoadError(f"{source.name} has over {MOST_MEMBERS:,} members, which is the limit.")


def _in_tar(source: Source, stream: IO[bytes], cleanup: ExitStack) -> list[Member]:
    """Members are copied out under names of our own, since a packed tar is slow to seek in."""
    folder, total = Path(cleanup.enter_context(tempfile.TemporaryDirectory())), 0
    members: list[Member] = []
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        for count, member in enumerate(archive, 1):
            _require_within_limits(source, count, total := total + member.size)
            if member.isfile() and (content := archive.extractfile(member)):
                with (folder / str(count)).open("wb") as copy:
                    shutil.copyfileobj(content, copy)
                members.append((member.name, member.size, partial(open_file, folder / str(count))))
        # tarfile takes a cut or garbled header for the end, where two blocks of zeros belong.
        stream.seek(archive.offset)
        if stream.read(512) != bytes(512):
            raise tarfile.ReadError("it has no proper end")
    while stream.read(1 << 20):  # to the packer's checksum
        pass
    return members


def _in_zip(source: Source, stream: IO[bytes], cleanup: ExitStack) -> list[Member] | None:
    """None for an office document, which a format reads."""
    try:
        archive = cleanup.enter_context(zipfile.ZipFile(cleanup.enter_context(source.open())))
    except (NotImplementedError, ValueError) as error:
        raise damaged(source.name, error) from error
    files = [member for member in archive.infolist() if member.filename[-1:] not in "/"]
    _require_within_limits(source, len(files), sum(member.file_size for member in files))
    if any(member.file_size > allowance(member.compress_size) for member in files):
        raise too_large(source.name)
    if {"[Content_Types].xml", "META-INF/manifest.xml"} & set(archive.namelist()):
        return None

    def open_member(member: zipfile.ZipInfo) -> IO[bytes]:
        try:
            return archive.open(member)
        except (RuntimeError, ValueError) as error:
            raise LoadError(
                f"Cannot open {member.filename} in {source.name} ({error}). Unpack it."
            ) from error

    return [(each.filename, each.file_size, partial(open_member, each)) for each in files]


def refuse_odd_members(archive: str, guessed: dict[str, bool]) -> None:
    """An archive often holds a table of nodes too, which a guess would read as edges."""

    def series(name: str) -> str:
        return re.sub(r"\d+|[-_.]?part|(?<=\bx)[a-z]{2}$", "", name)

    sure = {series(name) for name, bare in guessed.items() if not bare}
    for name, bare in guessed.items():
        odd = (sure and series(name) not in sure) or _OF_NODES.search(name.rpartition("/")[2])
        if bare and odd and len(guessed) > 1:
            raise LoadError(
                f"{archive} holds {name}, which does not look like an edge list as the others do. "
                "Unpack it and name the files to load, or pass --no-header if it holds edges."
            )
