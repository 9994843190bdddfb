"""The terms of a solution's series: their logarithms, and their sum around the largest one."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from geomatch.arguments import Floats

_BLOCK = np.arange(16)
_NEGLIGIBLE = 38
"""A term is left out if its logarithm is this far below that of the largest term."""
_VANISHED = -2000
"""A sum whose largest term has a smaller logarithm is 0 in floating point, times any power of x."""


class Terms(NamedTuple):
    """Particles of the volume x that are made of j initial particles."""

    x: Floats
    j: Floats
    surplus: Floats
    """j − x. It is kept apart, since x can be so large that rounding swallows the difference."""


def log_poisson(count: Floats, mean: Floats, excess: Floats) -> Floats:
    """The logarithm of meanᶜᵒᵘⁿᵗ e⁻ᵐᵉᵃⁿ / count!, where ``excess`` is count − mean.

    The plain formula subtracts numbers of the size count · ln(count). Here they are cancelled
    beforehand with Stirling's series, so the result stays accurate for any count above 0.

    >>> print(f"{np.exp(log_poisson(np.array([2.0]), np.array([3.0]), np.array([-1.0])))[0]:.9f}")
    0.224041808
    """
    ratio = excess / (count + mean)
    square = ratio * ratio
    series = square / 15
    for power in (13, 11, 9, 7, 5, 3):  # of artanh(ratio) − ratio
        series += 1 / power
        series *= square
    logarithm = np.log(count)
    log_quotient = logarithm - np.log(mean)
    # A large count magnifies the rounding in that difference, so it gets the slower artanh.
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
    """The logarithm of the sum over j ≥ 1, at each x > 0. The log_term must be concave in j.

    Its cost does not grow with x. Where the terms form a wide bell, their sum equals their
    integral to rounding, and so does a sum over a few evenly spaced values of j.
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
    """The largest term at each x, and the standard deviation of j around it.

    The slope of a term's logarithm is nearly linear in ln j, so Newton's method takes few steps.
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
