"""RDF in Turtle, TriG, N-Triples, N-Quads and RDF/XML, parsed by Oxigraph."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from urllib.parse import quote

from hopcut_loaders import graphs, isolated
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.report import counted

_DIRECTION = "Each edge points from a triple's subject to its object"
_COMMENTS = r"(?:#.*\n\s*)*+"
_TERM = r"(?:<[^<>\s]*>|_:\S+)"
_LITERAL = r'"(?:[^"\\\n]|\\.)*+"(?:@[\w-]+|\^\^<[^<>\s]*>)?'
_TURTLE = re.compile(
    rf"{_COMMENTS}(?:@?(?i:prefix\s+[\w.-]*:\s*<|base\s+<)|@version\s"
    rf"|(?:{_TERM}|\[\s*\]?)\s*(?:<[^<>\s]*>|a\s)\s*(?:[\"'\[(\d]|{_TERM}\s*[.;,<_]))"
)
_QUAD = re.compile(rf"^{_TERM}\s*{_TERM}\s*(?:{_TERM}|{_LITERAL})\s+{_TERM}\s*\.\s*$", re.MULTILINE)
_RDF_NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


def recognises(given: Input) -> bool:
    return _syntax(given) is not None


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "RDF", _DIRECTION, _graph(given))


def _syntax(given: Input) -> str | None:
    if given.xml_root == "RDF":
        return "RDF_XML"
    # Columns that are given by number mean that the triples are to be read as a table.
    by_number = any(str(end).isdigit() for end in (given.options.source, given.options.target))
    if given.options.delimiter or by_number or not _TURTLE.match(given.start):
        return None
    return "N_QUADS" if _QUAD.search(given.start) else "TRIG"  # TriG includes the other two.


def _content(given: Input) -> Iterator[bytes]:
    """The file in UTF-8, which is the only encoding that Oxigraph reads."""
    chunks = iter(given.utf8().chunks)
    yield re.sub(rb"\A\s*<\?xml[^>]*>", b"", next(chunks, b""))
    yield from chunks


def _graph(given: Input) -> Graph:
    types: dict[str, str] = {}
    taken: set[str] = set()
    names: dict[str, str] = {}
    base = f"file:///{quote(PurePath(given.name).name)}"
    for kind, *record in isolated.parse(
        given, "RDF", "pyoxigraph", _content(given), str(_syntax(given)), base
    ):
        if kind == "edge":
            subject, predicate, target = record
            if predicate not in types:
                short = re.split(r"[#/:]", predicate)[-1]
                types[predicate] = short if short and short not in taken else predicate
                taken.add(short)
            yield Edge(subject, target, types[predicate], {"predicate": predicate})
        elif kind == "name":
            subject, name, language = record
            if subject not in names or (language or "").startswith("en"):
                names[subject] = name
        elif any(record):
            given.report.say(
                f"{given.name}: left out {counted(sum(record), 'triple')}, of which {record[0]:,} "
                f"had a literal and {record[1]:,} a blank node. Only a triple between two IRIs "
                "is an edge."
            )
    yield from (Node(subject, {"name": name}) for subject, name in names.items())
