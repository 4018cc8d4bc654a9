"""Commands that ask an index questions."""

from collections.abc import Iterable
from typing import Any

import click

from hopcut.cli import conditions, options
from hopcut.cli.printing import key_text, show, show_rows, without_lists
from hopcut.errors import UsageError

LISTED_ERRORS = 20

LAYOUT = ("source", "target", "encoding", "delimiter", "quote", "null", "header")


def _listed(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[str]:
    """A tuple would be one composite key."""
    return list(given)


name_argument = click.argument("name")
narrowing = options.together(
    click.option(
        "--avoid",
        multiple=True,
        callback=_listed,
        metavar="KEY",
        help="Keep off this node. Repeatable.",
    ),
    click.option(
        "--stop-at",
        multiple=True,
        callback=_listed,
        metavar="KEY",
        help="Do not pass through this node. Repeatable.",
    ),
    click.option(
        "--type",
        "types",
        multiple=True,
        callback=lambda _, __, given: given or None,
        help="Follow only these of the index's types. Repeatable.",
    ),
    options.conditioning,
    click.option(
        "--node-where",
        multiple=True,
        callback=conditions.parse,
        metavar="PROP=VALUE",
        help="Keep to such nodes. It is spelled like --where.",
    ),
    click.option(
        "--avoid-label",
        "avoid_labels",
        multiple=True,
        help="Keep off nodes with this label. Repeatable.",
    ),
    click.option(
        "--include-self", is_flag=True, help="Count a node among its own descendants and ancestors."
    ),
)
limiting = options.together(
    click.option(
        "--max-hops", type=click.IntRange(0), help="At most so many original relationships."
    ),
    narrowing,
)
ends = options.together(
    click.option(
        "--source",
        "sources",
        multiple=True,
        required=True,
        callback=_listed,
        metavar="KEY",
        help="Repeatable.",
    ),
    click.option(
        "--target",
        "targets",
        multiple=True,
        required=True,
        callback=_listed,
        metavar="KEY",
        help="Repeatable.",
    ),
)
keys_argument = click.argument("keys", nargs=-1, required=True, callback=_listed)
filtering = click.option(
    "--label", "labels", multiple=True, help="List only nodes with one of these."
)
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
@limiting
@options.layout
@printing_rows
def reaches(
    name: str,
    keys: tuple[str, ...],
    file: str | None,
    **limits: Any,
) -> None:
    """Whether A reaches B."""
    layout = {option: limits.pop(option) for option in LAYOUT}
    if len(keys) != (2 if file is None else 0):
        raise UsageError("Give the index's name, and then two keys or --pairs FILE.")
    if file is None:
        answer = options.database().index(name).reaches(keys[0], keys[1], **limits)
        show({"source": keys[0], "target": keys[1], "reaches": answer}, str(answer).lower())
        return
    from hopcut.offline.files import read_pairs

    progress = options.progress()
    asked = read_pairs(file, progress, **layout)
    table = options.database().index(name).reaches_each(asked, **limits)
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
@limiting
@printing_rows
def path(name: str, source: str, target: str, with_types: bool, **limits: Any) -> None:
    """A shortest path from A to B, over the original relationships."""
    import pyarrow as pa

    found = options.database().index(name).path(source, target, with_types=True, **limits)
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
@limiting
@options.connecting
def distance(name: str, source: str, target: str, **limits: Any) -> None:
    """The fewest original relationships from A to B, or none."""
    hops = options.database().index(name).distance(source, target, **limits)
    show({"source": source, "target": target, "distance": hops}, str(hops).lower())


def _relatives(question: str, summary: str) -> click.Command:
    @click.command(question, help=summary)
    @name_argument
    @keys_argument
    @filtering
    @limiting
    @click.option("--limit", type=click.IntRange(0), help="Only the nearest so many.")
    @click.option("--paths", is_flag=True, help="Nearest first, each with a shortest path.")
    @click.option("--count", is_flag=True, help="Print only their number.")
    @printing_rows
    def command(
        name: str, keys: list[str], limit: int | None, count: bool, paths: bool, **limits: Any
    ) -> None:
        if count and (paths or limit is not None):
            raise UsageError("--count counts them all, so leave out --limit and --paths.")
        index = options.database().index(name)
        if count:
            number = getattr(index, f"count_{question}")(keys, **limits)
            show({"count": number}, str(number))
        elif paths:
            show_rows(getattr(index, f"{question[:-1]}_paths")(keys, limit=limit, **limits))
        else:
            _show_keys(question, _sorted(getattr(index, question)(keys, limit=limit, **limits)))

    return command


def _common(relatives: str) -> click.Command:
    @click.command(f"common-{relatives}", help=f"The {relatives} that all of the nodes share.")
    @name_argument
    @keys_argument
    @click.option("--lowest", is_flag=True, help="Only the nearest.")
    @filtering
    @limiting
    @printing_rows
    def command(name: str, keys: list[str], **filters: Any) -> None:
        ask = getattr(options.database().index(name), f"common_{relatives}")
        _show_keys(f"common_{relatives}", _sorted(ask(keys, **filters)))

    return command


@click.command()
@name_argument
@ends
@limiting
@printing_rows
def pairs(name: str, sources: list[str], targets: list[str], **limits: Any) -> None:
    """Which of the sources reach which of the targets."""
    import pyarrow.compute as pc

    found = options.database().index(name).pairs(sources, targets, **limits)
    order = [("source", "ascending"), ("target", "ascending")]
    show_rows(found.take(pc.sort_indices(without_lists(found), order)))


@click.command()
@name_argument
@ends
@filtering
@limiting
@printing_rows
def between(name: str, sources: list[str], targets: list[str], **limits: Any) -> None:
    """The nodes on some path from a source to a target."""
    _show_keys(
        "between", _sorted(options.database().index(name).between(sources, targets, **limits))
    )


@click.command()
@name_argument
@narrowing
@printing_rows
def cycles(name: str, **filters: Any) -> None:
    """The groups of nodes that all reach each other."""
    import pyarrow as pa

    groups = list(map(_sorted, options.database().index(name).cycles(**filters)))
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
    _relatives("descendants", "What a node reaches, or any of several."),
    _relatives("ancestors", "What reaches a node, or any of several."),
    pairs,
    between,
    _common("ancestors"),
    _common("descendants"),
    cycles,
    cypher,
)
