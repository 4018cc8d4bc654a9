"""A question as a user put it, with its options checked."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from hopcut.errors import UsageError, unknown
from hopcut.store.asking.checks import Avoided, Given
from hopcut.store.asking.options import OPTIONS, Checked

if TYPE_CHECKING:
    from hopcut.graph.csr import Array

NOTHING_AVOIDED = Avoided()


def avoided_by(filters: Checked) -> Avoided:
    return filters.get("avoid", NOTHING_AVOIDED)


class Question(NamedTuple):
    kind: str  # the name of the method that answers it, in each engine
    options: Checked
    sources: Given | None = None
    targets: Given | None = None
    along: bool = True  # False if it asks for ancestors

    @classmethod
    def about_scope(cls, kind: str, options: Checked) -> "Question":
        return cls(kind, options, options.get("sources"), options.get("targets"))

    def option(self, name: str) -> Any:
        """Its value, or else its default."""
        return self.options.get(name, OPTIONS[name].default)

    @property
    def filters(self) -> Checked:
        """The options that narrow its paths."""
        return {name: value for name, value in self.options.items() if OPTIONS[name].is_filter}

    @property
    def groups(self) -> Mapping[str, Given]:
        """The keys that it names, by the name that their nodes have in a statement."""
        return {
            "sources": self.sources or (),
            "targets": self.targets or (),
            "avoid": avoided_by(self.options).nodes,
            "stops": self.option("stop_at"),
        }

    @property
    def filtered_labels(self) -> list[str]:
        return [*self.option("avoid_labels"), *self.option("stop_labels")]

    @property
    def properties(self) -> list[str]:
        """Those of nodes and relationships that it reads."""
        conditions = [self.options.get(name, {}) for name in ("where", "node_where")]
        conditions += self.options.get("where_by_type", {}).values()
        named = [self.options[name] for name in ("weight", "caption") if name in self.options]
        return [name for some in conditions for name in some] + named

    def require_types(self, known: list[str]) -> None:
        named = {*self.options.get("types", ()), *self.options.get("where_by_type", ())}
        named.update(edge.type for edge in avoided_by(self.options).edges if edge.type)
        for name in named.difference(known):
            raise UsageError(unknown("type of this index:", str(name), known))


class QuestionIds(NamedTuple):
    """Neo4j's ids for what a question names: its groups of nodes in order, then relationships."""

    sources: "Sequence[int] | Array"
    targets: "Sequence[int] | Array"
    avoid: Sequence[int]
    stops: Sequence[int]
    avoided_relationships: Sequence[int]
