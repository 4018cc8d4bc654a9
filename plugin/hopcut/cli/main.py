"""The `hopcut` command: its list of commands, and how every one of them ends."""

import io
import logging
import os
import signal
import sys
from typing import NoReturn

import click

import hopcut
from hopcut.cli import administer, ask, indexes, scoped, transfer
from hopcut.cli.options import json_flag
from hopcut.distribution import explaining_missing_packages
from hopcut.errors import HopcutError, UsageError

FAILED, WRONG_USAGE, INTERRUPTED = 1, 2, 130


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(hopcut.__version__, message="hopcut %(version)s")
@json_flag
def cli() -> None:
    """A reachability index for Neo4j. Try `hopcut demo`.

    Commands connect by NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE, or by
    cypher-shell's flags. With none set they use a local server, and start it if need be.
    """


for module in (transfer, indexes, ask, scoped, administer):
    for command in module.COMMANDS:
        cli.add_command(command)


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"Error: {' '.join(message.splitlines())}", err=True)
    sys.exit(status)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Their retries are not the user's concern, and their last error is reported below.
    for library in ("neo4j", "distributed"):
        logging.getLogger(library).addHandler(logging.NullHandler())
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        sys.exit(explaining_missing_packages(cli.main)(prog_name="hopcut", standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        sys.exit(WRONG_USAGE)
    except click.ClickException as error:
        _fail(error.format_message(), error.exit_code)
    except (click.Abort, KeyboardInterrupt):
        click.echo("Stopped. Running the command again is safe.", err=True)
        sys.exit(INTERRUPTED)
    except (HopcutError, OSError, MemoryError, UnicodeError) as error:
        if os.environ.get("HOPCUT_DEBUG"):
            raise
        message = str(error)
        if isinstance(error, PermissionError):
            message = f"No permission for {error.filename}. Use another place, or another user."
        if isinstance(error, MemoryError):
            message = "Out of memory. Lower --max-shortcuts, or raise --hops."
        _fail(message, WRONG_USAGE if isinstance(error, UsageError) else FAILED)
