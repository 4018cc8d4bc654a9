"""Commands that ask an index questions."""

from collections.abc import Iterable
from typing import Any

import click

from hopcut.cli import options
from hopcut.cli.printing import key_text, show, show_rows, sorted_rows
from hopcut.cli.question_options import flags, listed
from hopcut.errors import UsageError
from hopcut.store.asking import options as declared

LISTED_ERRORS = 20

LAYOUT = ("source", "target", "encoding", "delimiter", "quote", "null", "header")


name_argument = click.argument("name")
ends = options.together(
    *(
        click.option(
            f"--{end}",
            f"{end}s",
            multiple=True,
            required=True,
            callback=listed,
            metavar="KEY",
            help=f"A node at which paths {verb}. Repeatable.",
        )
        for end, verb in (("source", "start"), ("target", "end"))
    )
)
keys_argument = click.argument("keys", nargs=-1, required=True, callback=listed)
printing_rows = options.together(options.tabular, options.connecting)


def _sorted(keys: Iterable[Any]) -> list[Any]:
    return sorted(
        keys, key=lambda key: (not isinstance(key, int), key if isinstance(key, int) else str(key))
    )


def _show_keys(question: str, keys: list[Any] | None) -> None:
    import pyarrow as pa

    column = pa.array(map(key_text, keys or []), pa.string())
    show_rows(pa.table({"key": column}), {question: keys})


@click.command()
@name_argument
@click.argument("keys", nargs=-1, metavar="[A B]")
@click.option(
    "--pairs", "file", type=click.Path(readable=False), help="Test each row of this file."
)
@flags(declared.PairOptions)
@options.layout
@printing_rows
def reaches(
    name: str,
    keys: tuple[str, ...],
    file: str | None,
    **given: Any,
) -> None:
    """Tell whether a path leads from node A to node B."""
    layout = {option: given.pop(option) for option in LAYOUT}
    if len(keys) != (2 if file is None else 0):
        raise UsageError("Give the index's name, and then two keys or --pairs FILE.")
    if file is None:
        answer = options.database().index(name).reaches(keys[0], keys[1], **given)
        show({"source": keys[0], "target": keys[1], "reaches": answer}, str(answer).lower())
        return
    from hopcut.offline.files import read_pairs

    progress = options.progress()
    asked = read_pairs(file, progress, **layout)
    table = options.database().index(name).reaches_each(asked, **given)
    show_rows(table)
    errors = [(row, e) for row, e in enumerate(table["error"].to_pylist(), 1) if e is not None]
    for row, error in errors[:LISTED_ERRORS]:
        progress.say(f"Row {row}: {error}")
    if errors:
        progress.say(f"{len(errors):,} of {len(table):,} rows have no answer.")


@click.command()
@name_argument
@click.argument("source", metavar="A")
@click.argument("target", metavar="B")
@click.option("--with-types", is_flag=True, help="Also print the type that leads to each node.")
@flags(declared.PathOptions)
@printing_rows
def path(name: str, source: str, target: str, with_types: bool, **given: Any) -> None:
    """Print a shortest path from A to B, or with --weight a cheapest one."""
    import pyarrow as pa

    found = options.database().index(name).path(source, target, with_types=True, **given)
    keys, types = found or (None, None)
    if with_types:
        columns = {
            "key": list(map(key_text, keys or [])),
            "type": [None, *types] if types is not None else [],
        }
        show_rows(
            pa.table(columns, pa.schema(dict.fromkeys(columns, pa.string()))),
            {"path": keys, "types": types},
        )
    else:
        _show_keys("path", keys)
    if keys is None:
        options.progress().say("There is no such path.")


@click.command()
@name_argument
@click.argument("source", metavar="A")
@click.argument("target", metavar="B")
@flags(declared.PairOptions)
@options.connecting
def distance(name: str, source: str, target: str, **given: Any) -> None:
    """Print the length of a shortest path from A to B, or none."""
    hops = options.database().index(name).distance(source, target, **given)
    show({"source": source, "target": target, "distance": hops}, str(hops).lower())


def _relatives(question: str, summary: str) -> click.Command:
    @click.command(question, help=summary)
    @name_argument
    @keys_argument
    @flags(declared.RelativeOptions)
    @click.option(
        "--paths",
        is_flag=True,
        help="List the nearest first, each with a shortest path, which begins at the given node.",
    )
    @click.option("--count", is_flag=True, help="Print only their number.")
    @printing_rows
    def command(
        name: str, keys: list[str], limit: int | None, count: bool, paths: bool, **given: Any
    ) -> None:
        if count and (paths or limit is not None):
            raise UsageError("--count counts them all, so leave out --limit and --paths.")
        index = options.database().index(name)
        if count:
            number = getattr(index, f"count_{question}")(keys, **given)
            show({"count": number}, str(number))
        elif paths:
            show_rows(getattr(index, f"{question[:-1]}_paths")(keys, limit=limit, **given))
        else:
            _show_keys(question, _sorted(getattr(index, question)(keys, limit=limit, **given)))

    return command


def _common(relatives: str) -> click.Command:
    @click.command(f"common-{relatives}", help=f"List the {relatives} that the nodes share.")
    @name_argument
    @keys_argument
    @flags(declared.CommonOptions)
    @printing_rows
    def command(name: str, keys: list[str], **given: Any) -> None:
        ask = getattr(options.database().index(name), f"common_{relatives}")
        _show_keys(f"common_{relatives}", _sorted(ask(keys, **given)))

    return command


@click.command()
@name_argument
@ends
@flags(declared.PairOptions)
@printing_rows
def pairs(name: str, sources: list[str], targets: list[str], **given: Any) -> None:
    """List which of the sources reach which of the targets."""
    found = options.database().index(name).pairs(sources, targets, **given)
    show_rows(sorted_rows(found, {"source": False, "target": False}))


@click.command()
@name_argument
@ends
@flags(declared.SetOptions)
@printing_rows
def between(name: str, sources: list[str], targets: list[str], **given: Any) -> None:
    """List the nodes on some path from a source to a target."""
    _show_keys(
        "between", _sorted(options.database().index(name).between(sources, targets, **given))
    )


@click.command()
@name_argument
@flags(declared.CycleOptions)
@printing_rows
def cycles(name: str, **given: Any) -> None:
    """List the groups of nodes that all reach each other."""
    import pyarrow as pa

    groups = list(map(_sorted, options.database().index(name).cycles(**given)))
    numbers = pa.array((n for n, group in enumerate(groups, 1) for _ in group), pa.int64())
    keys = pa.array((key_text(key) for group in groups for key in group), pa.string())
    show_rows(pa.table({"cycle": numbers, "key": keys}), {"cycles": groups})


@click.command()
@name_argument
@options.connecting
def cypher(name: str) -> None:
    """Print plain Cypher for this index, for servers that take no plugin."""
    queries = options.database().index(name).cypher()
    heading = (
        f"// Index {name}. Set $source and $target to keys, $sources and $targets to lists of"
        " keys.\n// The answers are those of the last refresh. The first query tells if counts"
        " have moved."
    )
    show(
        queries,
        "\n\n".join([heading, *(f"// {title}\n{text};" for title, text in queries.items())]),
    )


COMMANDS = (
    reaches,
    path,
    distance,
    _relatives("descendants", "List what one node reaches, or any of several."),
    _relatives("ancestors", "List what reaches one node, or any of several."),
    pairs,
    between,
    _common("ancestors"),
    _common("descendants"),
    cycles,
    cypher,
)
