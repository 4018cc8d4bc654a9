"""Ontologies in OBO Graph JSON. Terms and relations get the names that the OBO format uses."""

import re
from collections.abc import Iterator
from typing import Any

from hopcut_loaders import graphs, ontologies
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.syntax import json_stream, shapes
from hopcut_loaders.syntax.json_stream import EACH

_OBO_IRI = re.compile(r"https?://purl\.obolibrary\.org/obo/(?:(\w+)_([^_/#]+)|[\w/.-]+#(.+))")
_BETWEEN_RELATIONS = ("subPropertyOf", "inverseOf")


def recognises(given: Input) -> bool:
    top = given.first_object
    graph = shapes.peek(top, "graphs", 0) or top
    if edge := shapes.peek(graph, "edges", 0):
        return isinstance(edge, dict) and {"sub", "obj"} <= edge.keys()
    return graph is not top and shapes.peek(graph, "nodes", 0, "id") is not None


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "OBO Graph JSON", ontologies.DIRECTION, _graph(given))


def _graph(given: Input) -> Graph:
    terms, triples, obsolete, relations = [], [], set(), {}
    paths = [(*root, name, EACH) for root in (("graphs", EACH), ()) for name in ("nodes", "edges")]
    for path, found in json_stream.items(given.utf8(), paths):
        item = shapes.as_object(found, f"each of {path[-2]!r}")
        if path[-2] == "edges":
            triples.append([_short(shapes.required(item, part)) for part in ("sub", "pred", "obj")])
            continue
        key, label = _short(shapes.required(item, "id")), shapes.text(item, "lbl")
        meta = shapes.inner(item, "meta")
        if item.get("type") == "PROPERTY":
            relations[key] = _annotation(meta, "#shorthand") or (label or key).replace(" ", "_")
        elif meta.get("deprecated") in (True, "true"):
            obsolete.add(key)
        else:
            namespace = _annotation(meta, "#hasOBONamespace")
            terms.append(Node(key, {"name": label, "namespace": namespace}))
    edges = (
        Edge(term, parent, relations.get(relation, relation))
        for term, relation, parent in triples
        if relation not in _BETWEEN_RELATIONS and term not in relations
    )
    yield from ontologies.current(given, terms, edges, obsolete)


def _short(iri: str) -> str:
    """`HP:0000118` for the OBO Foundry's IRI of that term."""
    found = _OBO_IRI.fullmatch(iri)
    return (found[3] or f"{found[1]}:{found[2]}") if found else iri


def _annotation(meta: dict[str, Any], ending: str) -> str | None:
    values = shapes.objects(meta, "basicPropertyValues")
    return next(
        (shapes.text(v, "val") for v in values if str(v.get("pred")).endswith(ending)), None
    )
