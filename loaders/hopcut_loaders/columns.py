"""What the names in a header mean."""

import re
from collections.abc import Collection, Sequence

from hopcut_loaders.options import Options

Names = Collection[str]
Pair = tuple[int, int]

# In order of preference, where a file has several.
END_NAMES = (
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
SOURCES = {name for names, _ in END_NAMES for name in names}
TARGETS = {name for _, names in END_NAMES for name in names}
TYPES = (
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
    *SOURCES,
    *TARGETS,
    *TYPES,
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
_KINDS = {
    *("ID", "START_ID", "END_ID", "LABEL", "TYPE", "IGNORE", "ACTION", "STRING", "CHAR", "POINT"),
    *("INT", "LONG", "SHORT", "BYTE", "FLOAT", "DOUBLE", "BOOLEAN", "DURATION", "VECTOR"),
    *("DATE", "TIME", "LOCALTIME", "DATETIME", "LOCALDATETIME"),
}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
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
    if asked := named_by(cells, options):
        return all(position(cells, name) is not None for name in asked)
    found = set(map(plain, cells))
    # While it is unsure that the cells are names at all, start_a and end_a may well be keys.
    return (
        bool((found & SOURCES and found & TARGETS) or qualified_pairs(cells, END_NAMES[:3]))
        or is_import(cells)
        or is_apoc(cells)
    )


def has_headings(cells: Sequence[str]) -> bool:
    found = list(map(plain, cells))
    return sum(word in _HEADINGS for word in found) >= 2 or bool({"source", "target"} & set(found))


def may_be_headings(cells: Sequence[str]) -> bool:
    known = _HEADINGS | _POSSIBLE_HEADINGS
    named = [
        plain(c) in known or re.search(r"([_ ](?i:id|name|code)|[a-z]I[dD])$", c) for c in cells
    ]
    return sum(map(bool, named)) >= 2


def may_name_an_end(name: str) -> bool:
    return bool({plain(name), *words(name)} & (SOURCES | TARGETS))


def are_numbers(cells: Sequence[str]) -> bool:
    return bool(cells) and all(map(_NUMBER.fullmatch, cells))


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def qualified_pairs(
    names: Sequence[str], families: Sequence[tuple[Names, Names]] = END_NAMES
) -> list[Pair]:
    """Columns whose names differ only in a word for an end, as source_table and target_table do."""
    places = {tuple(found): at for at, name in enumerate(names) if len(found := words(name)) > 1}
    pairs = []
    for parts, at in places.items():
        for sources, targets in families:
            for place in (0, len(parts) - 1):
                if parts[place] in sources and not _NOT_NODES & set(parts):
                    twins = ((*parts[:place], word, *parts[place + 1 :]) for word in targets)
                    pairs += [(at, places[twin]) for twin in twins if twin in places]
    return pairs


def find_type(names: Sequence[str], ends: Collection[int]) -> int | None:
    found = [None if at in ends else plain(name) for at, name in enumerate(names)]
    return next((found.index(word) for word in TYPES if word in found), None)


def is_number(column: str | int | None) -> bool:
    return re.fullmatch(r"[0-9]{1,9}", str(column)) is not None


def position(names: Sequence[str], column: str) -> int | None:
    if column in names:
        return names.index(column)
    folded = [name.strip().casefold() for name in names]
    return folded.index(column.casefold()) if column.casefold() in folded else None


def listed(names: Sequence[str], asked: str | int) -> list[str | int]:
    """The columns that a --source or --target names, which are several in `schema,name`."""
    if isinstance(asked, str) and position(names, asked) is None:
        return [part.strip() for part in asked.split(",")]
    return [asked]


def named_by(names: Sequence[str], options: Options) -> list[str]:
    """The columns that the options give by name and not by number."""
    asked = (each for end in (options.source, options.target) if end for each in listed(names, end))
    return [str(each) for each in asked if not is_number(each)]
