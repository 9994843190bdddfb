"""The lengths of CLOSEST's edges on the glued graph: simulated, and in the limit."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from geomatch import closest, gap_density, metric_cost
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from geomatch.quadrature import gauss_panels
from geomatch.rounding import graph_rounding
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.meanings import Meanings

LONG_TOTAL = (
    r"On the glued graph, those of the first $\tau n$ edges that are $\eta/n$ long or longer have "
    r"the total length $T$. The constants $C$ and $C'$ depend on $\tau$ alone."
)


@cache
def long_and_short(n: int, k: int, tau: float, eta: float, context: Context) -> Floats:
    """By replica: the total lengths of the edges of η/n or more, and of the others."""
    rng = context.rng("edges", n, k, tau)

    def replica() -> Sequence[float]:
        steps = graph_rounding(uniform_points(n, rng), k, rng)
        offline, online = steps.glued / steps.cells, uniform_points(round(tau * n), rng)
        partner = closest(offline, online, circle=True).partner
        apart = abs(offline[partner] - online)[partner >= 0]
        lengths = np.minimum(apart, 1 - apart)
        return lengths[n * lengths >= eta].sum(), lengths[n * lengths < eta].sum()

    return np.array([replica() for _ in range(context.pick(50, 100, 200))])


def in_the_limit(tau: float, eta: float, weight: Callable[[Floats], Floats]) -> float:
    """The total weight, over time, of the gaps x above 2η: those hold the edges of η or more."""
    times, time_weights = gauss_panels(np.array([0, 0.5, 0.8, 0.95, 1]) * tau)
    beyond, weights = gauss_panels(np.append(0, 2.0 ** np.arange(-1, 16)))
    x = 2 * eta + beyond[:, None]
    return float(weights @ (weight(x) * gap_density(x, times)) @ time_weights)


def total_in_the_limit(v: Case) -> float:
    """The total length of the edges of η/n or more, as n and k grow."""
    return in_the_limit(v.tau, v.eta, lambda x: x**2 / 4 - v.eta**2)


DECAY: Meanings = {
    r"\mathbb E[T]": total_in_the_limit,
    "C": lambda v: 1.25 * float(metric_cost(v.tau)),
    "C'": lambda v: (1 - math.sqrt(v.tau)) ** 2,
}
"""Lemma 8 in the limit. The paper does not name its constants, so these two are measured."""
