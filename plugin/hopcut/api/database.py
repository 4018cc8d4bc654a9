"""A connection to Neo4j, and what can be done before there is an index."""

import builtins
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

import neo4j

from hopcut.api import metrics
from hopcut.api.index import Index
from hopcut.distribution import methods_explaining_missing_packages
from hopcut.lifecycle import dropping
from hopcut.lifecycle.request import Request, tracked
from hopcut.modes.bounds import DEFAULT_BUDGET, Settings
from hopcut.progress import Progress
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.naming import Naming
from hopcut.store.storage import catalog, reserved
from hopcut.store.storage.status import Status, statuses
from hopcut.store.text import listed

if TYPE_CHECKING:
    from hopcut.lifecycle.building import BuildResult
    from hopcut.lifecycle.loading import LoadResult
    from hopcut.offline.estimates import Estimate

Names = str | Iterable[str]


@methods_explaining_missing_packages
class Database:
    """A Neo4j database, made by `connect`. It is a context manager, and threads may share it.

    Any method raises `ConnectionFailedError` if the server stays away for 15 seconds, and
    `NotFoundError` for the name of an index that does not exist.
    """

    def __init__(self, connection: Connection, owns_driver: bool, progress: Progress) -> None:
        self._connection, self._owns_driver, self._progress = connection, owns_driver, progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the driver, after which calls raise `HopcutError`. The caller's own stays open."""
        if self._owns_driver:
            self._connection.closed = True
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
        allow_empty: bool = False,
        quote: str | None = None,
        null: str | None = None,
        array_delimiter: str | None = None,
        prefix_ids: bool = False,
        column_types: Mapping[str, str] | None = None,
        inactive: str | None = None,
        link_by: str | None = None,
        sync_types: Names = (),
    ) -> "LoadResult":
        """Load edges as relationships between nodes with `label`. Loading twice adds nothing.

        The input is checked to its end before the first write, and a load that broke off is
        finished by running it again. It adds a uniqueness constraint on the label's `key`. Memory
        stays level, and the time is nearly all Neo4j's commits.

        Parameters
        ----------
        path
            Anything that `hopcut_loaders.read_edges` reads, which also explains the options that
            the two share.
        type : str
            The relationship type of rows that name none.
        sync : bool
            Also delete, without asking, the label's nodes and relationships that have left the
            input. Only relationships of the input's types are deleted. It writes first and
            deletes last. An input with no edges is refused, unless
            `allow_empty` says that deleting them all is meant.
        sync_types : str or list of str
            More relationship types that the input is responsible for. A sync deletes all the
            relationships of such a type if the input has no row of it.
        refresh : bool
            Refresh the indexes that it makes stale.

        Raises
        ------
        HopcutError
            If the input cannot be read, naming the file and line. Nothing was written then.

        Examples
        --------
        >>> db.load([("zsh", "libc6"), ("git", "curl")], "Package", "DEPENDS").relationships_added
        1
        """
        from hopcut.lifecycle import loading

        with loading.check_input(path, label, type, self._progress, locals()) as checked:
            return loading.load(
                self._connection,
                checked,
                self._progress,
                sync=sync,
                dry_run=dry_run,
                refresh=refresh,
                allow_empty=allow_empty,
                sync_types=listed(sync_types),
            )

    def build(
        self,
        name: str,
        types: Names,
        labels: Names = (),
        *,
        where: Mapping[str, Any] | None = None,
        key: Names | Mapping[str, Names] | None = None,
        mode: str = "hub",
        hops: int | None = None,
        max_shortcuts: int = DEFAULT_BUDGET,
        seed: int = 0,
        threads: int | None = None,
        cluster: Any = None,
        adopt: bool = False,
        store: str = "relationships",
        prune: bool = False,
        where_by_type: Mapping[str, Mapping[str, Any]] | None = None,
        track: Names = (),
        acyclic: bool = False,
        allow_empty: bool = False,
    ) -> Index:
        """Build an index. It replaces one of the same name, so repeat each option to keep it.

        `Index.result` says what was done.

        Others may read and write meanwhile, and a build that was killed is finished by running
        it again. `estimate` tells what it will cost.

        Parameters
        ----------
        name : str
            A lower-case letter and up to 63 more letters, digits or underscores.
        types : str or list of str
            Relationship types. `<T` is followed backwards, and `<T>` both ways.
        labels : str or list of str
            If any are given, both ends of an edge need one of them.
        where : dict, optional
            Conditions on relationship properties: a value, a list of allowed values, or operators
            such as `{"gte": 10, "lt": 20}`. docs/definitions.md lists them.
        where_by_type : dict, optional
            The same for single types.
        key : str, list of str or dict, optional
            The node property that Python and the command line ask by; by default, `key`. A list
            is a composite key, asked by tuples, and a dict gives each label its own. A node that
            has no key goes by its element id, and with "elementId" all do.
        track : str or list of str
            Relationship properties to hold in memory, so that filters and weights on them are fast.
        acyclic : bool
            Refuse any commit that would close a cycle or add a self-loop. It needs the plugin.
        allow_empty : bool
            Accept types, labels and properties that are not in use yet.
        mode, hops, max_shortcuts, seed, prune, threads, cluster
            As for `hopcut.construct`.
        adopt : bool
            Take over imported relationships of the index's own types, and delete wrong ones.
        store : "relationships" or "packed"
            Where the shortcuts are kept. Plain Cypher can walk relationships. Packed pages attach
            nothing to your nodes, and are read by the plugin or by `Index.snapshot`.

        Raises
        ------
        NotFoundError
            For a type, label or property that the database does not use.
        BudgetError
            If the index would pass `max_shortcuts`. Nothing was written then.
        HopcutError
            If it is to be `acyclic` and the graph has a cycle, which the message names.

        Examples
        --------
        >>> db.build("needed_by", "<DEPENDS").reaches("libc6", "git")
        True
        """
        from hopcut.lifecycle.building import Builder

        reserved.require_valid_name(name)
        request = Request(
            Definition.parse(types, labels, where, where_by_type),
            Settings.checked(mode, hops, seed, max_shortcuts, prune),
            None if key is None else Naming.parse(key),
            store,
            adopt,
            tracked(track),
            bool(acyclic),
            bool(allow_empty),
        )
        builder = Builder(self._connection, name, self._progress, threads, cluster)
        index = Index(self._connection, name, self._progress)
        index.result = builder.build(request)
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
        store: str = "relationships",
        prune: bool = False,
        where_by_type: Mapping[str, Mapping[str, Any]] | None = None,
        key: Names | Mapping[str, Names] | None = None,
        track: Names = (),
        acyclic: bool = False,
    ) -> "Estimate":
        """What `build` would cost in each mode, or in the one given.

        It takes the arguments of `build`, reads the whole subgraph, and writes nothing.

        >>> db.estimate("DEPENDS", mode="closure").options[0].shortcuts
        3
        """
        from hopcut.lifecycle.estimating import estimate

        definition = Definition.parse(types, labels, where, where_by_type)
        naming = None if key is None else Naming.parse(key)
        return estimate(
            self._connection,
            Request(definition, naming=naming, store=store, track=tracked(track), acyclic=acyclic),
            self._progress,
            mode=mode,
            hops=hops,
            seed=seed,
            budget=max_shortcuts,
            threads=threads,
            cluster=cluster,
            prune=prune,
        )

    def index(self, name: str) -> Index:
        """The index of this name. The object stays valid when the index is refreshed or rebuilt."""
        index = Index(self._connection, name, self._progress)
        self._connection.limited(index._asker.learn)
        return index

    def list(self) -> "builtins.list[Status]":
        """The status of each index, by name."""
        return self._connection.limited(
            lambda: statuses(self._connection, catalog.all_entries(self._connection))
        )

    def metrics(self) -> str:
        """The status of each index and its counts of calls, in Prometheus' text format.

        >>> 'hopcut_index_fresh{index="deps"} 1' in db.metrics()
        True
        """
        return metrics.as_text(self.list())

    def status(self, name: str) -> Status:
        """The same as `Index.status`."""
        return self.index(name).status()

    def refresh(self, name: str) -> "BuildResult":
        """The same as `Index.refresh`."""
        return self.index(name).refresh()

    def drop(self, name: str) -> int:
        """The same as `Index.drop`."""
        return dropping.drop(self._connection, str(name), self._progress)

    def drop_all(self) -> dict[str, int]:
        """Remove all that hopcut stored, also for indexes whose catalog node was deleted.

        Returns the number of shortcuts by index.
        """
        return dropping.drop_all(self._connection, self._progress)
