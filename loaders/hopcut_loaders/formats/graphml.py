"""GraphML. Entities are refused, and nothing outside the file is fetched."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from hopcut_loaders import values
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.options import MAX_NESTING, LoadError, require_few_columns, too_deep

_PARSERS: dict[str, Callable[[str], Any]] = {
    "boolean": lambda text: text.strip().lower() in ("true", "1"),
    **dict.fromkeys(("int", "long"), int),
    **dict.fromkeys(("float", "double"), float),
}


def recognises(given: Input) -> bool:
    return given.start.startswith("<") and bool(re.search(r"<(\w+:)?graphml[\s>/]", given.start))


def read(given: Input) -> Iterator[Opened]:
    name = given.name
    nodes = values.tables_of(_found(given, "node"), name, "node")
    edges = values.tables_of(_found(given, "edge"), name, "edge")
    yield Opened(name, chain((rows._replace(are_nodes=True) for rows in nodes), edges))


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _ended(given: Input) -> Iterator[tuple[Element, list[Element]]]:
    """Each element as it ends, with those around it. Nodes and edges are then let go."""
    given.stream.seek(0)
    around: list[Element] = []
    try:
        for event, element in iterparse(given.stream, ("start", "end")):
            if event == "start":
                around.append(element)
                if len(around) > MAX_NESTING:
                    raise too_deep(given.name)
                continue
            around.pop()
            yield element, around
            if around and _tag(around[-1]) in ("graph", "graphml"):
                around[-1].remove(element)
    except DefusedXmlException:
        raise LoadError(
            f"{given.name} declares XML entities, which are not read. Remove its DOCTYPE."
        ) from None
    except LoadError:
        raise
    except (ParseError, LookupError, ValueError) as error:
        raise LoadError(f"{given.name} is not valid XML ({error}). Mend it.") from None


def _found(given: Input, wanted: str) -> Iterator[dict[Any, Any]]:
    keys: dict[str | None, tuple[str, str]] = {}
    defaults: dict[str, Any] = {}

    def valued(key: str | None, text: str | None) -> dict[str, Any]:
        if key not in keys or not text:
            return {}
        name, kind = keys[key]
        try:
            return {name: _PARSERS.get(kind, str)(text)}
        except ValueError:
            raise LoadError(f"{given.name}: {name!r} is {text[:40]!r}, not a {kind}.") from None

    for element, around in _ended(given):
        tag, get = _tag(element), element.get
        if tag == "hyperedge":
            raise LoadError(f"{given.name} has hyperedges. Export it with plain edges.")
        if tag == "key" and get("attr.name") and get("for", "all") in (wanted, "all"):
            keys[get("id")] = get("attr.name", ""), get("attr.type", "string")
            require_few_columns(len(keys), given.name)
            for child in element:
                defaults |= valued(get("id"), child.text) if _tag(child) == "default" else {}
        if tag != wanted or not around or _tag(around[-1]) != "graph":
            continue
        data = dict(defaults)
        for child in element:
            data |= valued(child.get("key"), child.text) if _tag(child) == "data" else {}
        if tag == "node":
            yield values.node(get("id"), data)
            continue
        if get("label"):  # as APOC names a relationship's type
            data.setdefault("type", get("label"))
        source, target = get("source"), get("target")
        yield values.edge(source, target, data)
        default = "false" if around[-1].get("edgedefault") == "undirected" else "true"
        if get("directed", default) in ("false", "0") and source != target:
            yield values.edge(target, source, data)
