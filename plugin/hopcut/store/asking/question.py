"""A question as a user put it, with its options checked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypedDict

from hopcut.errors import UsageError, unknown, whole_number
from hopcut.store import conditions
from hopcut.store.conditions import Conditions
from hopcut.store.naming import Key
from hopcut.store.text import any_of, listed

Many = Key | Iterable[Key]
Names = str | Iterable[str]
Given = tuple[Any, ...] | list[Any]
MOST_HOPS = 2**31 - 2


class Options(TypedDict, total=False):
    """What every question takes. `Index` explains each."""

    types: Names | None
    where: Mapping[str, Any] | None
    where_by_type: Mapping[str, Mapping[str, Any]] | None
    node_where: Mapping[str, Any] | None
    avoid_labels: Names
    stop_at: Many
    include_self: bool
    timeout: float | None


def many(keys: Any) -> Given:
    """A tuple stays one, since it may be a composite key."""
    if keys is None:
        raise UsageError("A key is a string or an integer, not None.")
    return keys if isinstance(keys, tuple) else listed(keys)


@dataclass(frozen=True)
class Filters:
    """What narrows the paths of a question."""

    max_hops: int | None = None
    avoid: Given = ()
    stop_at: Given = ()
    types: list[str] | None = None
    where: Conditions = field(default_factory=dict)
    where_by_type: dict[str, Conditions] = field(default_factory=dict)
    node_where: Conditions = field(default_factory=dict)
    avoid_labels: list[str] = field(default_factory=list)

    @property
    def properties(self) -> list[str]:
        tested = self.where, self.node_where, *self.where_by_type.values()
        return [name for some in tested for name in some]

    def require_types(self, known: list[str]) -> None:
        for name in {*(self.types or ()), *self.where_by_type} - set(known):
            raise UsageError(unknown("type of this index:", str(name), known))


NO_FILTERS = Filters()


@dataclass(frozen=True)
class Question:
    kind: str  # the name of the method of `Answers` that answers it
    sources: Given = ()
    targets: Given = ()
    filters: Filters = NO_FILTERS
    along: bool = True
    labels: list[str] = field(default_factory=list)
    include_self: bool = False
    lowest: bool = False
    limit: int | None = None

    @classmethod
    def checked(
        cls,
        kind: str,
        sources: Given = (),
        targets: Given = (),
        *,
        options: Options,
        max_hops: int | None = None,
        avoid: Any = (),
        along: bool = True,
        labels: Any = (),
        lowest: bool = False,
        limit: int | None = None,
    ) -> "Question":
        for name in options.keys() - Options.__optional_keys__:
            raise UsageError(
                unknown("option", name, {*Options.__optional_keys__, "max_hops", "avoid"} - {name})
            )
        types, by_type = options.get("types"), options.get("where_by_type")
        filters = Filters(
            None if max_hops is None else whole_number("max_hops", max_hops, 0, MOST_HOPS),
            many(() if avoid is None else avoid) or (),
            many(() if options.get("stop_at") is None else options["stop_at"]) or (),
            None if types is None else _names(types),
            conditions.checked(options.get("where"), "where"),
            conditions.checked_by_type(by_type, by_type or ()),
            conditions.checked(options.get("node_where"), "node_where"),
            _names(options.get("avoid_labels")),
        )
        most = None if limit is None else whole_number("limit", limit, 0)
        flags = bool(options.get("include_self")), bool(lowest)
        return cls(kind, sources, targets, filters, along, _names(labels), *flags, most)

    @property
    def groups(self) -> dict[str, Given]:
        """The keys, by the name that their nodes have in a statement."""
        ends = {"sources": self.sources, "targets": self.targets}
        return ends | {"avoid": self.filters.avoid, "stops": self.filters.stop_at}


def _names(given: Any) -> list[str]:
    any_of(names := listed(given))
    return names
