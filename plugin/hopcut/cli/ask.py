"""Commands that ask an index questions."""

from collections.abc import Iterable
from typing import Any

import click

from hopcut.cli import options
from hopcut.cli.printing import show, show_rows
from hopcut.errors import UsageError

LISTED_ERRORS = 20

name_argument = click.argument("name")
limiting = options.together(
    click.option(
        "--max-hops", type=click.IntRange(0), help="At most so many original relationships."
    ),
    click.option("--avoid", multiple=True, metavar="KEY", help="Keep off this node. Repeatable."),
)
filtering = click.option(
    "--label", "labels", multiple=True, help="List only nodes with one of these."
)
printing_rows = options.together(options.tabular, options.connecting)


def _sorted(keys: Iterable[Any]) -> list[Any]:
    return sorted(
        keys, key=lambda key: (isinstance(key, str), key if isinstance(key, int) else str(key))
    )


def _show_keys(question: str, keys: list[Any] | None) -> None:
    import pyarrow as pa

    column = pa.array(map(str, keys or []), pa.string())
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
    max_hops: int | None,
    avoid: Any,
    **layout: Any,
) -> None:
    """Whether A reaches B."""
    if len(keys) != (2 if file is None else 0):
        raise UsageError("Give the index's name, and then two keys or --pairs FILE.")
    if file is None:
        answer = options.database().index(name).reaches(*keys, max_hops=max_hops, avoid=avoid)
        show({"source": keys[0], "target": keys[1], "reaches": answer}, str(answer).lower())
        return
    from hopcut.offline.files import read_pairs

    progress = options.progress()
    asked = read_pairs(file, progress, **layout)
    table = options.database().index(name).reaches_each(asked, max_hops=max_hops, avoid=avoid)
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
@limiting
@printing_rows
def path(name: str, source: str, target: str, **limits: Any) -> None:
    """A shortest path from A to B, over the original relationships."""
    keys = options.database().index(name).path(source, target, **limits)
    _show_keys("path", keys)
    if keys is None:
        options.progress().say("There is no such path.")


def _relatives(question: str, summary: str) -> click.Command:
    @click.command(question, help=summary)
    @name_argument
    @click.argument("keys", nargs=-1, required=True)
    @filtering
    @limiting
    @click.option("--limit", type=click.IntRange(0), help="Stop after so many.")
    @click.option("--count", is_flag=True, help="Print only their number.")
    @printing_rows
    def command(
        name: str, keys: tuple[str, ...], limit: int | None, count: bool, **limits: Any
    ) -> None:
        if count and limit is not None:
            raise UsageError("--count counts them all, so leave out --limit.")
        index = options.database().index(name)
        if count:
            number = getattr(index, f"count_{question}")(keys, **limits)
            show({"count": number}, str(number))
        else:
            _show_keys(question, _sorted(getattr(index, question)(keys, limit=limit, **limits)))

    return command


def _common(relatives: str) -> click.Command:
    @click.command(f"common-{relatives}", help=f"The {relatives} that all of the nodes share.")
    @name_argument
    @click.argument("keys", nargs=-1, required=True)
    @click.option("--lowest", is_flag=True, help="Only the nearest.")
    @filtering
    @printing_rows
    def command(name: str, keys: tuple[str, ...], **filters: Any) -> None:
        ask = getattr(options.database().index(name), f"common_{relatives}")
        _show_keys(f"common_{relatives}", _sorted(ask(keys, **filters)))

    return command


@click.command()
@name_argument
@click.option(
    "--source", "sources", multiple=True, required=True, metavar="KEY", help="Repeatable."
)
@click.option(
    "--target", "targets", multiple=True, required=True, metavar="KEY", help="Repeatable."
)
@printing_rows
def pairs(name: str, sources: tuple[str, ...], targets: tuple[str, ...]) -> None:
    """Which of the sources reach which of the targets."""
    found = options.database().index(name).pairs(sources, targets)
    show_rows(found.sort_by([("source", "ascending"), ("target", "ascending")]))


@click.command()
@name_argument
@printing_rows
def cycles(name: str) -> None:
    """The groups of nodes that all reach each other."""
    import pyarrow as pa

    groups = list(map(_sorted, options.database().index(name).cycles()))
    numbers = pa.array((n for n, group in enumerate(groups, 1) for _ in group), pa.int64())
    keys = pa.array((str(key) for group in groups for key in group), pa.string())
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
    _relatives("descendants", "What a node reaches, or any of several."),
    _relatives("ancestors", "What reaches a node, or any of several."),
    pairs,
    _common("ancestors"),
    _common("descendants"),
    cycles,
    cypher,
)
