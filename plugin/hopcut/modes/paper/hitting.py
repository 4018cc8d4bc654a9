"""The paper's balanced hitting sets: TCHittingSet and TCHittingSetBalls."""

import math

import numpy as np

from hopcut.graph.csr import NODE, Array

# The paper's c. One large set is missed with probability n ** -OVERSAMPLING.
OVERSAMPLING = 2.0


def hitting_set(degrees: Array, threshold: float, random: np.random.Generator) -> Array:
    """Nodes that, with high probability, hit every one of 2n sets of `threshold` nodes or more.

    Of log n random candidates, the one with the least total of `degrees` wins. Closure degrees
    make this TCHittingSet; the degrees of balls make it TCHittingSetBalls.
    """
    nodes = len(degrees)
    rate = OVERSAMPLING * math.log(nodes + 1) / max(threshold, 1.0)
    if rate >= 1 or not nodes:
        return np.arange(nodes, dtype=NODE)
    candidates = (np.flatnonzero(random.random(nodes) < rate) for _ in range(nodes.bit_length()))
    return min(candidates, key=lambda candidate: degrees[candidate].sum()).astype(NODE)
