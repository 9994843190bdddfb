"""The density of gap lengths, f (finite c) or g (c = ∞), in floating point."""

import math

import numpy as np
from numpy.typing import ArrayLike

from geomatch import arguments
from geomatch.arguments import Floats
from geomatch.limits import mass_exponent


def gap_density(x: ArrayLike, tau: ArrayLike, c: ArrayLike = math.inf) -> float | Floats:
    """The density of gaps of length x/n after τn arrivals, for x ≤ 2c.

    >>> round(gap_density(1, 0.5), 12)
    0.141879929236
    """
    x, tau, c = arguments.non_negative("x", x), arguments.time(tau), arguments.positive("c", c)
    x, all_tau, all_c = arguments.broadcast(x=x, tau=tau, c=c)
    arguments.require("x", x, x / 2 <= all_c, "at most 2c")
    mass = np.where(np.isinf(c), 1 - tau, np.exp(-mass_exponent(c, tau)))
    return arguments.unwrap(mass * busy_period(x, all_tau))


def busy_period(x: Floats, tau: Floats) -> Floats:
    """b = e^{−(1+τ)x} I₁(2x√τ)/(x√τ), with relative accuracy for every x ≥ 0."""
    from scipy.special import i1e  # slow to load, and only needed here

    x = np.minimum(x, 1e300)  # b has underflowed by then
    root = np.sqrt(tau)
    half_argument = np.maximum(x * root, 1e-100)  # I₁(2z)/z is 1 below that
    slowest_rate = ((1 - tau) / (1 + root)) ** 2  # (1 − √τ)² without the cancellation
    with np.errstate(under="ignore"):
        return np.asarray(np.exp(-slowest_rate * x) * i1e(2 * half_argument) / half_argument)
