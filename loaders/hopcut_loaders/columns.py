"""Which columns are the two ends and the type, by their names."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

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
IMPORT_FIELD = re.compile(
    r"(?P<name>.*?)(?::(?P<kind>\w+)(?:\((?P<space>[^)]*)\))?(?P<array>\[\])?)?(?P<options>\{.*\})?",
    re.DOTALL,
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
    return any(re.search(r":ID($|[({])", name) for name in names) and not is_apoc(names)


def names_ends(cells: Sequence[str], options: Options) -> bool:
    """Whether a row is a header that says which columns are the ends."""
    asked = [end for end in (options.source, options.target) if not _numbered(end) and end]
    if asked:
        return all(_position(cells, str(end)) is not None for end in asked)
    words = set(map(plain, cells))
    return bool(words & _SOURCES and words & _TARGETS) or is_import(cells) or is_apoc(cells)


def has_headings(cells: Sequence[str]) -> bool:
    words = list(map(plain, cells))
    return sum(word in _HEADINGS for word in words) >= 2 or bool({"source", "target"} & set(words))


def find_ends(names: Sequence[str], options: Options, origin: str) -> tuple[int, int]:
    words = list(map(plain, names))
    source = _asked(names, options.source, "--source", origin)
    target = _asked(names, options.target, "--target", origin)
    if source is None and target is None:
        source, target = _usual_pair(names, words)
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
    def only(choices: Sequence[str] | set[str]) -> int | None:
        found = [at for at, word in enumerate(words) if word in choices]
        exact = [at for at in found if names[at].strip().casefold() in choices]
        return (exact or found)[0] if len(exact or found) == 1 else None

    for sources, targets in (*_ENDS, (_SOURCES, _TARGETS)):
        if set(sources) & set(words) and set(targets) & set(words):
            return only(sources), only(targets)
    return None, None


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
