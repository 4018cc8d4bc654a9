"""DOT, parsed by Graphviz."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from hopcut_loaders import graphs, isolated
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import MAX_LINE_BYTES
from hopcut_loaders.report import counted

_DIRECTION = "Each edge points the way its arrow is drawn, and an undirected edge both ways"
_GAP = r"(?>\s+|(?://|#).*|/\*(?s:.*?)\*/)*+"
_OPENING = re.compile(
    rf'{_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}(?:"(?:[^"\\]|\\.)*+"|<[^>]*>|[\w.-]*){_GAP}\{{',
    re.IGNORECASE,
)
# These change whenever the graph is laid out again.
_LAYOUT = re.compile(r"_\w+_|pos|lp|xlp|(head|tail)_lp|width|height|rects|font\w+")


def recognises(given: Input) -> bool:
    return bool(_OPENING.match(given.start))


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "DOT", _DIRECTION, _graph(given))


def _graph(given: Input) -> Graph:
    # Graphviz takes a carriage return alone for no line end, so a comment would hide the rest.
    content = (re.sub(rb"\r(?=[^\n])", b"\n", chunk) for chunk in given.utf8().chunks)
    drawn: Counter[str] = Counter()
    nodes: list[Node] = []
    default = "forward"

    def edges(records: Iterable[list[Any]]) -> Iterator[Edge]:
        for _, tail, head, attributes in records:
            if "invis" in attributes.get("style", ""):
                drawn["invisible"] += 1
                continue
            drawn[direction := attributes.get("dir", default)] += 1
            ends = (head, tail) if direction == "back" else (tail, head)
            yield Edge(*ends, None, _properties(attributes), direction in ("none", "both"))

    records = isolated.parse(given, "DOT", "pygraphviz", content, str(MAX_LINE_BYTES))
    for kind, group in groupby(records, lambda record: record[0]):
        if kind == "node":
            nodes = [Node(name, _of_node(name, *rest)) for _, name, *rest in group]
            continue
        yield from graphs.keyed_by_label(given, nodes, edges(group) if kind == "edge" else ())
        nodes = []
        for _, directed in group if kind == "graph" else ():
            default = "forward" if directed else "none"
    yield from graphs.keyed_by_label(given, nodes, ())
    given.report.left_out(given.name, drawn["invisible"], "edge", "with an invisible style")
    if drawn["back"]:
        given.report.say(f"{given.name}: reversed {counted(drawn['back'], 'edge')} with dir=back.")


def _properties(attributes: dict[str, str]) -> dict[str, str]:
    return {name: value for name, value in attributes.items() if not _LAYOUT.fullmatch(name)}


def _of_node(name: str, subgraph: str | None, attributes: dict[str, str]) -> dict[str, str | None]:
    if label := attributes.get("label"):
        attributes["label"] = re.sub(r"\\[nlr]", "\n", label.replace("\\N", name)).strip()
    return {"subgraph": subgraph, **_properties(attributes)}
