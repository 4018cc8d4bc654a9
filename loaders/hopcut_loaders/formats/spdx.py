"""SPDX 2 bills of materials, in JSON and in the tag-value text format."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from hopcut_loaders import graphs, sboms
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Files, Input, Opened
from hopcut_loaders.report import counted
from hopcut_loaders.syntax import json_stream, shapes
from hopcut_loaders.syntax.json_stream import EACH, Path

_DIRECTION = (
    "Each edge points from an element to one that it depends on, contains or describes, so "
    "inverse types such as DEPENDENCY_OF are turned around"
)
_DOCUMENT = "SPDXRef-DOCUMENT"
# The types that are turned around, each with the type that it becomes and its scope.
_INVERSES: dict[str, tuple[str, str | None]] = {
    "DEPENDENCY_OF": ("DEPENDS_ON", None),
    **{
        f"{scope.upper()}_DEPENDENCY_OF": ("DEPENDS_ON", scope)
        for scope in ("build", "dev", "optional", "provided", "runtime", "test")
    },
    "CONTAINED_BY": ("CONTAINS", None),
    "PACKAGE_OF": ("CONTAINS", None),
    "OPTIONAL_COMPONENT_OF": ("CONTAINS", "optional"),
    "DESCRIBED_BY": ("DESCRIBES", None),
    "GENERATES": ("GENERATED_FROM", None),
    "ANCESTOR_OF": ("DESCENDANT_OF", None),
    "PREREQUISITE_FOR": ("HAS_PREREQUISITE", None),
}
_TAG_VALUE = re.compile(
    r"(?:#.*\n\s*)*+\w+:(?s:.*?)(?<![^\n])SPDXVersion:|(?:#.*\n\s*)*+SPDXVersion:"
)
_OPENING_TAGS = {"PackageName": "package", "FileName": "file", "SnippetSPDXID": "snippet"}
Element = dict[str, str | None]


@dataclass
class _Document:
    namespace: str | None = None
    elements: dict[str, Element] = field(default_factory=dict)
    relationships: list[tuple[str, str, str]] = field(default_factory=list)
    others: dict[str, str] = field(default_factory=dict)  # the namespace of each DocumentRef

    def add(self, spdx_id: str, element: Element) -> None:
        known = self.elements.setdefault(spdx_id, element)
        if known.get("name") != element.get("name") and known["kind"] != "document":
            raise shapes.ShapeError(f"two elements have the id {spdx_id[:80]!r}")


def recognises(given: Input) -> bool:
    return bool(_TAG_VALUE.match(given.start)) or sboms.json_root(given, "spdxVersion") is not None


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "SPDX", _DIRECTION, _graph(given))


def _graph(given: Input) -> Graph:
    document = _parse(given)
    unresolved = set()

    def key_of(spdx_id: str) -> str:
        other, _, own_id = spdx_id.rpartition(":")
        if other not in document.others:
            purl = document.elements.get(spdx_id, {}).get("purl")
            return purl or f"{document.namespace}#{spdx_id}"
        uri, known = f"{document.others[other]}#{own_id}", given.files.survey(_keys_by_uri)
        if uri not in known:
            unresolved.add(uri)
        return known.get(uri, uri)

    edges = []
    for first, kind, second in document.relationships:
        if not {first, second} & {"NONE", "NOASSERTION"}:
            kind, scope = kind.upper().replace("-", "_"), None
            if kind in _INVERSES:
                first, second, (kind, scope) = second, first, _INVERSES[kind]
            edges.append(Edge(key_of(first), key_of(second), kind, {"scope": scope}))
    yield from (Node(key_of(spdx_id), element) for spdx_id, element in document.elements.items())
    yield from graphs.distinct(edge for edge in edges if edge.source != edge.target)
    packages = [key_of(each) for each, e in document.elements.items() if e["kind"] == "package"]
    unreached = sboms.unreached([key_of(_DOCUMENT)], packages, edges)
    sboms.warn_of_unreached(given, len(unreached), "the document")
    if unresolved:
        given.report.say(
            f"{given.name} refers to {counted(len(unresolved), 'element')} of other documents. "
            "Name all the documents in one load, so that these get their package URLs as keys."
        )


def _keys_by_uri(files: Files) -> dict[str, str]:
    keys = {}

    def note(given: Input) -> None:
        with suppress(shapes.ShapeError):
            document = _parse(given) if recognises(given) else _Document()
            for spdx_id, element in document.elements.items():
                uri = f"{document.namespace}#{spdx_id}"
                keys[uri] = element.get("purl") or uri

    files.preview(note)
    return keys


def _parse(given: Input) -> _Document:
    root = sboms.json_root(given, "spdxVersion")
    document = _from_tags(given) if root is None else _from_json(given, root)
    if not document.namespace:
        digest = hashlib.sha256(repr(document).encode()).hexdigest()
        document.namespace = f"spdx:{digest[:12]}"
    return document


def _from_json(given: Input, root: Path) -> _Document:
    document = _Document(elements={_DOCUMENT: {"kind": "document"}})
    lists = ("packages", "files", "snippets", "relationships", "externalDocumentRefs")
    paths = [("name",), ("documentNamespace",), *((n, EACH) for n in (*lists, "documentDescribes"))]
    for path, item in json_stream.items(given.utf8(), [root + each for each in paths]):
        section = path[len(root)]
        if section == "name":
            document.elements[_DOCUMENT]["name"] = item and str(item)
        elif section == "documentNamespace":
            document.namespace = item and str(item)
        elif section == "documentDescribes":
            document.relationships.append((_DOCUMENT, "DESCRIBES", shapes.as_text(item, section)))
        else:
            _add_json(document, section, shapes.as_object(item, f"each of {section!r}"))
    return document


def _add_json(document: _Document, section: str, item: dict[str, Any]) -> None:
    need = partial(shapes.required, item)
    if section == "relationships":
        found = need("spdxElementId"), need("relationshipType"), need("relatedSpdxElement")
        document.relationships.append(found)
    elif section == "externalDocumentRefs":
        document.others[need("externalDocumentId")] = need("spdxDocument")
    else:
        refs = shapes.objects(item, "externalRefs")
        purls = [
            shapes.text(r, "referenceLocator") for r in refs if _is_purl(r.get("referenceType"))
        ]
        element = {
            "name": shapes.text(item, "name") or shapes.text(item, "fileName"),
            "version": shapes.text(item, "versionInfo"),
            "purl": next(iter(purls), None),
            "kind": section[:-1],
        }
        document.add(spdx_id := need("SPDXID"), element)
        document.relationships += [(spdx_id, "CONTAINS", f) for f in shapes.texts(item, "hasFiles")]


def _is_purl(reference_type: Any) -> bool:
    return str(reference_type).rpartition("/")[2] == "purl"


def _from_tags(given: Input) -> _Document:
    document = _Document()
    element: Element = {"kind": "document"}
    package = None
    for line, tag, value in _tags(given):
        words = value.split()
        if tag in _OPENING_TAGS:
            element = {"name": value, "kind": _OPENING_TAGS[tag]}
        if tag in ("SPDXID", "SnippetSPDXID"):
            document.add(value, element)
            if element["kind"] == "package":
                package = value
            elif element["kind"] == "file" and package:  # A file belongs to the package above it.
                document.relationships.append((package, "CONTAINS", value))
        elif tag == "DocumentNamespace":
            document.namespace = value
        elif tag in ("DocumentName", "PackageVersion"):
            element["name" if tag == "DocumentName" else "version"] = value
        elif tag == "ExternalRef" and len(words) > 2 and _is_purl(words[1]):
            element.setdefault("purl", words[2])
        elif tag == "ExternalDocumentRef" and len(words) > 1:
            document.others[words[0]] = words[1]
        elif tag == "Relationship":
            if len(words) != 3:
                raise shapes.ShapeError(f"the relationship on line {line} is not three words")
            document.relationships.append((words[0], words[1], words[2]))
    return document


def _tags(given: Input) -> Iterator[tuple[int, str, str]]:
    """Each line's number, tag and value. Lines inside <text> are free text, whatever they hold."""
    opened_at = None
    for line, text in given.text().lines():
        if opened_at:
            opened_at = None if "</text>" in text else opened_at
        elif not text.lstrip().startswith("#"):
            tag, _, value = text.partition(":")
            if "<text>" in value and "</text>" not in value:
                opened_at = line
            yield line, tag.strip(), value.strip().removeprefix("<text>").removesuffix("</text>")
    if opened_at:
        raise shapes.ShapeError(f"the <text> on line {opened_at} is not closed")
