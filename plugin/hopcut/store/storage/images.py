"""The copies of indexes that the jar holds in the server's memory, and their budget."""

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


@dataclass(frozen=True)
class Memory:
    budget: int
    images: dict[str, Image]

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
    return Memory(told["budget"], {name: _image(each) for name, each in told["images"].items()})


def _image(told: dict[str, Any]) -> Image:
    if told["budgetNeeded"]:
        return Image("too large", 0, HEAP_PER_BUDGET * told["budgetNeeded"])
    state = "loaded" if told["bytes"] else "loading" if told["loading"] else "not loaded"
    return Image(state, told["bytes"], None)


def remedy(heap_needed: int) -> str:
    return (
        f"Give Neo4j a heap of {size(heap_needed, up=True)}, or set {SETTING} to "
        f"{-(-heap_needed // HEAP_PER_BUDGET // 2**20)}m, or build with more --hops."
    )


def settle(connection: Connection, name: str) -> None:
    """Have the jar load the image of a new publication, or free that of a dropped index."""
    if connection.jar_speaks(2):
        query = "CALL hopcut.internal.settle($name, $wait)"
        connection.write(query, name=name, wait=1000 * LOAD_WAIT_SECONDS)
