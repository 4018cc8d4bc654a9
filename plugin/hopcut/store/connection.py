"""Runs Cypher: the database name, routing, bookmarks, retries, and errors that say what to do."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar

import neo4j
from neo4j import exceptions

import hopcut
from hopcut.errors import ConnectionFailedError, HopcutError, UsageError
from hopcut.server.downloads import supported

Result = TypeVar("Result")
Transaction = neo4j.ManagedTransaction

RETRY_SECONDS = 15.0
CONNECT_SECONDS = 10.0
OWN_RETRIES = 10

_REMEDIES = {
    "Security.Unauthorized": "Neo4j refused the user name or password. Check NEO4J_USERNAME and "
    "NEO4J_PASSWORD, or -u and -p.",
    "Security.AuthenticationRateLimit": "Neo4j refused the password too often. Wait a few "
    "seconds, and check NEO4J_PASSWORD.",
    "Security.CredentialsExpired": "The password has expired. Change it in cypher-shell first.",
    "Security.Forbidden": "{message} Ask for the privileges listed in docs/operations.md.",
    "Database.DatabaseNotFound": "{message} Check NEO4J_DATABASE or --database.",
    "ReadOnlyAccessDatabase": "The database is read-only. Connect to one that takes writes.",
    "ReadOnlyDatabase": "The database is read-only. Connect to one that takes writes.",
    "Cluster.NotALeader": "This server takes no writes. Connect with neo4j:// to reach the leader.",
    "Procedure.ProcedureNotFound": "A hopcut procedure is blocked. Add hopcut.* to "
    "dbms.security.procedures.allowlist and restart Neo4j.",
    "MemoryPoolOutOfMemoryError": "Neo4j ran out of transaction memory. Raise its heap to 1 GB or "
    "more, or wait for other work to end.",
}


class LoginError(HopcutError):
    """The server wants another password, or one at all."""

    had_password = True


def open_driver(uri: str, auth: tuple[str, str] | None) -> neo4j.Driver:
    if "@" in uri:
        raise UsageError("Leave the user and password out of the URI. Set NEO4J_PASSWORD instead.")
    try:
        if "://" in uri and not uri.startswith(("neo4j", "bolt")):
            raise ValueError("only Bolt has the transactions that hopcut needs")
        return neo4j.GraphDatabase.driver(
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


def _persist(attempt: Callable[[], Result]) -> Result:
    """Retry what the driver does not: a commit of unknown outcome, and a node deleted meanwhile."""
    for _ in range(OWN_RETRIES):
        try:
            return attempt()
        except exceptions.IncompleteCommit:
            continue
        except exceptions.ClientError as error:
            if not (error.code or "").endswith("EntityNotFound"):
                raise
    return attempt()


class Connection:
    def __init__(self, driver: neo4j.Driver, database: str | None, address: str) -> None:
        self.driver, self.database, self.address = driver, database, address
        # Not retried, so a wrong address or password fails at once.
        with self._explained(), self._session(neo4j.READ_ACCESS) as session:
            agent = session.run("RETURN 1").consume().server.agent
        self.server_version = agent.partition("/")[2]
        if not supported(self.server_version):
            raise HopcutError(f"hopcut needs Neo4j 5.26 or later, and this is {agent}. Upgrade it.")

    def read(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        with self._explained(), self._session(neo4j.READ_ACCESS) as session:
            return _persist(
                lambda: session.execute_read(lambda tx: list(tx.run(query, parameters)))
            )

    def write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Runs on the writer, so it also serves reads that must not lag."""
        return self.transact(lambda tx: list(tx.run(query, parameters)))

    def transact(self, work: Callable[[Transaction], Result], builder: bool = False) -> Result:
        """`work` must be safe to repeat, even after it has committed.

        The listener passes over a `builder`'s transactions, which touch only hopcut's own data.
        """
        marked = neo4j.unit_of_work(metadata={"hopcutBuilder": True} if builder else None)(work)
        with self._explained(), self._session(neo4j.WRITE_ACCESS) as session:
            return _persist(lambda: session.execute_write(marked))

    def stream(
        self, query: str, /, fetch_size: int = 8, **parameters: Any
    ) -> Iterator[neo4j.Record]:
        """Large records from the writer, a few at a time."""
        with self._explained(), self._session(neo4j.WRITE_ACCESS, fetch_size=fetch_size) as session:
            yield from session.run(query, parameters)

    @cached_property
    def jar_version(self) -> str | None:
        """None if the server has no jar, or its allow-list hides it."""
        found = self.read("SHOW FUNCTIONS YIELD name WHERE name = 'hopcut.version' RETURN name")
        return self.read("RETURN hopcut.version()")[0][0] if found else None

    @cached_property
    def _procedures(self) -> set[str]:
        query = "SHOW PROCEDURES YIELD name WHERE name STARTS WITH 'hopcut.' RETURN name"
        return {row[0] for row in self.read(query)}

    def offers(self, procedure: str) -> bool:
        """An earlier jar lacks some."""
        return self.has_jar and procedure in self._procedures

    def require_usable_jar(self) -> None:
        """It raises if there is a jar that this client cannot work with."""
        _ = self.has_jar

    def require_newer_jar(self, what: str) -> None:
        """Without any jar, the client does the work."""
        if self.has_jar and not self.offers("hopcut.stats"):
            raise HopcutError(
                f"{what} needs a newer hopcut jar than the server has. Run `hopcut plugin install`"
                " there, and restart Neo4j."
            )

    def forget_jar(self) -> None:
        """A restart can bring or take the jar, and the driver's retries can hide the restart."""
        self.__dict__.pop("jar_version", None)
        self.__dict__.pop("_procedures", None)

    @property
    def has_jar(self) -> bool:
        version = self.jar_version
        if version is not None and version != hopcut.__version__:
            raise HopcutError(
                f"The server's hopcut jar is version {version}, and this is {hopcut.__version__}. "
                "Use the same version, or run `hopcut plugin install` and restart Neo4j."
            )
        return version is not None

    def _session(self, access: str, **settings: Any) -> neo4j.Session:
        return self.driver.session(
            database=self.database,
            default_access_mode=access,
            bookmark_manager=self.driver.execute_query_bookmark_manager,
            notifications_min_severity="OFF",
            **settings,
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except exceptions.Neo4jError as error:
            raise self._explain(error) from error
        except (exceptions.DriverError, OSError) as error:
            self.forget_jar()
            if "No write service" in str(error):
                raise HopcutError(_REMEDIES["ReadOnlyDatabase"]) from error
            raise ConnectionFailedError(
                f"Cannot reach Neo4j at {self.address}. Check that it runs, and that NEO4J_URI has "
                "the right host, port and scheme (+s for TLS, +ssc if self-signed)."
            ) from error

    def _explain(self, error: exceptions.Neo4jError) -> HopcutError:
        code, text = error.code or "", error.message or str(error)
        message = re.split(r"Caused by: [\w.]+: ", text.splitlines()[0] if text else code)[-1]
        if "Unknown function 'hopcut." in message:
            code = "Procedure.ProcedureNotFound"
        if re.search(r"Caused by: java\.lang\.(NoSuch\w+|NoClassDefFound)Error", text):
            return HopcutError(
                f"hopcut's jar does not fit this release of Neo4j, which lacks {message}. Upgrade"
                " hopcut, or remove the jar and restart to use plain Cypher."
            )
        if code.endswith("ProcedureNotFound"):
            self.forget_jar()
        for ending, remedy in _REMEDIES.items():
            if code.endswith(ending):
                kind = LoginError if ending == "Security.Unauthorized" else HopcutError
                return kind(remedy.format(message=message))
        if code.endswith("DatabaseUnavailable"):
            return ConnectionFailedError(f"{message} Try again when it has started.")
        return HopcutError(message if "Procedure" in code else f"Neo4j failed: {message} ({code})")
