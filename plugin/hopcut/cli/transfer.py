"""Commands that read files: demo, load and construct."""

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hopcut.cli import options
from hopcut.cli.printing import show
from hopcut.errors import UsageError
from hopcut.modes.bounds import Settings
from hopcut.progress import counted

if TYPE_CHECKING:
    from hopcut.lifecycle.loading import LoadResult

DEFAULT_TYPE = "LINK"
LISTED = 8
DEMO_SUMMARY = """\
Indexed {nodes:,} nodes and {edges:,} edges with {shortcuts:,} shortcuts, for {hops} hops.
Asked {pairs:,} pairs both ways, and the answers agree.
  Neo4j's shortestPath, before the build  {built_in_microseconds:>10,.1f} microseconds a pair
  {way:<40}{index_microseconds:>10,.1f} microseconds a pair
Try this in any Cypher client at {uri} (for the local login, see `hopcut server status`):
  {query}
`hopcut drop demo` removes the index. The graph stays, under the label {label}."""

files_argument = click.argument("files", nargs=-1, required=True, type=click.Path(readable=False))


@click.command()
@click.argument("file", required=False, type=click.Path(readable=False))
@options.reading
@options.connecting
def demo(file: str | None, **reading: Any) -> None:
    """Load a graph, index it, and time it against Neo4j's own search."""
    from hopcut.lifecycle.loading import check_input
    from hopcut.tools import demo as steps

    progress = options.progress()
    if file is None:
        progress.say("No file was given, so the demo generates a deep graph: a commit history.")
    inputs = steps.generated_history() if file is None else file
    with check_input(inputs, steps.label_for(file), "DEMO_LINK", progress, reading) as checked:
        found = steps.run_demo(options.connection(), checked, progress)
    source = "memory" if found["answered_from"] == "image" else "the database"
    show(found, DEMO_SUMMARY.format(way=f"hopcut, from {source}", **found))


def _parse_column_types(context: click.Context, option: click.Parameter, rules: Any) -> Any:
    for rule in rules:
        if "=" not in rule:
            raise UsageError(f"--column-type takes NAME=TYPE, not {rule!r}.")
    return dict(rule.rsplit("=", 1) for rule in rules)


@click.command()
@files_argument
@click.option("--label", default="Node", show_default=True, help="The nodes' label.")
@click.option(
    "--type",
    "type_",
    default=DEFAULT_TYPE,
    show_default=True,
    help="The relationship type of edges that have none.",
)
@click.option("--key", default="key", show_default=True, help="The property that holds the keys.")
@options.reading
@click.option(
    "--column-type",
    "column_types",
    multiple=True,
    metavar="NAME=TYPE",
    callback=_parse_column_types,
    help="Store a column as integer, float, boolean, date or datetime. Repeatable.",
)
@click.option("--dry-run", is_flag=True, help="Show what would be loaded, and write nothing.")
@click.option("--refresh", is_flag=True, help="Refresh the affected indexes afterwards.")
@click.option(
    "--sync", is_flag=True, help="Also delete the label's edges and nodes that have left the files."
)
@click.option(
    "--sync-type",
    "sync_types",
    multiple=True,
    metavar="TYPE",
    help="Also sync this relationship type, even if the files have no row of it. Repeatable.",
)
@click.option(
    "--allow-empty", is_flag=True, help="Let --sync delete everything if the files have no edge."
)
@click.option("-y", "--yes", is_flag=True, help="Do not ask before --sync deletes.")
@options.connecting
def load(
    files: tuple[str, ...],
    label: str,
    type_: str,
    dry_run: bool,
    refresh: bool,
    sync: bool,
    sync_types: tuple[str, ...],
    allow_empty: bool,
    yes: bool,
    **reading: Any,
) -> None:
    """Load graphs from files into Neo4j. Loading twice adds nothing.

    FILES can be edge lists (CSV, text, Excel, JSON, Parquet, Arrow), SBOMs (CycloneDX, SPDX), dbt
    manifests, OpenLineage events, ontologies (OBO, RDF), graphs (DOT, GML, GEXF, GraphML, Matrix
    Market), or neo4j-admin and APOC files. They may be compressed. A - is standard input.
    """
    from hopcut.lifecycle import loading

    progress = options.progress()

    def confirm(planned: "LoadResult") -> bool:
        progress.say(f"The sync deletes {_removals(planned)} under the label {label}.")
        return yes or (sys.stdin.isatty() and click.confirm("Go on?", err=True))

    loading.require_sync(sync, sync_types)
    with loading.check_input(list(files), label, type_, progress, reading) as checked:
        result = checked.result
        if (
            type_ != DEFAULT_TYPE
            and result.directions
            and result.rows
            and type_ not in result.types
        ):
            progress.guess(f"The files name their own types, so --type {type_} was not used.")
        has_plugin = not dry_run and options.connection().has_jar
        if sync or not dry_run:
            loading.load(
                options.connection(),
                checked,
                progress,
                sync=sync,
                dry_run=dry_run,
                refresh=refresh,
                allow_empty=allow_empty,
                sync_types=sync_types,
                confirm=confirm,
            )
    show(result, _describe(result, label, dry_run, sync, has_plugin))


def _removals(result: "LoadResult") -> str:
    relationships = counted(result.relationships_removed, "relationship")
    return f"{relationships} and {counted(result.nodes_removed, 'node')}"


def _counts(types: dict[str, int]) -> str:
    listed = [f"{count:,} {name}" for name, count in types.items()]
    return ", ".join(listed if len(listed) <= LISTED else [*listed[:LISTED], "and other types"])


def _describe(result: "LoadResult", label: str, dry_run: bool, sync: bool, has_plugin: bool) -> str:
    types = f" ({_counts(result.types)})" if result.types else ""
    lines = [f"Read {counted(result.rows, 'row')}{types}."]
    lines += [f"Columns of {taken}" for taken in result.columns[:LISTED]]
    lines += result.directions[:LISTED]
    if result.skipped:
        lines.append(f"Left out {counted(result.skipped, 'bad row')}.")
    lines += _planned(result) if dry_run else _written(result, label, has_plugin)
    if sync:
        lines.append(f"{'A sync would delete' if dry_run else 'Deleted'} {_removals(result)}.")
    if result.unsynced_types:
        lines.append(
            "The sync keeps relationships of types that the files have no row of"
            f" ({_counts(result.unsynced_types)}). If the files are responsible for such a type,"
            f" name it to delete them: --sync-type {shlex.quote(min(result.unsynced_types))}"
        )
    lines += [f"Refreshed index {name}." for name in result.refreshed]
    exact = "Its answers stay exact. " if has_plugin else ""
    lines += [
        f"Index {name} is stale. {exact}Run `hopcut refresh {name}`, or leave that to the worker."
        for name in result.stale
    ]
    if dry_run:
        lines.append("This was a dry run: nothing was written.")
    return "\n".join(lines)


def _planned(result: "LoadResult") -> list[str]:
    lines = [f"  {source!r} -> {target!r}" for source, target in result.sample]
    return [*lines, f"Properties: {', '.join(result.properties)}."] if result.properties else lines


def _written(result: "LoadResult", label: str, has_plugin: bool) -> list[str]:
    lines = [f"The first edge is {source!r} -> {target!r}." for source, target in result.sample[:1]]
    lines.append(
        f"Added {counted(result.nodes_added, f':{label} node')} and"
        f" {counted(result.relationships_added, 'relationship')} in {result.seconds:.1f} s."
    )
    is_indexed = result.stale or result.refreshed
    if result.directions and result.relationships_added and not is_indexed:
        # With many types, which of them to follow is the user's choice.
        types = list(result.types) if len(result.types) <= LISTED else ["TYPE"]
        if types[1:] and 0 < result.types.get("DESCRIBES", 0) <= len(result.directions):
            # It leads from an SPDX document to its one product, and would hide that as a root.
            types.remove("DESCRIBES")
        flags = [word for name in types for word in ("--type", name)]
        flags += ["--label", label, *(("--store", "packed") if has_plugin else ())]
        lines.append(f"To index them: hopcut build NAME {shlex.join(flags)}")
    return lines


@click.command()
@files_argument
@click.option(
    "--out",
    required=True,
    type=click.Path(path_type=Path),
    help="The .csv, .csv.gz, .tsv, .parquet or .arrow file to write.",
)
@options.constructing("hub")
@click.option(
    "--admin-index", metavar="NAME", help="Write a neo4j-admin import file for this index."
)
@click.option("--id-space", metavar="SPACE", help="The id space for that file's header.")
@click.option(
    "--nodes-out",
    type=click.Path(path_type=Path),
    help="Also write a neo4j-admin node file, in the order that --adopt needs.",
)
@options.reading
@options.json_flag
def construct(
    files: tuple[str, ...],
    out: Path,
    mode: str,
    hops: int | None,
    seed: int,
    max_shortcuts: int,
    prune: bool,
    **rest: Any,
) -> None:
    """Compute shortcuts from files to a file, with no database."""
    settings = Settings.checked(mode, hops, seed, max_shortcuts, prune)
    for written in filter(None, (out, rest["nodes_out"])):
        if written.resolve() in (Path(file).resolve() for file in files):
            raise UsageError(f"{written} is an input, and would be overwritten. Name another file.")
    from hopcut.tools.exporting import construct_file

    made = construct_file(list(files), out, settings, options.progress(), **rest)
    details = "".join(f" {name.title()}: {count:,}." for name, count in made["details"].items())
    text = (
        "Wrote {shortcuts:,} shortcuts to {out}: mode {mode}, {hops} hops, on {nodes:,} nodes and"
        " {edges:,} edges."
    )
    show(made, text.format(**made) + details)


COMMANDS = (demo, load, construct)
