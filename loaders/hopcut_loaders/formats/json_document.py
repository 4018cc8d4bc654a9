"""One JSON value: an array of edges, or node-link data as NetworkX and D3 write it."""

import re
from collections.abc import Iterator
from typing import Any

import ijson

from hopcut_loaders import values
from hopcut_loaders.formats import json_lines
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.options import MAX_NESTING, LoadError, too_deep

MOST_VALUES = 1_000_000  # in one node or edge
_STEPS = {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}


def recognises(given: Input) -> bool:
    opening = re.match(r'\[\s*(\{|\[|\]\s*$)|\{\s*"', given.start)
    return bool(opening and not given.options.delimiter and not json_lines.recognises(given))


def read(given: Input) -> Iterator[Opened]:
    name = given.name
    if given.start.startswith("["):
        edges = (_as_edge(item, given) for item in _items(given, None))
        yield Opened(name, values.tables_of(edges, name, "item"))
        return
    outline = _outline(given)
    links = next((key for key in ("links", "edges") if outline.get(key) is list), None)
    if links is None:
        raise LoadError(
            f"{name} is a JSON object with no array 'links' or 'edges'. It has "
            f"{', '.join(map(repr, list(outline)[:12]))}. Save the edges as an array."
        )
    # Where nodes have no id, links name them by their place.
    by_place: list[Any] = []

    def nodes() -> Iterator[dict[Any, Any]]:
        for place, item in enumerate(_items(given, "nodes")):
            described = item if isinstance(item, dict) else {"id": item}
            if "id" not in described:
                by_place.append(described.get("name", described.get("key", place)))
            yield values.node(described.pop("id") if "id" in described else by_place[-1], described)

    def linked() -> Iterator[dict[Any, Any]]:
        for item in _items(given, links):
            edge = _as_edge(item, given)
            for end in ("source", "target") if by_place else ():
                if type(at := edge.get(end)) is int:
                    edge[end] = by_place[at] if 0 <= at < len(by_place) else None
            yield edge

    if outline.get("nodes") is list:
        yield Opened(
            name, (r._replace(are_nodes=True) for r in values.tables_of(nodes(), name, "node"))
        )
    undirected = outline.get("directed") is False
    yield Opened(name, values.tables_of(linked(), name, "link"), undirected=undirected)


def _as_edge(item: Any, given: Input) -> dict[Any, Any]:
    if isinstance(item, list) and len(item) == 2:
        return values.edge(item[0], item[1], {})
    if not isinstance(item, dict):
        raise LoadError(f"{given.name}: an edge is an object or a pair, not {str(item)[:60]}.")
    return item


def _events(given: Input) -> Iterator[tuple[int, str, Any]]:
    """Each with the depth that it leaves."""
    found = ijson.sendable_list()
    parser, depth = ijson.basic_parse_coro(found), 0
    try:
        for chunk, more in given.text().chunks():
            # In small pieces, since each byte can make an event of a hundred.
            for first in range(0, len(chunk), 1 << 16):
                parser.send(chunk[first : first + (1 << 16)])
                if not more and first + (1 << 16) >= len(chunk):
                    parser.close()
                for event, value in found:
                    if (depth := depth + _STEPS.get(event, 0)) > MAX_NESTING:
                        raise too_deep(given.name)
                    yield (
                        depth,
                        event,
                        value if event != "number" or type(value) is int else float(value),
                    )
                found.clear()
    except (ijson.JSONError, UnicodeError, ArithmeticError, SystemError) as error:
        cause = error.args[0] if error.args else ""
        said = (cause.decode(errors="replace") if isinstance(cause, bytes) else str(cause)).split(
            "\n"
        )
        raise LoadError(f"{given.name} is not valid JSON ({said[0][:100]}). Mend it.") from None


def _outline(given: Input) -> dict[str, Any]:
    """The top level's plain values, and `list` or `dict` for the others."""
    outline: dict[str, Any] = {}
    key = None
    for depth, event, value in _events(given):
        if key is not None and len(outline) < 1000:
            outline[key] = {"start_array": list, "start_map": dict}.get(event, value)
        key = value if (depth, event) == (1, "map_key") else None
    return outline


def _items(given: Input, key: str | None) -> Iterator[Any]:
    """Those of the array under a key of the top level, or of the top level itself."""
    level, wanted = (1, True) if key is None else (2, False)
    builder, size = None, 0
    for depth, event, value in _events(given):
        if key is not None and (depth, event) == (1, "map_key"):
            wanted = value == key
        elif wanted and (builder or depth - _STEPS.get(event, 0) == level == min(depth, level)):
            builder, size = builder or ijson.ObjectBuilder(), size + 1
            builder.event(event, value)
            if size > MOST_VALUES:
                raise LoadError(
                    f"{given.name}: an item has over {MOST_VALUES:,} values, the limit."
                )
            if depth == level:
                yield builder.value
                builder, size = None, 0
