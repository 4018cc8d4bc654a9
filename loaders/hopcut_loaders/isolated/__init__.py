"""Runs a native parser in a child process, within limits on its time and memory.

Graphviz and Oxigraph have no limits of their own, and a few kilobytes of DOT or of XML entities
can describe gigabytes. Each script in this folder reads a file and prints one JSON array a line.
It reports a syntax error on standard error, in a line that starts with `Error: `.
The scripts import nothing from this package, so that they start quickly.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hopcut_loaders import limits
from hopcut_loaders.inputs import Input
from hopcut_loaders.report import LoadError, missing_library
from hopcut_loaders.syntax.shapes import ShapeError

# Graphviz only warns when it splits a name such as 2nd in two, which would give wrong nodes.
_INVALID = re.compile(r"^(?:Error: |Warning: (?=syntax))(.*)", re.MULTILINE)


def parse(
    given: Input, format_name: str, library: str, content: Iterable[bytes], *arguments: str
) -> Iterator[list[Any]]:
    """The records that the library's script prints for the content."""
    if find_spec(library) is None:
        raise missing_library(given.name, format_name, library)
    memory, seconds = limits.parser_allowance(given.source.stored_bytes)
    here = Path(__file__).parent
    with tempfile.TemporaryDirectory() as folder, Path(folder, "errors").open("w+b") as errors:
        with (copy := Path(folder, "input")).open("wb") as file:
            file.writelines(content)
        script = [here / f"with_{library}.py", copy, *arguments]
        command = [sys.executable, "-P", here / "limited.py", str(memory), str(seconds), *script]
        with subprocess.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors
        ) as child:
            assert child.stdout is not None
            try:
                while line := child.stdout.readline(limits.MAX_LINE_BYTES):
                    if line.endswith(b"\n"):
                        yield json.loads(line)
                    elif len(line) == limits.MAX_LINE_BYTES:
                        raise limits.too_long(given.name)
                child.wait()
            finally:
                child.kill()
        errors.seek(0)
        said = errors.read(1 << 16).decode(errors="replace")
    if (invalid := _INVALID.search(said)) and "out of memory" not in said.lower():
        raise ShapeError(invalid[1].replace(str(copy), given.name)[:300])
    if "ImportError" in said or "ModuleNotFoundError" in said:
        raise missing_library(given.name, format_name, library)
    if child.returncode:
        raise LoadError(
            f"{given.name}: {library} could not read it within the limit for a file of its size, "
            f"which is {memory >> 20:,} MiB of memory and {seconds:,} seconds. If it is "
            "compressed, unpack it first. Otherwise split it, or save its edges as CSV."
        )
