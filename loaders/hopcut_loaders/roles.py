"""Arranges a table's columns as the source, the target, the type and the properties."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders import cleaning, columns, ends
from hopcut_loaders.inputs import Opened
from hopcut_loaders.options import Options
from hopcut_loaders.report import Report
from hopcut_loaders.rows import ENDS, Rows


def by_role(
    opened: Opened, given_type: str | None, options: Options, report: Report
) -> Iterator[Rows]:
    known, found = None, ends.Ends((0,), (1,))
    fixed = opened.direction is not None and not options.names_columns
    if fixed:
        report.directions.append(f"{opened.name} is {opened.direction}.")
    for rows in opened.tables:
        if rows.are_nodes:
            yield rows
            continue
        if not fixed and (names := rows.table.column_names) != known:
            is_text = opened.dialect is not None
            known, found = names, ends.find(rows.table, options, opened.name, is_text)
            source, target = (repr(",".join(names[at] for at in end)) for end in found)
            if (told := f"{opened.name}: {source} -> {target}") not in report.columns[-1:]:
                report.columns.append(told)
        yield rows.with_table(_arranged(rows.table, found, given_type))


def _arranged(table: pa.Table, found: ends.Ends, given_type: str | None) -> pa.Table:
    made = {role: _key(table, end) for role, end in zip(ENDS, found, strict=True)}
    used = {*found.source, *found.target}
    if (type_column := columns.find_type(table.column_names, used)) is not None:
        made["type"] = table.column(type_column)
        used.add(type_column)
    elif given_type:
        made["type"] = pa.repeat(given_type, len(table))
    for at, name in enumerate(table.column_names):
        # A column with no name is a data frame's row numbers, or a trailing delimiter.
        if at not in used and name:
            while name in made or name == "type":
                name += "_"
            made[name] = table.column(at)
    return pa.table(made)


def _key(table: pa.Table, positions: tuple[int, ...]) -> pa.ChunkedArray:
    """Several columns are joined with dots. Only the last of them must have a value."""
    if len(positions) == 1:
        return table.column(positions[0])
    *outer, key = (cleaning.as_text_column(table.column(at)) for at in positions)
    for part in reversed(outer):
        key = pc.coalesce(pc.binary_join_element_wise(part, key, "."), key)
    return key
