"""Divisible work on a Dask cluster, with the same kernels as on threads."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib import import_module
from typing import Any
from uuid import uuid4

import hopcut
from hopcut.errors import HopcutError
from hopcut.graph.runner import Result, Runner, Threads

CONNECT_SECONDS = 10
# How often the shared arrays are sent again after the last worker that held them died.
RESENDS = 3


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self.workers = sum(client.nthreads().values())
        if not self.workers:
            raise HopcutError("The Dask scheduler has no workers. Start some with `dask worker`.")
        # An expression, since a function of ours could not be unpickled where hopcut is missing.
        ask = "__import__('hopcut').__version__"
        for worker, version in client.run(eval, ask, on_error="return").items():
            if version != hopcut.__version__:
                has = f"hopcut {version}" if isinstance(version, str) else "no hopcut"
                raise HopcutError(
                    f"The Dask worker {worker} has {has}, and this is {hopcut.__version__}. "
                    "Install the same version on every worker."
                )

    def map(
        self, function: Callable[[Any, Any], Result], shared: Any, tasks: Sequence[Any]
    ) -> Iterator[Result]:
        done = 0
        for _ in range(RESENDS + 1):
            try:
                for result in self._map_once(function, shared, tasks[done:]):
                    done += 1
                    yield result
            except (CancelledError, OSError, import_module("distributed").KilledWorker) as error:
                cause = error
            else:
                return
        raise HopcutError(
            f"The Dask cluster keeps losing the work ({type(cause).__name__}). "
            "See the workers' logs, and check that each has memory for the graph."
        ) from cause

    def _map_once(
        self, function: Callable[[Any, Any], Result], shared: Any, tasks: Sequence[Any]
    ) -> Iterator[Result]:
        client = self._client
        # Workers fetch it from each other when their first task needs it, and then keep it.
        [remote] = client.scatter([_Parcel(shared)], hash=False, direct=False)
        running: deque[Any] = deque()
        try:
            for task in tasks:
                key = f"hopcut-{uuid4().hex}"
                running.append(client.submit(_run, function, remote, _Parcel(task), key=key))
                if len(running) > 4 * self.workers:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            for future in (*running, remote):
                future.release()


class _Parcel:
    """Keeps Dask from taking tuples apart."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _run(function: Callable[[Any, Any], Result], shared: _Parcel, task: _Parcel) -> Result:
    return function(shared.content, task.content)


@contextmanager
def open_runner(threads: int | None, cluster: Any) -> Iterator[Runner]:
    """Threads, or a cluster given by its address or as a client that the caller owns."""
    if cluster is None:
        yield Threads(threads)
        return
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise HopcutError("A cluster needs Dask. Install hopcut with its `dask` extra.") from None
    if isinstance(cluster, distributed.Client):
        yield Cluster(cluster)
        return
    try:
        client = distributed.Client(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise HopcutError(
            f"No Dask scheduler answers at {cluster!r}. Check the address and that it runs."
        ) from error
    with client:
        yield Cluster(client)
