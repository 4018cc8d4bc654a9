"""Ontologies in the OBO flat file format, parsed by fastobo."""

import re
from collections.abc import Iterator
from typing import Any

from hopcut_loaders import graphs, limits, ontologies
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.report import missing_library
from hopcut_loaders.syntax.shapes import ShapeError

_OPENING = re.compile(r"(?:(?:!|[\w-]+:).*\n\s*)*?(?:format-version:|\[(?:Term|Typedef)\]\s*[\n!])")
# fastobo refuses a whole file for one malformed synonym or date, so it is shown only these.
_PARSED_TAGS = ("id", "is_a", "relationship", "is_obsolete")
_TEXT_TAGS = ("name", "namespace")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}
Stanza = list[tuple[int, str, str]]  # each line's number, tag and value


def recognises(given: Input) -> bool:
    return bool(_OPENING.match(given.start))


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "OBO", ontologies.DIRECTION, _graph(given))


def _graph(given: Input) -> Graph:
    try:
        import fastobo
    except ImportError:
        raise missing_library(given.name, "OBO", "fastobo") from None
    terms, edges, obsolete = [], [], set()
    for line, stanza in _term_stanzas(given):
        term = _parse(fastobo, line, stanza)
        key = str(term.id)
        texts = {tag: _unescaped(value) for _, tag, value in stanza if tag in _TEXT_TAGS}
        terms.append(Node(key, texts))
        for clause in term:
            if (tag := clause.raw_tag()) == "is_obsolete":
                obsolete.update([key] if clause.obsolete else [])
            else:
                relation = "is_a" if tag == "is_a" else str(clause.typedef)
                edges.append(Edge(key, str(clause.term), relation))
    yield from ontologies.current(given, terms, edges, obsolete)


def _term_stanzas(given: Input) -> Iterator[tuple[int, Stanza]]:
    first = 0
    stanza: Stanza = []
    for line, text in given.text().lines():
        if (text := text.strip()).startswith("["):
            if first:
                yield first, stanza
            first, stanza = line if text.startswith("[Term]") else 0, []
        elif first:
            tag, _, value = text.partition(":")
            if (tag := tag.strip()) in _PARSED_TAGS or tag in _TEXT_TAGS:
                stanza.append((line, tag, value.strip()))
                if len(stanza) > limits.MAX_ITEM_VALUES:
                    raise limits.too_many_values(given.name)
    if first:
        yield first, stanza


def _parse(fastobo: Any, first: int, stanza: Stanza) -> Any:
    clauses = sorted((c for c in stanza if c[1] in _PARSED_TAGS), key=lambda c: c[1] != "id")
    if not clauses or clauses[0][1] != "id":
        raise ShapeError(f"the term on line {first} has no id")
    text = "".join(f"{tag}: {_bare(value)}\n" for _, tag, value in clauses)
    try:
        return fastobo.loads(f"[Term]\n{text}", threads=1)[0]
    except (SyntaxError, ValueError) as error:
        at = getattr(error, "lineno", None) or 2
        line, tag, value = clauses[min(max(at - 2, 0), len(clauses) - 1)]
        raise ShapeError(f"line {line} has {value[:60]!r}, which is no valid {tag}") from None


def _bare(value: str) -> str:
    """Without the comment and the qualifiers that may follow a value."""
    return re.split(r"(?<!\\)(?:!|\s\{)", value, maxsplit=1)[0].strip()


def _unescaped(value: str) -> str:
    # Chemical names hold braces that are no qualifiers.
    text = re.split(r'\s(?:!|\{[\w:]+=")', value, maxsplit=1)[0].strip()
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), text)
