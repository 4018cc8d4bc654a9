"""Tests a table of pairs, finding each distinct key once."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hopcut.api.tables import column
from hopcut.offline.files import read_pairs
from hopcut.progress import Progress
from hopcut.store.keys import Found, Keys
from hopcut.store.naming import Key, Naming

Ids = NDArray[np.int64]


def pairs_to_test(pairs: Any, naming: Naming, progress: Progress) -> pa.Table:
    """Composite keys become JSON text, which is how a file holds them too."""
    if (
        naming.composite
        and isinstance(pairs, list | tuple)
        and all(isinstance(p, list | tuple) for p in pairs)
    ):
        pairs = [
            [
                k and json.dumps(naming.checked(k)) if isinstance(k, list | tuple) else k
                for k in pair
            ]
            for pair in pairs
        ]
    return read_pairs(pairs, progress)


def tested_pairs(
    pairs: pa.Table,
    keys: Keys,
    find: Callable[[list[Key]], Found],
    test: Callable[[Ids, Ids, Callable[[], dict[int, Key]]], Any],
) -> pa.Table:
    """Adds `reaches` and `error` to `source` and `target`. Each distinct key is found once.

    `test` may ask for the key of each id, and gives None for a pair whose node has gone since.
    """
    places, ids, problems = [], [], []
    encoded = [pc.dictionary_encode(ends.combine_chunks()) for ends in pairs.columns]
    distinct = [list(map(keys.naming.checked, each.dictionary.to_pylist())) for each in encoded]
    found = find([*distinct[0], *distinct[1]])
    for at, (each, names) in enumerate(zip(encoded, distinct, strict=True)):
        nodes = [found.get(name, []) for name in names]
        said = [
            None if len(n) == 1 else str(keys.problem(k, n))
            for k, n in zip(names, nodes, strict=True)
        ]
        places.append(each.indices.fill_null(len(names)).to_numpy())
        ids.append(np.array([*(n[0] if len(n) == 1 else -1 for n in nodes), -1], np.int64))
        problems.append(pa.array([*said, "An end is missing."], pa.string()).take(places[-1]))
        if keys.naming.composite:
            pairs = pairs.set_column(at, pairs.column_names[at], column(names).take(each.indices))
    sources, targets = ids[0][places[0]], ids[1][places[1]]
    known = (sources >= 0) & (targets >= 0)
    tested = test(sources[known], targets[known], lambda: {n[0]: k for k, n in found.items() if n})
    answers = pa.array(tested, pa.bool_()).take(pa.array(known.cumsum() - 1, mask=~known))
    gone = pc.if_else(answers.is_null(), "An end was deleted meanwhile.", None)
    return pairs.append_column("reaches", answers).append_column(
        "error", pc.coalesce(*problems, gone)
    )
