"""From what a user names to sources: files, patterns, pipes and standard input."""

import glob
import os
import re
import shutil
import sys
import tempfile
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from hopcut_loaders.limits import allowance
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.text.archives import members_of
from hopcut_loaders.text.sources import Source, open_file


def is_file(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) or hasattr(given, "readinto")


def expand(given: Any, group: int, report: Report, cleanup: ExitStack) -> list[Source]:
    """The sources in a path, a binary file, `-`, or neo4j-admin's `[Name=]header.csv,data.csv`."""
    label, files = None, []
    if hasattr(given, "readinto"):
        files = [("the input", _spooled(given, cleanup))]
    elif (text := os.fspath(given)) == "-":
        files = [("standard input", _spooled(sys.stdin.buffer, cleanup))]
    else:
        parts = [text]
        if not os.path.exists(text):
            before, equals, after = text.partition("=")
            listed = [_matching(part) for part in (after if equals else text).split(",")]
            if any(os.path.exists(part) for some in listed for part in some):
                label, parts = before if equals else None, [p for some in listed for p in some]
        files = [(part, _readable(part, cleanup)) for part in parts]
    sources = []
    for name, path in files:
        size = path.stat().st_size
        source = Source(name, partial(open_file, path), group, label, allowance(size), size)
        sources += members_of(source, report, cleanup)
    return sources


def _matching(pattern: str) -> list[str]:
    """neo4j-admin takes a regular expression for a file's name, and sorts numbers by value."""
    folder, name = os.path.split(pattern)
    found = []
    if not os.path.exists(pattern) and re.search(r"[*?+\[]", name):
        with suppress(OSError, re.error):
            names = os.listdir(folder or ".")
            found = [os.path.join(folder, each) for each in names if re.fullmatch(name, each)]
        found = found or glob.glob(pattern)
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), path)) or [
        pattern
    ]


def _readable(name: str, cleanup: ExitStack) -> Path:
    path = Path(name)
    if not os.path.exists(name):
        raise LoadError(f"{name} does not exist. Check the path.")
    if path.is_dir():
        raise LoadError(f"{name} is a folder. Name the files in it.")
    if path.is_file():
        return path
    try:
        with path.open("rb") as pipe:  # it can be read once only
            return _spooled(pipe, cleanup)
    except OSError as error:
        raise LoadError(f"Cannot read {name}: {error.strerror}.") from error


def _spooled(stream: IO[bytes], cleanup: ExitStack) -> Path:
    path = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "input")
    with path.open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return path
