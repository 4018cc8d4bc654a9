"""Keeps Neo4j's notifications about hopcut's own statements out of a caller's log.

hopcut's sessions turn notifications off, but in a caller's transaction only the caller can. They
would say that `id` is deprecated, or that no change record has been made yet.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SILENCED = ContextVar("silenced", default=False)


def _is_wanted(record: logging.LogRecord) -> bool:
    return not _SILENCED.get()


@contextmanager
def silenced() -> Iterator[None]:
    """It affects only this thread or task, so the caller's own queries are logged as before."""
    logging.getLogger("neo4j.notifications").addFilter(_is_wanted)
    token = _SILENCED.set(True)
    try:
        yield
    finally:
        _SILENCED.reset(token)
