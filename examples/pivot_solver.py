"""A small fixed-pivot solver for the kernel b (x + y), in SI units. It prints a spectrum.

python examples/pivot_solver.py BINS > result.csv
"""

import sys

import numpy as np
from scipy.integrate import solve_ivp

B, N0, R0, TIME = 1500, 2**23, 30.531e-6, 1200


def solve(bins):
    """The bins' edges in radius, and the droplets in each bin of a cubic metre."""
    radii = np.geomspace(2e-6, 1e-3, bins + 1)
    edges = (radii / R0) ** 3  # in mean volumes, and numbers in N0, to keep the ODE well scaled
    pivots = (edges[1:] + edges[:-1]) / 2
    sums = np.add.outer(pivots, pivots)
    kernel = B * N0 * 4 / 3 * np.pi * R0**3 * sums
    place = np.interp(sums.ravel(), pivots, np.arange(bins))
    below = np.minimum(place.astype(int), bins - 2)

    def rate(_, numbers):
        pairs = (kernel * np.outer(numbers, numbers)).ravel() / 2
        upper = pairs * (place - below)
        births = np.bincount(below, pairs - upper, bins) + np.bincount(below + 1, upper, bins)
        return births - numbers * (kernel @ numbers)

    start = -np.diff(np.exp(-edges))
    return radii, N0 * solve_ivp(rate, (0, TIME), start, rtol=1e-7, atol=1e-13).y[:, -1]


if __name__ == "__main__":
    radii, numbers = solve(int(sys.argv[1]))
    print("r_left,r_right,number")
    for row in zip(radii, radii[1:], numbers, strict=False):
        print(*row, sep=",")
