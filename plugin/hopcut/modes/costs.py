"""What an index of a given size costs. The rates are from docs/performance.md.

Another machine may well differ by a factor of two.
"""

WRITES_PER_SECOND = 120_000
DISK_PER_SHORTCUT = 34
# Unless it is set, the budget for images is this part of the server's heap.
HEAP_PER_BUDGET = 4


def client_bytes(edges: int, shortcuts: int) -> int:
    """The peak of a build, the interpreter included."""
    return 250_000_000 + 100 * edges + 32 * shortcuts


def heap_bytes(nodes: int, edges: int, shortcuts: int) -> int:
    """The heap at which an image can load under the default budget, as ImageSupply.java reckons."""
    return HEAP_PER_BUDGET * ((28 * nodes + 11 * edges + 8 * shortcuts) * 5 // 4 + 1024)
