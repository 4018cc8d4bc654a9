"""GraphML, including the labels that yEd draws."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element

from hopcut_loaders import graphs
from hopcut_loaders.graphs import Edge, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import require_few_columns
from hopcut_loaders.report import LoadError
from hopcut_loaders.syntax.xml_stream import children, elements, tag

_PARSERS: dict[str, Callable[[str], Any]] = {
    "boolean": lambda text: text.strip().lower() in ("true", "1"),
    **dict.fromkeys(("int", "integer", "long"), int),
    **dict.fromkeys(("float", "double"), float),
}


def recognises(given: Input) -> bool:
    return given.xml_root == "graphml"


def read(given: Input) -> Iterator[Opened]:
    nodes = (Node(node.get("id"), data) for node, _, data in _found(given, "node"))
    graph: Iterator[Node | Edge] = chain(nodes, _edges(given))
    if "yworks.com" in given.start:
        graph = graphs.keyed_by_label(given, nodes, _edges(given))
    yield graphs.opened(given, "GraphML", graphs.AS_DRAWN, graph)


def typed(given: Input, name: str, kind: str, text: str) -> Any:
    """An attribute's value, as the type that the file declares for it."""
    try:
        return _PARSERS.get(kind, str)(text)
    except ValueError:
        raise LoadError(
            f"{given.name}: {name!r} is declared as {kind}, but holds {text[:40]!r}. Fix the value "
            "or the declaration."
        ) from None


def _edges(given: Input) -> Iterator[Edge]:
    for edge, graph, data in _found(given, "edge"):
        if edge.get("label"):  # as APOC names a relationship's type
            data.setdefault("type", edge.get("label"))
        default = "false" if graph.get("edgedefault") == "undirected" else "true"
        undirected = edge.get("directed", default) in ("false", "0")
        yield Edge(edge.get("source"), edge.get("target"), None, data, undirected)


def _found(given: Input, wanted: str) -> Iterator[tuple[Element, Element, dict[str, Any]]]:
    """Each node or each edge, with its graph and its data."""
    keys: dict[str | None, tuple[str, str]] = {}
    defaults: dict[str, Any] = {}

    def valued(key: str | None, text: str | None) -> dict[str, Any]:
        return {keys[key][0]: typed(given, *keys[key], text)} if key in keys and text else {}

    for element, around in elements(given.raw(), ("key", "node", "edge", "hyperedge")):
        name, get = tag(element), element.get
        if name == "hyperedge":
            raise LoadError(f"{given.name} has hyperedges. Export it with plain edges.")
        if name == "key" and get("attr.name") and get("for", "all") in (wanted, "all"):
            keys[get("id")] = get("attr.name", ""), get("attr.type", "string")
            require_few_columns(len(keys), given.name)
            for default in children(element, "default"):
                defaults |= valued(get("id"), default.text)
        if name == wanted and around and tag(around[-1]) == "graph":
            data = defaults | _drawn_label(element)
            for child in children(element, "data"):
                data |= valued(child.get("key"), child.text)
            yield element, around[-1], data


def _drawn_label(element: Element) -> dict[str, str]:
    for drawn in (each for data in children(element, "data") for each in data.iter()):
        if tag(drawn) in ("NodeLabel", "EdgeLabel", "Label", "Label.Text") and (
            text := (drawn.text or "").strip() or drawn.get("Text")
        ):
            return {"label": text}
    return {}
