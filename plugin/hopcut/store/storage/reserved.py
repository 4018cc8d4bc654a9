"""The names that hopcut keeps for itself in a database, and patterns that match what has them."""

import re

from hopcut.errors import UsageError
from hopcut.store.text import quoted

OWN_LABELS = ("HopcutIndex", "HopcutChange", "HopcutJob", "HopcutPage", "HopcutGap")
LAYERS = ("up", "down", "hop")
# A page has up to 400 kB, and its deletion is logged with its bytes.
PAGES_PER_DELETE = 50


def require_valid_name(name: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_]{0,63}", name):
        raise UsageError(
            "An index name is a lower-case letter and up to 63 more letters, digits or "
            f"underscores, not {name!r}."
        )


def shortcut_type(name: str, layer: str) -> str:
    return f"HOPCUT_{layer}_{name}".upper()


def change_label(name: str) -> str:
    return quoted(f"HOPCUT_CHANGE_{name}".upper())


def page_label(name: str) -> str:
    return quoted(f"HOPCUT_PAGE_{name}".upper())


def shortcut_patterns(name: str) -> list[str]:
    return [f"()-[x:{quoted(shortcut_type(name, layer))}]->()" for layer in LAYERS]


def own_node_patterns(name: str) -> list[str]:
    """Its pages, and its change records."""
    return [f"(x:HopcutPage:{page_label(name)})", f"(x:HopcutChange:{change_label(name)})"]


def stored_patterns(name: str, packed: bool) -> list[str]:
    pages = [f"(x:{page_label(name)})"] if packed else []
    return shortcut_patterns(name) + pages
