"""Two Dask workers of one thread each, against one thread."""

from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster

import hopcut
from benchmarks.reporting import Section, timed
from hopcut.graph import generators
from hopcut.graph.matrices import to_matrix

EDGES = 1_200_000


def run(folder: Path, section: Section) -> None:
    def job(edges: int) -> "partial[Any]":
        matrix = to_matrix(generators.history(edges))
        shortcut = hopcut.construct(matrix)
        return partial(hopcut.verify, matrix, shortcut.edges, shortcut.hops)

    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(
            **settings,
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as workers,
        Client(workers) as client,
    ):
        job(20_000)(cluster=client)  # loads the kernels on the workers
        work = job(EDGES)
        shared, verdict = timed(partial(work, cluster=client))
    alone, same = timed(partial(work, threads=1))
    if not (verdict and same):
        raise AssertionError("the shortcut did not verify")
    section.text(
        f"Verifying `hub` on a generated history of {EDGES:,} edges took {alone:.0f} s on one"
        f" thread, and {shared:.0f} s on two workers."
    )
    section.at_least("two workers: times faster", alone / shared, 1.5)
