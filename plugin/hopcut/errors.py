"""The errors that hopcut raises on purpose. Each message names a cause and what to do."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral

MOST_LISTED = 8


class HopcutError(Exception):
    """Base of every error that hopcut raises on purpose. Its message says what to do.

    >>> import hopcut
    >>> try:
    ...     hopcut.construct([[0]], mode="pel")
    ... except hopcut.HopcutError as error:
    ...     print(error)
    Unknown mode 'pel'. Did you mean 'peel'?
    """


class UsageError(HopcutError, ValueError):
    """An argument is wrong whatever the database holds."""


class NotFoundError(HopcutError, LookupError):
    """An index, type, label, property or key does not exist."""


class BudgetError(HopcutError):
    """A construction would pass `max_shortcuts` or the machine's memory. Nothing was written."""


class ConnectionFailedError(HopcutError):
    """The server cannot be reached, or went away. Trying again later may work."""


class TimedOutError(HopcutError, TimeoutError):
    """A question was not answered within its `timeout`. The server was told to give it up."""


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is unknown, with the nearest known name or else a few of them."""
    names = sorted(known)
    folded = {candidate.casefold(): candidate for candidate in names}
    if near := get_close_matches(name.casefold(), folded, n=1):
        return f"Unknown {kind} {name!r}. Did you mean {folded[near[0]]!r}?"
    if not names:
        return f"Unknown {kind} {name!r}. There is none yet."
    if len(names) > MOST_LISTED:
        alike = get_close_matches(name, names, n=3, cutoff=0)
        return f"Unknown {kind} {name!r}. The most alike are {', '.join(map(repr, alike))}."
    return f"Unknown {kind} {name!r}. Known: {', '.join(map(repr, names))}."


def whole_number(name: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        span = f"of at least {least}" if most == 2**63 - 1 else f"from {least} to {most:,}"
        raise UsageError(f"{name} must be a whole number {span}, not {value!r}.")
    return int(value)
