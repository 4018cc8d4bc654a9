"""One statement that finds a question's nodes, asks, and then sees that they are still there.

Neo4j reads what is committed, so a node can be deleted between two steps of one statement. Its id
is not used again until that statement has ended.
"""

from collections.abc import Sequence
from typing import Any

from hopcut.store.connection import Connection
from hopcut.store.keys import Keys
from hopcut.store.naming import Key, as_key, is_element_id, spellings
from hopcut.store.storage.catalog import Entry


class MissedError(Exception):
    """The index has changed, or a key did not lead to exactly one node."""


class GoneError(MissedError):
    """One of the nodes was deleted meanwhile."""


class Statement:
    """It binds a list of nodes to the name of each group of keys."""

    def __init__(
        self,
        connection: Connection,
        entry: Entry,
        keys: Keys,
        groups: dict[str, list[Key]],
        ids: dict[Key, int] | None = None,
        avoided_relationships: Sequence[int] = (),
    ) -> None:
        """With `ids`, it takes those for the keys instead of looking."""
        self.connection, self.entry, self.keys = connection, entry, keys
        self.names = ", ".join(groups)
        self._groups, self._ids = groups, ids
        self.avoided_relationships = list(avoided_relationships)

    def ask(self, clauses: str, /, **parameters: Any) -> Any:
        """The clauses end by returning one row with an `answer`."""
        lists, counts, expected = [], [], 0
        for name, wanted in self._groups.items():
            found = "[]"
            if self._ids is None and len(set(map(is_element_id, wanted))) > 1:
                raise MissedError  # No one search finds both keys and element ids.
            if wanted and self._ids is None:
                found, more = self.keys.nodes_in_subgraph(name, wanted)
                parameters |= more | {f"{name}Count": len(wanted)}
            elif wanted and self._ids is not None:
                found = (
                    f"COLLECT {{ UNWIND ${name} AS each MATCH (n) WHERE id(n) = each RETURN n }}"
                )
                ids = list({self._ids[key] for key in wanted})
                parameters |= {name: ids, f"{name}Count": len(ids)}
            lists.append(f"{found} AS {name}")
            if wanted:
                counts.append(f"size({name}) = ${name}Count")
                expected += parameters[f"{name}Count"]
        rows = self.connection.read(
            "MATCH (i:HopcutIndex {name: $name}) WHERE coalesce(i.epoch, '') = $epoch\n"
            f"WITH {', '.join(lists)} WHERE {' AND '.join(counts) or 'true'}\n"
            f"CALL ({self.names}) {{\n{clauses}\n}}\n"
            f"RETURN answer, COLLECT {{ UNWIND {' + '.join(self._groups)} AS given "
            f"MATCH (n) WHERE elementId(n) = elementId(given) RETURN {self.keys.naming.of('n')} }}",
            name=self.entry.name,
            epoch=self.entry.stored.get("epoch", ""),
            avoidedRelationships=self.avoided_relationships,
            **parameters,
        )
        if not rows:
            raise MissedError
        answer, present = rows[0]
        if len(present) != expected:
            raise GoneError
        stored = set(map(as_key, present))
        for wanted in self._groups.values():
            for key in wanted:
                if (
                    key not in stored
                    and stored.isdisjoint(spellings(key))
                    and not is_element_id(key)
                ):
                    raise MissedError
        return answer
