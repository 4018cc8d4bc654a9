"""A connection to Neo4j, and what can be done before there is an index."""

import builtins
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import neo4j

from hopcut.errors import HopcutError, UsageError
from hopcut.index import Index
from hopcut.modes.bounds import DEFAULT_BUDGET, Settings
from hopcut.progress import SILENT, Progress, counted
from hopcut.store import catalog, images
from hopcut.store.connection import Connection, LoginError, open_driver
from hopcut.store.definition import Definition
from hopcut.store.status import Status, statuses

if TYPE_CHECKING:
    from hopcut.building import BuildResult
    from hopcut.estimates import Estimate
    from hopcut.loading import LoadResult

Names = str | Iterable[str]


class Database:
    """Made by `connect`. It may be shared between threads."""

    def __init__(self, connection: Connection, owns_driver: bool, progress: Progress) -> None:
        self._connection, self._owns_driver, self._progress = connection, owns_driver, progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the driver, unless it is the caller's."""
        if self._owns_driver:
            self._connection.driver.close()

    @property
    def driver(self) -> neo4j.Driver:
        """For running Cypher over the same connection."""
        return self._connection.driver

    def load(
        self,
        path: Any,
        label: str = "Node",
        type: str = "LINK",
        key: str = "key",
        *,
        source: str | int | None = None,
        target: str | int | None = None,
        encoding: str | None = None,
        delimiter: str | None = None,
        header: bool | None = None,
        key_type: str | None = None,
        skip_bad: bool = False,
        dry_run: bool = False,
        sync: bool = False,
        refresh: bool = False,
    ) -> "LoadResult":
        """Load anything that `hopcut_loaders.read_edges` reads. Loading twice adds nothing.

        The input is checked to its end before the first write. `sync` also deletes, without
        asking, what the label and the input's types have and the input has not.
        """
        from hopcut import loading

        with loading.check_input(
            path,
            label,
            type,
            key,
            self._progress,
            source=source,
            target=target,
            encoding=encoding,
            delimiter=delimiter,
            header=header,
            key_type=key_type,
            skip_bad=skip_bad,
        ) as checked:
            return loading.load(
                self._connection,
                checked,
                self._progress,
                sync=sync,
                dry_run=dry_run,
                refresh=refresh,
            )

    def build(
        self,
        name: str,
        types: Names,
        labels: Names = (),
        *,
        where: Mapping[str, Any] | None = None,
        key: str | None = None,
        mode: str = "hub",
        hops: int | None = None,
        max_shortcuts: int = DEFAULT_BUDGET,
        seed: int = 0,
        threads: int | None = None,
        cluster: Any = None,
        adopt: bool = False,
    ) -> Index:
        """Build an index, or change the one of this name. `Index.result` says what was done.

        `<T` follows a type backwards and `<T>` both ways. Nodes need one of the `labels`, if any
        are given. `where` maps relationship properties to a value or a list of allowed values.
        `key` is the node property that Python and the command line ask by; the default is `key`.
        `adopt` takes over imported relationships of the index's own types, and deletes wrong ones.
        """
        from hopcut.building import Builder

        catalog.require_valid_name(name)
        settings = Settings.checked(mode, hops, seed, max_shortcuts)
        builder = Builder(self._connection, name, self._progress, threads, cluster)
        index = Index(self._connection, name, self._progress)
        index.result = builder.build(Definition.parse(types, labels, where), key, settings, adopt)
        return index

    def estimate(
        self,
        types: Names,
        labels: Names = (),
        *,
        where: Mapping[str, Any] | None = None,
        mode: str | None = None,
        hops: int | None = None,
        max_shortcuts: int = DEFAULT_BUDGET,
        seed: int = 0,
        threads: int | None = None,
        cluster: Any = None,
    ) -> "Estimate":
        """What `build` would cost in each mode, or in the one given. It writes nothing."""
        from hopcut.estimates import estimate_graph
        from hopcut.store.extraction import extract

        definition = Definition.parse(types, labels, where)
        definition.require_known(self._connection, None)
        subgraph = extract(self._connection, definition, self._progress)
        found = estimate_graph(
            subgraph.graph,
            subgraph.ids,
            mode,
            hops,
            seed,
            max_shortcuts,
            threads,
            cluster,
            self._progress,
        )
        memory = images.memory(self._connection)
        option = found.options[0] if len(found.options) == 1 else found.recommended
        if memory and option and option.heap_bytes > images.HEAP_PER_BUDGET * memory.room:
            heap = option.heap_bytes + images.HEAP_PER_BUDGET * (memory.budget - memory.room)
            advice = (
                f"{found.advice} At {counted(option.hops, 'hop')} it does not fit this server's"
                f" memory for images, and would answer from the store. {images.remedy(heap)}"
            )
            return replace(found, advice=advice)
        return found

    def index(self, name: str) -> Index:
        return Index(self._connection, catalog.get(self._connection, name).name, self._progress)

    def list(self) -> "builtins.list[Status]":
        return statuses(self._connection, catalog.entries(self._connection))

    def status(self, name: str) -> Status:
        return self.index(name).status()

    def refresh(self, name: str) -> "BuildResult":
        return self.index(name).refresh()

    def drop(self, name: str) -> int:
        return self.index(name).drop()

    def drop_all(self) -> dict[str, int]:
        """Remove all that hopcut stored. Returns the number of shortcuts by index."""
        from hopcut.store import jobs, writing

        jobs.forget(self._connection, None)
        names = [entry.name for entry in catalog.entries(self._connection, latest=True)]
        dropped = {name: self.drop(name) for name in names}
        writing.drop_unused_constraint(self._connection)
        return dropped


def connect(
    uri: str | neo4j.Driver | None = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    env_file: str | Path | None = None,
    progress: bool = False,
) -> Database:
    """Connect by a URI, through a driver that the caller owns, or as the environment says.

    Arguments win over `env_file`, and that over `NEO4J_URI`, `NEO4J_USERNAME`, `NEO4J_PASSWORD`
    and `NEO4J_DATABASE`. With no URI and no password it uses the local server, and starts it if
    need be. `progress` draws bars on standard error.
    """
    shown = _terminal() if progress else SILENT
    connection = open_connection(uri, username, password, database, env_file, shown)
    return Database(connection, not isinstance(uri, neo4j.Driver), shown)


def open_connection(
    uri: str | neo4j.Driver | None,
    username: str | None,
    password: str | None,
    database: str | None,
    env_file: str | Path | None,
    progress: Progress,
) -> Connection:
    variables = {name: value for name, value in (os.environ | _read_env(env_file)).items() if value}
    database = database or variables.get("NEO4J_DATABASE")
    if isinstance(uri, neo4j.Driver):
        return Connection(uri, database, "the driver's address")
    if not isinstance(uri, str | None):
        raise UsageError(f"connect takes a URI or a neo4j.Driver, not a {type(uri).__name__}.")
    uri = uri or variables.get("NEO4J_URI") or variables.get("NEO4J_ADDRESS")
    username = username or variables.get("NEO4J_USERNAME")
    password = password or variables.get("NEO4J_PASSWORD")
    if not (uri or username or password):
        from hopcut.server.local import LocalServer

        # Starting a server is told of even where nothing else is.
        state = LocalServer(
            progress=_terminal() if progress is SILENT else progress
        ).ensure_running()
        uri, password = state.uri, state.password
    uri = uri or "neo4j://localhost:7687"
    driver = open_driver(uri, (username or "neo4j", password) if password else None)
    try:
        return Connection(driver, database, uri)
    except BaseException as error:
        driver.close()
        if isinstance(error, LoginError):
            error.had_password = bool(password)
        raise


def _terminal() -> Progress:
    from hopcut.terminal import TerminalProgress

    return TerminalProgress()


def _read_env(path: str | Path | None) -> dict[str, str]:
    if path is None:
        return {}
    from dotenv import dotenv_values

    try:
        with open(path, encoding="utf-8-sig") as file:
            values = dotenv_values(stream=file, interpolate=False)
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise HopcutError(f"Cannot read the credentials file {path}: {cause}.") from error
    if not (values.get("NEO4J_URI") or values.get("NEO4J_ADDRESS")):
        raise HopcutError(f"{path} has no line NEO4J_URI=..., so it names no server.")
    return {name: value for name, value in values.items() if value}
