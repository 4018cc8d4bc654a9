"""hopcut: a reachability index for Neo4j. The names in `__all__` are its whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hopcut.errors import (
    BudgetError,
    ConnectionFailedError,
    HopcutError,
    NotFoundError,
    TimedOutError,
    UsageError,
)

if TYPE_CHECKING:
    from hopcut.api.asynchronous import AsyncDatabase, AsyncIndex, AsyncQuestions, connect_async
    from hopcut.api.connecting import connect
    from hopcut.api.database import Database
    from hopcut.api.index import Index
    from hopcut.api.questions import Questions
    from hopcut.api.snapshot import Snapshot
    from hopcut.lifecycle.building import BuildResult
    from hopcut.lifecycle.loading import LoadResult
    from hopcut.offline.estimates import (
        Estimate,
        Option,
        Sizes,
        StoreOption,
        estimate,
        estimate_sizes,
    )
    from hopcut.offline.shortcut import Search, Shortcut, construct
    from hopcut.offline.verification import Verification, verify
    from hopcut.store.storage.status import Status

__version__ = "0.3.0"
__all__ = [
    "AsyncDatabase",
    "AsyncIndex",
    "AsyncQuestions",
    "BudgetError",
    "BuildResult",
    "ConnectionFailedError",
    "Database",
    "Estimate",
    "HopcutError",
    "Index",
    "LoadResult",
    "NotFoundError",
    "Option",
    "Questions",
    "Search",
    "Shortcut",
    "Sizes",
    "Snapshot",
    "Status",
    "StoreOption",
    "TimedOutError",
    "UsageError",
    "Verification",
    "connect",
    "connect_async",
    "construct",
    "estimate",
    "estimate_sizes",
    "verify",
]

# Loaded on first use: numba and the driver take a second to import, and `--help` needs neither.
_NAMES_BY_MODULE = {
    "api.asynchronous": ["AsyncDatabase", "AsyncIndex", "AsyncQuestions", "connect_async"],
    "api.questions": ["Questions"],
    "api.connecting": ["connect"],
    "api.database": ["Database"],
    "api.index": ["Index"],
    "api.snapshot": ["Snapshot"],
    "lifecycle.building": ["BuildResult"],
    "lifecycle.loading": ["LoadResult"],
    "offline.estimates": [
        "Estimate",
        "Option",
        "Sizes",
        "StoreOption",
        "estimate",
        "estimate_sizes",
    ],
    "offline.shortcut": ["Search", "Shortcut", "construct"],
    "offline.verification": ["Verification", "verify"],
    "store.storage.status": ["Status"],
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"hopcut.{module}"), name)
    raise AttributeError(f"module 'hopcut' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
