"""Sum the series of an exact coagulation solution in logarithms, outwards from its largest term."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from geomatch.arguments import Floats

_BLOCK = np.arange(16)
_NEGLIGIBLE = 38
"""The cut-off for summing the series of an exact coagulation solution: the sum stops at terms whose
natural logarithm is this far below that of the largest term.
"""
_VANISHED = -2000
"""The series of an exact coagulation solution is taken as 0, without being summed, if the natural
logarithm of its largest term is below this value.

Such a density underflows in floats even when it is multiplied by the squared particle volume.
"""


class Terms(NamedTuple):
    """Arrays of the pairs (x, j) at which to evaluate terms of an exact coagulation solution.

    The solution is a series, whose term j is the density of the particles of the volume x that have
    formed from j initial particles.
    """

    x: Floats
    j: Floats
    surplus: Floats
    """The difference j − x, for a particle of the volume x that has formed from j initial
    particles.

    It is stored separately, since j and x can be so large that subtracting them as floats would
    lose the difference.
    """


def log_poisson(count: Floats, mean: Floats, excess: Floats) -> Floats:
    """Return the logarithm of the Poisson probability meanᶜᵒᵘⁿᵗ e⁻ᵐᵉᵃⁿ / count!.

    ``excess`` is count − mean. The plain formula subtracts numbers of the size count · ln(count).
    Here they are cancelled beforehand with Stirling's series, so the result stays accurate for any
    count above 0.

    >>> print(f"{np.exp(log_poisson(np.array([2.0]), np.array([3.0]), np.array([-1.0])))[0]:.9f}")
    0.224041808
    """
    ratio = excess / (count + mean)
    square = ratio * ratio
    series = square / 15
    for power in (13, 11, 9, 7, 5, 3):  # Horner's rule for artanh(ratio)/ratio − 1
        series += 1 / power
        series *= square
    logarithm = np.log(count)
    log_quotient = logarithm - np.log(mean)
    # A large count magnifies the rounding in ln(count) − ln(mean), so it gets the slower artanh.
    if (is_delicate := (square >= 0.01) & (square < 0.5) & (count > 300)).any():
        log_quotient[is_delicate] = 2 * np.arctanh(ratio[is_delicate])
    deviance = np.where(
        square < 0.01, ratio * (excess + 2 * count * series), count * log_quotient - excess
    )
    inverse = 1 / (count * count)
    stirling = (1 / 12 - inverse * (1 / 360 - inverse * (1 / 1260 - inverse / 1680))) / count
    at_the_mean = -(logarithm + math.log(2 * math.pi)) / 2 - stirling
    small = count < 25
    few = count[small]
    at_the_mean[small] = few * (logarithm[small] - 1) - scipy.special.gammaln(few + 1)
    return np.asarray(at_the_mean - deviance)


@np.errstate(all="ignore")  # terms underflow, and at time 0 all but the first are 0
def log_sum(log_term: Callable[[Terms], Floats], x: Floats) -> Floats:
    """Sum the series of an exact coagulation solution at each particle volume x > 0, and return the
    logarithm of the sum.

    ``log_term`` gives the logarithm of the term j = 1, 2, …, and must be concave in j. The cost
    does not grow with x: where the terms form a wide bell, their sum equals their integral to
    rounding, and so does a sum over a few evenly spaced values of j.
    """
    peak, spread = _largest(log_term, x)
    is_wide = (spread > 1.4) & (peak.j > 12 * spread)
    stride = np.where(is_wide, spread / 1.4, 1)
    j = np.where(is_wide, peak.j, np.rint(peak.j))
    surplus = np.where(is_wide, peak.surplus, j - x)
    largest = log_term(Terms(x, j, surplus))
    total = np.ones(len(x))
    for side in (-1, 1):
        [rows], first = np.nonzero((largest > _VANISHED) & (j + side * stride >= 1)), 1
        while len(rows):
            shifts = side * stride[rows, None] * (first + _BLOCK)
            counts = j[rows, None] + shifts
            terms = Terms(x[rows, None], np.maximum(counts, 1), surplus[rows, None] + shifts)
            logarithms = np.where(counts >= 1, log_term(terms) - largest[rows, None], -np.inf)
            total[rows] += np.exp(logarithms).sum(axis=1)
            rows, first = rows[logarithms[:, -1] > -_NEGLIGIBLE], first + len(_BLOCK)
    return np.where(largest > _VANISHED, largest + np.log(total * stride), -np.inf)


def _largest(log_term: Callable[[Terms], Floats], x: Floats) -> tuple[Terms, Floats]:
    """Locate the largest term of the series at each volume x, and return it with the peak's width.

    The width is a standard deviation in the index j. The slope of a term's logarithm is nearly
    linear in ln j, so Newton's method takes few steps.
    """
    j, surplus = np.maximum(x, 1), np.maximum(1 - x, 0)
    for _ in range(3):
        step = np.sqrt(j) / 2
        shifts = np.array([[-1], [0], [1]]) * step
        before, here, after = log_term(Terms(x, j + shifts, surplus + shifts))
        variance = np.nan_to_num(step**2 / (2 * here - before - after), posinf=0).clip(0)
        growth = np.nan_to_num((after - before) / (2 * step) * variance / j, nan=-50).clip(-50, 5)
        moved = np.maximum(j * np.exp(growth), 1)
        surplus = np.where(abs(growth) < 0.1, surplus + j * np.expm1(growth), moved - x)
        j, surplus = moved, np.where(moved == 1, 1 - x, surplus)
    return Terms(x, j, surplus), np.sqrt(variance)
