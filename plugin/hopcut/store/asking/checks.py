"""Checks of the values that options take.

Each gets an option's name and a value other than None. It returns the value in one plain form, or
None if the value has no effect.
"""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, NamedTuple

from hopcut.errors import UsageError, unknown, whole_number
from hopcut.store.text import any_of, listed, quoted

Check = Callable[[str, Any], Any]
Given = tuple[Any, ...] | list[Any]
MOST_HOPS = 2**31 - 2


class NamedEdge(NamedTuple):
    """Every relationship from one key to another in the index's direction, or those of one type."""

    source: Any
    target: Any
    type: str | None


class Avoided(NamedTuple):
    nodes: Given = ()
    edges: tuple[NamedEdge, ...] = ()
    element_ids: tuple[str, ...] = ()  # of relationships

    @property
    def has_relationships(self) -> bool:
        return bool(self.edges or self.element_ids)


class OneOf(NamedTuple):
    choices: tuple[str, ...]

    def __call__(self, name: str, value: Any) -> str:
        if value not in self.choices:
            raise UsageError(unknown(f"value of {name}:", str(value), self.choices))
        return str(value)


def many(given: Any) -> Given:
    """One key or several. A tuple stays one, since it may be a composite key."""
    if given is None:
        raise UsageError("A key is a string or an integer, not None.")
    return given if isinstance(given, tuple) else listed(given)


def key(name: str, value: Any) -> Any:
    """Only the index knows what its keys look like, so it checks them when it is asked."""
    return value


def keys(name: str, value: Any) -> Given:
    return many(value)


def stops(name: str, value: Any) -> Given | None:
    return many(value) or None


def avoided(name: str, value: Any) -> Avoided | None:
    """The driver's relationships are mappings too."""
    given = [value] if isinstance(value, Mapping) else many(value)
    if not (mappings := [each for each in given if isinstance(each, Mapping)]):
        return Avoided(given) if given else None
    relationships: list[Any] = [each for each in mappings if hasattr(each, "start_node")]
    return Avoided(
        [each for each in given if not isinstance(each, Mapping)],
        tuple(_named_edge(each) for each in mappings if not hasattr(each, "start_node")),
        tuple(each.element_id for each in relationships),
    )


def _named_edge(row: Mapping[str, Any]) -> NamedEdge:
    if not {"source", "target"} <= row.keys() <= set(NamedEdge._fields):
        raise UsageError(
            "A relationship to avoid is one from the driver, or a mapping with a source, a target"
            f" and optionally a type, not {row!r}."
        )
    if row.get("type") is not None:
        quoted(row["type"])
    return NamedEdge(row["source"], row["target"], row.get("type"))


def types(name: str, value: Any) -> list[str]:
    any_of(names := listed(value))
    return names


def labels(name: str, value: Any) -> list[str] | None:
    return types(name, value) or None


def property_name(name: str, value: Any) -> str:
    quoted(value)
    return str(value)


def conditions(name: str, value: Any) -> Any:
    from hopcut.store.conditions import checked

    return checked(value, name) or None


def conditions_by_type(name: str, value: Any) -> Any:
    from hopcut.store.conditions import checked_by_type

    return checked_by_type(value, value) or None


def flag(name: str, value: Any) -> bool | None:
    return True if value else None


def hops(name: str, value: Any) -> int:
    return whole_number(name, value, 0, MOST_HOPS)


def count(name: str, value: Any) -> int:
    return whole_number(name, value, 0)


def positive_count(name: str, value: Any) -> int:
    return whole_number(name, value, 1)


def number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise UsageError(f"{name} must be a number, not {value!r}.")
    return float(value)


def finite_number(name: str, value: Any) -> float:
    if not math.isfinite(number(name, value)):
        raise UsageError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def fraction(name: str, value: Any) -> float:
    if not 0 < number(name, value) < 1:
        raise UsageError(f"{name} must be above 0 and below 1, not {value!r}.")
    return float(value)
