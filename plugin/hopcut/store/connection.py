"""Runs Cypher: the database name, routing, sessions, and the caller's own transaction."""

import contextvars
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import neo4j
from neo4j import exceptions

import hopcut
from hopcut.errors import ConnectionFailedError, HopcutError, UsageError
from hopcut.progress import LOG
from hopcut.server.releases import supported
from hopcut.store import awaiting, deadlines, failures, retries, termination
from hopcut.store.awaiting import Result as Result
from hopcut.store.bookmarks import Bookmarks
from hopcut.store.protocol import PluginProtocol

Transaction = neo4j.ManagedTransaction

CONNECT_SECONDS = 10.0
# A connection that is opened just too late for one call still serves the next.
CONNECT_GRACE_SECONDS = 1.0

_CALLERS_TRANSACTION: contextvars.ContextVar[Any] = contextvars.ContextVar("tx", default=None)


def open_driver(uri: str, auth: tuple[str, str] | None) -> Any:
    """Under asyncio it is an async driver in the guise of a blocking one."""
    if "@" in uri:
        raise UsageError("Leave the user and password out of the URI. Set NEO4J_PASSWORD instead.")
    try:
        if "://" in uri and not uri.startswith(("neo4j", "bolt")):
            raise ValueError("only Bolt has the transactions that hopcut needs")
        driver = (neo4j.AsyncGraphDatabase if awaiting.under_way() else neo4j.GraphDatabase).driver(
            uri if "://" in uri else f"neo4j://{uri}",
            auth=auth,
            user_agent=f"hopcut/{hopcut.__version__}",
            connection_timeout=CONNECT_SECONDS,
            max_transaction_retry_time=retries.RETRY_SECONDS,
            telemetry_disabled=True,
        )
    except (exceptions.ConfigurationError, ValueError) as error:
        raise UsageError(
            f"{uri!r} is not a Neo4j address. Write it like neo4j://host:7687 or bolt+s://host."
        ) from error
    return awaiting.Blocking(driver) if awaiting.under_way() else driver


class Connection(PluginProtocol):
    """Threads may share it. Every statement must be safe to repeat, even after it has committed."""

    def __init__(
        self, driver: Any, database: str | None, address: str, timeout: float | None = None
    ) -> None:
        self.driver, self.database, self.address = driver, database, address
        self.timeout = deadlines.checked(timeout)
        self.closed = False
        self._terminator = termination.Terminator(lambda: driver.session(database=self.database))
        self.limited(self._greet)

    def _greet(self) -> None:
        """Not retried, so a wrong address or password fails at once."""
        with self._explained(), self._open(neo4j.READ_ACCESS, self._session_settings()) as session:
            try:
                greeting = session.run("CALL dbms.components() YIELD edition")
                editions = greeting.value()
            except exceptions.Forbidden:  # Only Enterprise has roles.
                greeting, editions = session.run("RETURN 1"), []
            summary = greeting.consume()
        self._bookmarks = Bookmarks(self.driver, lone_server="community" in editions)
        # With a name, routing needs no round trip to find the user's home database.
        self.database = self.database or summary.database
        self.server_version: str = summary.server.agent.partition("/")[2]
        if not supported(self.server_version):
            raise HopcutError(
                f"hopcut needs Neo4j 5.26 or later, and this is {summary.server.agent}. Upgrade it."
            )
        LOG.debug("Connected to Neo4j %s at %s.", self.server_version, self.address)

    def limited(
        self, work: Callable[[], Result], timeout: float | None = None, tx: Any = None
    ) -> Result:
        """Run a question within a time limit, or else within the caller's transaction."""
        if tx is None:
            seconds = deadlines.checked(timeout) or self.timeout
            return work() if seconds is None else self._terminator.bounded(seconds, work)
        if timeout is not None:
            raise UsageError("Within your own transaction, set the timeout on that transaction.")
        token = _CALLERS_TRANSACTION.set(tx)
        try:
            return work()
        finally:
            _CALLERS_TRANSACTION.reset(token)

    @property
    def in_callers_transaction(self) -> bool:
        return _CALLERS_TRANSACTION.get() is not None

    def read(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        return self._run(neo4j.READ_ACCESS, query, parameters)

    def write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Runs on the writer, so it also serves reads that must not lag."""
        return self._run(neo4j.WRITE_ACCESS, query, parameters)

    def _run(self, access: str, query: str, parameters: dict[str, Any]) -> list[neo4j.Record]:
        """One round trip. The driver's own retries would take three."""
        if (tx := _CALLERS_TRANSACTION.get()) is not None:
            with self._explained():
                return list(tx.run(query, parameters))

        def attempt() -> list[neo4j.Record]:
            tag = termination.tag()
            with self._session(access, tag) as session:
                return list(session.run(_tagged(query, tag), parameters))

        return self._retried(attempt)

    def stream(
        self, query: str, /, fetch_size: int = 8, **parameters: Any
    ) -> Iterator[neo4j.Record]:
        """Large records from the writer, a few at a time."""
        if self.in_callers_transaction:
            yield from self.write(query, **parameters)
            return
        tag = termination.tag()
        with self._explained(), self._session(neo4j.WRITE_ACCESS, tag, fetch_size) as session:
            yield from session.run(_tagged(query, tag), parameters)

    def transact(self, work: Callable[[Transaction], Result], builder: bool = False) -> Result:
        """The listener passes over a `builder`'s, which touch only hopcut's own data."""
        tag = termination.tag()
        metadata = termination.metadata(tag) | ({"hopcutBuilder": True} if builder else {})

        @neo4j.unit_of_work(metadata=metadata)
        def marked(tx: Transaction) -> Result:
            with self._terminator.on_interrupt(tag):
                return work(tx)

        def attempt() -> Result:
            with self._session(neo4j.WRITE_ACCESS, tag) as session:
                return session.execute_write(marked)

        return self._retried(attempt)

    def _retried(self, attempt: Callable[[], Result]) -> Result:
        with self._explained():
            return retries.retried(attempt, lambda: self.closed)

    @contextmanager
    def _session(self, access: str, tag: str, fetch_size: int = -1) -> Iterator[Any]:
        settings = self._session_settings()
        own = {"bookmark_manager": self._bookmarks.manager, "fetch_size": fetch_size}
        try:
            with (
                self._open(access, settings | own) as session,
                self._terminator.on_interrupt(tag),
                self._bookmarks.kept_for(session, settings),
            ):
                yield session
        except failures.DRIVER_ERRORS as error:
            if failures.suggests_restart(error):
                self.forget_jar()
                self._bookmarks.doubt()
            raise

    def _session_settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = {
            "database": self.database,
            "notifications_min_severity": "OFF",
            "max_transaction_retry_time": 0,  # hopcut retries by itself.
        }
        if (left := deadlines.seconds_left()) is not None:
            # Otherwise each call to a silent server would hold a thread and a place in the pool.
            settings["connection_acquisition_timeout"] = left + CONNECT_GRACE_SECONDS
        return settings

    @contextmanager
    def _open(self, access: str, settings: dict[str, Any]) -> Iterator[Any]:
        """A failure to close the session must not hide the error that came before it."""
        session = self.driver.session(default_access_mode=access, **settings)
        try:
            yield session
        except BaseException:
            with suppress(Exception):
                session.close()
            raise
        session.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        if self.closed:
            raise HopcutError(failures.CLOSED)
        try:
            yield
        except HopcutError:
            raise
        except (
            exceptions.Neo4jError,
            exceptions.DriverError,
            ConnectionError,
            TimeoutError,
        ) as error:
            # The caller's managed transaction retries only the driver's own errors.
            if self.in_callers_transaction and failures.passes(error):
                raise
            ours = failures.explained(error, self.address)
            if isinstance(ours, ConnectionFailedError | failures.JarChangedError):
                self.forget_jar()
            raise ours from error


def _tagged(text: str, tag: str) -> neo4j.Query:
    left = deadlines.seconds_left()
    return neo4j.Query(text, termination.metadata(tag), left and max(left, 0.001))
