"""Which columns are the two ends and the type, by their names."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import pyarrow as pa

from hopcut_loaders.options import LoadError, Options

# In order of preference, where a file has several.
_ENDS = (
    (("source",), ("target", "destination", "dest", "sink")),
    (("from",), ("to",)),
    (("src",), ("dst", "dest", "tgt", "trg", "target")),
    (("start",), ("end",)),
    (("subject",), ("object",)),
    (("origin",), ("destination",)),
    (("caller",), ("callee",)),
    (("upstream",), ("downstream",)),
    (("citing",), ("cited",)),
    (("sender",), ("receiver", "recipient")),
    (("predecessor",), ("successor",)),
    (("node1",), ("node2",)),
    (("id1",), ("id2",)),
)
_SOURCES = {name for names, _ in _ENDS for name in names}
_TARGETS = {name for _, names in _ENDS for name in names}
_TYPES = (
    "type",
    "reltype",
    "relationshiptype",
    "edgetype",
    "predicate",
    "relationship",
    "relation",
)
# Words that are far likelier to head a column than to be a key.
_HEADINGS = {
    *("parent", "child", "head", "tail", "node", "id", "name", "key", "left", "right"),
    *("package", "dependency", "dependson", "dependent", "requires", "term", "isa", "commit"),
    *("user", "group", "role", "member", "input", "output", "before", "after", "weight"),
    *_SOURCES,
    *_TARGETS,
    *_TYPES,
}
# These are often keys too, so they count only in a row whose cells never come again.
_POSSIBLE_HEADINGS = {
    *("employee", "manager", "supervisor", "boss", "reportsto", "follower", "followee", "followed"),
    *("ancestor", "descendant", "prerequisite", "course", "task", "module", "imports", "imported"),
    *("class", "superclass", "subclass", "broader", "narrower", "table", "column", "category"),
    *("supplier", "customer", "producer", "consumer", "regulator", "gene", "protein", "part"),
    *("component", "assembly", "owner", "resource", "permission", "paper", "reference", "library"),
}
# A start_date and an end_date are no ends.
_NOT_NODES = {
    *("date", "time", "datetime", "timestamp", "ts", "year", "at", "on", "valid", "effective"),
    *("type", "kind", "label", "line", "offset", "pos", "position", "lat", "lon", "x", "y", "port"),
}
# These often bound a period or a range.
_WEAK = {"start", "from"}
_KINDS = {
    *("ID", "START_ID", "END_ID", "LABEL", "TYPE", "IGNORE", "ACTION", "STRING", "CHAR", "POINT"),
    *("INT", "LONG", "SHORT", "BYTE", "FLOAT", "DOUBLE", "BOOLEAN", "DURATION", "VECTOR"),
    *("DATE", "TIME", "LOCALTIME", "DATETIME", "LOCALDATETIME"),
}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_DATE = re.compile(r"\d{4}-\d\d(-\d\d)?([T ].*)?|\d\d?[./]\d\d?[./]\d{2,4}( .*)?|\d\d?:\d\d.*")
IMPORT_FIELD = re.compile(
    rf"(?P<name>.*?)(?::(?P<kind>{'|'.join(sorted(_KINDS))})"
    r"(?:\((?P<space>[^)]*)\))?(?P<array>\[\])?(?P<options>\{.*\})?)?",
    re.DOTALL | re.IGNORECASE,
)


def plain(name: str) -> str:
    """`Source ID`, `source_node` and `FromNodeId` come to `source` and `from`."""
    word = re.sub(r"[\W_]", "", name.casefold())
    return re.sub(r"(?<=.)(nodeid|node|id|key|name)$", "", word)


def import_kinds(names: Sequence[str]) -> list[str]:
    """What follows the colon in each field of a neo4j-admin header, in upper case."""
    matches = (IMPORT_FIELD.fullmatch(name) for name in names)
    return [((match and match["kind"]) or "").upper() for match in matches]


def is_apoc(names: Sequence[str]) -> bool:
    return {"_id", "_start", "_end", "_type"} <= {name.partition(":")[0] for name in names}


def is_import(names: Sequence[str]) -> bool:
    kinds = import_kinds(names)
    if "START_ID" in kinds and "END_ID" in kinds:
        return not is_apoc(names)
    # In upper case only, since `urn:id` could be a key.
    named = any(kind == "ID" and ":ID" in name for kind, name in zip(kinds, names, strict=True))
    return named and not is_apoc(names)


def names_ends(cells: Sequence[str], options: Options) -> bool:
    """Whether a row is a header that says which columns are the ends."""
    asked = [end for end in (options.source, options.target) if not _numbered(end) and end]
    if asked:
        return all(_position(cells, str(end)) is not None for end in asked)
    words = set(map(plain, cells))
    return (
        bool((words & _SOURCES and words & _TARGETS) or _qualified_pairs(cells, True))
        or is_import(cells)
        or is_apoc(cells)
    )


def has_headings(cells: Sequence[str]) -> bool:
    words = list(map(plain, cells))
    return sum(word in _HEADINGS for word in words) >= 2 or bool({"source", "target"} & set(words))


def may_be_headings(cells: Sequence[str]) -> bool:
    known = _HEADINGS | _POSSIBLE_HEADINGS
    named = [
        plain(c) in known or re.search(r"([_ ](?i:id|name|code)|[a-z]I[dD])$", c) for c in cells
    ]
    return sum(map(bool, named)) >= 2


def are_numbers(cells: Sequence[str]) -> bool:
    return bool(cells) and all(map(_NUMBER.fullmatch, cells))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def _qualified_pairs(names: Sequence[str], unsure: bool = False) -> list[tuple[int, int]]:
    """Columns whose names differ only in a word for an end, as source_table and target_table do.

    While it is `unsure` that they are names at all, start_a and end_a may well be keys.
    """
    places = {tuple(words): at for at, name in enumerate(names) if len(words := _words(name)) > 1}
    pairs = []
    for parts, at in places.items():
        for sources, targets in _ENDS[:3] if unsure else _ENDS:
            for place in (0, len(parts) - 1):
                if parts[place] in sources and not _NOT_NODES & set(parts):
                    twins = ((*parts[:place], word, *parts[place + 1 :]) for word in targets)
                    pairs += [(at, places[twin]) for twin in twins if twin in places]
    return pairs


def find_ends(table: pa.Table, options: Options, origin: str) -> tuple[int, int]:
    names = table.column_names
    words = list(map(plain, names))
    source = _asked(names, options.source, "--source", origin)
    target = _asked(names, options.target, "--target", origin)
    if source is None and target is None:
        source, target = _usual_pair(names, words)
        if source is not None and target is not None and _may_be_a_range(table, source, target):
            source = target = None
    elif source is None or target is None:
        others = [at for at in range(len(names)) if at not in (source, target)]
        others = [at for at in others if words[at] not in _TYPES]
        usual = [at for at in others if words[at] in (_SOURCES if source is None else _TARGETS)]
        if len(choices := usual or others) == 1:
            source, target = (choices[0], target) if source is None else (source, choices[0])
    if source is None or target is None:
        shown = ", ".join(repr(name[:40]) for name in names[:12])
        doubt = "which way the edges point" if len(names) == 2 else "which columns are the ends"
        raise LoadError(
            f"{origin}: it is not clear {doubt}. Its columns are {shown}. Name them with "
            "--source and --target, or pass --no-header if that row is data."
        )
    if source == target:
        raise LoadError("--source and --target name the same column.")
    return source, target


def _usual_pair(names: Sequence[str], words: list[str]) -> tuple[int | None, int | None]:
    def affix(at: int) -> str:
        return re.sub(r"[\W_]", "", names[at].casefold()).removeprefix(words[at])

    qualified = _qualified_pairs(names)
    for sources, targets in (*_ENDS, (_SOURCES, _TARGETS)):
        firsts, seconds = ([at for at, w in enumerate(words) if w in s] for s in (sources, targets))
        if pairs := [(a, b) for a in firsts for b in seconds]:
            # Beside source_id and target_id, a bare source tells where the row came from.
            alike = [(a, b) for a, b in pairs if affix(a) == affix(b)]
            bare = [(a, b) for a, b in alike if not affix(a)]
            rivals = qualified if not alike or words[firsts[0]] == "start" else []
            best = {*(bare or alike or pairs), *rivals}
            return best.pop() if len(best) == 1 else (None, None)
    return qualified[0] if len(qualified) == 1 else (None, None)


def _may_be_a_range(table: pa.Table, source: int, target: int) -> bool:
    """Whether start and end, or from and to, may be when or where, and other columns the ends."""
    names = table.column_names
    if names[source].strip().casefold() not in _WEAK:
        return False
    others = [
        at
        for at, name in enumerate(names)
        if at not in (source, target) and plain(name) not in ("", "id", "label", "weight", *_TYPES)
    ]
    if len(others) < 2:
        return False
    values = [v for at in (source, target) for v in _first_texts(table.column(at))]
    if values and all(map(_DATE.fullmatch, values)):
        return True
    before = [names[at] for at in others if at < min(source, target)]
    return len(before) >= 2 and (are_numbers(values) or may_be_headings(before))


def _first_texts(column: pa.ChunkedArray) -> list[str]:
    if pa.types.is_temporal(column.type):
        return ["2000-01-01"]
    return [str(value) for value in column[:50].to_pylist() if value]


def find_type(names: Sequence[str], ends: tuple[int, int]) -> int | None:
    words = [None if at in ends else plain(name) for at, name in enumerate(names)]
    return next((words.index(word) for word in _TYPES if word in words), None)


def _numbered(column: str | int | None) -> bool:
    return re.fullmatch(r"[0-9]{1,9}", str(column)) is not None


def _position(names: Sequence[str], column: str) -> int | None:
    if column in names:
        return names.index(column)
    folded = [name.strip().casefold() for name in names]
    return folded.index(column.casefold()) if column.casefold() in folded else None


def _asked(names: Sequence[str], column: str | int | None, option: str, origin: str) -> int | None:
    if column is None:
        return None
    if isinstance(column, str) and (position := _position(names, column)) is not None:
        return position
    if _numbered(column) and 1 <= int(column) <= len(names):
        return int(column) - 1
    near = get_close_matches(str(column), names, n=1)
    hint = f"Did you mean {near[0]!r}?" if near else f"It has {', '.join(map(repr, names[:12]))}."
    raise LoadError(f"{origin} has no column {column!r} for {option}. {hint}")
