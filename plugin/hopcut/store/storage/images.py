"""The copies of indexes that the plugin holds in the server's memory, and their budget."""

from dataclasses import dataclass
from typing import Any

from hopcut.modes.costs import HEAP_PER_BUDGET
from hopcut.progress import size
from hopcut.store.connection import Connection

SETTING = "server.memory.hopcut.max_size"
LOAD_WAIT_SECONDS = 30


@dataclass(frozen=True)
class Image:
    state: str  # loaded, loading, too large or not loaded
    bytes: int
    heap_needed: int | None  # only if it is too large
    records_used: float = 0.0  # the share of the limit on change records
    stale_seconds: int = 0
    drifts: int | None = None
    drifted: bool = False  # at the latest comparison


@dataclass(frozen=True)
class Memory:
    budget: int
    images: dict[str, Image]
    heap: int | None  # older plugins do not tell
    configured_budget: int

    @property
    def room(self) -> int:
        return self.budget - sum(image.bytes for image in self.images.values())

    def of(self, name: str) -> Image:
        return self.images.get(name, Image("not loaded", 0, None))


def memory(connection: Connection) -> Memory | None:
    """None where nothing is answered from memory."""
    connection.notice_upgrade()
    if not connection.jar_speaks(2):
        return None
    told = connection.read("CALL hopcut.internal.info()")[0]["memory"]
    if not told:
        return None
    held = {name: _image(each) for name, each in told["images"].items()}
    return Memory(
        told["budget"], held, told.get("heap"), told.get("configuredBudget", told["budget"])
    )


def _image(told: dict[str, Any]) -> Image:
    state = "loaded" if told["bytes"] else "loading" if told["loading"] else "not loaded"
    return Image(
        "too large" if told["budgetNeeded"] else state,
        told["bytes"],
        HEAP_PER_BUDGET * told["budgetNeeded"] or None,
        told.get("recordsUsed", 0.0),
        told.get("staleSeconds", 0),
        told.get("drifts"),
        told.get("drifted", False),
    )


def remedy(heap_needed: int, heap: int | None) -> str:
    budget = heap_needed // HEAP_PER_BUDGET
    megabytes = f"{-(-budget // 2**20)}m"
    if heap is not None and budget <= heap // 2:
        return f"Set {SETTING} to {megabytes}, or build with more --hops."
    return (
        f"Give Neo4j a heap of {size(heap_needed, up=True)}, with {SETTING} unset or at least"
        f" {megabytes}, or build with more --hops."
    )


def settle(connection: Connection, name: str) -> None:
    """Have the plugin load the image of a new publication, or free that of a dropped index."""
    if connection.jar_speaks(2):
        query = "CALL hopcut.internal.settle($name, $wait)"
        connection.write(query, name=name, wait=1000 * LOAD_WAIT_SECONDS)
