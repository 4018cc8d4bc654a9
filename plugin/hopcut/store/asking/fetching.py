"""Fetches edges, and facts about them, for the client engine."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hopcut.graph.csr import NODE, Array
from hopcut.graph.multigraph import Multigraph
from hopcut.progress import SILENT, Progress
from hopcut.store import conditions
from hopcut.store.asking.client_engine import ClientEngine
from hopcut.store.asking.fetched import FetchedGraph, HeldFacts
from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.asking.question import Question, QuestionIds
from hopcut.store.asking.statement import Statement
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.keys import BATCH, Keys
from hopcut.store.naming import Key, as_key
from hopcut.store.storage import extraction, freshness
from hopcut.store.text import any_of

# In a statement, an expression for the fields of `QuestionIds`.
IDS = (
    "[[n IN sources | id(n)], [n IN targets | id(n)], [n IN avoid | id(n)], [n IN stops | id(n)], "
    "$avoidedRelationships]"
)
# The weight of `r`. It is never null, since `collect` would drop that.
_WEIGHT = (
    "CASE WHEN r[$weight] IS :: INTEGER NOT NULL | FLOAT NOT NULL THEN r[$weight] ELSE NaN END"
)


class ServerFacts:
    """Facts that are read when they are needed."""

    def __init__(self, connection: Connection, keys: Keys) -> None:
        self._connection, self._keys = connection, keys

    def keys(self, nodes: Array) -> list[Key]:
        return self._keys.names(nodes.tolist())

    def have_label(self, nodes: Array, labels: Sequence[str]) -> Array:
        return self.meet(nodes, [f"n:{any_of(labels)}"])

    def meet(self, nodes: Array, tests: list[str]) -> Array:
        """Whether each node passes these tests of `n`."""
        query = f"MATCH (n) WHERE id(n) = each AND {' AND '.join(tests)} RETURN collect(each)"
        return np.isin(nodes, [node for some in self._batches(query, nodes) for node in some])

    def weights(self, relationships: Array, name: str) -> Array:
        query = f"OPTIONAL MATCH ()-[r]->() WHERE id(r) = each RETURN collect({_WEIGHT})"
        return np.concatenate([np.empty(0), *self._batches(query, relationships, weight=name)])

    def nodes_by_label(self, nodes: Array) -> dict[str, Array]:
        query = (
            "MATCH (n) WHERE id(n) = each UNWIND labels(n) AS label "
            "WITH label, collect(each) AS some RETURN collect([label, some])"
        )
        found: dict[str, list[int]] = {}
        for label, some in (row for rows in self._batches(query, nodes) for row in rows):
            found.setdefault(label, []).extend(some)
        return {label: np.array(some, np.int64) for label, some in found.items()}

    def _batches(self, query: str, ids: Array, **parameters: Any) -> Iterator[list[Any]]:
        for first in range(0, len(ids), BATCH):
            some = ids[first : first + BATCH].tolist()
            yield self._connection.read(f"UNWIND $ids AS each {query}", ids=some, **parameters)[0][
                0
            ]


def whole_graph(
    connection: Connection, definition: Definition, progress: Progress = SILENT
) -> FetchedGraph:
    """Every edge, read in pages. Writes that go on meanwhile may half show."""
    pages, types, as_stored = [], [], []
    patterns = freshness.source_patterns(Definition(tuple(definition.types)))
    with progress.stage("Reading the graph", sum(freshness.count(connection, patterns))) as advance:
        for place, name in enumerate(definition.types):
            forwards = replace(definition, forward=(name,), backward=())
            for page in extraction.pages(connection, forwards, 3):
                advance(len(page))
                for stored, names in ((True, definition.forward), (False, definition.backward)):
                    if name in names:
                        pages.append(page if stored else page[:, [1, 0, 2]])
                        types.append(place)
                        as_stored.append(stored)
    numbering, sizes = extraction.Numbering([page[:, :2] for page in pages]), list(map(len, pages))
    tails, heads = (
        np.concatenate([np.empty(0, NODE), *(numbering.numbers(page[:, end]) for page in pages)])
        for end in (0, 1)
    )
    return FetchedGraph(
        numbering.ids,
        Multigraph(len(numbering.ids), tails, heads),
        np.concatenate([np.empty(0, np.int64), *(page[:, 2] for page in pages)]),
        np.repeat(np.array(as_stored, np.bool_), sizes),
        np.repeat(np.array(types, np.uint16), sizes),
        definition.types,
    )


def whole_scope(statement: Statement, plain: PlainCypher, question: Question) -> ClientEngine:
    """The engine for a question that names neither sources nor targets."""
    ids = QuestionIds(*statement.ask(f"RETURN {IDS} AS answer"))
    fetched = whole_graph(statement.connection, plain.definition)
    facts = ServerFacts(statement.connection, statement.keys)
    if where := question.option("node_where"):
        admitted = facts.meet(fetched.ids, conditions.tests(conditions.rules_of(where, {}), "n"))
        ids = ids._replace(avoid=[*ids.avoid, *fetched.ids[~admitted].tolist()])
    return ClientEngine(fetched, facts, question, ids)


def region(ask: Callable[..., Any], question: Question) -> ClientEngine:
    """The engine for all that a question's nodes lead to, which one statement fetches."""
    labels = [*question.option("labels"), *question.option("stop_labels")]
    # These are parameters so that Neo4j plans one statement for many questions.
    given, found, names, labelled, edges = ask(
        lambda plain: _region(plain, question), labels=labels, weight=question.option("weight")
    )
    ids, nodes = QuestionIds(*given), np.unique(np.array(found, np.int64))
    inside = np.isin(edges[0], nodes) & np.isin(edges[1], nodes)
    kinds = np.int64, np.int64, np.int64, np.bool_, np.str_, np.float64
    columns: list[Array] = [np.array(*each)[inside] for each in zip(edges, kinds, strict=True)]
    tails, heads, relationships, as_stored, types, weights = columns
    graph = Multigraph(len(nodes), np.searchsorted(nodes, tails), np.searchsorted(nodes, heads))
    type_names, types = np.unique(types, return_inverse=True)
    weighed, firsts = np.unique(relationships, return_index=True)
    facts = HeldFacts(
        dict(zip([*found, *ids.sources, *ids.targets], map(as_key, names), strict=True)),
        dict(zip(labels, labelled, strict=True)),
        weighed,
        {question.option("weight"): weights[firsts]},
    )
    # An end that was not found is one that the filters keep out, or that no source reaches.
    ids = ids._replace(avoid=np.setdiff1d([*ids.sources, *ids.targets], nodes).tolist())
    fetched = FetchedGraph(nodes, graph, relationships, as_stored, types, type_names.tolist())
    return ClientEngine(fetched, facts, question, ids)


def _region(plain: PlainCypher, question: Question) -> str:
    starts, along = ("targets", False) if question.sources is None else ("sources", question.along)
    tail, head = ("x", "y") if along else ("y", "x")
    # Whether one common relative lies beyond another is judged by paths of any length.
    filters = {
        name: value
        for name, value in plain.filters.items()
        if not (name == "max_hops" and question.option("lowest"))
    }
    columns = f"id({tail})", f"id({head})", "id(r)", f"startNode(r) = {tail}", "type(r)", _WEIGHT
    labelled = "[label IN $labels | [n IN found WHERE label IN labels(n) | id(n)]]"
    return (
        f"UNWIND {starts} AS a {plain.admitting('a')} "
        f"{replace(plain, filters=filters).relatives(along)} "
        "WITH collect(DISTINCT node) AS found "
        f"CALL (found, avoid) {{ UNWIND found AS x MATCH {plain.step(along)} "
        f"RETURN [{', '.join(f'collect({column})' for column in columns)}] AS edges }} "
        f"RETURN [{IDS}, [n IN found | id(n)], "
        f"[n IN found + sources + targets | {plain.entry.naming.of('n')}], {labelled}, edges] "
        "AS answer"
    )
