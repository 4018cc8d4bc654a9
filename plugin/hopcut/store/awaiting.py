"""Runs blocking code on the asyncio driver, so that no question is written twice.

The code runs in a greenlet, which hands each call of the driver to the event loop and sleeps.
"""

import asyncio
import contextvars
import inspect
import time
from collections.abc import Awaitable, Callable, Iterator
from typing import Any, TypeVar

import neo4j
from greenlet import getcurrent, greenlet

Result = TypeVar("Result")


class _Worker(greenlet):  # type: ignore[misc]
    pass


async def run(work: Callable[[], Result]) -> Result:
    worker = _Worker(work)
    worker.gr_context = contextvars.copy_context()
    outcome = worker.switch()
    while not worker.dead:
        try:
            value = await outcome
        except BaseException as error:
            outcome = worker.throw(error)
        else:
            outcome = worker.switch(value)
    return outcome


def under_way() -> bool:
    return isinstance(getcurrent(), _Worker)


def wait(awaitable: Awaitable[Result]) -> Result:
    loop = getcurrent().parent
    assert loop is not None and under_way()
    return loop.switch(awaitable)


def pause(seconds: float) -> None:
    if under_way():
        wait(asyncio.sleep(seconds))
    else:
        time.sleep(seconds)


class Blocking:
    """An async driver, session, transaction or result, with the methods of its blocking twin."""

    def __init__(self, inner: Any) -> None:
        self.inner = inner

    def __getattr__(self, name: str) -> Any:
        member = getattr(self.inner, name)

        def call(*arguments: Any, **settings: Any) -> Any:
            made = member(*arguments, **settings)
            made = wait(made) if inspect.isawaitable(made) else made
            return (
                Blocking(made) if isinstance(made, neo4j.AsyncSession | neo4j.AsyncResult) else made
            )

        return call if inspect.ismethod(member) else member

    def __iter__(self) -> Iterator[neo4j.Record]:
        while records := self.fetch(1000):
            yield from records
