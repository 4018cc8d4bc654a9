"""What the two OBO formats share."""

from collections.abc import Iterable

from hopcut_loaders import graphs
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input

DIRECTION = "Each edge points from a term to its parent, by is_a or by another relation"


def current(
    given: Input, terms: Iterable[Node], edges: Iterable[Edge], obsolete: set[str]
) -> Graph:
    """The graph without its obsolete terms and their edges."""
    yield from (term for term in terms if term.key not in obsolete)
    yield from graphs.distinct(edge for edge in edges if obsolete.isdisjoint(edge[:2]))
    given.report.left_out(given.name, len(obsolete), "term", "marked as obsolete")
