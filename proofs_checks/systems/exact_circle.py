"""Exact means for CLOSEST on a circle with a few vertices, from the library's own matches.

Put the offline vertices on a lattice, one of them at 0, and sum over all places. Only sums of
consecutive gaps are ever compared with the radius, so the sum is a polynomial in the lattice's
fineness (Ehrhart's theorem). Its leading coefficient is the integral over continuous places.
"""

import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

from geomatch import closest
from geomatch.gaps import gap_lengths
from proofs_checks.systems.gap_process import PARTS, Free, arrival

Statistic = Callable[[Free, int], int | Fraction]
"""Of the free cells and the number of cells. It is a homogeneous polynomial in the gaps."""


@cache
def _weights(n: int, arrivals: int, cells: int, radius: int) -> Counter[Free]:
    if arrivals == 0:
        return Counter((0, *others) for others in combinations(range(1, cells), n - 1))
    weights: Counter[Free] = Counter()
    for free, weight in _weights(n, arrivals - 1, cells, radius).items():
        for following, arc in arrival(free, cells, radius).items():
            weights[following] += weight * arc
    return weights


def exact_mean(
    statistic: Statistic, degree: int, n: int, arrivals: int, radius: Fraction = Fraction(1, 2)
) -> Fraction:
    """On the circle of length 1. One lattice more than is needed confirms the polynomial."""
    period, order, sums = (2 * radius).denominator, n - 1 + arrivals + degree, []
    for cells in range(period, (order + 3) * period, period):
        weights = _weights(n, arrivals, cells, int(PARTS * cells * radius))
        sums.append(sum(weight * statistic(free, cells) for free, weight in weights.items()))
    for _ in range(order):
        sums = [after - before for before, after in pairwise(sums)]
    if sums[0] != sums[1]:
        raise ArithmeticError("the sums over the lattices are not a polynomial")
    volume = Fraction(sums[0], math.factorial(order) * period**order)
    return volume * Fraction(math.factorial(n - 1), PARTS**arrivals)


def mean_size(n: int, arrivals: int, c: Fraction) -> Fraction:
    return exact_mean(lambda free, _: n - len(free), 0, n, arrivals, min(c / n, Fraction(1, 2)))


def mean_cost(n: int, arrivals: int) -> Fraction:
    return sum((exact_mean(_next_cost, 2, n, before) for before in range(arrivals)), Fraction(0))


@cache
def _next_cost(free: Free, cells: int) -> Fraction:
    """The cost is linear on each half of a gap, so its value in the middle of that is its mean."""
    offline, total = [cell / cells for cell in free], Fraction(0)
    for cell, gap in zip(free, gap_lengths(free, cells), strict=True):
        for quarter in (1, 3):
            place = (cell + quarter * gap / 4) / cells % 1
            total += (
                Fraction(round(4 * cells * closest(offline, [place], circle=True).cost), 8) * gap
            )
    return total
