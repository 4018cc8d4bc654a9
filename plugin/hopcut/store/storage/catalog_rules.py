"""What the properties of a catalog node must be. CatalogRules.java has the same rules."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class _Kind(NamedTuple):
    described: str
    fits: Callable[[Any], bool]


def _list_of(item: _Kind, described: str) -> _Kind:
    return _Kind(described, lambda value: isinstance(value, list) and all(map(item.fits, value)))


_TEXT = _Kind("text", lambda value: isinstance(value, str))
_NUMBER = _Kind("a whole number", lambda value: type(value) is int)
_FLAG = _Kind("true or false", lambda value: isinstance(value, bool))
_TEXTS = _list_of(_TEXT, "a list of text")
_NUMBERS = _list_of(_NUMBER, "a list of whole numbers")

# When each is needed, its kind, and the properties.
_RULES = (
    ("always", _NUMBER, ("format", "hops", "nodes", "edges", "shortcuts")),
    ("always", _NUMBER, ("seed", "maxShortcuts", "largestDegree", "generation")),
    ("always", _TEXTS, ("forward", "backward", "labels", "where")),
    ("always", _TEXT, ("state", "key", "mode", "askedMode")),
    ("when ready", _TEXT, ("epoch",)),
    ("when ready", _NUMBER, ("fingerprint", "shortcutFingerprint")),
    ("when ready", _NUMBERS, ("counts",)),
    ("never", _TEXTS, ("conditions", "keys", "track")),
    ("never", _TEXT, ("store", "lease")),
    ("never", _FLAG, ("acyclic", "prune")),
    ("never", _NUMBER, ("askedHops", "builtAt", "sweeps", "leaseUntil", "pageBytes")),
)
_GROUP_SIZES = {"where": 3, "conditions": 5, "keys": 2}


def damage(stored: Mapping[str, Any]) -> str | None:
    """The first thing that is wrong."""
    required = {"always", "when ready"} if stored.get("state") == "ready" else {"always"}
    for needed, kind, names in _RULES:
        for name in names:
            if (value := stored.get(name)) is None:
                if needed in required:
                    return f"the property {name!r} is missing"
            elif not kind.fits(value):
                return f"the property {name!r} is not {kind.described}"
            elif name in _GROUP_SIZES and len(value) % _GROUP_SIZES[name]:
                return f"the property {name!r} is incomplete"
    return None
