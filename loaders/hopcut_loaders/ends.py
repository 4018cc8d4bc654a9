"""Decides which columns hold the two ends of an edge, and stops if a header has two readings."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

import pyarrow as pa

from hopcut_loaders import columns
from hopcut_loaders.columns import END_NAMES, SOURCES, TARGETS, TYPES, Pair, plain
from hopcut_loaders.options import Options
from hopcut_loaders.report import LoadError

# These name the ends of an edge too, but do not say which way it should point.
_UNDIRECTED_NAMES = (
    (("input", "inputs"), ("output", "outputs")),
    (("parent",), ("child",)),
    (("ancestor",), ("descendant",)),
    (("head",), ("tail",)),
    (("producer", "supplier"), ("consumer", "customer")),
    (("subclass", "narrower"), ("superclass", "broader")),
    (("employee",), ("manager",)),
    (("member", "user"), ("group", "role")),
    (("referencing",), ("referenced",)),
    (
        ("package", "module", "task", "job", "component", "service", "dependent"),
        ("dependency", "dependson", "requires", "imports"),
    ),
)
# Beside source and target, a source_schema and a target_schema may be parts of the keys.
_KEY_PARTS = {
    *("catalog", "database", "db", "schema", "dataset", "project", "namespace", "owner", "system"),
    *("table", "view", "object", "column", "col", "field", "group", "package", "artifact"),
    *("version", "repo", "module", "file", "class", "function", "method", "host", "account"),
}
# These often bound a period or a range.
_WEAK = {"start", "from"}
_DATE = re.compile(r"\d{4}-\d\d(-\d\d)?([T ].*)?|\d\d?[./]\d\d?[./]\d{2,4}( .*)?|\d\d?:\d\d.*")


class Ends(NamedTuple):
    """The positions of the columns that make up each key."""

    source: tuple[int, ...]
    target: tuple[int, ...]


def find(table: pa.Table, options: Options, origin: str, is_text: bool) -> Ends:
    names = table.column_names
    if len(names) < 2:
        raise LoadError(
            f"{origin} has only one column, {names[0][:40]!r}, and an edge needs two. Check that "
            "this is the right file."
        )
    source = _asked(names, options.source, "--source", origin)
    target = _asked(names, options.target, "--target", origin)
    if not source and not target:
        if (pair := _usual_pair(names)) and not _may_be_a_range(table, pair):
            _refuse_rivals(table, pair, origin)
            source, target = (pair[0],), (pair[1],)
    elif not source or not target:
        words = list(map(plain, names))
        others = [at for at, word in enumerate(words) if at not in source + target]
        others = [at for at in others if words[at] not in TYPES]
        usual = [at for at in others if words[at] in (TARGETS if source else SOURCES)]
        if len(choices := usual or others) == 1 and len(source + target) == 1:
            source, target = source or (choices[0],), target or (choices[0],)
    if not source or not target:
        raise _unclear(names, origin, is_text)
    if source == target:
        raise LoadError(f"{origin}: --source and --target name the same column.")
    return Ends(source, target)


def _unclear(names: Sequence[str], origin: str, is_text: bool) -> LoadError:
    shown = ", ".join(repr(name[:40]) for name in names[:12])
    doubt = "which way the edges point" if len(names) == 2 else "which columns are the ends"
    other = ", or pass --no-header if that row is data" if is_text else ""
    return LoadError(
        f"{origin}: it is not clear {doubt}. Its columns are {shown}. Name the column that an edge "
        f"leads from and the one that it leads to with --source and --target{other}."
        f"{_joining_advice(names, columns.qualified_pairs(names))}"
    )


def _joining_advice(names: Sequence[str], pairs: list[Pair]) -> str:
    has_part = any(_KEY_PARTS.intersection(columns.words(names[first])) for first, _ in pairs)
    if (
        len(pairs) < 2
        or not has_part
        or len({columns.words(names[first])[0] for first, _ in pairs}) > 1
    ):
        return ""
    sources, targets = (",".join(names[at] for at in end) for end in zip(*pairs[:6], strict=True))
    return f" To join several columns into one key, pass --source {sources} --target {targets}."


def _affix(name: str) -> str:
    """What `plain` drops, such as the `id` of `source_id`."""
    return re.sub(r"[\W_]", "", name.casefold()).removeprefix(plain(name))


def _named_pairs(
    names: Sequence[str], sources: columns.Names, targets: columns.Names
) -> list[Pair]:
    words = list(map(plain, names))
    firsts, seconds = ([at for at, w in enumerate(words) if w in s] for s in (sources, targets))
    return [(first, second) for first in firsts for second in seconds]


def _usual_pair(names: Sequence[str]) -> Pair | None:
    qualified = columns.qualified_pairs(names)
    for sources, targets in (*END_NAMES, (SOURCES, TARGETS)):
        if pairs := _named_pairs(names, sources, targets):
            # Beside source_id and target_id, a bare source tells where the row came from.
            alike = [(a, b) for a, b in pairs if _affix(names[a]) == _affix(names[b])]
            bare = [(a, b) for a, b in alike if not _affix(names[a])]
            rivals = qualified if not alike or plain(names[pairs[0][0]]) == "start" else []
            best = {*(bare or alike or pairs), *rivals}
            return best.pop() if len(best) == 1 else None
    return qualified[0] if len(qualified) == 1 else None


def _refuse_rivals(table: pa.Table, chosen: Pair, origin: str) -> None:
    """Stop if another two columns could as well be the ends, or be parts of them."""
    names = table.column_names
    own = {word for at in chosen for word in columns.words(names[at])}
    by_name = _affix(names[chosen[0]]) == "name"
    for family in (*END_NAMES, *_UNDIRECTED_NAMES):
        for pair in (*_named_pairs(names, *family), *columns.qualified_pairs(names, [family])):
            if {*pair} & {*chosen} or _holds_measures(table, pair):
                continue
            words, end_words = {*columns.words(names[pair[0]])}, {*family[0]}
            is_key_part = bool((words - end_words) & _KEY_PARTS)
            # As source_name is beside source: it describes the same end.
            is_same_end = bool(words & end_words & own)
            if is_key_part or (by_name if is_same_end else plain(names[pair[0]]) in end_words):
                raise _two_readings(names, chosen, pair, origin, joinable=is_same_end)


def _two_readings(
    names: Sequence[str], chosen: Pair, rival: Pair, origin: str, joinable: bool
) -> LoadError:
    first, second = (f"{names[a]!r} and {names[b]!r}" for a, b in (chosen, rival))
    parts = sorted({chosen, rival, *columns.qualified_pairs(names)}) if joinable else []
    return LoadError(
        f"{origin}: the ends could be {first}, or {second}. Name them with --source and "
        f"--target.{_joining_advice(names, parts)}"
    )


def _holds_measures(table: pa.Table, pair: Pair) -> bool:
    """Whether two columns are empty, or hold times or positions and so cannot be the ends."""
    values = _first_texts(table, pair)
    is_weak = table.column_names[pair[0]].strip().casefold() in _WEAK
    return all(map(_DATE.fullmatch, values)) or (is_weak and columns.are_numbers(values))


def _may_be_a_range(table: pa.Table, pair: Pair) -> bool:
    """Whether start and end, or from and to, may be when or where, and other columns the ends."""
    names = table.column_names
    if names[pair[0]].strip().casefold() not in _WEAK:
        return False
    others = [
        at
        for at, name in enumerate(names)
        if at not in pair and plain(name) not in ("", "id", "label", "weight", *TYPES)
    ]
    if len(others) < 2:
        return False
    values = _first_texts(table, pair)
    if values and all(map(_DATE.fullmatch, values)):
        return True
    before = [names[at] for at in others if at < min(pair)]
    return len(before) >= 2 and (columns.are_numbers(values) or columns.may_be_headings(before))


def _first_texts(table: pa.Table, pair: Pair) -> list[str]:
    def texts(column: pa.ChunkedArray) -> list[str]:
        if pa.types.is_temporal(column.type):
            return ["2000-01-01"]
        return [str(value) for value in column[:50].to_pylist() if value]

    return [text for at in pair for text in texts(table.column(at))]


def _asked(
    names: Sequence[str], asked: str | int | None, option: str, origin: str
) -> tuple[int, ...]:
    if asked is None:
        return ()
    return tuple(_position(names, each, option, origin) for each in columns.listed(names, asked))


def _position(names: Sequence[str], column: str | int, option: str, origin: str) -> int:
    if isinstance(column, str) and (position := columns.position(names, column)) is not None:
        return position
    if columns.is_number(column) and 1 <= int(column) <= len(names):
        return int(column) - 1
    near = get_close_matches(str(column), names, n=1)
    hint = f"Did you mean {near[0]!r}?" if near else f"It has {', '.join(map(repr, names[:12]))}."
    raise LoadError(f"{origin} has no column {column!r} for {option}. {hint}")
