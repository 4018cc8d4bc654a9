"""What a user asks of a build, from Python or from a job that Cypher queued."""

from dataclasses import dataclass
from typing import Any

from hopcut.errors import UsageError
from hopcut.modes.bounds import DEFAULT_BUDGET, Settings
from hopcut.modes.costs import checked_store
from hopcut.store.definition import Definition
from hopcut.store.naming import Naming
from hopcut.store.storage import catalog
from hopcut.store.storage.catalog import Entry
from hopcut.store.text import any_of, listed

DEFAULT_SETTINGS = Settings("hub", None, 0, DEFAULT_BUDGET)


def tracked(given: Any) -> tuple[str, ...]:
    any_of(names := listed(given))
    return tuple(sorted(set(names)))


@dataclass(frozen=True)
class Request:
    definition: Definition
    settings: Settings = DEFAULT_SETTINGS
    naming: Naming | None = None  # None if no key was named
    store: str = "relationships"
    adopt: bool = False
    track: tuple[str, ...] = ()
    acyclic: bool = False
    allow_empty: bool = False

    def __post_init__(self) -> None:
        checked_store(self.store)
        if self.acyclic and (both := set(self.definition.forward) & set(self.definition.backward)):
            raise UsageError(
                f"An acyclic index cannot follow {min(both)} both ways: each would be a cycle."
            )

    @classmethod
    def of_job(cls, options: dict[str, Any]) -> "Request":
        settings = Settings.checked(
            options.get("mode", "hub"),
            options.get("hops"),
            options.get("seed", 0),
            options.get("maxShortcuts", DEFAULT_BUDGET),
            options.get("prune", False),
        )
        return cls(
            Definition.parse(*map(options.get, ("types", "labels", "where", "whereByType"))),
            settings,
            Naming.parse(options["key"]) if "key" in options else None,
            options.get("store", "relationships"),
            track=tracked(options.get("track")),
            acyclic=options.get("acyclic", False),
            allow_empty=options.get("allowEmpty", False),
        )

    def stored(self) -> dict[str, Any]:
        """The catalog node's properties. Those that format 1 lacks are None unless used."""
        return (
            self.definition.stored()
            | (self.naming or Naming()).stored()
            | {
                "askedMode": self.settings.mode,
                "askedHops": self.settings.hops,
                "seed": self.settings.seed,
                "maxShortcuts": self.settings.max_shortcuts,
                "store": self.store if self.store == "packed" else None,
                "prune": self.settings.prune or None,
                "track": list(self.track) or None,
                "acyclic": self.acyclic or None,
            }
        )

    def first_entry(self) -> dict[str, Any]:
        """The catalog node of an index that has not been published yet."""
        sizes = dict.fromkeys(("nodes", "edges", "shortcuts", "largestDegree", "generation"), 0)
        made = {"mode": self.settings.mode, "hops": self.settings.hops or 0}
        return self.stored() | sizes | made | {"format": catalog.format_for(self.stored())}

    def keeps_shortcuts_of(self, entry: Entry) -> bool:
        asked = self.definition, self.settings, self.store, self.track
        return entry.ready and asked == (entry.definition, entry.settings, entry.store, entry.track)
