"""The questions for asyncio, on the driver's async API."""

import builtins
from collections.abc import Callable, Generator
from functools import partial
from pathlib import Path
from typing import Any, Self

import neo4j

from hopcut.api.connecting import open_connection
from hopcut.api.database import Database
from hopcut.api.index import Index
from hopcut.api.questions import AsyncQuestions
from hopcut.errors import UsageError
from hopcut.progress import SILENT
from hopcut.store import awaiting
from hopcut.store.storage.status import Status


class AsyncIndex(AsyncQuestions):
    """One index, made by `AsyncDatabase.index`. The tasks of one event loop may share it."""

    def __init__(self, index: Index) -> None:
        super().__init__(index)
        self._index, self.name = index, index.name

    def within(self, tx: neo4j.AsyncTransaction | neo4j.AsyncManagedTransaction) -> AsyncQuestions:
        """As `Index.within`."""
        if not isinstance(tx, neo4j.AsyncTransaction | neo4j.AsyncManagedTransaction):
            raise UsageError(f"within takes an async transaction, not a {type(tx).__name__}.")
        return AsyncQuestions(self._index._within(awaiting.Blocking(tx)))

    async def status(self) -> Status:
        """As `Index.status`."""
        return await awaiting.run(self._index.status)


class AsyncDatabase:
    """A database to ask from asyncio, made by `connect_async`. Loads and builds use `connect`."""

    def __init__(self, open_database: Callable[[], Database]) -> None:
        self._open = open_database
        self._opened: Database | None = None

    @property
    def _database(self) -> Database:
        if self._opened is None:
            raise UsageError("Await connect_async(), or use it in `async with`, before this.")
        return self._opened

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Self:
        if self._opened is None:
            self._opened = await awaiting.run(self._open)
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.close()

    @property
    def driver(self) -> neo4j.AsyncDriver:
        """For running Cypher over the same connection."""
        return self._database._connection.driver.inner

    async def close(self) -> None:
        """Close the driver, unless it is the caller's."""
        await awaiting.run(self._database.close)

    async def index(self, name: str) -> AsyncIndex:
        """As `Database.index`."""
        return AsyncIndex(await awaiting.run(partial(self._database.index, name)))

    async def list(self) -> "builtins.list[Status]":
        """As `Database.list`."""
        return await awaiting.run(self._database.list)

    async def metrics(self) -> str:
        """As `Database.metrics`."""
        return await awaiting.run(self._database.metrics)


def connect_async(
    uri: str | neo4j.AsyncDriver | None = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    env_file: str | Path | None = None,
    timeout: float | None = None,
) -> AsyncDatabase:
    """As `connect`, for asyncio. Await what it returns, or use that in `async with`.

    Starting the local server, and the work that the client does where there is no plugin, block
    the event loop.

    >>> import asyncio
    >>> async def main():
    ...     async with connect_async() as db:
    ...         index = await db.index("deps")
    ...         return await asyncio.gather(index.reaches("git", "ssl"), index.ancestors("curl"))
    >>> asyncio.run(main())
    [True, {'git'}]
    """
    if isinstance(uri, neo4j.Driver):
        raise UsageError(
            "connect_async takes a URI or a neo4j.AsyncDriver. Use connect for this one."
        )
    given = awaiting.Blocking(uri) if isinstance(uri, neo4j.AsyncDriver) else uri

    def open_database() -> Database:
        connection = open_connection(given, username, password, database, env_file, SILENT, timeout)
        return Database(connection, given is uri, SILENT)

    return AsyncDatabase(open_database)
