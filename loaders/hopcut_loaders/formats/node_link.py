"""Node-link JSON, as NetworkX, D3, graphology, Cytoscape and the JSON Graph Format write it."""

from collections.abc import Iterator
from typing import Any

from hopcut_loaders import columns, values
from hopcut_loaders.formats import json_lines
from hopcut_loaders.formats.json_array import as_edge
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.report import LoadError
from hopcut_loaders.rows import ENDS, Rows
from hopcut_loaders.syntax import json_stream
from hopcut_loaders.syntax.json_stream import EACH, Path
from hopcut_loaders.syntax.shapes import peek

_LINKS = [(*root, name) for root in ((), ("graph",), ("elements",)) for name in ("links", "edges")]
_NAMES = ("id", "key", "name", "label")
Item = dict[Any, Any]


def recognises(given: Input) -> bool:
    is_one_object = given.start.startswith("{") and not json_lines.has_several_lines(given)
    return is_one_object and _links_path(given) is not None


def read(given: Input) -> Iterator[Opened]:
    path = _links_path(given)
    assert path is not None
    top = peek(given.first_object, *path[:-1])
    nodes = list(_nodes(given, (*path[:-1], "nodes")))
    field = next((name for name in _NAMES if any(name in node for node in nodes)), None)
    keys = [node.get(field) for node in nodes]
    by_position = bool(nodes) and _links_by_position(given, path, keys, field)
    if by_position and (None in keys or len({*map(str, keys)}) < len(keys)):
        given.report.say(
            f"{given.name}: its nodes have no unique names, so their positions are the keys."
        )
        keys, field = list(range(len(nodes))), None
    elif field != "id":
        _refuse_shared_names(given, keys, field)

    def node_tables() -> Iterator[Rows]:
        batch = values.Batch(given.name, "node", True)
        for key, node in zip(keys, nodes, strict=True):
            if field == "id":
                node.pop(field, None)
            yield from batch.add(values.node(key, node))
        yield from batch.rest()

    def edges() -> Iterator[Item]:
        for link in _links(given, path, field):
            for end in _end_fields(link) if by_position else ():
                if (at := _number(link[end])) is not None:
                    link[end] = keys[at] if 0 <= at < len(keys) else None
            yield link

    yield Opened(given.name, node_tables())
    tables = values.tables_of(edges(), given.name, "link")
    yield Opened(given.name, tables, undirected=_is_undirected(top))


def _links_path(given: Input) -> Path | None:
    return next((p for p in _LINKS if isinstance(peek(given.first_object, *p), list)), None)


def _is_undirected(top: Item) -> bool:
    for place in (top, top.get("options"), top.get("graph"), top.get("attributes")):
        if (directed := peek(place, "directed")) is not None:
            return str(directed).lower() in ("false", "0")
        kinds = (str(peek(place, name)).lower() for name in ("type", "edgedefault"))
        if peek(place, "undirected") is True or "undirected" in kinds:
            return True
    return False


def _flattened(item: Item) -> Item:
    """Cytoscape puts an item's fields under `data`, and graphology some under `attributes`."""
    if isinstance(data := item.get("data"), dict) and not {"id", "source", "from"} & {*item}:
        return data
    if "key" in item and isinstance(attributes := item.get("attributes"), dict):
        del item["attributes"]
        return item | {f"{k}_" if k in item or k == "id" else k: v for k, v in attributes.items()}
    return item


def _nodes(given: Input, path: Path) -> Iterator[Item]:
    for (*_, name), item in json_stream.items(given.utf8(), [(*path, EACH)]):
        node = _flattened(item) if isinstance(item, dict) else {"id": item}
        if name != EACH:
            node["id"] = name
        yield node


def _links(given: Input, path: Path, field: str | None) -> Iterator[Item]:
    for _, item in json_stream.items(given.utf8(), [(*path, EACH)]):
        link = _flattened(as_edge(item, given))
        for end in _end_fields(link):
            # D3 replaces each end by the node itself.
            if isinstance(node := link[end], dict):
                link[end] = node.get(field or "index", node.get("index"))
        yield link


def _end_fields(link: Item) -> list[str]:
    return next((ends for ends in (ENDS, ["from", "to"]) if {*ends} <= link.keys()), [])


def _number(end: Any) -> int | None:
    return int(end) if type(end) is int or (type(end) is str and columns.is_number(end)) else None


def _links_by_position(given: Input, path: Path, keys: list[Any], field: str | None) -> bool:
    if given.options.link_by:
        return given.options.link_by == "position"
    numbers, ids = set(), {*map(str, keys)}
    for link in _links(given, path, field):
        for end in _end_fields(link):
            if (value := link[end]) is None:
                continue
            # Some programs write a position as text. Text that is a node's name is no position.
            if _number(value) is None or (type(value) is str and (field == "id" or value in ids)):
                return False
            numbers.add(int(value))
    known = {number for number in numbers if str(number) in ids}
    if not numbers or field != "id":
        return bool(numbers) and not (field == "key" and known == numbers)
    if min(numbers) < 0 or max(numbers) >= len(keys):
        return not any(each.lstrip("-").isdigit() for each in ids)
    if not known:
        return True
    if all(str(keys[number]) == str(number) for number in numbers):
        return False
    # NetworkX has linked by id since version 2, and only the older files have `graph` as a list.
    top = given.first_object
    is_recent = path[-1] == "edges" or ("multigraph" in top and isinstance(top.get("graph"), dict))
    if is_recent and numbers <= {key for key in keys if type(key) is int}:
        return False
    raise LoadError(
        f"{given.name}: the numbers in its links could be the nodes' ids or their positions in "
        "the list of nodes. Pass --link-by id or --link-by position."
    )


def _refuse_shared_names(given: Input, keys: list[Any], field: str | None) -> None:
    seen = set()
    for key in map(str, filter(None, keys)):
        if key in seen:
            raise LoadError(
                f"{given.name}: two nodes have the {field} {key[:60]!r}, so a link could mean "
                "either. Give each node an id, and use the ids in the links."
            )
        seen.add(key)
