"""GML, the Graph Modelling Language: nested lists of keys and values."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from hopcut_loaders import graphs, limits
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.syntax.shapes import ShapeError, peek

_OPENING = re.compile(r'(?:#.*\n\s*|(?!graph\b)\w+\s+(?:"[^"]*"|\S+)\s+){0,200}+graph\s*\[', re.I)
_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")
Tokens = Iterator[str]


def recognises(given: Input) -> bool:
    return bool(_OPENING.match(given.start))


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "GML", graphs.AS_DRAWN, _graph(given))


def _graph(given: Input) -> Graph:
    nodes, directed = [], False
    for key, value in _entries(given):
        if key == "directed":
            directed = value not in (0, "0", "false")
        elif key == "node":
            nodes.append(Node(_id(value, "id"), _properties(value)))
    edges = (
        Edge(_id(edge, "source"), _id(edge, "target"), None, _properties(edge), not directed)
        for key, edge in _entries(given)
        if key == "edge"
    )
    yield from graphs.keyed_by_label(given, nodes, edges)


def _id(item: Any, key: str) -> str:
    if not isinstance(item, dict) or isinstance(item.get(key, {}), dict):
        raise ShapeError(f"a node or an edge has no {key}")
    return str(item.pop(key))


def _properties(item: dict[str, Any]) -> dict[str, Any]:
    """Nested lists say how to draw the item, and only their text is kept. igraph writes `name`."""
    plain = {key: value for key, value in item.items() if not isinstance(value, dict)}
    label = peek(item, "LabelGraphics", "text") or plain.get("name")
    return plain if label is None else {"label": label, **plain}


def _entries(given: Input) -> Iterator[tuple[str, Any]]:
    """The keys and values in the file's graph."""
    tokens, seen = given.raw().counted(_tokens(given)), False
    for key in tokens:
        if key.lower() != "graph":
            _value(tokens, given.name, 1, [0])
            continue
        if seen or _next(tokens) != "[":
            raise ShapeError("it should hold one graph, in square brackets")
        seen = True
        while (key := _next(tokens)) != "]":
            yield _key(key), _value(tokens, given.name, 2, [0])


def _value(tokens: Tokens, name: str, depth: int, count: list[int]) -> Any:
    count[0] += 1
    if count[0] > limits.MAX_ITEM_VALUES:
        raise limits.too_many_values(name)
    if depth > limits.MAX_NESTING:
        raise limits.too_deep(name)
    token = _next(tokens)
    if token == "[":
        inner = {}
        while (key := _next(tokens)) != "]":
            inner[_key(key)] = _value(tokens, name, depth + 1, count)
        return inner
    if token == "]":
        raise ShapeError("a key has no value")
    if token.startswith('"'):
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
    for number in (int, float):
        with suppress(ValueError):
            return number(token)
    return token


def _key(token: str) -> str:
    if not (token[0].isalpha() or token[0] == "_"):
        raise ShapeError(f"{token[:40]!r} stands where a key should be")
    return token


def _next(tokens: Tokens) -> str:
    if (token := next(tokens, None)) is None:
        raise ShapeError("it ends before its brackets are closed")
    return token


def _tokens(given: Input) -> Tokens:
    rest = ""  # a string that goes on in the next block
    for block, _ in given.text():
        text, rest = rest + block.decode(), ""
        for token in _TOKEN.findall(text):
            if token[0] == '"' and (len(token) == 1 or token[-1] != '"'):
                rest = token
            elif token[0] != "#":
                yield token
        if len(rest) > limits.MAX_LINE_BYTES:
            raise limits.too_long(given.name)
    if rest:
        raise ShapeError("a quote is not closed")
