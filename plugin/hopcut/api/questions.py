"""The questions that an index answers. Keys go in and keys come out."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

from hopcut.progress import Progress
from hopcut.store.asking.asker import Asker
from hopcut.store.asking.question import Many, Names, Options, Question, many
from hopcut.store.connection import Connection, Result
from hopcut.store.naming import Key, as_key

if TYPE_CHECKING:
    import pyarrow as pa


class Questions:
    """What can be asked of an index. `Index` has it all, and `Index.within` gives one.

    An edge leads from a node to its descendant. A node reaches itself, but is not among its own
    descendants or ancestors, even in a cycle. A node outside the index reaches only itself. With
    the jar every answer is that of the live graph; without it, see docs/guarantees.md.

    Every question takes these options:

    max_hops : int, optional
        Paths have at most so many original relationships. `cycles` lacks it.
    avoid : keys
        Paths keep off these nodes, also at their ends.
    stop_at : keys
        These nodes are reached, but not passed through. A start is always left.
    types : str or list of str
        Follow only these of the index's types.
    where, where_by_type : dict
        Follow only relationships that meet these conditions, as in `Database.build`.
    node_where : dict
        Paths keep to nodes that meet these conditions, also at their ends.
    avoid_labels : str or list of str
        Paths keep off nodes with one of these, also at their ends.
    include_self : bool
        The given nodes count among their own descendants and ancestors.
    timeout : float, optional
        Seconds after which to raise `TimedOutError`, in place of those given to `connect`.

    Those that list nodes also take `labels`: only nodes with one of these are listed, though paths
    may pass others.

    A key is a string, an integer, a tuple of those if the index's key is composite, or an element
    id. One that no node has raises `NotFoundError`, and is never a "no". One that several nodes
    have raises `HopcutError`, and so does a set of results in which two have the same key.

    The examples are for an index of git -> curl -> ssl -> libc6 and git -> perl -> libc6.
    """

    def __init__(self, connection: Connection, asker: Asker, progress: Progress, tx: Any) -> None:
        self._connection, self._asker, self._progress, self._tx = connection, asker, progress, tx

    def reaches(
        self,
        source: Key,
        target: Key,
        *,
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> bool:
        """Whether a path leads from `source` to `target`.

        It reads a few shortcuts, however far apart the two are. With an option that narrows
        paths, a pair that the index does not rule out is searched.

        >>> index.reaches("git", "libc6"), index.reaches("git", "libc6", max_hops=1)
        (True, False)
        """
        question = Question.checked(
            "reaches", [source], [target], options=options, max_hops=max_hops, avoid=avoid
        )
        return bool(self._ask(question, options))

    def reaches_each(
        self,
        pairs: Any,
        *,
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> "pa.Table":
        """Test a list of pairs, or the rows of anything that `Database.load` reads.

        The table has `source`, `target`, `reaches` and `error`, a row for each pair in their
        order. Where a key is unknown, `reaches` is null and `error` says so. It takes a few round
        trips for each 20,000 pairs, which may see different states of the graph.

        >>> index.reaches_each([("git", "ssl"), ("zsh", "ssl")])["reaches"].to_pylist()
        [True, None]
        """
        from hopcut.api import tables

        question = Question.checked("reaches_each", options=options, max_hops=max_hops, avoid=avoid)

        def work() -> "pa.Table":
            keys = self._asker.learn()[1]
            return tables.tested_pairs(
                tables.pairs_to_test(pairs, keys.naming, self._progress),
                keys,
                keys.find,
                lambda sources, targets, names: self._asker.ask_each(
                    question, sources.tolist(), targets.tolist(), names()
                ),
            )

        return self._limited(work, options)

    @overload
    def path(
        self,
        source: Key,
        target: Key,
        *,
        with_types: Literal[False] = False,
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> list[Key] | None: ...

    @overload
    def path(
        self,
        source: Key,
        target: Key,
        *,
        with_types: Literal[True],
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> tuple[list[Key], list[str]] | None: ...

    def path(
        self,
        source: Key,
        target: Key,
        *,
        with_types: bool = False,
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> Any:
        """The keys along a shortest path of original relationships, or None if there is none.

        From a node to itself it is that one key. A path that exists takes a search from both ends.
        `with_types` gives the keys and the type of each relationship, as two lists.

        >>> index.path("git", "libc6", avoid=["perl"])
        ['git', 'curl', 'ssl', 'libc6']
        """
        question = Question.checked(
            "path", [source], [target], options=options, max_hops=max_hops, avoid=avoid
        )
        if (found := self._ask(question, options)) is None:
            return None
        keys = list(map(as_key, found[0]))
        return (keys, found[1]) if with_types else keys

    def distance(
        self,
        source: Key,
        target: Key,
        *,
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> int | None:
        """The number of relationships on a shortest path, or None. It costs what `path` does.

        >>> index.distance("git", "libc6"), index.distance("libc6", "git")
        (2, None)
        """
        question = Question.checked(
            "distance", [source], [target], options=options, max_hops=max_hops, avoid=avoid
        )
        return self._ask(question, options)

    def descendants(
        self,
        keys: Many,
        *,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        limit: int | None = None,
        **options: Unpack[Options],
    ) -> set[Key]:
        """What one node reaches, or any of several, at a cost in proportion to the result.

        One of several keys is listed if another reaches it. `limit` keeps the nearest so many.

        >>> sorted(index.descendants("curl"))
        ['libc6', 'ssl']
        """
        question = Question.checked(
            "relatives",
            many(keys),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
            limit=limit,
        )
        return self._nodes(question, options)

    def ancestors(
        self,
        keys: Many,
        *,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        limit: int | None = None,
        **options: Unpack[Options],
    ) -> set[Key]:
        """What reaches one node, or any of several. It mirrors `descendants`.

        >>> sorted(index.ancestors("libc6", max_hops=1))
        ['perl', 'ssl']
        """
        question = Question.checked(
            "relatives",
            many(keys),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
            limit=limit,
            along=False,
        )
        return self._nodes(question, options)

    def count_descendants(
        self,
        keys: Many,
        *,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> int:
        """How many nodes `descendants` lists, without fetching them.

        >>> index.count_descendants("git")
        4
        """
        question = Question.checked(
            "count", many(keys), options=options, max_hops=max_hops, avoid=avoid, labels=labels
        )
        return int(self._ask(question, options))

    def count_ancestors(
        self,
        keys: Many,
        *,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> int:
        """How many nodes `ancestors` lists, without fetching them.

        >>> index.count_ancestors(["curl", "perl"])
        1
        """
        question = Question.checked(
            "count",
            many(keys),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
            along=False,
        )
        return int(self._ask(question, options))

    def descendant_paths(
        self,
        keys: Many,
        *,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        limit: int | None = None,
        **options: Unpack[Options],
    ) -> "pa.Table":
        """A row for each descendant, nearest first: its `key`, `hops`, `path` and `types`.

        `path` has the keys along a shortest path from the nearest of the given nodes, and `types`
        the type of each relationship. With the jar, `limit` stops the work.

        >>> index.descendant_paths("curl")["path"].to_pylist()
        [['curl', 'ssl'], ['curl', 'ssl', 'libc6']]
        """
        from hopcut.api import tables

        question = Question.checked(
            "paths",
            many(keys),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
            limit=limit,
        )
        return tables.of_paths(self._ask(question, options))

    def ancestor_paths(
        self,
        keys: Many,
        *,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        limit: int | None = None,
        **options: Unpack[Options],
    ) -> "pa.Table":
        """The same for ancestors. A path begins at a given node, and goes against the edges.

        >>> index.ancestor_paths("ssl", limit=1).to_pylist()
        [{'key': 'curl', 'hops': 1, 'path': ['ssl', 'curl'], 'types': ['DEPENDS']}]
        """
        from hopcut.api import tables

        question = Question.checked(
            "paths",
            many(keys),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
            limit=limit,
            along=False,
        )
        return tables.of_paths(self._ask(question, options))

    def pairs(
        self,
        sources: Many,
        targets: Many,
        *,
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> "pa.Table":
        """A table of each `source` with each `target` that it reaches, in no set order.

        A node in both lists is paired with itself. It costs no more than a few searches from
        each node of the shorter list, and usually far less.

        >>> index.pairs(["curl", "perl"], "ssl").to_pylist()
        [{'source': 'curl', 'target': 'ssl'}]
        """
        from hopcut.api import tables

        question = Question.checked(
            "pairs", many(sources), many(targets), options=options, max_hops=max_hops, avoid=avoid
        )
        return tables.of_pairs(self._ask(question, options))

    def between(
        self,
        sources: Many,
        targets: Many,
        *,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> set[Key]:
        """The nodes that a source reaches and that reach a target, those ends included.

        `max_hops` bounds the whole way from the source to the target. It costs what listing the
        sources' descendants does.

        >>> sorted(index.between("git", "ssl"))
        ['curl', 'git', 'ssl']
        """
        question = Question.checked(
            "between",
            many(sources),
            many(targets),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
        )
        return self._nodes(question, options)

    def common_ancestors(
        self,
        keys: Many,
        *,
        lowest: bool = False,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> set[Key]:
        """The ancestors of every one of the nodes. Of no nodes, none.

        The `lowest` reach no other common ancestor, except within their own cycle. With
        `include_self` they are what git calls merge bases. It costs what listing each node's
        ancestors does.

        >>> index.common_ancestors(["ssl", "perl"], lowest=True)
        {'git'}
        """
        question = Question.checked(
            "common",
            many(keys),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
            lowest=lowest,
            along=False,
        )
        return self._nodes(question, options)

    def common_descendants(
        self,
        keys: Many,
        *,
        lowest: bool = False,
        labels: Names = (),
        max_hops: int | None = None,
        avoid: Many = (),
        **options: Unpack[Options],
    ) -> set[Key]:
        """The descendants of every one of the nodes. No other of them reaches the `lowest`.

        >>> index.common_descendants(["curl", "perl"])
        {'libc6'}
        """
        question = Question.checked(
            "common",
            many(keys),
            options=options,
            max_hops=max_hops,
            avoid=avoid,
            labels=labels,
            lowest=lowest,
        )
        return self._nodes(question, options)

    def cycles(self, *, avoid: Many = (), **options: Unpack[Options]) -> list[set[Key]]:
        """Each group of two or more nodes that all reach each other, largest first.

        A self-loop is no cycle. It reads the whole subgraph once.

        >>> index.cycles()
        []
        """
        groups = self._ask(Question.checked("cycles", options=options, avoid=avoid), options)
        return list(map(self._asker.keys.naming.distinct, groups))

    def _ask(self, question: Question, options: Options) -> Any:
        return self._limited(lambda: self._asker.ask(question), options)

    def _nodes(self, question: Question, options: Options) -> set[Key]:
        found = self._ask(question, options)
        return self._asker.keys.naming.distinct(found)

    def _limited(self, work: Callable[[], Result], options: Options) -> Result:
        return self._connection.limited(work, options.get("timeout"), self._tx)
