"""Commands about a whole graph or a part of it: its tables, and its picture."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hopcut.cli import options
from hopcut.cli.printing import show, show_rows, sorted_rows, without_lists
from hopcut.cli.question_options import flags
from hopcut.errors import UsageError
from hopcut.progress import counted
from hopcut.store.asking.options import DrawOptions
from hopcut.store.asking.scoped import SCOPED, ScopedQuestion

if TYPE_CHECKING:
    import pyarrow as pa

_SCOPE = "Without --source or --target, it covers the whole index."


def _writer(out: Path) -> Callable[["pa.Table"], None]:
    """A file that cannot be written is refused now, before the question is asked."""
    from hopcut.offline.files import load_errors
    from hopcut_loaders.writing import require_writable, write_file

    def write(table: "pa.Table") -> None:
        if out.suffix.lower() not in (".parquet", ".arrow"):
            table = without_lists(table)
        with load_errors():
            write_file([table], table.schema, out)
        show({"out": out, "rows": len(table)}, f"Wrote {counted(len(table), 'row')} to {out}.")

    with load_errors():
        require_writable(out)
    return write


def _table_command(method: str, question: ScopedQuestion) -> click.Command:
    names = [column.name for column in question.columns]
    numeric = [column.name for column in question.columns if column.content in ("integer", "float")]

    @click.command(method.replace("_", "-"), help=f"{question.help}\n\n{_SCOPE}")
    @click.argument("name")
    @click.option(
        "--by",
        type=click.Choice(names),
        multiple=True,
        help="Sort by this column: numbers from the largest down, and keys in ascending order."
        " Repeatable. [default: the first column, or with --top the first one of numbers]",
    )
    @click.option("--reverse", is_flag=True, help="Sort the other way.")
    @click.option("--top", type=click.IntRange(0), metavar="N", help="Keep only the first N rows.")
    @click.option(
        "--out",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Write the table to a .csv, .csv.gz, .tsv, .parquet or .arrow file. For JSON, print it"
        " with --json.",
    )
    @flags(question.options)
    @options.tabular
    @options.connecting
    def command(
        name: str, by: tuple[str], reverse: bool, top: int | None, out: Path | None, **given: Any
    ) -> None:
        write = show_rows if out is None else _writer(out)
        first = by or (names[:1] if top is None else numeric[:1] or names[:1])
        descending = {each: (each in numeric) != reverse for each in first}
        descending |= {each: False for each in names if each not in first}
        table = getattr(options.database().index(name), method)(**given)
        write(sorted_rows(table, descending).slice(0, top))

    return command


@click.command(
    help="Draw a graph or a part of it.\n\nThe given nodes stand out, cycles are boxed, and a large"
    f" graph is cut to the nearest nodes. {_SCOPE}"
)
@click.argument("name")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write the picture to a .svg, .png, .dot or .mmd (Mermaid) file. For SVG and PNG, run"
    ' `pip install ".[draw]"` in a clone of hopcut.',
)
@click.option(
    "--format",
    type=click.Choice(["dot", "mermaid"]),
    help="What to print if there is no --out. [default: dot]",
)
@flags(DrawOptions)
@options.connecting
def draw(name: str, out: Path | None, format: str | None, **given: Any) -> None:
    from hopcut.api.drawing.drawing import format_of

    if out is not None and format not in (None, format_of(out)):
        raise UsageError("The ending of --out chooses the format, so leave out --format.")
    drawing = options.database().index(name).draw(**given)
    if out is None:
        texts = {"dot": drawing.dot, "mermaid": drawing.mermaid}
        show(texts, texts[format or "dot"].rstrip())
    else:
        show({"out": drawing.save(out)}, f"Wrote {out}.")


COMMANDS = (*(_table_command(method, question) for method, question in SCOPED.items()), draw)
