"""Checks tables of nodes and edges against the limits and options that hold for a whole load."""

from difflib import get_close_matches

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders import cleaning, parsing
from hopcut_loaders.limits import MAX_TYPES, require_few_columns
from hopcut_loaders.options import Options
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.rows import ENDS, ORIGINAL, Part, Rows

NULLS_SOUGHT = 2000
# For a column of each name, the values that make an edge go both ways.
_UNDIRECTED = {
    **dict.fromkeys(("directed", "isdirected", "is_directed"), parsing.FALSE_WORDS),
    **dict.fromkeys(("undirected", "bidirectional"), parsing.TRUE_WORDS),
    "direction": ("undirected", "both", "bidirectional"),
}
_DIRECTION_TYPES = {"directed", "undirected", "mutual"}


class Checker:
    def __init__(self, options: Options, report: Report, keep_originals: bool) -> None:
        self._options, self._report, self._keep_originals = options, report, keep_originals
        self._types: set[str] = set()
        self._columns: set[str] = set()

    def edges(self, rows: Rows, key_type: str | None, undirected: bool, marked: bool) -> Part:
        """If the rows are `marked`, a column such as `directed` can make some go both ways."""
        rows = self._with_properties(self._keyed(rows, ENDS, key_type), [*ENDS, "type"])
        flags = _undirected_flags(rows.table) if marked and not self._options.are_pairs else []
        if "type" in rows.table.column_names:
            rows = cleaning.with_keys(rows, ["type"], "string", self._report)
            types = set(pc.unique(rows.table["type"]).drop_null()[: MAX_TYPES + 1].to_pylist())
            if types and {each.casefold() for each in types} <= _DIRECTION_TYPES:
                # Gephi's column of this name gives the direction.
                both = cleaning.is_among(rows.table["type"], ("undirected", "mutual"))
                flags = [both]
                rows = rows.with_table(rows.table.drop_columns("type"))
            else:
                self._count_types(types, rows)
        if undirected or flags:
            rows = cleaning.both_ways(rows, None if undirected else flags[0])
        return Part(False, rows.table)

    def nodes(self, rows: Rows, key_type: str | None) -> Part:
        key = self._options.key
        others = [f"{name}_" if name == key else name for name in rows.table.column_names[1:]]
        rows = rows.with_table(rows.table.rename_columns([key, *others]))
        return Part(True, self._with_properties(self._keyed(rows, [key], key_type), [key]).table)

    def require_typed_columns(self) -> None:
        """Refuse a --column-type for a column that no table had."""
        for name in (self._options.column_types or {}).keys() - self._columns:
            near = get_close_matches(name, self._columns, n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            raise LoadError(f"The input has no property {name!r} for --column-type.{hint}")

    def _count_types(self, types: set[str], rows: Rows) -> None:
        self._types |= types
        if len(self._types) > MAX_TYPES:
            raise LoadError(
                f"{rows.place(0).rpartition(',')[0]} has more than {MAX_TYPES:,} relationship "
                "types, which is the limit. If a column named type holds something else, rename "
                "it. Otherwise split the file."
            )

    def _with_properties(self, rows: Rows, roles: list[str]) -> Rows:
        names = [name for name in rows.table.column_names if name not in roles]
        self._columns.update(names)
        require_few_columns(len(self._columns), "The input")
        for name, kind in (self._options.column_types or {}).items():
            if name not in names:
                continue
            if self._keep_originals and not rows.are_nodes:
                rows = rows.with_table(rows.table.append_column(ORIGINAL + name, rows.table[name]))
                names.append(ORIGINAL + name)
            expected = f"a valid {kind}{parsing.EXAMPLES.get(kind, '')}"
            rows = cleaning.converted(rows, name, parsing.parser(kind), expected, self._report)
        return cleaning.with_properties(rows, names, self._report)

    def _keyed(self, rows: Rows, names: list[str], key_type: str | None) -> Rows:
        options = self._options
        rows = cleaning.with_keys(rows, names, options.key_type or key_type, self._report)
        if options.null is None and names == ENDS and rows.table["target"].type == pa.string():
            self._mind_nulls(rows)
        if options.are_pairs or not any(rows.table[name].null_count for name in names):
            return rows
        missing = pc.or_(*(pc.is_null(rows.table[name]) for name in (names[0], names[-1])))
        what = "an end" if names == ENDS else f"the node's {names[0]}"
        if len(missing) > 1 and pc.all(missing).as_py() and not options.skip_bad:
            raise LoadError(
                f"{rows.place(0)}: {what} is missing, here and in the rows that follow. Check "
                "that this is the right file, and that it was exported whole."
            )
        return rows.rejecting(missing, f"{what} is missing", self._report)

    def _mind_nulls(self, rows: Rows) -> None:
        """A database writes NULL for a missing value, but it can be a key too."""
        for end in ENDS:
            if (row := pc.index(rows.table[end][:NULLS_SOUGHT], "NULL").as_py()) >= 0:
                origin = rows.place(row).rpartition(",")[0]
                self._report.say_once(
                    f"{origin}: took NULL for a key. Pass --null NULL if it means a missing value."
                )


def _undirected_flags(table: pa.Table) -> list[pa.ChunkedArray]:
    """For each column that marks some edges as undirected, which edges those are."""
    found = (
        cleaning.is_among(table[name], _UNDIRECTED[name.casefold()])
        for name in table.column_names
        if name.casefold() in _UNDIRECTED
    )
    return [flags for flags in found if pc.any(flags).as_py()]
