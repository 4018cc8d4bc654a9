"""CycloneDX bills of materials, in JSON and XML."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element

from hopcut_loaders import graphs, sboms
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.report import counted
from hopcut_loaders.syntax import json_stream, shapes
from hopcut_loaders.syntax.json_stream import EACH, Path
from hopcut_loaders.syntax.xml_stream import children, elements, tag

_DIRECTION = "Each edge points from a component to one that it depends on or contains"
_FIELDS = ("group", "name", "version", "purl")
_LISTS = ("components", "services")


@dataclass(eq=False)
class _Component:
    ref: str | None = None
    properties: dict[str, str | None] = field(default_factory=dict)
    parent: "_Component | None" = None

    @property
    def title(self) -> str:
        group, name, version = map(self.properties.get, _FIELDS[:3])
        title = "/".join(filter(None, (group, name))) or self.ref or "unnamed"
        return f"{title}@{version}" if version else title


@dataclass
class _Bom:
    serial: str | None = None
    product: _Component | None = None
    components: list[_Component] = field(default_factory=list)
    dependencies: list[tuple[str, str]] = field(default_factory=list)


def recognises(given: Input) -> bool:
    return given.xml_root == "bom" or _json_root(given) is not None


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "CycloneDX", _DIRECTION, _graph(given))


def _graph(given: Input) -> Graph:
    root = _json_root(given)
    bom = _from_xml(given) if root is None else _from_json(given, root)
    # A bom-ref means something only within its own file.
    scope = bom.serial
    if not scope and bom.product:
        scope = bom.product.properties["purl"] or bom.product.title
    keys = _keys(bom, scope)
    by_ref: dict[str | None, str] = {}
    for component, key in keys.items():
        if component.ref and by_ref.setdefault(component.ref, key) != key:
            raise shapes.ShapeError(f"two components have the bom-ref {component.ref[:80]!r}")
        yield Node(key, component.properties)

    def key_of(ref: str) -> str:
        is_global = not scope or re.match(r"(pkg|urn):", ref)
        return by_ref.get(ref) or (ref if is_global else _local_key(ref, scope, ref))

    edges = [Edge(key_of(ref), key_of(on), "DEPENDS_ON") for ref, on in bom.dependencies]
    edges += [Edge(keys[each.parent], keys[each], "CONTAINS") for each in keys if each.parent]
    edges = [edge for edge in edges if edge.source != edge.target]
    if bom.product:
        edges += _to_unlinked(given, keys[bom.product], list(keys.values()), edges)
    if not edges:
        given.report.say(f"{given.name} lists no dependencies, so it gives nodes but no edges.")
    yield from graphs.distinct(edges)


def _keys(bom: _Bom, scope: str | None) -> dict[_Component, str]:
    titles = Counter(each.title for each in bom.components)

    def key(at: int, component: _Component) -> str:
        ref, title = component.ref or "", component.title
        if purl := component.properties["purl"] or (ref.startswith("pkg:") and ref):
            return purl
        if component is bom.product and (component.properties["version"] or not bom.serial):
            return title
        if not scope and titles[title] == 1:
            return title
        return _local_key(title, scope, ref or str(at))

    return {component: key(at, component) for at, component in enumerate(bom.components)}


def _local_key(title: str, scope: str | None, ref: str) -> str:
    return f"{title}#{hashlib.sha256(f'{scope}#{ref}'.encode()).hexdigest()[:12]}"


def _to_unlinked(given: Input, product: str, keys: list[str], edges: list[Edge]) -> list[Edge]:
    """Many tools list a product's components, and say nothing of what the product depends on."""
    unlinked = sboms.unreached([product], keys, edges)
    if any(edge.source == product and edge.type == "DEPENDS_ON" for edge in edges):
        sboms.warn_of_unreached(given, len(unlinked), product)
        return []
    targets = {edge.target for edge in edges}
    added = [Edge(product, key, "CONTAINS") for key in unlinked if key not in targets]
    # What is still out of reach lies on or below a cycle.
    added += [Edge(product, k, "CONTAINS") for k in sboms.unreached([product], keys, edges + added)]
    if added:
        given.report.say(
            f"{given.name} does not say what {product} depends on, so it was given a CONTAINS "
            f"edge to {counted(len(added), 'listed component')}."
        )
    return added


def _json_root(given: Input) -> Path | None:
    return sboms.json_root(given, "bomFormat")


def _from_json(given: Input, root: Path) -> _Bom:
    bom = _Bom()

    def add(item: dict[str, Any], parent: _Component | None, kind: str | None) -> _Component:
        properties = {name: shapes.text(item, name) for name in _FIELDS}
        properties["kind"] = shapes.text(item, "type") or kind
        bom.components.append(
            component := _Component(shapes.text(item, "bom-ref"), properties, parent)
        )
        for name in _LISTS:
            for nested in shapes.objects(item, name):
                add(nested, component, name[:-1])
        return component

    def depend(item: dict[str, Any]) -> str:
        ref = shapes.required(item, "ref")
        # Some tools nest dependencies in JSON as the XML schema does.
        nested = map(depend, shapes.objects(item, "dependencies"))
        bom.dependencies.extend((ref, on) for on in [*shapes.texts(item, "dependsOn"), *nested])
        return ref

    paths = [("serialNumber",), ("metadata", "component")]
    paths += [(name, EACH) for name in (*_LISTS, "dependencies")]
    for path, item in json_stream.items(given.utf8(), [root + each for each in paths]):
        section = path[len(root)]
        if item is None:
            continue
        if section == "serialNumber":
            bom.serial = str(item)
        elif section == "dependencies":
            depend(shapes.as_object(item, "a dependency"))
        else:
            kind = "service" if section == "services" else None
            component = add(shapes.as_object(item, "a component"), None, kind)
            bom.product = component if section == "metadata" else bom.product
    return bom


def _from_xml(given: Input) -> _Bom:
    bom = _Bom()
    # A nested component ends before the one around it.
    unfinished: dict[Element, _Component] = {}
    wanted = ("component", "service", "dependency")
    for element, around in elements(given.raw(), wanted):
        bom.serial, outer = around[0].get("serialNumber"), [*map(tag, around[1:])]
        if tag(element) == "dependency":
            if outer[-1:] == ["dependency"]:
                ref, on = (shapes.required(each.attrib, "ref") for each in (around[-1], element))
                bom.dependencies.append((ref, on))
            continue
        # Components also appear as tools and as ancestors, which are no part of the product.
        inventory = outer[1:] if outer[:1] == ["metadata"] else outer
        if not {*inventory} <= {*_LISTS, "component", "service"}:
            continue
        component = unfinished.pop(element, None) or _Component()
        component.ref = element.get("bom-ref")
        for name in _FIELDS:
            texts = [(child.text or "").strip() for child in children(element, name)]
            component.properties[name] = next(filter(None, texts), None)
        component.properties["kind"] = element.get("type", tag(element))
        if outer == ["metadata"]:
            bom.product = component
        elif len(outer) > 1:
            component.parent = unfinished.setdefault(around[-2], _Component())
        bom.components.append(component)
    for orphan in bom.components:
        if orphan.parent and not orphan.parent.properties:
            raise shapes.ShapeError("a list of components stands directly inside another")
    return bom
