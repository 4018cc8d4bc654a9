"""A JSON array of edges, each an object or a pair."""

import re
from collections.abc import Iterator
from typing import Any

from hopcut_loaders import values
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.report import LoadError
from hopcut_loaders.syntax import json_stream


def recognises(given: Input) -> bool:
    return (
        bool(re.match(r'\[\s*(\{|\[|\]\s*$)|\{\s*"', given.start)) and not given.options.delimiter
    )


def read(given: Input) -> Iterator[Opened]:
    if given.start.startswith("["):
        items = json_stream.items(given.utf8(), [(json_stream.EACH,)])
        edges = (as_edge(item, given) for _, item in items)
        yield Opened(given.name, values.tables_of(edges, given.name, "item"))
        return
    list(json_stream.items(given.utf8(), [], several=True))  # A syntax error says more.
    raise LoadError(
        f"{given.name} is JSON, but not in a format that is read. It has the fields "
        f"{', '.join(repr(name[:40]) for name in list(given.first_object)[:12])}. Save the edges "
        "as an array of objects, each with a source and a target."
    )


def as_edge(item: Any, given: Input) -> dict[Any, Any]:
    if isinstance(item, list) and len(item) == 2:
        return values.edge(item[0], item[1], {})
    if not isinstance(item, dict):
        raise LoadError(f"{given.name}: an edge is an object or a pair, not {str(item)[:60]}.")
    return item
