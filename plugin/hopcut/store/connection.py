"""Runs Cypher: the database name, routing, bookmarks, retries and time limits."""

import contextvars
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from uuid import uuid4

import neo4j
from neo4j import exceptions

import hopcut
from hopcut.errors import ConnectionFailedError, HopcutError, UsageError
from hopcut.progress import LOG
from hopcut.server.releases import supported
from hopcut.store import awaiting, deadlines, failures
from hopcut.store.awaiting import Result as Result
from hopcut.store.caching import Remembered

Transaction = neo4j.ManagedTransaction

RETRY_SECONDS = 15.0
CONNECT_SECONDS = 10.0
TERMINATION_SECONDS = 0.25
OWN_RETRIES = 10
# docs/operations.md says when these are raised. The first release spoke protocol 1.
PROTOCOL, OLDEST_PROTOCOL = 3, 1
FIRST_RELEASE_WITH = {2: "0.2", 3: "0.3"}

_CALLERS_TRANSACTION: contextvars.ContextVar[Any] = contextvars.ContextVar("tx", default=None)
_DRIVER_ERRORS = (exceptions.Neo4jError, exceptions.DriverError, OSError)


class Jar(NamedTuple):
    version: str
    oldest_protocol: int
    protocol: int

    def require_usable(self) -> None:
        if self.oldest_protocol > PROTOCOL or self.protocol < OLDEST_PROTOCOL:
            older = "this package" if self.protocol > PROTOCOL else "the jar"
            raise HopcutError(
                f"The server's hopcut jar is version {self.version}, too far from this package's"
                f" {hopcut.__version__}. Upgrade {older}."
            )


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
            max_transaction_retry_time=RETRY_SECONDS,
            telemetry_disabled=True,
        )
    except (exceptions.ConfigurationError, ValueError) as error:
        raise UsageError(
            f"{uri!r} is not a Neo4j address. Write it like neo4j://host:7687 or bolt+s://host."
        ) from error
    return awaiting.Blocking(driver) if awaiting.under_way() else driver


class Connection:
    """Threads may share it. Every statement must be safe to repeat, even after it has committed."""

    def __init__(
        self, driver: Any, database: str | None, address: str, timeout: float | None = None
    ) -> None:
        self.driver, self.database, self.address = driver, database, address
        self.timeout = deadlines.checked(timeout)
        self.closed = False
        self._token = uuid4().hex[:8]
        self.limited(self._greet)

    def _greet(self) -> None:
        """Not retried, so a wrong address or password fails at once."""
        with self._explained(), self._session(neo4j.READ_ACCESS) as session:
            summary = session.run("RETURN 1").consume()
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
            return work() if seconds is None else deadlines.bounded(seconds, work, self._terminate)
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
        give_up, pause = time.monotonic() + RETRY_SECONDS, 0.002
        with self._explained():
            while True:
                try:
                    with self._session(access) as session:
                        return list(session.run(self._query(query), parameters))
                except _DRIVER_ERRORS as error:
                    if not failures.passes(error) or time.monotonic() > give_up or self.closed:
                        raise
                    LOG.info("Trying again after: %s", error)
                    if not isinstance(error, exceptions.Neo4jError):
                        self.forget_jar()
                awaiting.pause(pause)
                pause = min(1.0, 2 * pause)

    def stream(
        self, query: str, /, fetch_size: int = 8, **parameters: Any
    ) -> Iterator[neo4j.Record]:
        """Large records from the writer, a few at a time."""
        if self.in_callers_transaction:
            yield from self.write(query, **parameters)
            return
        with self._explained(), self._session(neo4j.WRITE_ACCESS, fetch_size) as session:
            yield from session.run(self._query(query), parameters)

    def transact(self, work: Callable[[Transaction], Result], builder: bool = False) -> Result:
        """The listener passes over a `builder`'s, which touch only hopcut's own data."""
        metadata = self._tag(threading.get_ident()) | ({"hopcutBuilder": True} if builder else {})

        @neo4j.unit_of_work(metadata=metadata)
        def marked(tx: Transaction) -> Result:
            with self._interruptible():
                return work(tx)

        with self._explained(), self._session(neo4j.WRITE_ACCESS) as session:
            # The driver retries neither a commit of unknown outcome nor a node deleted meanwhile.
            for _ in range(OWN_RETRIES):
                try:
                    return session.execute_write(marked)
                except exceptions.IncompleteCommit:
                    continue
                except exceptions.ClientError as error:
                    if not failures.passes(error):
                        raise
            return session.execute_write(marked)

    @Remembered
    def jar(self) -> Jar | None:
        """None if the server has no jar, or its allow-list hides it."""
        query = "SHOW FUNCTIONS YIELD name WHERE name STARTS WITH 'hopcut.' RETURN name"
        names = {row[0] for row in self.read(query)}
        if "hopcut.version" not in names:
            return None
        protocols = (
            "hopcut.internal.protocol()" if "hopcut.internal.protocol" in names else "[1, 1]"
        )
        version, (oldest, own) = self.read(f"RETURN hopcut.version(), {protocols}")[0]
        return Jar(version, oldest, own)

    def forget_jar(self) -> None:
        """A restart can bring or take the jar, and retries can hide the restart."""
        self.__dict__.pop("jar", None)

    @property
    def has_jar(self) -> bool:
        """It raises if there is one that this client cannot work with."""
        if (jar := self.jar) is not None:
            jar.require_usable()
        return jar is not None

    def jar_speaks(self, protocol: int) -> bool:
        """Whether there is a jar with all that this protocol brought."""
        jar = self.jar
        return self.has_jar and jar is not None and jar.protocol >= protocol

    def jar_is_older_than(self, protocol: int) -> bool:
        return self.has_jar and not self.jar_speaks(protocol)

    def require_usable_jar(self) -> None:
        _ = self.has_jar

    def notice_upgrade(self, protocol: int = PROTOCOL) -> None:
        """An idle client sees nothing of the restart that brings a newer jar."""
        if self.jar_is_older_than(protocol):
            self.forget_jar()

    def require_protocol(self, protocol: int, what: str) -> None:
        """Refuses an older jar. Without any jar, the client does the work."""
        self.notice_upgrade(protocol)
        if self.jar_is_older_than(protocol):
            raise HopcutError(
                f"{what} needs the hopcut jar {FIRST_RELEASE_WITH[protocol]} or later, and the"
                " server has an older one. Run `hopcut plugin install` there, and restart Neo4j."
            )

    def _tag(self, thread: int) -> dict[str, Any]:
        return {"hopcut": f"{self._token}-{thread}"}

    def _query(self, text: str) -> neo4j.Query:
        left = deadlines.seconds_left()
        return neo4j.Query(text, self._tag(threading.get_ident()), left and max(left, 0.001))

    def _terminate(self, thread: int) -> None:
        """End what the server still does for a thread. A silent server is not waited for."""

        def ask() -> None:
            query = (
                "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.hopcut = $hopcut"
            )
            with suppress(*_DRIVER_ERRORS), self.driver.session(database=self.database) as session:
                if ids := session.run(f"{query} RETURN transactionId", self._tag(thread)).value():
                    session.run("TERMINATE TRANSACTIONS $ids", ids=ids).consume()

        asking = threading.Thread(target=ask, daemon=True)
        asking.start()
        asking.join(TERMINATION_SECONDS)

    @contextmanager
    def _interruptible(self) -> Iterator[None]:
        """The driver would otherwise wait for the statement to end, as it cleans up."""
        try:
            yield
        except KeyboardInterrupt:
            if not awaiting.under_way():
                self._terminate(threading.get_ident())
            raise

    @contextmanager
    def _session(self, access: str, fetch_size: int = -1) -> Iterator[Any]:
        session = self.driver.session(
            database=self.database,
            default_access_mode=access,
            bookmark_manager=self.driver.execute_query_bookmark_manager,
            notifications_min_severity="OFF",
            fetch_size=fetch_size,
        )
        try:
            with self._interruptible():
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
