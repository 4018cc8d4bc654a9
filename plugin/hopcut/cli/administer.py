"""Commands for servers: the local one, the plugin, the worker and the doctor."""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

import hopcut
from hopcut.cli import options
from hopcut.cli.printing import aligned, show
from hopcut.errors import HopcutError
from hopcut.progress import Progress


@click.group()
def server() -> None:
    """Run a local Neo4j Community server, in HOPCUT_HOME."""


def _show_server(local: Any, with_password: bool) -> None:
    from hopcut.server import processes
    from hopcut.server.local import USERNAME

    state = local.state()
    if state is None or not state.running:
        show({"running": False, "home": str(local.home)}, "The local server is not running.")
        return
    facts = {
        "running": True,
        "uri": state.uri,
        "username": USERNAME,
        **({"password": state.password} if with_password else {}),
        "neo4j": state.version,
        "plugin": state.plugin,
        "watch": processes.find(state.worker) is not None,
        "pid": state.server[0],
        "home": str(local.home),
    }
    show(
        facts,
        f"Neo4j {state.version} runs at {state.uri}, {'with' if state.plugin else 'without'} the "
        f"hopcut plugin and {'with' if facts['watch'] else 'without'} a worker.\n"
        f"The user is {USERNAME}, and the password is in {local.state_file}.",
    )


@server.command()
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    help="The port to listen on. [default: the last one, or a free one]",
)
@click.option(
    "--neo4j",
    "version",
    metavar="VERSION",
    help="5.26 or 2026.08. [default: the last one, or 5.26]",
)
@click.option("--no-plugin", is_flag=True, help="Leave out the hopcut plugin.")
@click.option("--no-watch", is_flag=True, help="Run no worker, so nothing refreshes by itself.")
@options.json_flag
def start(port: int | None, version: str | None, no_plugin: bool, no_watch: bool) -> None:
    """Start the local server, on loopback only. The first start downloads Neo4j."""
    from hopcut.server.local import LocalServer

    local = LocalServer(progress=options.progress())
    local.start(port, version, with_plugin=not no_plugin, watch=not no_watch)
    _show_server(local, with_password=True)


@server.command()
@options.json_flag
def stop() -> None:
    """Stop the local server. Its data stays."""
    from hopcut.server.local import LocalServer

    stopped = LocalServer().stop()
    show({"running": False, "stopped": stopped}, "Stopped." if stopped else "It was not running.")


@server.command()
@options.json_flag
def status() -> None:
    """Show whether the local server runs, and where."""
    from hopcut.server.local import LocalServer

    _show_server(LocalServer(), with_password=False)


@click.group()
def plugin() -> None:
    """Manage the plugin on your own server."""


@plugin.command()
@click.argument("folder", metavar="PLUGINS_DIR", type=click.Path(path_type=Path))
@click.option("--force", is_flag=True, help="Replace a newer plugin too.")
@options.json_flag
def install(folder: Path, force: bool) -> None:
    """Put the plugin into Neo4j's plugins folder, in place of any older one."""
    from hopcut.server.plugin import install as install_jar

    jar, replaced = install_jar(folder, force)
    names = [older.name for older in replaced]
    show(
        {"jar": str(jar), "version": hopcut.__version__, "replaced": names},
        f"Installed {jar}" + (f", in place of {', '.join(names)}" if names else "") + ".\n"
        "If neo4j.conf sets dbms.security.procedures.allowlist, add hopcut.* to it.\n"
        "Then restart Neo4j, and run `hopcut doctor`.",
    )


class _Log(Progress):
    def __init__(self) -> None:
        self._json = options.setting("json")

    def say(self, message: str) -> None:
        now = time.strftime("%Y-%m-%dT%H:%M:%S%z")
        if self._json:
            click.echo(json.dumps({"time": now, "message": message}))
        else:
            click.echo(f"{now} {message}", err=True)


@click.command()
@click.option(
    "--quiet-seconds",
    type=click.FloatRange(0),
    default=5,
    show_default=True,
    help="Refresh once writes have paused this long.",
)
@click.option(
    "--max-wait-seconds",
    type=click.FloatRange(0),
    help="Refresh a stale index after this long, whatever that costs. By default the worker waits"
    " for 60 seconds, or longer if it would spend over a tenth of its time on the index.",
)
@options.connecting
def watch(quiet_seconds: float, max_wait_seconds: float | None) -> None:
    """Refresh stale indexes and run the jobs that Cypher queues, until stopped."""
    log = _Log()
    with suppress(KeyboardInterrupt):
        from hopcut.lifecycle.watching import Worker

        Worker(options.connection(), log, quiet_seconds, max_wait_seconds).run()
    log.say("Stopped.")


@click.command()
@options.connecting
def doctor() -> None:
    """Check the server, the plugin, the worker and each index."""
    from hopcut.tools.doctor import examine

    findings = list(examine(options.connection))
    errors = sum(finding.level == "error" for finding in findings)
    rows = [(f.level, f.check, f.detail + (f". {f.remedy}" if f.remedy else "")) for f in findings]
    show({"ok": not errors, "findings": findings}, aligned(rows))
    if errors:
        raise HopcutError(f"{errors} of the checks failed.")


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@options.json_flag
def completion(shell: str) -> None:
    """Print a completion script. In bash: eval "$(hopcut completion bash)"."""
    from click.shell_completion import get_completion_class

    kind = get_completion_class(shell)
    assert kind is not None
    root = click.get_current_context().find_root().command
    script = kind(root, {}, "hopcut", "_HOPCUT_COMPLETE").source()
    show({"script": script}, script)


COMMANDS = (server, plugin, watch, doctor, completion)
