"""The modes' names and the bounds that each offers. It imports nothing heavy."""

from typing import NamedTuple

from hopcut.errors import UsageError, unknown, whole_number
from hopcut.progress import counted

DEFAULT_BUDGET = 20_000_000
MAX_HOPS = 2**30


class Bounds(NamedTuple):
    least: int
    default: int | None  # None: the construction picks or reports it
    even: bool = False
    fixed: bool = False


MODES = {
    "hub": Bounds(2, None, even=True),
    "closure": Bounds(1, 1, fixed=True),
    "three": Bounds(3, 3, fixed=True),
    "peel": Bounds(4, 4, even=True),
    "log": Bounds(1, None),
    "layered": Bounds(4, 4, even=True),
    "large": Bounds(6, 16),
}


class Settings(NamedTuple):
    """What a user asks of a construction."""

    mode: str
    hops: int | None
    seed: int
    max_shortcuts: int
    prune: bool = False

    @classmethod
    def checked(
        cls, mode: str, hops: int | None, seed: int, max_shortcuts: int, prune: bool = False
    ) -> "Settings":
        return cls(
            mode,
            _settle_hops(mode, hops),
            whole_number("seed", seed, 0),
            whole_number("max_shortcuts", max_shortcuts, 0),
            bool(prune),
        )


def _settle_hops(mode: str, hops: int | None) -> int | None:
    """The bound to build for. An odd one that a mode lacks is met with the even one below."""
    if mode not in MODES:
        raise UsageError(unknown("mode", str(mode), MODES))
    bounds = MODES[mode]
    if hops is None:
        return bounds.default
    hops = whole_number("hops", hops, 1, MAX_HOPS)
    if hops < bounds.least or (bounds.fixed and hops != bounds.least):
        offer = f"{'only' if bounds.fixed else 'bounds from'} {bounds.least}"
        other = {1: "closure", 3: "three"}.get(hops, "hub")
        raise UsageError(
            f"Mode {mode!r} has no bound of {counted(hops, 'hop')}: it offers {offer}. "
            f"Change the bound, or use mode {other!r}."
        )
    return hops - hops % 2 if bounds.even else hops
