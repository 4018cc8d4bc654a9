"""What an index of a given size costs. The rates are from docs/performance.md.

Another machine may well differ by a factor of two.
"""

from hopcut.errors import UsageError, unknown

STORES = ("relationships", "packed")
WRITES_PER_SECOND = {"relationships": 120_000, "packed": 4_000_000}
DISK_PER_SHORTCUT = {"relationships": 34, "packed": 4}
# Unless it is set, the budget for images is this part of the server's heap.
HEAP_PER_BUDGET = 4


def checked_store(store: str) -> str:
    if store not in STORES:
        raise UsageError(unknown("store", str(store), STORES))
    return store


def client_bytes(edges: int, shortcuts: int) -> int:
    """The peak of a build, the interpreter included."""
    return 250_000_000 + 100 * edges + 32 * shortcuts


def heap_bytes(nodes: int, edges: int, shortcuts: int, columns: int = 0) -> int:
    """The heap at which an image can load under the default budget, as ImageSupply.java reckons."""
    return HEAP_PER_BUDGET * (
        (28 * nodes + (11 + 4 * columns) * edges + 8 * shortcuts) * 5 // 4 + 1024
    )


def disk_bytes(shortcuts: int, store: str) -> int:
    return shortcuts * DISK_PER_SHORTCUT[store]


def write_seconds(shortcuts: int, store: str) -> float:
    return round(shortcuts / WRITES_PER_SECOND[store], 1)


def slowdown(edges: int, shortcuts: int, store: str, grouped: bool) -> float:
    """How many times longer Neo4j's own traversals of the indexed nodes take afterwards.

    A node keeps all its types in one chain, unless the server has `grouped` them early.
    """
    if store == "packed":
        return 1.0
    chained = 1 + 0.3 * shortcuts / max(1, edges)
    return round(min(chained, 1.2) if grouped else chained, 1)


def crowded(edges: int, shortcuts: int) -> bool:
    """Whether shortcuts as relationships outnumber the edges so far that users would notice."""
    return shortcuts >= max(1000, 3 * edges)
