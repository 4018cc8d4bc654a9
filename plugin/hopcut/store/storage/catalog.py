"""The `(:HopcutIndex)` nodes that define the indexes. See docs/format.md."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hopcut.errors import HopcutError, NotFoundError, unknown
from hopcut.modes.bounds import Settings
from hopcut.store import awaiting, conditions
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.naming import Naming
from hopcut.store.storage import catalog_rules

FORMAT = 2
SECONDS_BEFORE_SECOND_LOOK = 0.05
SINCE_FORMAT_2 = ("store", "conditions", "keys", "track", "acyclic", "prune")


def format_for(stored: dict[str, Any]) -> int:
    """The lowest that can hold an index, so that earlier releases open all that they can."""
    return 2 if any(stored.get(name) is not None for name in SINCE_FORMAT_2) else 1


@dataclass(frozen=True)
class Entry:
    """A catalog node as it was at `now`, by the server's clock in milliseconds."""

    stored: dict[str, Any]
    now: int

    def __getitem__(self, name: str) -> Any:
        return self.stored[name]

    @property
    def name(self) -> str:
        return str(self.stored["name"])

    @cached_property
    def definition(self) -> Definition:
        return Definition.from_stored(self.stored)

    @cached_property
    def naming(self) -> Naming:
        return Naming.from_stored(self.stored)

    @property
    def track(self) -> tuple[str, ...]:
        return tuple(self.stored.get("track", ()))

    @property
    def acyclic(self) -> bool:
        return bool(self.stored.get("acyclic"))

    @property
    def settings(self) -> Settings:
        return Settings(
            self["askedMode"],
            self.stored.get("askedHops"),
            self["seed"],
            self["maxShortcuts"],
            bool(self.stored.get("prune")),
        )

    @property
    def store(self) -> str:
        return str(self.stored.get("store", "relationships"))

    @property
    def packed(self) -> bool:
        return self.store == "packed"

    @property
    def ready(self) -> bool:
        return bool(self["state"] == "ready")

    @property
    def leased(self) -> bool:
        return bool(self.stored.get("leaseUntil", 0) > self.now)

    @property
    def chained(self) -> bool:
        """Whether hub labels were pruned, so that each end of a query may follow several."""
        return bool(self["mode"] == "hub" and self.stored.get("prune") and self["hops"] > 2)

    @property
    def walk(self) -> int | None:
        """The hops that a hub query walks at each end. None if it is a plain bounded search."""
        return self["hops"] // 2 - 1 if self["mode"] == "hub" and self["shortcuts"] else None

    @property
    def too_new(self) -> bool:
        return type(self.stored.get("format")) is int and self["format"] > FORMAT

    @cached_property
    def damage(self) -> str | None:
        """What keeps it from being read, and what to do about that."""
        if self.too_new:
            return None
        if (fault := catalog_rules.damage(self.stored)) is None:
            try:
                conditions.shown(self.definition.where)
                return None
            except (ValueError, LookupError, HopcutError):
                fault = "its conditions cannot be read"
        return (
            f"Index {self.name!r} is damaged: in its (:HopcutIndex) node, {fault}. Build it again,"
            f" or run `hopcut drop {self.name}`."
        )

    def require_readable(self) -> "Entry":
        if self.too_new:
            raise HopcutError(
                f"Index {self.name!r} is stored in format {self['format']}, and this hopcut reads "
                f"up to {FORMAT}. Upgrade hopcut."
            )
        if self.damage:
            raise HopcutError(self.damage)
        return self


def all_entries(connection: Connection, latest: bool = False) -> list[Entry]:
    """Damaged ones too."""
    query = (
        "MATCH (i:HopcutIndex) WHERE i.name IS :: STRING NOT NULL "
        "RETURN properties(i), timestamp() ORDER BY i.name"
    )
    run = connection.write if latest else connection.read
    found = [Entry(*row) for row in run(query) if "name" in row[0]]
    if any(entry.damage for entry in found):
        # A node that is being created or deleted can show with half of its properties.
        awaiting.pause(SECONDS_BEFORE_SECOND_LOOK)
        found = [Entry(*row) for row in run(query) if "name" in row[0]]
    return found


def entries(connection: Connection, latest: bool = False) -> list[Entry]:
    return [entry for entry in all_entries(connection, latest) if not entry.damage]


def damaged(connection: Connection, name: str) -> Entry | None:
    found = all_entries(connection, latest=True)
    return next((entry for entry in found if entry.name == name and entry.damage), None)


def find(connection: Connection, name: str, latest: bool = False) -> Entry | None:
    found = [entry for entry in all_entries(connection, latest) if entry.name == name]
    return found[0].require_readable() if found else None


def get(connection: Connection, name: str, latest: bool = False) -> Entry:
    if entry := find(connection, name, latest):
        return entry
    raise NotFoundError(unknown("index", str(name), (each.name for each in entries(connection))))
