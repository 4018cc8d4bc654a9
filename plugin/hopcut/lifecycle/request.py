"""What a user asks of a build, from Python or from a job that Cypher queued."""

from dataclasses import dataclass
from typing import Any

from hopcut.modes.bounds import DEFAULT_BUDGET, Settings
from hopcut.modes.costs import checked_store
from hopcut.store.definition import Definition
from hopcut.store.storage import catalog
from hopcut.store.storage.catalog import Entry

DEFAULT_SETTINGS = Settings("hub", None, 0, DEFAULT_BUDGET)


@dataclass(frozen=True)
class Request:
    definition: Definition
    settings: Settings = DEFAULT_SETTINGS
    key: str | None = None
    store: str = "relationships"
    adopt: bool = False

    def __post_init__(self) -> None:
        checked_store(self.store)

    @classmethod
    def of_job(cls, options: dict[str, Any]) -> "Request":
        settings = Settings.checked(
            options.get("mode", "hub"),
            options.get("hops"),
            options.get("seed", 0),
            options.get("maxShortcuts", DEFAULT_BUDGET),
        )
        definition = Definition.parse(*map(options.get, ("types", "labels", "where")))
        return cls(definition, settings, options.get("key"), options.get("store", "relationships"))

    def stored(self) -> dict[str, Any]:
        """The catalog node's properties. Those that format 1 lacks are None unless used."""
        return self.definition.stored() | {
            "askedMode": self.settings.mode,
            "askedHops": self.settings.hops,
            "seed": self.settings.seed,
            "maxShortcuts": self.settings.max_shortcuts,
            "key": self.key or catalog.DEFAULT_KEY,
            "store": self.store if self.store == "packed" else None,
        }

    def first_entry(self) -> dict[str, Any]:
        """The catalog node of an index that has not been published yet."""
        sizes = dict.fromkeys(("nodes", "edges", "shortcuts", "largestDegree", "generation"), 0)
        made = {"mode": self.settings.mode, "hops": self.settings.hops or 0}
        return self.stored() | sizes | made | {"format": catalog.format_for(self.stored())}

    def keeps_shortcuts_of(self, entry: Entry) -> bool:
        asked = self.definition, self.settings, self.store
        return entry.ready and asked == (entry.definition, entry.settings, entry.store)
