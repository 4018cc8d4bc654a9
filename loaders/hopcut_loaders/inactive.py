"""Rows that the file itself marks as not holding, such as SNOMED's `active` of 0."""

import re
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders import cleaning
from hopcut_loaders.options import Options
from hopcut_loaders.parsing import FALSE_WORDS, TRUE_WORDS
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.rows import Rows

_GONE = ("inactive", "negated", "deleted", "removed", "revoked", "disabled", "obsolete", "retired")
# For a column of each name, the values that mean that the row does not hold.
_MARKS = {
    **dict.fromkeys(("active", "enabled", "valid", "current"), FALSE_WORDS),
    **dict.fromkeys((*_GONE, "negation", "retracted", "expired", "denied"), TRUE_WORDS),
    **dict.fromkeys(("status", "state"), (*_GONE, "retracted", "expired", "denied")),
    **dict.fromkeys(("qualifier", "predicatemodifier"), ("not",)),
    "effect": ("deny",),
}


def without_inactive(
    tables: Iterator[Rows], name: str, options: Options, report: Report
) -> Iterator[Rows]:
    """Leave such rows out, keep them or stop, as `options.inactive` says."""
    left_out = 0
    for rows in tables:
        for column in [] if rows.are_nodes else _marking_columns(rows.table, options):
            marked = cleaning.is_among(rows.table[column], _MARKS[_plain(column)])
            if (first := pc.index(marked, True).as_py()) < 0:
                continue
            _refuse_history(rows.table, name)
            if options.inactive is None:
                raise LoadError(
                    f"{rows.place(first)}: {column!r} is {rows.table[column][first].as_py()!r}, "
                    "which suggests that this edge does not hold. Pass --inactive skip to leave "
                    "such rows out, or --inactive keep to load them."
                )
            left_out += pc.sum(marked).as_py()
            rows = rows.without(marked)
        yield rows
    report.left_out(name, left_out, "row", "marked as inactive")


def _plain(column: str) -> str:
    return re.sub(r"^is|(flag|ind|yn)$", "", re.sub(r"[\W_]", "", column.casefold()))


def _marking_columns(table: pa.Table, options: Options) -> list[str]:
    if options.inactive == "keep":
        return []
    # Whoever gives the column a type means to store it, and to filter by it later.
    stored = () if options.inactive else options.column_types or ()
    return [name for name in table.column_names if _plain(name) in _MARKS and name not in stored]


def _refuse_history(table: pa.Table, name: str) -> None:
    """In a Full release of SNOMED, a later row withdraws an earlier one with the same id."""
    if {"id", "effectiveTime"} <= {*table.column_names}:
        ids = cleaning.as_text_column(table["id"])
        if len(pc.unique(ids)) < len(ids):
            raise LoadError(
                f"{name} holds several versions of one relationship, some of them not active. "
                "Load the release's Snapshot file, or pass --inactive keep to load every version."
            )
