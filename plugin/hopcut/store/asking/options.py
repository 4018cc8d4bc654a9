"""Every option of a question, declared once for Python, Cypher and the command line.

A field of one of these classes gives an option's name and type in Python, and its `Option` gives
the rest. `hopcut --help` reads this module, so it must import nothing heavy.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_type_hints

from hopcut.errors import UsageError, unknown
from hopcut.store.asking import checks
from hopcut.store.asking.checks import Check
from hopcut.store.naming import Key

Many = Key | Iterable[Key]
Names = str | Iterable[str]
Edge = Mapping[str, Any]
Where = Mapping[str, Any]
# Options by their Python names, without those that were left out or have no effect.
Checked = Mapping[str, Any]


class Option(NamedTuple):
    cypher: str | None  # None if the client applies it
    flag: str | None
    check: Check
    help: str
    default: Any = None
    is_filter: bool = False  # whether it narrows the paths that a question may follow
    protocol: int = 1  # of the oldest plugin that takes it


def _filter(cypher: str, flag: str, check: Check, help: str, **more: Any) -> Option:
    return Option(cypher, flag, check, help, is_filter=True, **more)


class _EveryQuestion(TypedDict, total=False):
    avoid: Annotated[
        Key | Edge | Iterable[Key | Edge],
        _filter(
            "avoid",
            "--avoid",
            checks.avoided,
            "Paths do not touch these nodes, not even at their ends.",
            default=(),
        ),
    ]
    avoid_labels: Annotated[
        Names,
        _filter(
            "avoidLabels",
            "--avoid-label",
            checks.labels,
            "Paths do not touch nodes with one of these labels, not even at their ends.",
            default=(),
        ),
    ]
    stop_at: Annotated[
        Many,
        _filter(
            "stopAt",
            "--stop-at",
            checks.stops,
            "Paths may end at these nodes, but do not pass through them. A search that starts at"
            " one of them still follows its edges.",
            default=(),
        ),
    ]
    stop_labels: Annotated[
        Names,
        _filter(
            "stopLabels",
            "--stop-label",
            checks.labels,
            "Paths may end at nodes with one of these labels, but do not pass through them.",
            default=(),
            protocol=3,
        ),
    ]
    types: Annotated[
        Names | None,
        _filter("types", "--type", checks.types, "Follow only these of the index's types."),
    ]
    where: Annotated[
        Where | None,
        _filter(
            "where",
            "--where",
            checks.conditions,
            "Follow only relationships whose properties meet these conditions.",
        ),
    ]
    where_by_type: Annotated[
        Mapping[str, Where] | None,
        _filter(
            "whereByType",
            "--where-by-type",
            checks.conditions_by_type,
            "Follow relationships of a given type only if they meet that type's conditions.",
        ),
    ]
    node_where: Annotated[
        Where | None,
        _filter(
            "nodeWhere",
            "--node-where",
            checks.conditions,
            "Every node of a path, its ends included, must meet these conditions.",
        ),
    ]
    timeout: Annotated[
        float | None,
        Option(
            None,
            None,
            checks.number,
            "Raise `TimedOutError` after this many seconds. It replaces the timeout of `connect`.",
        ),
    ]


class _MaxHops(TypedDict, total=False):
    max_hops: Annotated[
        int | None,
        _filter(
            "maxHops", "--max-hops", checks.hops, "Paths have at most this many relationships."
        ),
    ]


class _IncludeSelf(TypedDict, total=False):
    include_self: Annotated[
        bool,
        Option(
            "includeSelf",
            "--include-self",
            checks.flag,
            "Count a node among its own descendants and ancestors.",
            default=False,
        ),
    ]


class _Labels(TypedDict, total=False):
    labels: Annotated[
        Names,
        Option(
            "labels",
            "--label",
            checks.labels,
            "List or count only nodes with one of these labels. Paths may pass through others.",
            default=(),
        ),
    ]


class _Limit(TypedDict, total=False):
    limit: Annotated[
        int | None, Option(None, "--limit", checks.count, "Keep only this many, the nearest ones.")
    ]


class _Weights(TypedDict, total=False):
    weight: Annotated[
        str | None,
        Option(
            "weight",
            "--weight",
            checks.property_name,
            "The relationship property that holds the weight. Without it, each one weighs 1.",
            protocol=3,
        ),
    ]
    default_weight: Annotated[
        float | None,
        Option(
            "defaultWeight",
            "--default-weight",
            checks.finite_number,
            "The weight of a relationship whose property is missing or is not a number. Without"
            " it, such a relationship is an error.",
            protocol=3,
        ),
    ]


class CycleOptions(_EveryQuestion, _IncludeSelf):
    pass


class PairOptions(_MaxHops, CycleOptions):
    pass


class PathOptions(_Weights, PairOptions):
    pass


class CountOptions(_Labels, PairOptions):
    pass


class RelativePathOptions(_Limit, CountOptions):
    pass


class SetOptions(CountOptions, total=False):
    page_size: Annotated[
        int | None,
        Option(
            None, None, checks.positive_count, "Return only this many keys, those that sort first."
        ),
    ]
    after: Annotated[
        Key | None,
        Option(
            None,
            None,
            checks.key,
            "Return only keys that sort after this one. For the next page, pass the greatest key of"
            " the page before. Where kinds of keys are mixed, tuples sort first and integers last.",
        ),
    ]


class RelativeOptions(_Limit, SetOptions):
    pass


class CommonOptions(SetOptions, total=False):
    lowest: Annotated[
        bool,
        Option(
            "lowest",
            "--lowest",
            checks.flag,
            "Keep only the nearest common relatives: leave out any reached through another.",
            default=False,
        ),
    ]


class _Ends(TypedDict, total=False):
    sources: Annotated[
        Many | None,
        Option(
            "sources", "--source", checks.keys, "Ask only about these nodes and their descendants."
        ),
    ]
    targets: Annotated[
        Many | None,
        Option(
            "targets",
            "--target",
            checks.keys,
            "Ask only about these nodes and their ancestors. With sources too, ask about the nodes"
            " between them.",
        ),
    ]


class ScopeOptions(_Ends, _MaxHops, _EveryQuestion):
    pass


class NodeTableOptions(ScopeOptions, _Labels):
    pass


class CountsOptions(NodeTableOptions, _IncludeSelf, total=False):
    error: Annotated[
        float | None,
        Option(
            "error",
            "--error",
            checks.fraction,
            "Estimate the counts in linear time, to about this relative error, such as 0.05.",
        ),
    ]


class RollUpOptions(NodeTableOptions, _Weights, total=False):
    along: Annotated[
        Literal["product", "sum"],
        Option(
            "along",
            "--along",
            checks.OneOf(("product", "sum")),
            "How the weights along one path are combined.",
            default="product",
        ),
    ]
    across: Annotated[
        Literal["sum", "min", "max"],
        Option(
            "across",
            "--across",
            checks.OneOf(("sum", "min", "max")),
            "How the values of the paths to one node are combined.",
            default="sum",
        ),
    ]


class DrawOptions(ScopeOptions, total=False):
    caption: Annotated[
        str | None,
        Option(
            None,
            "--caption",
            checks.property_name,
            "Name each node by this property instead of by its key.",
        ),
    ]
    reduce: Annotated[
        bool,
        Option(
            None,
            "--reduce",
            checks.flag,
            "Hide the edges that other paths in the picture imply.",
            default=False,
        ),
    ]
    shortcuts: Annotated[
        bool,
        Option(
            None,
            "--shortcuts",
            checks.flag,
            "Also draw the index's shortcuts between these nodes.",
            default=False,
        ),
    ]
    max_nodes: Annotated[
        int,
        Option(
            None,
            "--max-nodes",
            checks.positive_count,
            "Draw at most this many nodes, the nearest ones.",
            default=150,
        ),
    ]


@cache
def declared(options: type) -> dict[str, Option]:
    """The options of one of the classes above, by their Python names."""
    hints = get_type_hints(options, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items()}


OPTIONS = {
    name: option
    for each in list(globals().values())
    if hasattr(each, "__optional_keys__")
    for name, option in declared(each).items()
}


def checked(options: type, given: Mapping[str, Any]) -> Checked:
    """What a caller gave for a question that takes these options."""
    known, found = declared(options), {}
    for name, value in given.items():
        if name in OPTIONS and name not in known:
            raise UsageError(f"This question does not take the option {name!r}. Leave it out.")
        if name not in known:
            raise UsageError(unknown("option", name, known))
        if value is not None and (value := known[name].check(name, value)) is not None:
            found[name] = value
    if "default_weight" in found and "weight" not in found:
        raise UsageError("A default weight needs a weight too. Name the property that holds it.")
    if "sources" in known and "max_hops" in found and not found.keys() & {"sources", "targets"}:
        raise UsageError("A limit on hops needs sources or targets to count the hops from.")
    return found
