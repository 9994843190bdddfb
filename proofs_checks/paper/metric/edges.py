"""Compute the total length of CLOSEST's long edges on the rounded circle, by simulation and in the
limit of large n.
"""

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
    """Simulate CLOSEST on rounded circles, and return one row for each run: the total length of its
    edges of η/n or more, and that of its shorter edges.
    """
    rng = context.rng("edges", n, k, tau)

    def replica() -> Sequence[float]:
        steps = graph_rounding(uniform_points(n, rng), k, rng)
        offline, online = steps.glued / steps.cells, uniform_points(round(tau * n), rng)
        partner = closest(offline, online, circle=True).partner
        apart = abs(offline[partner] - online)[partner >= 0]
        lengths = np.minimum(apart, 1 - apart)
        is_long = n * lengths >= float(eta)  # NumPy compares with a Fraction one entry at a time
        return lengths[is_long].sum(), lengths[~is_long].sum()

    return np.array([replica() for _ in range(context.pick(50, 100, 200))])


def in_the_limit(tau: float, eta: float, weight: Callable[[Floats], Floats]) -> float:
    """Return the integral of weight(x) g(x, t) over the times t up to τ and the gap lengths x above
    2η, where g is the limiting gap density. Only gaps that long can hold an edge of the length η or
    more.
    """
    times, time_weights = gauss_panels(np.array([0, 0.5, 0.8, 0.95, 1]) * tau)
    beyond, weights = gauss_panels(np.append(0, 2.0 ** np.arange(-1, 16)))
    x = 2 * eta + beyond[:, None]
    return float(weights @ (weight(x) * gap_density(x, times)) @ time_weights)


def total_in_the_limit(v: Case) -> float:
    """Return the limit, as n and k grow, of the total length of CLOSEST's edges that are η/n long
    or longer.
    """
    return in_the_limit(v.tau, v.eta, lambda x: x**2 / 4 - v.eta**2)


DECAY: Meanings = {
    r"\mathbb E[T]": total_in_the_limit,
    "C": lambda v: 1.25 * float(metric_cost(v.tau)),
    "C'": lambda v: (1 - math.sqrt(v.tau)) ** 2,
}
"""The values of the terms in Lemma 8's bound E[T] ≤ C exp(−ηC′), where T is the total length of the
long edges, in the limit of large n. The paper gives no values for C and C′, so these were chosen
from measurements.
"""
