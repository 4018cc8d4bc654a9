"""NetworkX's edge lists, in which each line ends with a dictionary in Python's syntax."""

import ast
import json
import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from hopcut_loaders import values
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import MAX_FIELD_BYTES
from hopcut_loaders.rows import Rows

_FIRST_LINE = re.compile(r"(?:#.*\n)*[^{\n\"]+?([ \t,;|])\{('.*)?\}[ \t]*(\n|$)")


def recognises(given: Input) -> bool:
    options = given.options
    unsettled = not options.names_columns and not options.header
    found = _FIRST_LINE.match(given.start[:4096])
    return bool(
        unsettled and found and found[0].splitlines()[-1].partition("{")[0].count(found[1]) == 2
    )


def read(given: Input) -> Iterator[Opened]:
    yield Opened(given.name, _tables(given))


def _tables(given: Input) -> Iterator[Rows]:
    first_line = _FIRST_LINE.match(given.start[:4096])
    assert first_line is not None
    for block, first in given.text():
        edges, lines = [], []
        for line, text in enumerate(block.decode().split("\n"), first):
            if not text.strip() or text.startswith("#"):
                continue
            cells = [*(cell.strip() for cell in text.split(first_line[1], 2)), "{}"]
            if len(cells) < 3 or not cells[2].startswith("{"):
                problem = "it is not two keys and a dictionary"
                given.report.bad_row(f"{given.name}, line {line}", problem)
                continue
            edges.append(values.edge(cells[0], cells[1], _properties(cells[2])))
            lines.append(line)
        yield values.on_lines(edges, given.name, lines)


@lru_cache(1024)
def _properties(text: str) -> dict[Any, Any]:
    """Nothing is run. A dictionary that holds more than plain values stays text."""
    plain = re.sub(r"np\.(?:float|int)\d+\(([^()]*)\)", r"\1", text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parsed = ast.literal_eval(plain) if len(text) <= MAX_FIELD_BYTES else None
        json.dumps(parsed, ensure_ascii=False).encode()
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        parsed = None
    return parsed if isinstance(parsed, dict) else {"data": text}
