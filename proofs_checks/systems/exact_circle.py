"""Compute exact expectations for the CLOSEST matching algorithm on a circle with a few vertices.

Put the offline vertices on a lattice, one of them at 0, and sum over all their places and all
arrivals, with the library deciding each match. Only sums of consecutive gaps are ever compared with
the radius, so the sum is a polynomial in the number of lattice cells (Ehrhart's theorem). Its
leading coefficient is the integral over continuous places.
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
"""A quantity to average, as a function of the cells of the unmatched vertices and of the number of
cells on the circle. It must be a homogeneous polynomial in the gaps between those vertices.
"""


@cache
def _weights(n: int, arrivals: int, cells: int, radius: int) -> Counter[Free]:
    """Return each set of cells that can be left unmatched after ``arrivals`` arrivals, with an
    integer weight in proportion to its probability.
    """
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
    """Return the exact mean of ``statistic`` after CLOSEST has handled ``arrivals`` arrivals, on a
    circle of length 1 with n uniform offline vertices.

    ``degree`` is the degree of the statistic as a polynomial in the gaps. The mean is the leading
    coefficient of a polynomial through sums over ever finer lattices. One spare lattice confirms
    that polynomial, and ``ArithmeticError`` is raised if it does not fit.
    """
    period, order, sums = (2 * radius).denominator, n - 1 + arrivals + degree, []
    for cells in range(period, (order + 3) * period, period):
        weights = _weights(n, arrivals, cells, int(PARTS * cells * radius))
        sums.append(sum(weight * statistic(free, cells) for free, weight in weights.items()))
    for _ in range(order):
        sums = [after - before for before, after in pairwise(sums)]
    if sums[0] != sums[1]:
        raise ArithmeticError(
            "cannot compute the exact mean of this statistic of the gaps: it must be a "
            f"homogeneous polynomial of degree {degree} in the gap lengths, but its sums over ever "
            f"finer grids do not fit a polynomial of degree {order} in the number of cells"
        )
    volume = Fraction(sums[0], math.factorial(order) * period**order)
    return volume * Fraction(math.factorial(n - 1), PARTS**arrivals)


def mean_size(n: int, arrivals: int, c: Fraction) -> Fraction:
    """Return the exact expected number of matches that CLOSEST makes on the unit circle, with n
    offline vertices and the radius c/n.
    """
    return exact_mean(lambda free, _: n - len(free), 0, n, arrivals, min(c / n, Fraction(1, 2)))


def mean_cost(n: int, arrivals: int) -> Fraction:
    """Return the exact expected total length of CLOSEST's edges on the unit circle, with n offline
    vertices and no limit on the length of an edge.
    """
    return sum((exact_mean(_next_cost, 2, n, before) for before in range(arrivals)), Fraction(0))


@cache
def _next_cost(free: Free, cells: int) -> Fraction:
    """Return the integral, over the place of the next arrival on the circle, of its distance to the
    nearest unmatched vertex. Both the place and the distance are measured in cells.

    The distance is linear on each half of a gap, so its value in the middle of a half is its mean
    there.
    """
    offline, total = [cell / cells for cell in free], Fraction(0)
    for cell, gap in zip(free, gap_lengths(free, cells), strict=True):
        for quarter in (1, 3):
            place = (cell + quarter * gap / 4) / cells % 1
            total += (
                Fraction(round(4 * cells * closest(offline, [place], circle=True).cost), 8) * gap
            )
    return total
