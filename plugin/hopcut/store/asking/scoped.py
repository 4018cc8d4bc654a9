"""The questions about a whole scope, each of which gives a table.

The plugin's client, the command line and `hopcut doctor` all read this list.
"""

from typing import Literal, NamedTuple

from hopcut.store.asking import options

# A node is shown by its key, and a relationship by its type.
Content = Literal["node", "relationship", "integer", "float"]


class Column(NamedTuple):
    name: str
    content: Content
    yielded: str | None = None  # the procedure's name for it, if that is another


class ScopedQuestion(NamedTuple):
    procedure: str
    options: type
    columns: tuple[Column, ...]
    help: str


_KEY = Column("key", "node", "node")
_EDGE = (
    Column("source", "node"),
    Column("target", "node"),
    Column("type", "relationship", "relationship"),
)

# By the name of the method, which `Questions` and `ClientEngine` both have.
SCOPED = {
    "edges": ScopedQuestion(
        "edges", options.ScopeOptions, _EDGE, "List the relationships of a graph or a part of it."
    ),
    "levels": ScopedQuestion(
        "levels",
        options.NodeTableOptions,
        (_KEY, *(Column(name, "integer") for name in ("depth", "height", "component"))),
        "List each node's depth and height, which give a build order.\n\nThe depth is the longest"
        " path into a node, and the height is the longest path out of it. The members of a cycle"
        " count as one node, and share a component number.",
    ),
    "counts": ScopedQuestion(
        "counts",
        options.CountsOptions,
        (_KEY, Column("descendants", "integer"), Column("ancestors", "integer")),
        "Count the descendants and ancestors of every node.",
    ),
    "roll_up": ScopedQuestion(
        "rollUp",
        options.RollUpOptions,
        (_KEY, Column("value", "float")),
        "Add up quantities or shares over all paths to each node.\n\nName the property with"
        " --weight, or else it counts the paths. The weights are multiplied along each path from"
        " a source, and the paths are added up, as in a bill of materials."
        " With only --target, paths lead from each node to the targets.",
    ),
    "dominators": ScopedQuestion(
        "dominators",
        options.NodeTableOptions,
        (_KEY, Column("dominator", "node"), Column("dominated", "integer")),
        "Find the single points of failure.\n\nA node's dominator is the nearest other node that"
        " lies on every path from the sources to it. The column dominated counts the nodes that"
        " would be cut off without it. With only --target, paths lead to the targets.",
    ),
    "redundant": ScopedQuestion(
        "redundant",
        options.ScopeOptions,
        _EDGE,
        "List the relationships that other paths imply.\n\nThey can all be deleted together, and"
        " every node still reaches what it did. Those inside a cycle are never listed.",
    ),
}
