"""What an index covers: relationship types with directions, node labels, and conditions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hopcut.errors import NotFoundError, UsageError, unknown
from hopcut.store import conditions
from hopcut.store.conditions import Rule
from hopcut.store.connection import Connection
from hopcut.store.text import any_of, listed, quoted

RESERVED = "HOPCUT_"


@dataclass(frozen=True)
class Definition:
    forward: tuple[str, ...]
    backward: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    where: tuple[Rule, ...] = ()
    asked: tuple[Rule, ...] = ()  # one question's, which are never stored

    @classmethod
    def parse(cls, types: Any, labels: Any, where: Any, where_by_type: Any = None) -> "Definition":
        """`T` is followed forwards, `<T` backwards and `<T>` both ways."""
        forward, backward = set(), set()
        for written in listed(types):
            quoted(written)
            name = written.removeprefix("<").removesuffix(">")
            quoted(name)
            if name.startswith(RESERVED):
                raise UsageError(f"{name!r} is one of hopcut's own types. Index the original ones.")
            if written.startswith("<"):
                backward.add(name)
            if written.endswith(">") or not written.startswith("<"):
                forward.add(name)
        if not forward | backward:
            raise UsageError("Name at least one relationship type to index.")
        any_of(labels := listed(labels))
        general = conditions.checked(where, "where")
        for name in (name for name, test in general.items() if test == {"eq": []}):
            raise UsageError(f"where allows no value for {name!r}, so the index would be empty.")
        rules = conditions.rules_of(
            general, conditions.checked_by_type(where_by_type, forward | backward)
        )
        parts = (forward, backward, set(labels))
        ahead, behind, names = (tuple(sorted(part)) for part in parts)
        return cls(ahead, behind, names, rules)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Definition":
        forward, backward, labels, plain, flat = (
            tuple(stored.get(name) or ())
            for name in ("forward", "backward", "labels", "where", "conditions")
        )
        rules = [
            Rule("", plain[at], "eq", *plain[at + 1 : at + 3]) for at in range(0, len(plain), 3)
        ]
        rules += [Rule(*flat[at : at + 5]) for at in range(0, len(flat), 5)]
        return cls(forward, backward, labels, tuple(rules))

    def stored(self) -> dict[str, list[str] | None]:
        """Format 1 has only `where`, which can say that a property has one of some plain values."""
        plain = all(
            not rule.type and rule.operator == "eq" and rule.kind in conditions.PLAIN_KINDS.values()
            for rule in self.where
        )
        return {
            "forward": list(self.forward),
            "backward": list(self.backward),
            "labels": list(self.labels),
            "where": [part for r in self.where if plain for part in (r.property, r.kind, r.text)],
            "conditions": None if plain else [part for rule in self.where for part in rule],
        }

    @property
    def types(self) -> list[str]:
        return sorted({*self.forward, *self.backward})

    def written_types(self) -> list[str]:
        return list(map(self._written, self.types))

    def _written(self, name: str) -> str:
        if name not in self.backward:
            return name
        return f"<{name}>" if name in self.forward else f"<{name}"

    def filtered(self, types: Sequence[str], asked: tuple[Rule, ...]) -> "Definition":
        forward, backward = (
            tuple(t for t in some if t in types) for some in (self.forward, self.backward)
        )
        return Definition(forward, backward, self.labels, self.where, asked)

    def node_test(self, node: str) -> list[str]:
        return [f"{node}:{any_of(self.labels)}"] if self.labels else []

    def relationship_test(self, relationship: str) -> list[str]:
        return [
            test
            for rules in (self.where, self.asked)
            for test in conditions.tests(rules, relationship)
        ]

    def emptied_types(self, connection: Connection) -> list[str]:
        """Those that have relationships, of which the conditions leave none."""
        test = " AND ".join(self.relationship_test("r"))
        queries = {
            name: f"RETURN EXISTS {{ ()-[:{quoted(name)}]->() }}"
            f" AND NOT EXISTS {{ ()-[r:{quoted(name)}]->() WHERE {test} }}"
            for name in (self.types if test else ())
        }
        return [name for name, query in queries.items() if connection.write(query)[0][0]]

    def require_known(
        self, connection: Connection, more_properties: Iterable[str] = (), remedy: str = ""
    ) -> None:
        """Refuse names that the database does not use, which are nearly always typing errors."""
        optional = {rule.property for rule in self.where if rule.operator == conditions.OR_MISSING}
        properties = [*sorted({rule.property for rule in self.where} - optional), *more_properties]
        for kind, names, query in (
            ("relationship type", self.types, "CALL db.relationshipTypes()"),
            ("label", self.labels, "CALL db.labels()"),
            ("property", properties, "CALL db.propertyKeys()"),
        ):
            known = {row[0] for row in connection.write(query)} if names else set()
            for name in names:
                if name not in known and set(name.split(",")) <= known:
                    raise UsageError(
                        f"Give each {kind} by itself, as by repeating the option, not {name!r}."
                    )
                if name not in known:
                    theirs = (other for other in known if not other.upper().startswith("HOPCUT"))
                    raise NotFoundError(unknown(kind, name, theirs) + remedy)
