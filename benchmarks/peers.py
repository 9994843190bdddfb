"""Reference implementations with common libraries, against which our own speed is measured."""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.signal import fftconvolve
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from sortedcontainers import SortedList


def closest_size(offline, online, radius):
    free, size = SortedList(offline.tolist()), 0
    for place in online.tolist():
        at = free.bisect_left(place)
        left = place - free[at - 1] if at else math.inf
        right = free[at] - place if at < len(free) else math.inf
        if min(left, right) < radius:
            del free[at - 1 if left <= right else at]
            size += 1
    return size


def maximum_size(offline, online, radius):
    offline, online = np.sort(offline), np.sort(online)
    first, last = (
        np.searchsorted(offline, online - radius, "right"),
        np.searchsorted(offline, online + radius),
    )
    starts = np.append(0, np.cumsum(last - first))
    columns = np.arange(starts[-1]) + np.repeat(first - starts[:-1], last - first)
    graph = csr_array(
        (np.ones(len(columns), np.int8), columns, starts), (len(online), len(offline))
    )
    return int((maximum_bipartite_matching(graph) >= 0).sum())


def matched_fraction(c):
    """Compute the limit of CLOSEST's matched fraction by integrating the gaps' equation with SciPy.

    The density is discretised on [0, 2c] by the trapezoid rule, and five grids are combined by
    Richardson extrapolation.
    """

    def on_a_grid(intervals):
        x, step = np.linspace(0, 2 * c, intervals + 1, retstep=True)

        def rate(_, state):
            p = state[:-1]
            merges = step * (fftconvolve(x * p, p)[: len(x)] - x * p * p[0] / 2)
            return np.append(merges - x * p, 2 * c - np.trapezoid((2 * c - x) * p, x))

        return solve_ivp(
            rate, (0, 1), np.append(np.exp(-x), 0), "DOP853", rtol=1e-12, atol=1e-14
        ).y[-1, -1]

    estimates = np.array([on_a_grid(16 * 2**level) for level in range(5)])
    for level in range(1, 5):
        estimates = estimates[1:] + np.diff(estimates) / (4**level - 1)
    return -math.expm1(-estimates[0])
