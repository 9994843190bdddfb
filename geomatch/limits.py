"""Evaluate the limits, as n → ∞, in the paper's three main theorems. All broadcast over arrays."""

import math

import numpy as np
from numpy.typing import ArrayLike

from geomatch import arguments
from geomatch.arguments import Floats
from geomatch.spectrum import integrated_spectrum

# Outside this range of c the limits as c → 0 and c → ∞ are exact in float64.
_TINY_C, _HUGE_C = 1e-20, 1e40


def offline_fraction(c: ArrayLike) -> float | Floats:
    """Return the limiting size of a maximum matching over n, which is c/(c + ½) (Theorem 1).

    Each side has n uniform points on [0, 1], and an edge needs a distance below c/n. Raise
    ValueError unless c > 0.

    >>> offline_fraction(0.5)
    0.5
    """
    c = np.minimum(arguments.positive("c", c), _HUGE_C)
    return arguments.unwrap(c / (c + 0.5))


def offline_variance(c: ArrayLike) -> float | Floats:
    """Return the limiting variance of a maximum matching's size, over n. At c = ∞ it is 0.

    Each side has n uniform points on [0, 1], and an edge needs a distance below c/n. Raise
    ValueError unless c > 0.

    >>> round(offline_variance(0.25), 12)
    0.166666666667
    """
    c = arguments.positive("c", c)
    finite = np.minimum(c, _HUGE_C)
    variance = 2 * finite * np.polyval([4, 8, 6, 3], finite) / (3 * (2 * finite + 1) ** 4)
    return arguments.unwrap(np.where(np.isinf(c), 0, variance))


def matched_fraction(c: ArrayLike, tau: ArrayLike = 1) -> float | Floats:
    """Return the limiting share of the n offline vertices that CLOSEST has matched after τn
    arrivals.

    CLOSEST gives each arrival its nearest free vertex, if that is closer than c/n. The share is 1 −
    ∫f, for the gap density f of Theorem 2. Raise ValueError unless c > 0 and 0 ≤ τ ≤ 1.

    >>> round(matched_fraction(1), 12)
    0.636754142461
    >>> matched_fraction(float("inf"), [0.25, 1]).tolist()
    [0.25, 1.0]
    """
    c, tau = arguments.positive("c", c), arguments.time(tau)
    matched = np.minimum(-np.expm1(-mass_exponent(c, tau)), tau)
    return arguments.unwrap(np.where(c > _HUGE_C, tau, matched))


def competitive_ratio(c: ArrayLike) -> float | Floats:
    """Return the size of CLOSEST's online matching over that of a maximum matching, as n → ∞.

    Each side has n uniform points on [0, 1], and an edge needs a distance below c/n. Raise
    ValueError unless c > 0. The ratio is least near c = 4.086:

    >>> round(competitive_ratio(4.086360618), 12)
    0.931780207377
    """
    c = np.maximum(arguments.positive("c", c), _TINY_C)
    return arguments.unwrap(np.minimum(np.divide(matched_fraction(c), offline_fraction(c)), 1))


def metric_cost(tau: ArrayLike) -> float | Floats:
    """Return the limiting total length of CLOSEST's edges after τn arrivals, ½ (1/(1 − τ) − 1).

    This is Theorem 3, in which no radius limits the edges. Raise ValueError unless 0 ≤ τ < 1: at τ
    = 1 the limit is infinite.

    >>> metric_cost(0.75)
    1.5
    """
    tau = arguments.time(tau, below_one=True)
    return arguments.unwrap(tau / (2 * (1 - tau)))


def mass_exponent(c: ArrayLike, tau: ArrayLike) -> Floats:
    """Return minus the logarithm of the limiting share of vertices still free after τn arrivals.

    That is −ln ∫f = ∫₀^τ ∫ min(x, 2c) b(x, t) dx dt, where f is the gap density, and b(x, t) the
    density of the busy period of an M/M/1 queue at the load t.
    """
    c, tau = arguments.broadcast(c=arguments.positive("c", c), tau=arguments.time(tau))
    exponents = map(_mass_exponent, c.ravel().tolist(), tau.ravel().tolist())
    return np.fromiter(exponents, np.float64, c.size).reshape(c.shape)


def _mass_exponent(c: float, tau: float) -> float:
    if c < _TINY_C:
        return 2 * c * tau
    if c > _HUGE_C:
        return -math.log1p(-tau) if tau < 1 else math.inf
    rates, weights = integrated_spectrum(tau)
    return -float(weights @ (np.expm1(-2 * c * rates) / rates**2))
