"""Numbers for Neo4j's ids."""

import numpy as np

from hopcut.store.storage import extraction


def test_sparse_ids_are_numbered_without_a_table():
    numbering = extraction.Numbering([np.array([[2**40, 7], [7, 2**35]])])
    assert numbering.numbers(np.array([7, 8, 2**35, 2**40, 2**41])).tolist() == [0, -1, 1, 2, -1]
