"""Pairs and whole graphs from files, through `hopcut_loaders`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from hopcut.errors import HopcutError
from hopcut.progress import Progress
from hopcut_loaders import LoadError
from hopcut_loaders.edge_table import join_edges
from hopcut_loaders.options import Options
from hopcut_loaders.reader import Reader
from hopcut_loaders.report import Report
from hopcut_loaders.rows import Part

if TYPE_CHECKING:
    from hopcut.graph.csr import Graph


@contextmanager
def load_errors() -> Iterator[None]:
    """Callers catch one base class, whichever package finds the fault."""
    try:
        yield
    except LoadError as error:
        raise HopcutError(str(error)) from error


def read_pairs(pairs: Any, progress: Progress, **options: Any) -> pa.Table:
    with load_errors():
        reader = Reader(Options(**options, are_pairs=True), Report(False, progress.guess))
        return join_edges(reader.parts(pairs)).select(["source", "target"])


def read_graph(inputs: Any, progress: Progress, **options: Any) -> tuple["Graph", pa.Array]:
    """The graph in some files, and the key of each of its nodes."""
    from hopcut.graph import csr

    with load_errors(), progress.stage("Reading"):
        settled = Options(**options)
        parts = Reader(settled, Report(settled.skip_bad, progress.guess)).parts(inputs)
        table = join_edges(Part(False, p.table.select([0, 1])) for p in parts if not p.is_nodes)
    ends = pa.chunked_array(table["source"].chunks + table["target"].chunks, table["source"].type)
    if ends.type == pa.string():
        ends = ends.cast(pa.large_string())
    encoded = ends.combine_chunks().dictionary_encode()
    numbers, keys = encoded.indices.to_numpy(), encoded.dictionary
    return csr.from_pairs(len(keys), numbers[: len(table)], numbers[len(table) :]), keys
