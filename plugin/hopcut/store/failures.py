"""The driver's errors as ours, each with its cause and what to do."""

import re

from neo4j import exceptions

from hopcut.errors import (
    ConnectionFailedError,
    HopcutError,
    NotFoundError,
    TimedOutError,
    UsageError,
)

DRIVER_ERRORS = (exceptions.Neo4jError, exceptions.DriverError, OSError)
CLOSED = "This Database, or the driver that it was given, is closed. Connect again."
_NO_WRITES = (
    "This server takes no writes: it is a follower or a secondary in a cluster, or the database is"
    " read-only. Connect with neo4j:// to reach a cluster's leader."
)
_REMEDIES = {
    "Security.Unauthorized": "Neo4j refused the user name or password. Check NEO4J_USERNAME and "
    "NEO4J_PASSWORD, or -u and -p.",
    "Security.AuthenticationRateLimit": "Neo4j refused the password too often. Wait a few "
    "seconds, and check NEO4J_PASSWORD.",
    "Security.CredentialsExpired": "The password has expired. Change it in cypher-shell first.",
    "Security.Forbidden": "{message} Ask for the privileges listed in docs/operations.md.",
    "Database.DatabaseNotFound": "{message} Check NEO4J_DATABASE or --database.",
    "ReadOnlyAccessDatabase": "The database is read-only. Connect to one that takes writes.",
    "ReadOnlyDatabase": _NO_WRITES,
    "Cluster.NotALeader": _NO_WRITES,
    "Procedure.ProcedureNotFound": "The server has lost a hopcut procedure. If the plugin was"
    " removed, run this again. If not, add hopcut.* to dbms.security.procedures.allowlist and"
    " restart.",
    "MemoryPoolOutOfMemoryError": "Neo4j ran out of transaction memory. Raise its heap to 1 GB or "
    "more, or wait for other work to end.",
    "TransactionTimedOut": "Neo4j ended the work at its own limit, db.transaction.timeout.",
}


class LoginError(HopcutError):
    """The server wants another password, or one at all."""

    had_password = True


class JarChangedError(HopcutError):
    """The server lacks a procedure that it had."""


_KINDS: dict[str, type[HopcutError]] = {
    "Security.Unauthorized": LoginError,
    "Procedure.ProcedureNotFound": JarChangedError,
    "TransactionTimedOut": TimedOutError,
}


def passes(error: Exception) -> bool:
    """Whether the same statement may succeed soon."""
    if isinstance(error, exceptions.Neo4jError):
        # The second is a node that was deleted meanwhile, and the third a replaced database.
        endings = ("EntityNotFound", "InvalidBookmark")
        return error.is_retryable() or (error.code or "").endswith(endings)
    # Every statement is safe to repeat, so a commit of unknown outcome is too.
    return isinstance(error, exceptions.IncompleteCommit) or (
        isinstance(error, exceptions.DriverError) and error.is_retryable()
    )


def suggests_restart(error: BaseException) -> bool:
    """Whether the database may come back with another plugin, or restored from a backup."""
    if isinstance(error, exceptions.Neo4jError):
        endings = ("DatabaseUnavailable", "BookmarkTimeout", "InvalidBookmark")
        return (error.code or "").endswith(endings)
    lost = exceptions.ServiceUnavailable | exceptions.SessionExpired | ConnectionError
    return isinstance(error, lost) and not _lacks_writer(error)


def _lacks_writer(error: BaseException) -> bool:
    return "No write service" in str(error)


def explained(error: Exception, address: str) -> BaseException:
    # The driver's clean-up after Ctrl-C can fail, which is not the news.
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, KeyboardInterrupt):
            return KeyboardInterrupt()
        cause = cause.__context__
    if isinstance(error, exceptions.Neo4jError):
        return _from_server(error.code or "", error.message or str(error))
    if "Driver closed" in str(error):
        return HopcutError(CLOSED)
    if isinstance(error, exceptions.TransactionError):
        return UsageError(f"The transaction has ended or failed ({error}). Begin another.")
    if _lacks_writer(error):
        return ConnectionFailedError(
            "No server takes writes: the cluster has no leader just now, or the database is"
            " read-only. Try again, or connect to another."
        )
    return ConnectionFailedError(
        f"Cannot reach Neo4j at {address}. Check that it runs, and that NEO4J_URI has "
        "the right host, port and scheme (+s for TLS, +ssc if self-signed)."
    )


def _from_server(code: str, text: str) -> HopcutError:
    message = re.split(r"Caused by: [\w.$]+: ", text.splitlines()[0] if text else code)[-1]
    if "Unknown function 'hopcut." in message:
        code = "Procedure.ProcedureNotFound"
    if re.search(r"Caused by: java\.lang\.(NoSuch\w+|NoClassDefFound)Error", text):
        return HopcutError(
            f"hopcut's plugin does not fit this release of Neo4j, which lacks {message}. Upgrade"
            " hopcut, or remove the plugin and restart to use plain Cypher."
        )
    if message.startswith("Unknown index '"):
        return NotFoundError(message)
    if code.endswith("TransactionTimedOutClientConfiguration"):
        return TimedOutError("There was no answer in time. Raise the timeout, or ask for less.")
    for ending, remedy in _REMEDIES.items():
        if code.endswith(ending):
            return _KINDS.get(ending, HopcutError)(remedy.format(message=message))
    if code.endswith("DatabaseUnavailable"):
        return ConnectionFailedError(f"{message} Try again when it has started.")
    return HopcutError(message if "Procedure" in code else f"Neo4j failed: {message} ({code})")
