"""Where divisible work runs. Threads and a Dask cluster stand behind the same interface."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

import numpy as np

from hopcut.errors import whole_number
from hopcut.graph.csr import Array

Result = TypeVar("Result")


class Runner(Protocol):
    workers: int

    def map(
        self, function: Callable[[Any, Any], Result], shared: Any, tasks: Sequence[Any]
    ) -> Iterator[Result]:
        """`function(shared, task)` for each task, in order. `shared` reaches each worker once."""


class Threads:
    def __init__(self, workers: int | None = None) -> None:
        self.workers = (
            _usable_cores() if workers is None else whole_number("threads", workers, 1, 1024)
        )

    def map(
        self, function: Callable[[Any, Any], Result], shared: Any, tasks: Sequence[Any]
    ) -> Iterator[Result]:
        if self.workers == 1 or len(tasks) < 2:
            yield from (function(shared, task) for task in tasks)
            return
        pool = ThreadPoolExecutor(self.workers)
        running: deque[Future[Result]] = deque()
        try:
            for task in tasks:
                running.append(pool.submit(function, shared, task))
                # A short queue keeps finished parts from piling up in memory.
                if len(running) > 4 * self.workers:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def split(items: Array, runner: Runner, unit: int) -> list[Array]:
    """Cut `items` into enough tasks to keep every worker busy, each a multiple of `unit`."""
    size = unit * max(1, len(items) // (unit * 32 * runner.workers))
    return [np.ascontiguousarray(items[at : at + size]) for at in range(0, len(items), size)]


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
