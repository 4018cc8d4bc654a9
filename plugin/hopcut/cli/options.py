"""Options that several commands share."""

import json
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from hopcut.errors import UsageError
from hopcut.modes.bounds import DEFAULT_BUDGET, MODES
from hopcut.modes.costs import STORES
from hopcut.progress import Progress

if TYPE_CHECKING:
    from hopcut.api.database import Database
    from hopcut.store.connection import Connection

Decorator = Callable[[Any], Any]


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _remember(context: click.Context, option: click.Parameter, value: Any) -> None:
    if value:
        context.meta[str(option.name)] = value
    if value and option.name == "password":
        from setproctitle import setproctitle

        setproctitle(context.command_path)  # out of the process list


def _ambient(*names: str, **settings: Any) -> Decorator:
    """An option that the shared helpers read, so that commands need not pass it on."""
    return click.option(*names, expose_value=False, callback=_remember, **settings)


def setting(name: str) -> Any:
    return click.get_current_context().meta.get(name)


json_flag = _ambient("--json", is_flag=True, help="Print JSON.")
connecting = together(
    _ambient(
        "-a", "--address", "--uri", "uri", metavar="URI", help="The server, like neo4j://host:7687."
    ),
    _ambient("-u", "--username", metavar="NAME", help="The user. [default: neo4j]"),
    _ambient("-p", "--password", metavar="TEXT", help="Safer: NEO4J_PASSWORD, or the prompt."),
    _ambient("-d", "--database", metavar="NAME", help="The database, if not the user's default."),
    _ambient("--env-file", type=click.Path(), help="A file of NEO4J_* settings, as Aura gives."),
    json_flag,
)
tabular = _ambient(
    "--format",
    type=click.Choice(["table", "csv", "json"]),
    help="[default: a table at a terminal, otherwise CSV]",
)
layout = together(
    click.option("--source", metavar="COLUMN", help="The column of sources, by name or number."),
    click.option("--target", metavar="COLUMN", help="The column of targets, by name or number."),
    click.option("--encoding", help="Such as utf-8, utf-16 or cp1252."),
    click.option("--delimiter", metavar="CHAR", help="One character, tab or space."),
    click.option("--quote", metavar="CHAR", help="A double or a single quote, or none."),
    click.option("--null", metavar="TEXT", help="What stands for a missing value. [default: \\N]"),
    click.option(
        "--header/--no-header", default=None, help="Whether the first row names the columns."
    ),
)
reading = together(
    layout,
    click.option(
        "--key-type",
        type=click.Choice(["string", "integer"]),
        help="[default: as the file's schema says, or text]",
    ),
    click.option("--skip-bad", is_flag=True, help="Leave out bad rows, and report them."),
    click.option("--array-delimiter", metavar="CHAR", help="In neo4j-admin's files. [default: ;]"),
    click.option("--prefix-ids", is_flag=True, help="Key by Space:id, even with one id space."),
)
computing = together(
    click.option("--threads", type=click.IntRange(1), help="[default: all cores]"),
    click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler to compute on."),
)


def constructing(default_mode: str | None) -> Decorator:
    return together(
        click.option(
            "--mode", default=default_mode, show_default=True, help=", ".join(MODES) + "."
        ),
        click.option(
            "--hops", type=int, help="The bound. [default for hub: the smallest that fits]"
        ),
        click.option(
            "--max-shortcuts",
            type=int,
            default=DEFAULT_BUDGET,
            show_default=True,
            help="Refuse to make more.",
        ),
        click.option(
            "--seed", type=int, default=0, show_default=True, help="One seed gives one result."
        ),
        computing,
    )


def _parse_where(context: click.Context, option: click.Parameter, rules: tuple[str, ...]) -> Any:
    where: dict[str, list[Any]] = {}
    for rule in rules:
        name, equals, text = rule.partition("=")
        if not (name and equals):
            raise UsageError(f"--where takes PROPERTY=VALUE, not {rule!r}.")
        # A shell has no types, so 5 and true match both the text and the value.
        where.setdefault(name, []).append(text)
        with suppress(ValueError):
            value = json.loads(text)
            if isinstance(value, int | float) and math.isfinite(value) and abs(value) < 2**63:
                where[name].append(value)
    return where


covering = together(
    click.option(
        "--type",
        "types",
        multiple=True,
        required=True,
        help="A relationship type: T, '<T' backwards, '<T>' both ways. Repeatable.",
    ),
    click.option(
        "--label", "labels", multiple=True, help="Only nodes with one of these. Repeatable."
    ),
    click.option(
        "--where",
        multiple=True,
        callback=_parse_where,
        metavar="PROP=VALUE",
        help="Only relationships with this value. Repeat a property to allow several.",
    ),
    click.option("--key", help="The node property to ask by. [default: key]"),
    click.option(
        "--store",
        type=click.Choice(STORES),
        default=STORES[0],
        show_default=True,
        help="Where shortcuts are kept. Packed pages attach nothing to your nodes.",
    ),
)


def progress() -> Progress:
    from hopcut.api.terminal import TerminalProgress

    return TerminalProgress()


def connection() -> "Connection":
    """Open until the command ends. At a terminal, a missing password is asked for."""
    from hopcut.api.connecting import open_connection
    from hopcut.store.connection import LoginError

    def attempt(password: str | None) -> "Connection":
        uri, username, database, env_file = map(
            setting, ("uri", "username", "database", "env_file")
        )
        return open_connection(uri, username, password, database, env_file, progress())

    try:
        opened = attempt(setting("password"))
    except LoginError as error:
        if error.had_password or not sys.stdin.isatty():
            raise
        opened = attempt(click.prompt("Neo4j password", hide_input=True, err=True))
    click.get_current_context().call_on_close(opened.driver.close)
    return opened


def database() -> "Database":
    from hopcut.api.database import Database

    return Database(connection(), False, progress())
