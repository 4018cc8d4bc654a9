"""hopcut: a reachability index for Neo4j. The names in `__all__` are its whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hopcut.errors import (
    BudgetError,
    ConnectionFailedError,
    HopcutError,
    NotFoundError,
    UsageError,
)

if TYPE_CHECKING:
    from hopcut.database import Database, connect
    from hopcut.estimates import estimate, estimate_sizes
    from hopcut.index import Index
    from hopcut.shortcut import Shortcut, construct, verify

__version__ = "0.1.0"
__all__ = [
    "BudgetError",
    "ConnectionFailedError",
    "Database",
    "HopcutError",
    "Index",
    "NotFoundError",
    "Shortcut",
    "UsageError",
    "connect",
    "construct",
    "estimate",
    "estimate_sizes",
    "verify",
]

# Loaded on first use: numba and the driver take a second to import, and `--help` needs neither.
_MODULES = {
    "Database": "database",
    "connect": "database",
    "estimate": "estimates",
    "estimate_sizes": "estimates",
    "Index": "index",
    "Shortcut": "shortcut",
    "construct": "shortcut",
    "verify": "shortcut",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'hopcut' has no attribute {name!r}")
    return getattr(import_module(f"hopcut.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
