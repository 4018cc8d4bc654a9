"""Bounds a whole question in time, also when the server says nothing at all."""

import asyncio
import contextvars
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from numbers import Real

from hopcut.errors import TimedOutError, UsageError
from hopcut.store import awaiting
from hopcut.store.awaiting import Result

_DEADLINE: contextvars.ContextVar[float | None] = contextvars.ContextVar("deadline", default=None)
LONGEST_SECONDS = 1e6


def checked(timeout: object) -> float | None:
    if timeout is None:
        return None
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) > 0:
        raise UsageError(f"timeout must be a number of seconds above 0, not {timeout!r}.")
    return min(float(timeout), LONGEST_SECONDS)


def seconds_left() -> float | None:
    """Of the question in hand. It raises if none are."""
    if (deadline := _DEADLINE.get()) is None:
        return None
    if (left := deadline - time.monotonic()) <= 0:
        raise TimedOutError("There was no answer in time. Raise the timeout, or ask for less.")
    return left


def bounded(seconds: float, work: Callable[[], Result], abandon: Callable[[], None]) -> Result:
    """The blocking driver cannot be told to stop waiting, so the work gets a thread of its own.

    `abandon` is called if nobody waits for that thread any longer.
    """
    deadline = time.monotonic() + seconds
    late = TimedOutError(
        f"There was no answer within {seconds:g} s. Raise the timeout, or check the server."
    )

    def limited() -> Result:
        _DEADLINE.set(deadline)
        return work()

    if awaiting.under_way():
        try:
            return awaiting.wait(asyncio.wait_for(awaiting.run(limited), seconds))
        except TimeoutError:
            raise late from None
    outcome: Future[Result] = Future()

    def settle() -> None:
        try:
            outcome.set_result(limited())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=[settle], daemon=True).start()
    try:
        if not wait([outcome], seconds).done:
            raise late
    except BaseException:
        abandon()
        raise
    return outcome.result()
