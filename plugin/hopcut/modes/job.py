"""What every construction is given and what it returns."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

import numpy as np
import psutil

from hopcut.errors import BudgetError
from hopcut.graph.csr import NODE, Array, Graph
from hopcut.graph.product import Piece, Product, unite
from hopcut.graph.runner import Runner
from hopcut.graph.sizes import reach_sizes
from hopcut.progress import SILENT, Progress

SAMPLED_ROWS = 1024
# In a closure this small the shortcuts can sit in too few rows to be sampled.
COUNTED_IN_FULL = 10_000_000
# An estimate this far over the budget is believed. Nearer than that, the real count decides.
SURELY_OVER = 1.3
# A result, with room for the caller's use of it.
BYTES_PER_SHORTCUT = 16
MOST_BEFORE_PRUNING = 250_000_000
# Where no sample can tell, an estimate builds up to so many, which takes some seconds.
BUILT_TO_ESTIMATE = 20_000_000


@dataclass(frozen=True)
class Job:
    hops: int | None
    seed: int
    budget: int
    runner: Runner
    # A lasting number per node, ascending. Ties to it keep hub order stable when nodes come and go.
    identity: Array | None = None
    # Whether a large result may lie in a temporary file in place of memory.
    spill: bool = False
    progress: Progress = SILENT
    prune: bool = False

    def before_pruning(self) -> "Job":
        """The budget is for what is kept, so what is pruned has only to fit in memory."""
        return replace(self, budget=max(self.budget, MOST_BEFORE_PRUNING), prune=False)

    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def limit(self) -> int:
        """The most shortcuts that both the budget and the free memory allow."""
        if self.spill or self.budget < 2**25:
            return self.budget
        return min(self.budget, int(psutil.virtual_memory().available) // BYTES_PER_SHORTCUT)


@dataclass(frozen=True)
class Built:
    layers: dict[str, Graph]  # "hop", or "up" and "down"
    hops: int
    details: dict[str, int] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return sum(layer.edges for layer in self.layers.values())


@dataclass(frozen=True)
class Forecast:
    shortcuts: int
    hops: int
    accuracy: str  # "exactly", "about", "at least" or "at most"


class TooManyError(BudgetError):
    """Raised inside a construction. The caller words it and adds a way out."""

    def __init__(self, expected: float, accuracy: str = "about") -> None:
        super().__init__(expected, accuracy)
        self.expected, self.accuracy = round(expected), accuracy


def require_memory(needed: float, purpose: str) -> None:
    free = psutil.virtual_memory().available
    if needed > free:
        raise BudgetError(
            f"{purpose} needs about {needed / 1e9:.1f} GB and {free / 1e9:.1f} GB are free. "
            "Use mode 'hub' or a lower bound."
        )


def expected_size(graph: Graph, product: Product, job: Job) -> float:
    """Count a sample of rows, drawn by how much they reach, since no row is longer than that."""
    reach, _ = reach_sizes(graph, 0.75, job.random(), job.runner)
    if reach.sum() <= COUNTED_IN_FULL:
        return float(product.row_lengths(np.arange(graph.nodes), job.runner).sum())
    edges = np.cumsum(reach)
    marks = (np.arange(SAMPLED_ROWS) + job.random().random(SAMPLED_ROWS)) / SAMPLED_ROWS
    rows = np.searchsorted(edges, marks * edges[-1])
    return float((product.row_lengths(rows, job.runner) / reach[rows]).mean() * edges[-1])


def write_out(graph: Graph, pieces: Sequence[Piece], job: Job, held: Graph | None = None) -> Graph:
    """The pairs of `pieces` that neither `graph` nor `held` has, if they fit beside `held`."""
    product = unite(pieces, graph if held is None else graph.union(held))
    spent = 0 if held is None else held.edges
    limit = job.limit()
    lengths, total = [np.zeros(1, np.int64)], spent
    # Pages that are never written cost nothing, and parts need not be kept to be joined.
    columns = np.empty(0 if job.spill else max(0, min(limit - spent, graph.nodes**2)), NODE)
    # Sizing costs about as much as a small product, so it waits until the result looks large.
    sized = False
    with ExitStack() as stack:
        advance = stack.enter_context(job.progress.stage("Computing shortcuts", graph.nodes))
        spill = stack.enter_context(tempfile.TemporaryFile()) if job.spill else None
        for part_lengths, part_columns in product.parts(job.runner, limit - spent):
            filled = total - spent
            total += int(part_lengths.sum())
            if total > limit or (total > limit // 4 and not sized):
                sized, expected = True, spent + expected_size(graph, product, job)
                if total > limit or expected > SURELY_OVER * limit:
                    raise TooManyError(max(expected, total), "at least" if spent else "about")
            lengths.append(part_lengths)
            if spill is None:
                columns[filled : total - spent] = part_columns
            else:
                spill.write(part_columns.data)
            advance(len(part_lengths))
        indptr = np.cumsum(np.concatenate(lengths))
        if spill is None or total == spent:
            columns.resize(total - spent, refcheck=False)
            return Graph(indptr, columns)
        spill.flush()
        return Graph(indptr, np.asarray(np.memmap(spill, NODE, "r+")))
