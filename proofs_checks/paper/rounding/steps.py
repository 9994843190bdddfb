"""CLOSEST's score on one graph after each step of GRAPH-ROUNDING."""

import math
from collections.abc import Callable
from enum import IntEnum
from functools import cache

import numpy as np

from geomatch import closest, metric_cost
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from geomatch.rounding import graph_rounding
from proofs_checks.claim import Part
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.rates import Rate, first_informative, rate
from proofs_checks.paper.rounding.intervals import alpha

METRIC_TAU = 0.5
METRIC_REACH = (
    "The metric bound exceeds the whole cost at every size that can be run, so only its rate is "
    "checked, along k = √n."
)
SIZE_CASES = grid(n=[65_536], k=[128], c=by_profile([1], [4], [0.5]), tau=by_profile([0.5], [1.0]))
"""Each threshold is below the size of the matching, and n ≫ k² makes the probabilities small."""


class After(IntEnum):
    NOTHING, POISSONIZATION, ROUNDING, DISCARDING, GLUING = range(5)


@cache
def scores(n: int, k: int, c: float, tau: float, replicas: int, context: Context) -> Floats:
    """By replica and step: sizes, or costs for c = ∞. Replicas are the same graphs for every τ."""
    rng = context.rng("rounding", n, k, c)
    found = np.empty((replicas, len(After)))
    for row in found:
        offline, online = uniform_points(n, rng), uniform_points(n, rng)[: round(tau * n)]
        steps = graph_rounding(offline, k, rng)
        on_cells = [cells / steps.cells for cells in (steps.rounded, steps.discarded, steps.glued)]
        for after, side in zip(After, [offline, steps.poissonized, *on_cells], strict=True):
            matching = closest(side, online, c / n, circle=after is After.GLUING)
            row[after] = matching.cost if math.isinf(c) else matching.size
    return found


def sizes(v: Case, tau: float, context: Context) -> Floats:
    return scores(v.n, v.k, v.c, tau, context.pick(25, 40, 500), context)


def size_change(before: After, after: After) -> Callable[[Case, Context], Floats]:
    return lambda v, context: (
        sizes(v, v.tau, context)[:, after] - sizes(v, v.tau, context)[:, before]
    )


def costs(n: int, context: Context) -> Floats:
    return scores(n, math.isqrt(n), math.inf, METRIC_TAU, context.pick(200, 200, 1000), context)


def cost_change(before: After, after: After, order: float) -> Rate:
    return Rate(
        order, lambda _, n, context: costs(n, context)[:, after] - costs(n, context)[:, before]
    )


def metric_part(
    name: str,
    claimed: Rate,
    bound: Callable[[float, float, float], float],
    controls: dict[str, Rate],
    growth: int = 64,
) -> Part[Rate]:
    """``bound`` is the printed one, of n, k and α. ``growth`` is the ratio of the two sizes."""

    def note() -> str:
        cost = float(metric_cost(METRIC_TAU))
        start = first_informative(lambda n: bound(n, n**0.125, alpha(METRIC_TAU)), cost)
        return (
            "At τ = ½ and the paper's k = n^(1/8), the printed bound exceeds the whole cost "
            f"until n = {start}"
        )

    def steps(context: Context) -> list[int]:
        least = context.pick(64, 256, 1024)
        return [least, growth * least]

    return rate(name, claimed, "n", steps, grid(tau=[METRIC_TAU]), controls, note=note)
