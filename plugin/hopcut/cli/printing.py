"""Results on standard output: as JSON, CSV, a table or a line of text."""

import dataclasses
import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from hopcut.cli.options import setting

if TYPE_CHECKING:
    import pyarrow as pa


def wants_json() -> bool:
    return bool(setting("json") or setting("format") == "json")


def show(data: Any, text: str) -> None:
    click.echo(json.dumps(data, default=_plain, indent=2) if wants_json() else text)


def _plain(value: Any) -> Any:
    return (
        dataclasses.asdict(value)
        if dataclasses.is_dataclass(value) and not isinstance(value, type)
        else str(value)
    )


def key_text(key: Any) -> str:
    """A composite key, or a list of keys, is written as a JSON array."""
    return (
        json.dumps(key, ensure_ascii=False, default=str)
        if isinstance(key, list | tuple)
        else str(key)
    )


def without_lists(table: "pa.Table") -> "pa.Table":
    import pyarrow as pa

    for at, column in enumerate(table.columns):
        if pa.types.is_list(column.type):
            texts = [None if each is None else key_text(each) for each in column.to_pylist()]
            table = table.set_column(at, table.column_names[at], pa.array(texts, pa.string()))
    return table


def sorted_rows(table: "pa.Table", descending: Mapping[str, bool]) -> "pa.Table":
    """By these columns in turn, each of which is either descending or ascending."""
    import pyarrow.compute as pc

    order = [(name, "descending" if down else "ascending") for name, down in descending.items()]
    return table.take(pc.sort_indices(without_lists(table), order))


def show_rows(table: "pa.Table", data: Any = None) -> None:
    """`data` stands in for the rows in JSON."""
    if wants_json():
        show(table.to_pylist() if data is None else data, "")
        return
    table = without_lists(table)
    if setting("format") == "table" or (setting("format") is None and sys.stdout.isatty()):
        rows = zip(*(column.to_pylist() for column in table.columns), strict=True)
        click.echo(aligned([table.column_names, *rows]))
    else:
        from hopcut_loaders.writing import write_csv

        write_csv([table], table.column_names, sys.stdout.buffer)
        sys.stdout.buffer.flush()


def aligned(rows: Sequence[Sequence[Any]]) -> str:
    cells = [[_cell(value) for value in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(c + " " * (w - _width(c)) for c, w in zip(row, widths, strict=True)).rstrip()
        for row in cells
    )


def _width(text: str) -> int:
    """`hopcut-client` has no rich, and then counts a wide character as one column."""
    with suppress(ModuleNotFoundError):
        if not text.isascii():
            from rich.cells import cell_len

            return cell_len(text)
    return len(text)


def _cell(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "true", False: "false"}[value]
    text = str(value)
    # A key must not be able to steer the terminal.
    return text if text.isprintable() else repr(text)[1:-1]


def duration(seconds: float | None) -> str:
    if seconds is None:
        return ""
    for unit, scale in (("d", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:.0f} {unit}"
    return f"{seconds:.0f} s"
