"""Finds the relationships that a question avoids."""

from hopcut.errors import NotFoundError
from hopcut.store.asking.checks import NamedEdge
from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.asking.question import Question, avoided_by
from hopcut.store.connection import Connection
from hopcut.store.keys import Keys
from hopcut.store.storage.catalog import Entry


def relationship_ids(
    connection: Connection, entry: Entry, keys: Keys, question: Question
) -> list[int]:
    avoided, found = avoided_by(question.options), []
    if avoided.element_ids:
        query = "MATCH ()-[r]->() WHERE elementId(r) IN $ids RETURN collect(id(r))"
        found += connection.read(query, ids=list(avoided.element_ids))[0][0]
    if avoided.edges:
        question.require_types(entry.definition.types)
        ends = [list(map(keys.naming.checked, edge[:2])) for edge in avoided.edges]
        ids = keys.ids([key for pair in ends for key in pair])
        rows = connection.read(
            "UNWIND $edges AS edge MATCH (x) WHERE id(x) = edge[0] MATCH (y) WHERE id(y) = edge[1] "
            f"RETURN COLLECT {{ MATCH {PlainCypher(entry, False).step(True)} "
            "AND type(r) = coalesce(edge[2], type(r)) RETURN id(r) }",
            edges=[[ids[a], ids[b], e.type] for (a, b), e in zip(ends, avoided.edges, strict=True)],
        )
        for edge, (some,) in zip(avoided.edges, rows, strict=False):
            if not some:
                raise absent(edge)
            found += some
    return found


def absent(edge: NamedEdge) -> NotFoundError:
    """A mistyped filter would give an answer that looks like a real one."""
    kind = f"{edge.type} relationship" if edge.type else "relationship"
    return NotFoundError(
        f"The index has no {kind} from {edge.source!r} to {edge.target!r} to avoid. Name its ends"
        " in the index's direction, as `edges` lists them."
    )
