"""What an index covers: relationship types with directions, node labels, property values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from hopcut.errors import NotFoundError, UsageError, unknown
from hopcut.store.connection import Connection
from hopcut.store.text import Value, any_of, literal, quoted

RESERVED = "HOPCUT_"
_KINDS: dict[type, str] = {bool: "boolean", int: "integer", float: "float", str: "string"}


@dataclass(frozen=True)
class Definition:
    forward: tuple[str, ...]
    backward: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    # Property, kind and text of each allowed value, since a stored list holds one type only.
    where: tuple[tuple[str, str, str], ...] = ()

    @classmethod
    def parse(cls, types: Any, labels: Any, where: Mapping[str, Any] | None) -> "Definition":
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
        any_of(listed(labels))
        if not isinstance(where, Mapping | None):
            raise UsageError(f"where must map properties to values, not {where!r}.")
        rules = {rule for name, values in (where or {}).items() for rule in _rules(name, values)}
        parts = (forward, backward, set(listed(labels)))
        ahead, behind, names = (tuple(sorted(part)) for part in parts)
        return cls(ahead, behind, names, tuple(sorted(rules)))

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Definition":
        forward, backward, labels, flat = (
            tuple(stored.get(name, ())) for name in ("forward", "backward", "labels", "where")
        )
        return cls(
            forward, backward, labels, tuple(zip(flat[::3], flat[1::3], flat[2::3], strict=True))
        )

    def stored(self) -> dict[str, list[str]]:
        return {
            "forward": list(self.forward),
            "backward": list(self.backward),
            "labels": list(self.labels),
            "where": [part for rule in self.where for part in rule],
        }

    @property
    def types(self) -> list[str]:
        return sorted({*self.forward, *self.backward})

    def written_types(self) -> list[str]:
        return [
            f"<{name}{'>' * (name in self.forward)}" if name in self.backward else name
            for name in self.types
        ]

    def allowed_values(self) -> dict[str, list[Value]]:
        allowed: dict[str, list[Value]] = {}
        for name, kind, text in self.where:
            read: Any = {"boolean": "true".__eq__, "integer": int, "float": float}.get(kind, str)
            allowed.setdefault(name, []).append(read(text))
        return allowed

    def node_test(self, node: str) -> list[str]:
        return [f"{node}:{any_of(self.labels)}"] if self.labels else []

    def relationship_test(self, relationship: str) -> list[str]:
        return [
            f"{relationship}.{quoted(name)} IN [{', '.join(map(literal, values))}]"
            for name, values in self.allowed_values().items()
        ]

    def require_known(self, connection: Connection, key: str | None) -> None:
        """Refuse names that the database does not use, which are nearly always typing errors."""
        properties = [*self.allowed_values(), *([key] if key else [])]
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
                    raise NotFoundError(unknown(kind, name, theirs))


def listed(values: Any) -> list[Any]:
    """One value, several or none as a list. Text is one value."""
    if values is None:
        return []
    if hasattr(values, "to_pylist"):
        return list(values.to_pylist())
    values = values.tolist() if hasattr(values, "tolist") else values
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def _rules(name: str, values: Any) -> list[tuple[str, str, str]]:
    quoted(name)
    allowed = listed(values)
    if not allowed or not all(map(_storable, allowed)):
        raise UsageError(
            f"where needs strings, numbers or booleans for {name!r}, but it has {values!r}."
        )
    return [
        (name, _KINDS[type(value)], value if isinstance(value, str) else str(value).lower())
        for value in allowed
    ]


def _storable(value: Any) -> bool:
    if type(value) is int:
        return -(2**63) <= value < 2**63
    return math.isfinite(value) if type(value) is float else type(value) in _KINDS
