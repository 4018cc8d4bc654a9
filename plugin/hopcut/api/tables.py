"""Keys as the columns of Arrow tables."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hopcut.store.keys import Key, Keys, checked

Ids = NDArray[np.int64]


def column(keys: list[Any]) -> pa.Array:
    """A column has one type, so mixed keys become text."""
    if {type(key) for key in keys if key is not None} == {int}:
        return pa.array(keys, pa.int64())
    return pa.array([None if key is None else str(key) for key in keys], pa.string())


def tested_pairs(
    pairs: pa.Table,
    keys: Keys,
    find: Callable[[list[Key]], dict[Key, list[int]]],
    test: Callable[[Ids, Ids], Any],
) -> pa.Table:
    """Adds `reaches` and `error` to `source` and `target`. Each distinct key is found once."""
    places, ids, problems = [], [], []
    encoded = [pc.dictionary_encode(ends.combine_chunks()) for ends in pairs.columns]
    distinct = [list(map(checked, each.dictionary.to_pylist())) for each in encoded]
    found = find([*distinct[0], *distinct[1]])
    for each, names in zip(encoded, distinct, strict=True):
        nodes = [found.get(name, []) for name in names]
        said = [
            None if len(n) == 1 else str(keys.problem(k, n))
            for k, n in zip(names, nodes, strict=True)
        ]
        places.append(each.indices.fill_null(len(names)).to_numpy())
        ids.append(np.array([*(n[0] if len(n) == 1 else -1 for n in nodes), -1], np.int64))
        problems.append(pa.array([*said, "An end is missing."], pa.string()).take(places[-1]))
    sources, targets = ids[0][places[0]], ids[1][places[1]]
    known = (sources >= 0) & (targets >= 0)
    answers = np.zeros(len(pairs), np.bool_)
    answers[known] = test(sources[known], targets[known])
    return pairs.append_column("reaches", pa.array(answers, mask=~known)).append_column(
        "error", pc.coalesce(*problems)
    )
