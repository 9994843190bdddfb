"""Compute the two quantities that the corrected Lemma 9 compares: the simulated cost of the
arrivals that fall in short gaps, and the lemma's sum over the grid density g_k.
"""

from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats, Indices
from geomatch.models import uniform_points
from geomatch.rounding import graph_rounding
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.paper.metric.truncated_moments import riemann_sum

LONGEST = 32
"""The longest gap, in units of 1/n, for which the simulations keep a tally. So it is the largest η
at which Lemma 9 can be tested.
"""


def large_n(context: Context) -> list[int]:
    return [context.pick(60_000, 120_000, 1_000_000)]


def gaps_beside(cells: Indices, circle: int, partner: Indices, direction: int) -> Indices:
    """Return, for each arrival, the length in cells of the gap on one side of its partner just
    before the match. ``direction`` is −1 for the left side and 1 for the right.

    The offline vertices lie in the ascending ``cells`` of a circle of ``circle`` cells.

    >>> gaps_beside(np.array([0, 1, 3, 7]), 8, np.array([1, 2]), direction=-1).tolist()
    [1, 3]
    """
    taken_at = np.full(len(cells), len(partner))
    taken_at[partner] = waiting = np.arange(len(partner))
    neighbour = partner.copy()
    while len(waiting):
        neighbour[waiting] = (neighbour[waiting] + direction) % len(cells)
        waiting = waiting[taken_at[neighbour[waiting]] < waiting]
    return np.asarray(direction * (cells[neighbour] - cells[partner]) % circle)


def by_gap(cells: Indices, circle: int, online: Floats, longest: int) -> Floats:
    """Run CLOSEST on a circle, and return two rows that are indexed by the gap length in cells, up
    to ``longest``.

    The first row is the total edge length of the arrivals that fall in gaps of each length. The
    second is the number of such gaps just before an arrival, summed over the arrivals. Raise
    ``ValueError`` unless there are fewer arrivals than vertices.
    """
    partner = closest(cells / circle, online, circle=True).partner
    if len(online) >= len(cells):
        raise ValueError(
            "tallying edge lengths by gap needs more offline vertices than arrivals, got "
            f"{len(cells)} vertices and {len(online)} arrivals"
        )
    before, after = (gaps_beside(cells, circle, partner, side) for side in (-1, 1))
    offset = (online - cells[partner] / circle + 0.5) % 1 - 0.5

    def tally(lengths: Indices, weights: Floats) -> Floats:
        totals = np.bincount(np.minimum(lengths, longest + 1), weights, longest + 2)
        return np.asarray(totals[:-1], float)

    times_left = np.arange(len(online), dtype=float)[::-1]
    counts = len(online) * tally(np.diff(cells, append=cells[0] + circle), np.ones(len(cells)))
    counts += tally(before + after, times_left)
    counts -= tally(before, times_left) + tally(after, times_left)
    return np.array([tally(np.where(offset < 0, before, after), abs(offset)), counts])


@cache
def _runs(n: int, k: int, arrivals: int, context: Context) -> Floats:
    rng = context.rng("short gaps", n, k, arrivals)

    def replica() -> Floats:
        steps = graph_rounding(uniform_points(n, rng), k, rng)
        return by_gap(steps.glued, steps.cells, uniform_points(arrivals, rng), LONGEST * k)

    return np.array([replica() for _ in range(context.pick(50, 50, 100))])


def _up_to_eta(v: Case) -> Floats:
    return _runs(v.n, v.k, round(v.tau * v.n), v.context)[:, :, : int(v.k * v.eta) + 1]


def cost(v: Case) -> Floats:
    """Return, for each simulated run, the total length of the edges of the arrivals that fall in
    gaps of at most η/n.
    """
    return np.asarray(_up_to_eta(v)[:, 0].sum(axis=1))


def sum_over_counts(v: Case) -> Floats:
    """Return, for each simulated run, Lemma 9's approximation to the cost, with the run's own gap
    counts divided by n in place of the grid density g_k.
    """
    counts = _up_to_eta(v)[:, 1]
    return np.asarray(counts @ (np.arange(counts.shape[1]) / (v.k * v.n)) ** 2 / 4)


def sum_over_g_k(v: Case) -> float:
    """Return Lemma 9's approximation to the cost: 1/(4n) times the sum of (ℓ/k)² g_k(ℓ, t/n) over
    the arrivals t and the gap lengths ℓ ≤ kη.
    """
    return riemann_sum(v.k, v.eta, v.tau, v.n) / 4
