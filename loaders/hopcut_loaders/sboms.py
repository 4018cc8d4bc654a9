"""What the readers of software bills of materials (SBOMs) share."""

from collections import defaultdict
from collections.abc import Iterable

from hopcut_loaders.graphs import Edge
from hopcut_loaders.inputs import Input
from hopcut_loaders.report import counted
from hopcut_loaders.syntax.json_stream import Path
from hopcut_loaders.syntax.shapes import peek

# GitHub's API and in-toto attestations wrap the document in another object.
_ROOTS: tuple[Path, ...] = ((), ("sbom",), ("predicate",))


def json_root(given: Input, field: str) -> Path | None:
    """The path of the JSON object that has this field, if there is one."""
    if not given.start.startswith("{"):
        return None
    return next((root for root in _ROOTS if peek(given.first_object, *root, field)), None)


def unreached(starts: list[str], keys: Iterable[str], edges: Iterable[Edge]) -> list[str]:
    """The keys to which no path leads from any of the starts."""
    targets = defaultdict(list)
    for edge in edges:
        targets[edge.source].append(edge.target)
    reached, waiting = set(starts), list(starts)
    while waiting:
        found = {*targets[waiting.pop()]} - reached
        reached |= found
        waiting += found
    return [key for key in dict.fromkeys(keys) if key not in reached]


def warn_of_unreached(given: Input, count: int, product: str) -> None:
    if count:
        given.report.say(
            f"{given.name} lists {counted(count, 'component')} to which no edges lead from "
            f"{product}. A search from such a component will not find the product."
        )
