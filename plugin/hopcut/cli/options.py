"""Options that several commands share."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from hopcut.cli import conditions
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
    _ambient(
        "-p",
        "--password",
        metavar="TEXT",
        help="The password. NEO4J_PASSWORD or the prompt is safer.",
    ),
    _ambient("-d", "--database", metavar="NAME", help="The database, if not the user's default."),
    _ambient("--env-file", type=click.Path(), help="A file of NEO4J_* settings, as Aura gives."),
    _ambient(
        "--timeout",
        type=click.FloatRange(0, min_open=True),
        metavar="SECONDS",
        help="Give up on connecting, or on a question, after this long.",
    ),
    json_flag,
)
tabular = _ambient(
    "--format",
    type=click.Choice(["table", "csv", "json"]),
    help="How to print a list. [default: a table at a terminal, otherwise CSV]",
)
layout = together(
    click.option(
        "--source",
        metavar="COLUMN",
        help="The column of sources, by name or number. Several, as in schema,name, form one key.",
    ),
    click.option("--target", metavar="COLUMN", help="The column of targets, by name or number."),
    click.option("--encoding", help="The text encoding, such as utf-8, utf-16 or cp1252."),
    click.option(
        "--delimiter",
        metavar="CHAR",
        help="What separates the fields: one character, or the word tab or space.",
    ),
    click.option(
        "--quote",
        metavar="CHAR",
        help="What fields are quoted with: a double quote, a single quote, or none.",
    ),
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
        help="The type of the keys. [default: as the file's schema says, or text]",
    ),
    click.option("--skip-bad", is_flag=True, help="Leave out bad rows, and report them."),
    click.option(
        "--array-delimiter",
        metavar="CHAR",
        help="What separates the items of a list in neo4j-admin's files. [default: ;]",
    ),
    click.option(
        "--prefix-ids",
        is_flag=True,
        help="Begin each key of a neo4j-admin file with its id space, even if there is only one.",
    ),
    click.option(
        "--inactive",
        type=click.Choice(["skip", "keep"]),
        help="What to do with rows that the file marks as not holding, such as active=0.",
    ),
    click.option(
        "--link-by",
        type=click.Choice(["id", "position"]),
        help="What the numbers in the links of node-link JSON stand for.",
    ),
)
computing = together(
    click.option(
        "--threads",
        type=click.IntRange(1),
        help="How many threads compute. [default: one for each core]",
    ),
    click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler to compute on."),
)


def constructing(default_mode: str | None) -> Decorator:
    return together(
        click.option(
            "--mode",
            default=default_mode,
            show_default=True,
            help=f"The algorithm that chooses the shortcuts: {', '.join(MODES)}.",
        ),
        click.option(
            "--hops",
            type=int,
            help="The most hops that a reachable pair may be apart with the shortcuts. [default "
            "for hub: the fewest that --max-shortcuts allows]",
        ),
        click.option(
            "--max-shortcuts",
            type=int,
            default=DEFAULT_BUDGET,
            show_default=True,
            help="Refuse to make more shortcuts than this.",
        ),
        click.option(
            "--seed",
            type=int,
            default=0,
            show_default=True,
            help="The seed of the random choices. One seed gives one result.",
        ),
        click.option(
            "--prune", is_flag=True, help="Leave out shortcuts that the bound does not need."
        ),
        computing,
    )


conditioning = together(
    click.option(
        "--where",
        multiple=True,
        callback=conditions.parse,
        metavar="PROP=VALUE",
        help="Index only relationships whose properties meet this condition. Besides =, there are"
        " != > >= < <=, ^= (starts with) and ~= (the list has). PROP? also allows a missing"
        " property. Repeat = to allow several values. A JSON map works too.",
    ),
    click.option(
        "--where-by-type",
        multiple=True,
        callback=conditions.parse_by_type,
        metavar="TYPE:PROP=VALUE",
        help="Like --where, but only for relationships of one type. Repeatable.",
    ),
)
covering = together(
    click.option(
        "--type",
        "types",
        multiple=True,
        required=True,
        help="A relationship type to index. Write '<T' to follow T backwards, and '<T>' to "
        "follow it both ways. Repeatable.",
    ),
    click.option(
        "--label",
        "labels",
        multiple=True,
        help="Index only the nodes that have one of these labels. Repeatable.",
    ),
    conditioning,
    click.option(
        "--key",
        multiple=True,
        callback=conditions.parse_key,
        metavar="[LABEL=]PROP",
        help="The node property to ask by. Repeat it for a composite key, or one for each label."
        " [default: key]",
    ),
    click.option(
        "--track",
        multiple=True,
        metavar="PROP",
        help="Hold this relationship property in memory, for fast filters and weights. Repeatable.",
    ),
    click.option("--acyclic", is_flag=True, help="Refuse any commit that would close a cycle."),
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
    from hopcut.store.failures import LoginError

    def attempt(password: str | None) -> "Connection":
        uri, username, database, env_file, timeout = map(
            setting, ("uri", "username", "database", "env_file", "timeout")
        )
        return open_connection(uri, username, password, database, env_file, progress(), timeout)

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
