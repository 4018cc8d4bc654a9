"""Pairs of ids survive the way into pages and back."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hopcut.graph import csr
from hopcut.store.storage import page_format

IDS = st.one_of(st.integers(0, 3000), st.integers(0, 2**48))


@given(st.sets(st.tuples(IDS, IDS), max_size=60))
def test_any_pairs_come_back_in_order(pairs):
    ends = np.array(sorted(pairs), np.int64).reshape(-1, 2)
    ids = np.unique(ends)
    rows = csr.from_pairs(len(ids), *np.searchsorted(ids, ends).T, loops=True)
    pages = list(page_format.encode(rows, ids))
    decoded = [page_format.decode(data).tolist() for data, _ in pages]
    assert [tuple(pair) for page in decoded for pair in page] == sorted(pairs)
    assert [size for _, size in pages] == list(map(len, decoded))


def test_the_bytes_are_those_that_the_format_describes():
    rows = csr.from_pairs(3, np.array([0, 0, 1]), np.array([1, 2, 0]))
    [(data, _)] = page_format.encode(rows, np.array([5, 7, 300]))
    assert list(data) == [10, 14, 0, 0xCA, 4, 4, 0xCD, 4]


def test_a_long_row_is_split():
    size = page_format.MOST_PAIRS + 5
    rows = csr.from_pairs(size + 1, np.zeros(size), np.arange(1, size + 1))
    assert [n for _, n in page_format.encode(rows, np.arange(size + 1))] == [size - 5, 5]
