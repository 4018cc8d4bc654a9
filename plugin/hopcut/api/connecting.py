"""`connect`: from arguments, a credentials file or the environment to a `Database`."""

import io
import json
import os
from pathlib import Path

import neo4j

from hopcut.api.database import Database
from hopcut.api.terminal import TerminalProgress
from hopcut.distribution import explaining_missing_packages
from hopcut.errors import HopcutError, TimedOutError, UsageError
from hopcut.progress import SILENT, Progress
from hopcut.store.awaiting import Blocking
from hopcut.store.connection import Connection, open_driver
from hopcut.store.failures import LoginError


def connect(
    uri: str | neo4j.Driver | None = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    env_file: str | Path | None = None,
    progress: bool = False,
    timeout: float | None = None,
) -> Database:
    """Connect by a URI, through a driver that the caller owns, or as the environment says.

    Arguments win over `env_file`, and that over `NEO4J_URI`, `NEO4J_USERNAME`, `NEO4J_PASSWORD`
    and `NEO4J_DATABASE`. With no URI, user or password it uses the local server, and starts it
    if need be. `progress` draws bars on standard error. It makes one round trip, so that a wrong
    address fails here. `timeout` is the seconds allowed for that, for each question and for a
    status; loads and builds take as long as they need.

    Raises
    ------
    ConnectionFailedError
        If the server cannot be reached.
    HopcutError
        If it refuses the password, or is older than Neo4j 5.26.

    Examples
    --------
    >>> with connect() as db:
    ...     [status.name for status in db.list()]
    ['deps']
    """
    shown = TerminalProgress() if progress else SILENT
    connection = open_connection(uri, username, password, database, env_file, shown, timeout)
    return Database(connection, not isinstance(uri, neo4j.Driver), shown)


@explaining_missing_packages
def open_connection(
    uri: str | neo4j.Driver | Blocking | None,
    username: str | None,
    password: str | None,
    database: str | None,
    env_file: str | Path | None,
    progress: Progress,
    timeout: float | None,
) -> Connection:
    variables = {name: value for name, value in (os.environ | _read_env(env_file)).items() if value}
    database = database or variables.get("NEO4J_DATABASE")
    if isinstance(uri, neo4j.Driver | Blocking):
        return Connection(uri, database, "the driver's address", timeout)
    if not isinstance(uri, str | None):
        raise UsageError(f"connect takes a URI or a neo4j.Driver, not a {type(uri).__name__}.")
    uri = uri or variables.get("NEO4J_URI") or variables.get("NEO4J_ADDRESS")
    username = username or variables.get("NEO4J_USERNAME")
    password = password or variables.get("NEO4J_PASSWORD")
    if not (uri or username or password):
        from hopcut.server.local import LocalServer

        # Starting a server is told of even where nothing else is.
        state = LocalServer(
            progress=TerminalProgress() if progress is SILENT else progress
        ).ensure_running()
        uri, password = state.uri, state.password
    uri = uri or "neo4j://localhost:7687"
    driver = open_driver(uri, (username or "neo4j", password) if password else None)
    try:
        return Connection(driver, database, uri, timeout)
    except BaseException as error:
        # Closing would wait for a connection that the silent server still holds.
        if not isinstance(error, TimedOutError):
            driver.close()
        if isinstance(error, LoginError):
            error.had_password = bool(password)
        raise


def _read_env(path: str | Path | None) -> dict[str, str]:
    if path is None:
        return {}
    from dotenv import dotenv_values

    try:
        raw = Path(path).read_bytes()
        text = raw.decode(json.detect_encoding(raw))  # It tells UTF-8 from Windows' UTF-16.
        values = dotenv_values(stream=io.StringIO(text, newline=None), interpolate=False)
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 or UTF-16"
        raise HopcutError(f"Cannot read the credentials file {path}: {cause}.") from error
    if not (values.get("NEO4J_URI") or values.get("NEO4J_ADDRESS")):
        raise HopcutError(f"{path} has no line NEO4J_URI=..., so it names no server.")
    return {name: value for name, value in values.items() if value}
