"""`with_pygraphviz.py FILE MOST_BYTES` prints the nodes and then the edges of each graph in it."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

# The objects of pygraphviz's AGraph are many times slower than these calls.
from pygraphviz import graphviz as gv

_NODES, _EDGES = 1, 2
# Graphviz renumbers a node whose name starts with a percent sign.
_HIDDEN_PERCENT = "\x01%"
_NESTING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?|/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*|[{}<]', re.DOTALL)
_IN_HTML = re.compile(rb"[<>]")


def _each(first: Callable[..., Any], following: Callable[[Any], Any]) -> Iterator[Any]:
    try:
        item = first()
        while item is not None:
            yield item
            item = following(item)
    except StopIteration:
        return


def _text(value: bytes | str | None) -> str:
    text = value.decode(errors="replace") if isinstance(value, bytes) else value or ""
    return text.replace(_HIDDEN_PERCENT, "%")


def _nodes(graph: Any) -> Iterator[Any]:
    return _each(lambda: gv.agfstnode(graph), lambda node: gv.agnxtnode(graph, node))


def _out_edges(graph: Any, node: Any) -> Iterator[Any]:
    return _each(lambda: gv.agfstout(graph, node), lambda edge: gv.agnxtout(graph, edge))


def _attribute_reader(graph: Any, kind: int) -> Callable[[Any], dict[str, str]]:
    symbols = _each(lambda: gv.agnxtattr(graph, kind, None), lambda s: gv.agnxtattr(graph, kind, s))
    named = [(_text(gv.agattrname(symbol)), symbol) for symbol in symbols]
    return lambda item: {name: _text(v) for name, symbol in named if (v := gv.agxget(item, symbol))}


def _subgraph_names(graph: Any, found: dict[str, str]) -> dict[str, str]:
    """For each node in a named subgraph, the label or name of the innermost one."""
    for subgraph in _each(lambda: gv.agfstsubg(graph), gv.agnxtsubg):
        if name := _text(gv.agnameof(subgraph)):
            label = gv.agget(subgraph, b"label")
            title = _text(label) if label and label != gv.agget(graph, b"label") else name
            found.update((_text(gv.agnameof(node)), title) for node in _nodes(subgraph))
        _subgraph_names(subgraph, found)
    return found


def _name(node: Any) -> str:
    return _text(gv.agnameof(node))


def _print(graph: Any) -> None:
    write = sys.stdout.write
    subgraphs, attributes = _subgraph_names(graph, {}), _attribute_reader(graph, _NODES)
    write(json.dumps(["graph", bool(gv.agisdirected(graph))]) + "\n")
    for node in _nodes(graph):
        name = _name(node)
        write(json.dumps(["node", name, subgraphs.get(name), attributes(node)]) + "\n")
    attributes = _attribute_reader(graph, _EDGES)
    for node in _nodes(graph):
        for edge in _out_edges(graph, node):
            write(
                json.dumps(["edge", _name(node), _name(gv.aghead(edge)), attributes(edge)]) + "\n"
            )


def _graphs(text: bytes, most_bytes: int) -> Iterator[bytes]:
    """The text of each graph, since `agread` drops whatever follows the first in a file."""
    start = at = braces = angles = 0
    while found := (_IN_HTML if angles else _NESTING).search(text, at):
        if found.end() - (at if angles else found.start()) > most_bytes:
            sys.exit(f"Error: one value is longer than the limit of {most_bytes:,} bytes")
        at, token = found.end(), found[0]
        angles += {b"<": 1, b">": -1}.get(token, 0)
        braces += {b"{": 1, b"}": -1}.get(token, 0)
        if token == b"}" and not braces:
            yield text[start:at]
            start = at
    yield text[start:]


def main(path: Path, most_bytes: int) -> None:
    line = 1
    content = path.read_bytes().replace(b'"%', f'"{_HIDDEN_PERCENT}'.encode())
    for text in _graphs(content, most_bytes):
        path.write_bytes(b"# %d\n%b" % (line, text))  # Graphviz counts lines on from this number.
        line += text.count(b"\n")
        with path.open("rb") as file:
            try:
                graph = gv.agread(file, None)
            except ValueError:  # It held only comments, or Graphviz has printed an error.
                continue
        _print(graph)
        gv.agclose(graph)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
