"""Commands that make, inspect and remove indexes."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hopcut.cli import conditions, options
from hopcut.cli.printing import aligned, duration, show
from hopcut.errors import HopcutError, UsageError
from hopcut.modes.bounds import Settings
from hopcut.progress import counted, size

if TYPE_CHECKING:
    from hopcut.api.database import Database
    from hopcut.lifecycle.building import BuildResult
    from hopcut.store.storage.status import Status


def _show_build(result: "BuildResult | None") -> None:
    assert result is not None
    details = "".join(f" {name.title()}: {count:,}." for name, count in result.details.items())
    show(
        result,
        f"Index {result.name}: mode {result.mode}, {counted(result.hops, 'hop')},"
        f" {result.shortcuts:,} shortcuts on {counted(result.nodes, 'node')} and"
        f" {counted(result.edges, 'edge')}.\nAdded {counted(result.added, 'shortcut')} and"
        f" removed {result.removed:,} in {result.timings['total']:.1f} s." + details,
    )


def _database_for(settings: dict[str, Any]) -> "Database":
    """It also fits the conditions to the server's plugin."""
    database = options.database()
    if database._connection.jar_is_older_than(2):
        settings["where"] = conditions.without_times(settings["where"])
    return database


@click.command()
@click.argument("name")
@options.covering
@options.constructing("hub")
@click.option("--adopt", is_flag=True, help="Take over shortcuts from an offline import.")
@click.option(
    "--allow-empty",
    is_flag=True,
    help="Accept types, labels and properties that are not in use yet.",
)
@options.connecting
def build(name: str, **settings: Any) -> None:
    """Build an index. It replaces one of the same name, so repeat each option to keep it."""
    Settings.checked(*(settings[each] for each in Settings._fields))  # before a server is started
    _show_build(_database_for(settings).build(name, **settings).result)


@click.command()
@options.covering
@options.constructing(None)
@options.connecting
def estimate(**settings: Any) -> None:
    """Show what an index would cost, and whether one is worth it. Writes nothing."""
    found = _database_for(settings).estimate(**settings)
    rows = [
        (
            f"{o.mode} --prune" if o.prune else o.mode,
            o.hops,
            f"{o.accuracy} {o.shortcuts:,}",
            size(o.disk_bytes),
            size(o.memory_bytes),
            size(o.heap_bytes),
            duration(o.write_seconds),
            "" if o.fits else "over the budget",
        )
        for o in (*found.options, *found.pruned)
    ]
    stores = [("store", "write time", "disk", "server heap", "effect on your own traversals")] + [
        (s.store, duration(s.write_seconds), size(s.disk_bytes), size(s.heap_bytes), s.effect)
        for s in found.stores
    ]
    header = ("mode", "hops", "shortcuts", "disk", "memory", "server heap", "write time", "")
    cycles = f"{found.cycles:,} cycles (the largest has {counted(found.largest_cycle, 'node')})"
    show(
        found,
        f"{found.nodes:,} nodes, {counted(found.edges, 'edge')},"
        f" {cycles if found.cycles else 'no cycles'}, "
        f"depth {found.depth:,}, about {counted(found.closure, 'reachable pair')}.\n\n"
        f"{aligned([header, *rows])}\n\n{aligned(stores)}\n\n{found.advice}",
    )


@click.command()
@click.argument("name")
@options.computing
@options.connecting
def refresh(name: str, **computing: Any) -> None:
    """Bring an index up to date, writing only the difference."""
    _show_build(options.database().index(name).refresh(**computing))


def _facts(status: "Status") -> dict[str, Any]:
    return {
        "name": status.name,
        "state": status.state,
        "mode": status.mode,
        "hops": status.hops,
        "store": status.store,
        "shortcuts": f"{status.shortcuts:,}",
        "size": size(status.size_bytes),
        "largest degree added": f"{status.largest_degree_added:,}",
        "image": size(status.image_bytes) if status.image == "loaded" else status.image or "none",
        "pending": "unknown" if status.pending is None else f"{status.pending:,}",
        "age": duration(status.age_seconds),
    }


def _show_all(found: list["Status"]) -> None:
    facts = list(map(_facts, found))
    rows = [list(each) for each in facts[:1]] + [list(each.values()) for each in facts]
    text = aligned(rows) or "There is no index yet. Make one with `hopcut build`."
    show(found, text + "".join(map(_shortage, found)))


def _shortage(status: "Status") -> str:
    return f"\n{status.shortage}" if status.shortage else ""


@click.command("list")
@options.connecting
def list_() -> None:
    """List the indexes."""
    _show_all(options.database().list())


@click.command()
@click.argument("name", required=False)
@click.option("--check", is_flag=True, help="Exit with 1 unless no change is pending.")
@click.option(
    "--healthy",
    is_flag=True,
    help="Exit with 1 only if someone must act. Use this one for monitoring.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "prometheus"]),
    default="text",
    help="Choose prometheus to print metrics, which also count the calls.",
)
@options.connecting
def status(name: str | None, check: bool, healthy: bool, form: str) -> None:
    """Show an index's state, or that of all.

    "largest degree added" is the most shortcuts at one node, "image" is the heap that the index
    takes, and "pending" counts the changes since its last refresh.
    """
    database = options.database()
    found = database.list() if name is None else [database.status(name)]
    if form == "prometheus":
        from hopcut.api import metrics

        click.echo(metrics.as_text(found), nl=False)
    elif name is None:
        _show_all(found)
    else:
        [one] = found
        facts = _facts(one) | {
            "state": one.state + (f": {one.reason}" if one.reason else ""),
            "graph": f"{one.nodes:,} nodes, {counted(one.edges, 'edge')}",
            "types": ", ".join(one.types),
            "labels": ", ".join(one.labels) or "any",
            "where": one.where or "any",
            "key": one.key,
        }
        used = {
            "where by type": one.where_by_type,
            "track": ", ".join(one.track),
            "acyclic": one.acyclic,
            "pruned": one.prune,
        }
        facts |= {title: value for title, value in used.items() if value}
        show(one, aligned(list(facts.items())) + _shortage(one))
    if healthy and (problems := [each.problem for each in found if each.problem]):
        raise HopcutError(" ".join(problems))
    if check and (late := [each for each in found if each.state != "fresh"]):
        raise HopcutError(" ".join(f"Index {s.name!r} is {s.state}: {s.reason}." for s in late))


@click.command()
@click.argument("name")
@options.computing
@options.connecting
def verify(name: str, **computing: Any) -> None:
    """Check an index's image and stored shortcuts against the live graph."""
    found = options.database().index(name).verify(**computing)
    show(
        {
            "name": name,
            "ok": found.ok,
            "problem": found.problem,
            "counterexample": found.counterexample,
        },
        f"Index {name} is "
        + ("right: all its shortcuts are true, and its bound holds." if found else "wrong."),
    )
    if not found:
        pair = (
            "" if found.counterexample is None else ": {!r} to {!r}".format(*found.counterexample)
        )
        raise HopcutError(f"In index {name!r}, {found.problem}{pair}. Run `hopcut refresh {name}`.")


@click.command()
@click.argument("name", required=False)
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help="Remove every index, and all else that hopcut has stored. A loaded graph stays, with its"
    " uniqueness constraint.",
)
@options.connecting
def drop(name: str | None, everything: bool) -> None:
    """Remove an index. Your own nodes and relationships stay."""
    if everything == (name is not None):
        raise UsageError("Name one index, or pass --all.")
    database = options.database()
    dropped = database.drop_all() if name is None else {name: database.drop(name)}
    lines = [
        f"Dropped index {each} and its {counted(count, 'shortcut')}."
        for each, count in dropped.items()
    ]
    show(
        {"dropped": list(dropped), "removed": sum(dropped.values())},
        "\n".join(lines) or "There was no index.",
    )


@click.command()
@click.argument("name")
@click.option(
    "--out", type=click.Path(path_type=Path), help="The file to write. [default: NAME.html]"
)
@options.connecting
def report(name: str, out: Path | None) -> None:
    """Write an HTML page about an index."""
    written = options.database().index(name).report(out or f"{name}.html")
    show({"name": name, "out": str(written)}, f"Wrote {written}.")


COMMANDS = (build, estimate, refresh, list_, status, verify, drop, report)
