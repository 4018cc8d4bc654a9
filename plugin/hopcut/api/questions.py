"""The questions that an index answers, blocking and awaited. Keys go in and keys come out."""

from collections.abc import Callable, Coroutine
from functools import wraps
from typing import TYPE_CHECKING, Any, Concatenate, Literal, ParamSpec, Unpack, overload

from hopcut.api.answering import Answerer
from hopcut.api.signatures import described, with_options
from hopcut.distribution import methods_explaining_missing_packages
from hopcut.store import awaiting
from hopcut.store.asking import notifications
from hopcut.store.asking import options as declared
from hopcut.store.asking.checks import many
from hopcut.store.asking.options import Checked, Many
from hopcut.store.asking.question import Question
from hopcut.store.asking.scoped import SCOPED
from hopcut.store.awaiting import Result
from hopcut.store.naming import Key, as_key, in_cypher_order

if TYPE_CHECKING:
    import pyarrow as pa

    from hopcut.api.drawing.drawing import Drawing

Arguments = ParamSpec("Arguments")


@methods_explaining_missing_packages
class Questions:
    """The questions that an index answers. `Index` and `Snapshot` have them all.

    An edge leads from a node to its descendant. A node reaches itself, but is not among its own
    descendants or ancestors, even in a cycle. A node outside the index reaches only itself. With
    the plugin every answer is that of the live graph; without it, see docs/guarantees.md.

    A key is a string, an integer, a tuple of those if the index's key is composite, or an element
    id. One that no node has raises `NotFoundError`, and is never a "no". One that several nodes
    have raises `HopcutError`, and so does a set of results in which two have the same key.

    Filters are the options that narrow which paths count, such as `max_hops`, `types` and `avoid`.
    `avoid` also takes relationships: those of the driver, or mappings with a `source`, a `target`
    and optionally a `type`, such as rows of `edges`. Conditions are written as in `Database.build`.

    `edges`, `levels`, `counts`, `roll_up`, `dominators`, `redundant` and `draw` are about a scope.
    That is the whole graph, or the part that `sources` and `targets` choose, less what the filters
    leave out. The question is then answered as if the scope were the whole graph. The rows of
    their tables come in no set order.

    The examples are for an index of git -> curl -> ssl -> libc6 and git -> perl -> libc6.

    Each question's signature shows which of these options it takes:
    """

    def __init__(self, answerer: Answerer) -> None:
        self._answerer = answerer

    @with_options
    def reaches(self, source: Key, target: Key, **options: Unpack[declared.PairOptions]) -> bool:
        """Whether a path leads from `source` to `target`.

        It reads a few shortcuts, however far apart the two are. With a filter, it searches for
        any pair that the index does not rule out.

        >>> index.reaches("git", "libc6"), index.reaches("git", "libc6", max_hops=1)
        (True, False)
        """
        return bool(self._ask(Question("reaches", options, [source], [target])))

    @with_options
    def reaches_each(self, pairs: Any, **options: Unpack[declared.PairOptions]) -> "pa.Table":
        """Test a list of pairs, or the rows of anything that `Database.load` reads.

        The table has `source`, `target`, `reaches` and `error`, a row for each pair in their
        order. Where a key is unknown, `reaches` is null and `error` says so. A server is asked a
        few times for each 20,000 pairs, and may see different states of the graph.

        >>> index.reaches_each([("git", "ssl"), ("zsh", "ssl")])["reaches"].to_pylist()
        [True, None]
        """
        question = Question("reaches_each", options)
        return self._limited(lambda: self._answerer.test_pairs(question, pairs), options)

    @overload
    def path(
        self,
        source: Key,
        target: Key,
        *,
        with_types: Literal[False] = False,
        **options: Unpack[declared.PathOptions],
    ) -> list[Key] | None: ...

    @overload
    def path(
        self,
        source: Key,
        target: Key,
        *,
        with_types: Literal[True],
        **options: Unpack[declared.PathOptions],
    ) -> tuple[list[Key], list[str]] | None: ...

    @with_options
    def path(
        self,
        source: Key,
        target: Key,
        *,
        with_types: bool = False,
        **options: Unpack[declared.PathOptions],
    ) -> Any:
        """The keys along a shortest path of original relationships, or None if there is none.

        From a node to itself it is that one key. `with_types` gives the keys and the type of each
        relationship, as two lists.

        With `weight` it is a cheapest path. Every relationship between the two nodes then needs a
        weight, and a weight may be negative only if there is no cycle between them.

        >>> index.path("git", "libc6", avoid=["perl"])
        ['git', 'curl', 'ssl', 'libc6']
        """
        if (found := self._ask(Question("path", options, [source], [target]))) is None:
            return None
        keys = list(map(as_key, found[0]))
        return (keys, found[1]) if with_types else keys

    @with_options
    def distance(
        self, source: Key, target: Key, **options: Unpack[declared.PairOptions]
    ) -> int | None:
        """The number of relationships on a shortest path, or None. It costs what `path` does.

        >>> index.distance("git", "libc6"), index.distance("libc6", "git")
        (2, None)
        """
        return self._ask(Question("distance", options, [source], [target]))

    @with_options
    def descendants(self, keys: Many, **options: Unpack[declared.RelativeOptions]) -> set[Key]:
        """The nodes that one node reaches, or that any of several do.

        One of several given nodes is listed if another reaches it. The cost is in proportion to
        the whole result, even if only a page of it is returned.

        >>> sorted(index.descendants("curl"))
        ['libc6', 'ssl']
        >>> page = index.descendants("git", page_size=3)
        >>> sorted(page), index.descendants("git", page_size=3, after=max(page))
        (['curl', 'libc6', 'perl'], {'ssl'})
        """
        return self._nodes(Question("relatives", options, many(keys)))

    @with_options
    def ancestors(self, keys: Many, **options: Unpack[declared.RelativeOptions]) -> set[Key]:
        """The nodes that reach one node, or any of several. It mirrors `descendants`.

        >>> sorted(index.ancestors("libc6", max_hops=1))
        ['perl', 'ssl']
        """
        return self._nodes(Question("relatives", options, many(keys), along=False))

    @with_options
    def count_descendants(self, keys: Many, **options: Unpack[declared.CountOptions]) -> int:
        """How many nodes `descendants` lists, without fetching them.

        >>> index.count_descendants("git")
        4
        """
        return int(self._ask(Question("count", options, many(keys))))

    @with_options
    def count_ancestors(self, keys: Many, **options: Unpack[declared.CountOptions]) -> int:
        """How many nodes `ancestors` lists, without fetching them.

        >>> index.count_ancestors(["curl", "perl"])
        1
        """
        return int(self._ask(Question("count", options, many(keys), along=False)))

    @with_options
    def descendant_paths(
        self, keys: Many, **options: Unpack[declared.RelativePathOptions]
    ) -> "pa.Table":
        """A row for each descendant, nearest first: its `key`, `hops`, `path` and `types`.

        `path` has the keys along a shortest path from the nearest of the given nodes, and `types`
        has the type of each relationship. With the plugin, `limit` stops the work.

        >>> index.descendant_paths("curl")["path"].to_pylist()
        [['curl', 'ssl'], ['curl', 'ssl', 'libc6']]
        """
        from hopcut.api import tables

        return tables.of_paths(self._ask(Question("paths", options, many(keys))))

    @with_options
    def ancestor_paths(
        self, keys: Many, **options: Unpack[declared.RelativePathOptions]
    ) -> "pa.Table":
        """A row for each ancestor, as in `descendant_paths`.

        A path begins at a given node, and goes against the edges.

        >>> index.ancestor_paths("ssl", limit=1).to_pylist()
        [{'key': 'curl', 'hops': 1, 'path': ['ssl', 'curl'], 'types': ['DEPENDS']}]
        """
        from hopcut.api import tables

        return tables.of_paths(self._ask(Question("paths", options, many(keys), along=False)))

    @with_options
    def pairs(
        self, sources: Many, targets: Many, **options: Unpack[declared.PairOptions]
    ) -> "pa.Table":
        """A table of each `source` with each `target` that it reaches, in no set order.

        A node in both lists is paired with itself. It costs no more than a few searches from
        each node of the shorter list, and usually far less.

        >>> index.pairs(["curl", "perl"], "ssl").to_pylist()
        [{'source': 'curl', 'target': 'ssl'}]
        """
        from hopcut.api import tables

        return tables.of_pairs(self._ask(Question("pairs", options, many(sources), many(targets))))

    @with_options
    def between(
        self, sources: Many, targets: Many, **options: Unpack[declared.SetOptions]
    ) -> set[Key]:
        """The nodes that a source reaches and that reach a target, those ends included.

        `max_hops` bounds the whole path from the source to the target. With several sources, the
        answer is the union of their answers. It costs what listing their descendants does.

        >>> sorted(index.between("git", "ssl"))
        ['curl', 'git', 'ssl']
        """
        return self._nodes(Question("between", options, many(sources), many(targets)))

    @with_options
    def common_ancestors(self, keys: Many, **options: Unpack[declared.CommonOptions]) -> set[Key]:
        """The ancestors that all of the nodes share. An empty list of nodes has none.

        `lowest` leaves out any that is an ancestor of another, unless the two are in one cycle.
        With `include_self` too, they are what git calls merge bases. It costs what listing each
        node's ancestors does.

        >>> index.common_ancestors(["ssl", "perl"], lowest=True)
        {'git'}
        """
        return self._nodes(Question("common", options, many(keys), along=False))

    @with_options
    def common_descendants(self, keys: Many, **options: Unpack[declared.CommonOptions]) -> set[Key]:
        """The descendants that all of the nodes share. It mirrors `common_ancestors`.

        >>> index.common_descendants(["curl", "perl"])
        {'libc6'}
        """
        return self._nodes(Question("common", options, many(keys)))

    @with_options
    def cycles(self, **options: Unpack[declared.CycleOptions]) -> list[set[Key]]:
        """Each group of two or more nodes that all reach each other, largest first.

        These are the strongly connected components. A self-loop is not listed. It reads the whole
        graph once.

        >>> index.cycles()
        []
        """
        groups = self._ask(Question("cycles", options))
        return list(map(self._answerer.naming.distinct, groups))

    @with_options
    def edges(self, **options: Unpack[declared.ScopeOptions]) -> "pa.Table":
        """A row for each relationship of the scope: its `source`, `target` and `type`.

        The ends are given in the index's direction. Parallel relationships and self-loops are all
        listed. A relationship that the index follows both ways is listed once.

        >>> index.edges(sources="curl", max_hops=1).to_pylist()
        [{'source': 'curl', 'target': 'ssl', 'type': 'DEPENDS'}]
        """
        return self._table("edges", options)

    @with_options
    def levels(self, **options: Unpack[declared.NodeTableOptions]) -> "pa.Table":
        """A row for each node of the scope: its `key`, `depth`, `height` and `component`.

        `depth` is the length of the longest path into the node, and `height` is that of the longest
        path out of it. So roots have depth 0, leaves have height 0, and sorting by height gives a
        build order. The members of a cycle count as one node, and only they share a `component`.

        >>> index.levels().sort_by([("height", "ascending"), ("key", "ascending")])[0].to_pylist()
        ['libc6', 'perl', 'ssl', 'curl', 'git']
        """
        return self._table("levels", options)

    @with_options
    def counts(self, **options: Unpack[declared.CountsOptions]) -> "pa.Table":
        """A row for each node of the scope: its `key`, and its `descendants` and `ancestors` there.

        `labels` chooses which nodes are counted, and every node still has a row. Exact counts take
        a sweep of the edges for every few hundred nodes. With `error` they take linear time.

        >>> index.counts().sort_by([("ancestors", "descending")]).to_pylist()[0]
        {'key': 'libc6', 'descendants': 0, 'ancestors': 4}
        """
        return self._table("counts", options)

    @with_options
    def roll_up(self, **options: Unpack[declared.RollUpOptions]) -> "pa.Table":
        """A row for each node of the scope: its `key`, and the `value` of all the paths to it.

        The weights along each path from a source are combined by `along`, and the paths by
        `across`. The defaults give the quantities of a bill of materials, or without a `weight`
        the number of paths. Parallel relationships are separate paths, and a source has the path of
        no edges. With only `targets`, paths lead from each node to them. With neither, they start
        at the nodes of depth 0.

        It raises `HopcutError` for a missing or infinite weight, for a value that overflows, and
        for a cycle or self-loop. Cheapest paths (`along="sum"`, `across="min"`) do allow cycles,
        if no weight is negative.

        >>> index.roll_up(sources="git").sort_by([("value", "descending")]).to_pylist()[0]
        {'key': 'libc6', 'value': 2.0}
        """
        return self._table("roll_up", options)

    @with_options
    def dominators(self, **options: Unpack[declared.NodeTableOptions]) -> "pa.Table":
        """A row for each node of the scope: its `key`, `dominator` and `dominated`.

        `dominator` is the nearest other node that lies on every path from the sources to this one,
        or null if there is none. `dominated` counts the nodes that would be cut off without this
        one. With only `targets`, paths lead from each node to them. With neither, they start at the
        nodes of depth 0.

        >>> index.dominators(sources="git").sort_by("key").to_pylist()[0]
        {'key': 'curl', 'dominator': 'git', 'dominated': 1}
        """
        return self._table("dominators", options)

    @with_options
    def redundant(self, **options: Unpack[declared.ScopeOptions]) -> "pa.Table":
        """Relationships that can all be deleted together with no reachable pair lost.

        The table has the columns of `edges`. On a graph with no cycle, what remains is the
        transitive reduction. Self-loops and relationships inside a cycle are never listed. Of
        parallel relationships that are otherwise needed, all but one are listed.

        >>> len(index.redundant())
        0
        """
        return self._table("redundant", options)

    @with_options
    def draw(self, **options: Unpack[declared.DrawOptions]) -> "Drawing":
        """A picture of the scope, as a `Drawing`.

        The given nodes stand out, each cycle is boxed, and edges show their type if there are
        several types. A large scope is cut to the `max_nodes` nearest nodes, and the picture says
        how many were left out and where.

        >>> "ssl" in index.draw(sources="curl").mermaid
        True
        """
        from hopcut.api.drawing.composing import draw

        return self._limited(lambda: draw(self._answerer, options), options)

    def _ask(self, question: Question) -> Any:
        return self._limited(lambda: self._answerer.ask(question), question.options)

    def _limited(self, work: Callable[[], Result], options: Checked) -> Result:
        return self._answerer.limited(work, options.get("timeout"))

    def _nodes(self, question: Question) -> set[Key]:
        answer, naming = self._ask(question), self._answerer.naming
        found = naming.distinct(answer)
        if "after" in question.options:
            after = in_cypher_order(naming.checked(question.option("after")))
            found = {key for key in found if in_cypher_order(key) > after}
        if "page_size" in question.options:
            return set(sorted(found, key=in_cypher_order)[: question.option("page_size")])
        return found

    def _table(self, kind: str, options: Checked) -> "pa.Table":
        from hopcut.api import tables

        columns = self._ask(Question.about_scope(kind, options))
        return tables.of_columns(SCOPED[kind].columns, columns)


Questions.__doc__ = f"{Questions.__doc__}{described(declared.OPTIONS)}"


def _awaited(
    method: Callable[Concatenate[Questions, Arguments], Result],
) -> Callable[Concatenate["AsyncQuestions", Arguments], Coroutine[Any, Any, Result]]:
    @wraps(method)
    async def ask(
        self: "AsyncQuestions", /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        # The async driver logs from this task, which does not see what the greenlet sets.
        with notifications.silenced():
            return await awaiting.run(lambda: method(self._questions, *args, **kwargs))

    ask.__doc__ = f"As `Questions.{method.__name__}`, to be awaited."
    return ask


class AsyncQuestions:
    """Each method of `Questions` as a coroutine. Cancelling one ends its work in the server."""

    def __init__(self, questions: Questions) -> None:
        self._questions = questions

    reaches = _awaited(Questions.reaches)
    reaches_each = _awaited(Questions.reaches_each)
    path = _awaited(Questions.path)
    distance = _awaited(Questions.distance)
    descendants = _awaited(Questions.descendants)
    ancestors = _awaited(Questions.ancestors)
    count_descendants = _awaited(Questions.count_descendants)
    count_ancestors = _awaited(Questions.count_ancestors)
    descendant_paths = _awaited(Questions.descendant_paths)
    ancestor_paths = _awaited(Questions.ancestor_paths)
    pairs = _awaited(Questions.pairs)
    between = _awaited(Questions.between)
    common_ancestors = _awaited(Questions.common_ancestors)
    common_descendants = _awaited(Questions.common_descendants)
    cycles = _awaited(Questions.cycles)
    edges = _awaited(Questions.edges)
    levels = _awaited(Questions.levels)
    counts = _awaited(Questions.counts)
    roll_up = _awaited(Questions.roll_up)
    dominators = _awaited(Questions.dominators)
    redundant = _awaited(Questions.redundant)
    draw = _awaited(Questions.draw)
