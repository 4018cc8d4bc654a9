"""Repeats a statement or a transaction whose failure may pass."""

import random
import time
from collections.abc import Callable

from hopcut.progress import LOG
from hopcut.store import awaiting, failures
from hopcut.store.awaiting import Result

RETRY_SECONDS = 15.0
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 0.002, 1.0

# Not the module's shared generator, whose sequence the application may have seeded.
_JITTER = random.Random()


def retried(attempt: Callable[[], Result], given_up: Callable[[], bool]) -> Result:
    """The time allowed counts from the first failure, so a long attempt is repeated too."""
    last_start, pause = None, FIRST_PAUSE_SECONDS
    while True:
        try:
            return attempt()
        except failures.DRIVER_ERRORS as error:
            last_start = last_start or time.monotonic() + RETRY_SECONDS
            if not failures.passes(error) or time.monotonic() > last_start or given_up():
                raise
            LOG.info("Trying again after: %s", error)
        # Uneven pauses keep two writers that deadlocked from meeting again.
        awaiting.pause(pause * _JITTER.uniform(0.5, 1))
        pause = min(LONGEST_PAUSE_SECONDS, 2 * pause)
