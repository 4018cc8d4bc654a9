"""What a build checks before it writes anything."""

import numpy as np

from hopcut.errors import HopcutError
from hopcut.graph.condensation import condense
from hopcut.graph.search import distances
from hopcut.lifecycle.request import Request
from hopcut.progress import Progress
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.keys import Keys
from hopcut.store.naming import DEFAULT_KEY, Naming, is_element_id
from hopcut.store.storage import catalog, freshness
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.extraction import Subgraph, extract

NAMED_NODES = 50
SECOND_READS = 3


def check_server(connection: Connection, request: Request) -> None:
    connection.require_usable_jar()
    if catalog.format_for(request.stored()) > 1:
        connection.require_protocol(2, "An index with these options")
    if request.acyclic and not freshness.listening(connection):
        raise HopcutError(
            "--acyclic needs the plugin and its listener, since only they can refuse a commit."
            " Run `hopcut doctor`."
        )
    if not request.allow_empty:
        keys = request.naming.properties if request.naming else []
        remedy = " If it is not in use yet, pass --allow-empty."
        request.definition.require_known(connection, [*keys, *request.track], remedy)
        labels = tuple(request.naming.labels if request.naming else ())
        Definition((), labels=labels).require_known(connection, remedy=remedy)


def check_graph(
    connection: Connection, request: Request, subgraph: Subgraph, progress: Progress
) -> None:
    keys = Keys(connection, request.definition, request.naming or Naming())
    definition = request.definition
    for name in definition.emptied_types(connection) if len(definition.types) > 1 else ():
        progress.guess(
            f"No {name} relationship meets the conditions. If they are meant for other types, use"
            " whereByType (where_by_type in Python, --where-by-type in a shell)."
        )
    if not subgraph.graph.edges and not request.allow_empty:
        progress.guess("No relationship has these types, labels and values, so the index is empty.")
    elif subgraph.graph.edges and request.naming is not None:
        keys.require_used()
    elif subgraph.graph.edges and is_element_id(*keys.names([int(subgraph.ids[0])])):
        progress.say(
            f"Some of these nodes have no property {DEFAULT_KEY!r}. To ask about them from Python"
            " or a shell, name the property that identifies them with --key."
        )
    if request.acyclic and (cycle := find_cycle(connection, subgraph, keys)):
        raise HopcutError(f"The graph has the cycle {cycle}. Break it, or leave out --acyclic.")


def tell_of_replacement(before: Entry, request: Request, progress: Progress) -> None:
    """A build starts from the defaults, so an option that is not repeated is lost."""
    if before.definition != request.definition:
        covered = ", ".join(before.definition.written_types())
        if labels := ", ".join(before.definition.labels):
            covered += f" between nodes labelled {labels}"
        progress.say(f"This replaces index {before.name!r}, which followed {covered}.")
    is_lost = {
        "--key": before.naming != Naming() and request.naming is None,
        "--store packed": before.packed and request.store != "packed",
        "--track": before.track and not request.track,
        "--hops": before.settings.hops and not request.settings.hops,
        "--prune": before.settings.prune and not request.settings.prune,
    }
    if lost := [option for option, gone in is_lost.items() if gone]:
        progress.guess(
            f"Index {before.name!r} was built with {' and '.join(lost)}, and this build is not."
            " To keep an option, repeat it."
        )
    if before.acyclic and not request.acyclic:
        progress.guess(
            f"Index {before.name!r} no longer refuses cycles. To keep that, pass --acyclic."
        )


def find_cycle(connection: Connection, subgraph: Subgraph, keys: Keys) -> str | None:
    """The keys around one, as text.

    A read beside a writer who turns an edge round can hold both directions, so it is read again.
    """
    ids, earlier = _around(subgraph), None
    for _ in range(SECOND_READS):
        if ids and ids != earlier:
            earlier, ids = ids, _around(extract(connection, keys.definition))
    if not ids:
        return None
    names = list(map(str, keys.names([*ids[:-1][:NAMED_NODES], ids[-1]])))
    if len(names) < len(ids):
        names.insert(-1, f"({len(ids) - len(names):,} more)")
    return " -> ".join(names)


def _around(subgraph: Subgraph) -> list[int]:
    if subgraph.loop is not None:
        return [subgraph.loop] * 2
    members = condense(subgraph.graph).members
    if not len(cyclic := np.flatnonzero(members.degrees() > 1)):
        return []
    start = int(members.indices[members.indptr[cyclic[0]]])
    graph, way = subgraph.graph, [start]
    home = distances(graph.transposed(), np.array([start]))
    while len(way) == 1 or way[-1] != start:
        onward = graph.indices[graph.indptr[way[-1]] : graph.indptr[way[-1] + 1]]
        onward = onward[home[onward] >= 0]
        way.append(int(onward[home[onward].argmin()]))
    return list(subgraph.ids[way].tolist())
