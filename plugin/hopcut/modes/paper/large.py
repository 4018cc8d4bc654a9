"""Mode `large`: the paper's LargedShortcut, with practical constants and a final check."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hopcut.graph import csr
from hopcut.graph.audit import FIRST, ORIGINAL, audit, within
from hopcut.graph.condensation import Condensation, condense
from hopcut.graph.csr import NODE, Array, Graph, kernel
from hopcut.graph.product import Piece, pairs_of, unite
from hopcut.graph.runner import Runner
from hopcut.graph.search import distances, grow_ball
from hopcut.graph.sizes import ball_sizes
from hopcut.modes.job import (
    BUILT_TO_ESTIMATE,
    Built,
    Forecast,
    Job,
    TooManyError,
    expected_size,
    write_out,
)
from hopcut.modes.paper.decomposition import cover
from hopcut.modes.paper.hitting import hitting_set

# The paper's cover has c log n runs. Each adds a full set of shortcuts, and the check follows.
COVER_RUNS = 3
# Phases allowed after the inner bound has fallen to 1, before every far pair is joined.
EXTRA_PHASES = 4


@dataclass(frozen=True)
class Phase:
    hops: int  # d
    inner_hops: int  # d', to which paths inside a ball are shortened
    random: np.random.Generator
    runner: Runner


def build(graph: Graph, job: Job) -> Built:
    """LargedShortcut: diameter-halving phases, until joining the far pairs directly is cheaper."""
    assert job.hops is not None
    random, added = job.random(), csr.empty(graph.nodes)
    details = {"phases": 0, "repaired": 0}
    most_phases = job.hops.bit_length() + EXTRA_PHASES
    stars = _stars(condense(graph))
    while not within(graph, added, job.hops, job.runner):
        joined, room = graph.union(added), job.limit() - added.edges
        if details["phases"] == most_phases:
            if (far := far_pairs(graph, added, room, job)) is None:
                raise TooManyError(job.limit() + 1, "at least")
        else:
            phase = Phase(job.hops, max(1, job.hops >> details["phases"] + 1), random, job.runner)
            # Stars come first: a decomposition would cut a long cycle into a path.
            pieces = stars or halving_phase(joined, phase)
            price = expected_size(graph, unite(pieces, joined), job)
            far = far_pairs(graph, added, min(room, round(price)), job)
        if far is not None:
            added, details["repaired"] = added.union(far), far.edges
            break
        added = added.union(write_out(graph, pieces, job, held=added))
        details |= {"stars": added.edges} if stars else {"phases": details["phases"] + 1}
        stars = []
    return Built({"hop": added}, job.hops, details)


def forecast(graph: Graph, job: Job) -> Forecast:
    """How many phases it takes shows only as they run, so it is built as far as the budget goes."""
    assert job.hops is not None
    try:
        built = build(graph, replace(job, budget=min(job.budget, BUILT_TO_ESTIMATE)))
    except TooManyError as error:
        return Forecast(error.expected, job.hops, "at least")
    return Forecast(built.size, job.hops, "exactly")


def far_pairs(graph: Graph, added: Graph, most: int, job: Job) -> Graph | None:
    """The true pairs that are still too far apart, or None if they are more than `most`."""
    assert job.hops is not None
    route, found, count = [(ORIGINAL | FIRST, job.hops)], [np.empty((0, 2), np.int64)], 0
    # Counted first, since a list of them takes far more memory than the shortcuts would.
    for part in audit(graph, [added], route, job.runner):
        if (count := count + part.far_count) > most:
            return None
    found += [p.far_pairs.reshape(-1, 2) for p in audit(graph, [added], route, job.runner, most)]
    return csr.from_pairs(graph.nodes, *np.concatenate(found).T)


def halving_phase(graph: Graph, phase: Phase) -> list[Piece]:
    """Algorithm LargedShortcut(G, d), one diameter-halving phase."""
    names = np.arange(graph.nodes, dtype=NODE)
    # 1. L, M_1, T* and k.
    levels = max(1, math.ceil(math.log2(16 * graph.nodes / phase.hops)))
    radius = (levels + 2) * phase.hops
    outward, inward = ball_sizes(graph, graph.transposed(), radius, phase.random, phase.runner)
    total = float(outward.sum() + inward.sum())
    steps = min(levels, max(1, math.ceil(math.log2(8 * math.sqrt(total) / phase.hops))))
    pieces: list[Piece] = []
    largest = 2.0 * graph.nodes
    for step in range(1, steps + 1):
        threshold = max(1.0, math.sqrt(total) / 2**step)
        # 2a to 2c. ShortcutLargeDeg at Delta_i, on G_i and on its reverse. The rest is G_(i+1).
        for backward in (False, True):
            if not graph.edges:
                return pieces
            view = graph.transposed() if backward else graph
            at_once = total / threshold < largest
            found, done = shortcut_large_deg(view, radius, threshold, at_once, phase)
            pieces += [(piece.reversed() if backward else piece).renamed(names) for piece in found]
            graph, names = graph.induced(np.flatnonzero(~done)), names[~done]
        # 2d. M_(i+1).
        largest, radius = 2 * threshold, radius - phase.hops
    return pieces


def shortcut_large_deg(
    graph: Graph, radius: int, threshold: float, at_once: bool, phase: Phase
) -> tuple[list[Piece], Array]:
    """ShortcutLargeDeg: shorten the last d hops into every node whose outgoing ball is large."""
    back = graph.transposed()
    outward, inward = ball_sizes(graph, back, radius, phase.random, phase.runner)
    samples = hitting_set(outward + inward, threshold, phase.random)
    inner_radius = radius - phase.hops
    done = distances(back, samples, inner_radius) >= 0
    if at_once:
        # One search from all samples stands for the paper's dummy sink.
        balls = [np.flatnonzero(distances(back, samples, radius) >= 0)]
    else:
        largest_first = samples[np.argsort(-inward[samples], kind="stable")]
        balls = _useful_balls(back, largest_first, inner_radius, radius, phase.inner_hops)
    return [piece for ball in balls for piece in shortcut_in_ball(graph, ball, phase)], done


def shortcut_in_ball(graph: Graph, ball: Array, phase: Phase) -> list[Piece]:
    """ShortcutInBalls: NaiveShortcut on each subgraph of the ball's low-diameter cover."""
    members = np.sort(ball).astype(NODE)
    parts = cover(graph.induced(members), phase.hops, COVER_RUNS, phase.random)
    return [p.renamed(members) for part in parts for p in naive_shortcut(part, phase.inner_hops)]


def naive_shortcut(graph: Graph, hops: int) -> list[Piece]:
    """NaiveShortcut: stars on the cycles, and the closures of blocks of the topological order.

    With r blocks the bound is 2r - 1 on a DAG and 4r - 1 otherwise; r is at least 1.
    """
    condensed = condense(graph)
    dag, centres = condensed.dag, condensed.representatives()
    blocks = max(1, (hops + 1) // (2 if condensed.acyclic else 4))
    each = np.arange(dag.nodes, dtype=NODE)
    block = (each.astype(np.int64) * blocks // max(1, dag.nodes)).astype(NODE)
    inside = dag.filtered(np.repeat(block, dag.degrees()) == block[dag.indices])
    return [Piece(centres, each, inside, each, centres), *_stars(condensed)]


def _stars(condensed: Condensation) -> list[Piece]:
    """An edge each way between every node of a cycle and its centre."""
    centre = condensed.representatives()[condensed.component]
    others = np.flatnonzero(centre != np.arange(len(centre))).astype(NODE)
    if not len(others):
        return []
    return [pairs_of(others, centre[others]), pairs_of(centre[others], others)]


@kernel
def _useful_balls(
    back: Graph, samples: Array, inner_radius: int, radius: int, inner_hops: int
) -> list[Array]:
    """The samples' incoming balls, less those that cover nothing new or hold no long path."""
    nodes = len(back.indptr) - 1
    distance, queue = np.full(nodes, -1, np.int32), np.empty(nodes, np.int32)
    covered = np.zeros(nodes, np.bool_)
    balls = []
    for turn in range(len(samples)):
        ball = queue[: grow_ball(back, samples[turn : turn + 1], radius, distance, queue)]
        useful = False
        for node in ball:
            if distance[node] <= inner_radius and not covered[node]:
                covered[node] = useful = True
            distance[node] = -1
        if useful and len(ball) > max(2, inner_hops + 1):
            balls.append(ball.copy())
    return balls
