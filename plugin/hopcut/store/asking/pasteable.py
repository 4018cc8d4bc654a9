"""Whole queries in plain Cypher, for clients of a server that takes no plugin."""

from hopcut.errors import HopcutError
from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.keys import Keys
from hopcut.store.storage import freshness
from hopcut.store.storage.catalog import Entry
from hopcut.store.text import any_of, quoted


def pasteable(entry: Entry, keys: Keys) -> dict[str, str]:
    """Whole queries by question, with keys as parameters."""
    if entry.packed:
        raise HopcutError(
            f"Index {entry.name!r} keeps its shortcuts in packed pages, which plain Cypher cannot"
            " walk. Ask through the plugin, Python or the command line, or build it with --store"
            " relationships."
        )
    plain = PlainCypher(entry, True)
    labels = f":{any_of(keys.labels)}" if keys.labels else ""
    key = (
        f"n.{quoted(keys.naming.shown)}"
        if keys.naming.plain and keys.naming.properties
        else keys.naming.of("n")
    )

    def match(node: str, parameter: str) -> str:
        if keys.naming.plain and keys.naming.properties:
            return f"MATCH ({node}{labels} {{{quoted(keys.naming.shown)}: ${parameter}}})"
        return f"MATCH ({node}{labels}) WHERE {keys.naming.of(node)} = ${parameter}"

    ends = f"{match('a', 'source')}\n{match('b', 'target')}\nWITH a, b"
    lists = ",\n  ".join(
        f"COLLECT {{ MATCH (n{labels}) WHERE {key} IN ${name} RETURN n }} AS {name}"
        for name in ("sources", "targets")
    )
    queries = {
        "fresh": freshness.count_check(entry),
        "reaches": f"{ends}\n{plain.reaches()}\nRETURN reaches",
        "path": f"{ends}\n{plain.path()}\nRETURN path",
        "pairs": f"WITH {lists}\n{plain.pairs()}\nRETURN source, target",
    }
    for name, along in (("descendants", True), ("ancestors", False)):
        queries[name] = (
            f"{match('a', 'source')}\n{plain.relatives(along)}\n"
            "WITH a, node WHERE node <> a\nRETURN node"
        )
        queries[f"common{name.title()}"] = (
            f"WITH COLLECT {{ MATCH (n{labels}) WHERE {key} IN $sources RETURN n }} AS given\n"
            f"UNWIND given AS a\n{plain.relatives(along)}\n"
            "WITH node, size(given) AS needed, sum(CASE node WHEN a THEN 0 ELSE 1 END) AS reached\n"
            "WHERE reached = needed\nRETURN node"
        )
    return queries
