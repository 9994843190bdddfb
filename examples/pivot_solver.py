"""An example coagulation solver, whose output ``geomatch coagulation`` can judge.

Cloud droplets of the volumes x and y merge at the rate b (x + y), Golovin's kernel, from
exponentially distributed volumes. The script prints a CSV table of the droplets in each size bin,
in SI units:

    python examples/pivot_solver.py BINS > result.csv
"""

import sys

import numpy as np
from scipy.integrate import solve_ivp

B = 1500  # the kernel's constant b, in 1/s
N0 = 2**23  # droplets per cubic metre at time 0
R0 = 30.531e-6  # the radius of a droplet of the mean volume at time 0, in metres
TIME = 1200  # seconds


def solve(bins):
    """Solve the coagulation equation on ``bins`` size bins, by the fixed-pivot method.

    Return the ``bins + 1`` edges of the bins, as radii in metres, and the number of droplets per
    cubic metre in each bin after ``TIME`` seconds.

    All droplets of a bin are given one volume, the bin's pivot. A merged droplet falls between two
    pivots, and is shared between them so that both number and volume are conserved. One that
    outgrows the last pivot is put there and loses volume, so the bins must reach past the largest
    droplets. Nothing checks that they do.
    """
    radii = np.geomspace(2e-6, 1e-3, bins + 1)
    # Volumes are in units of the initial mean, and numbers in units of N0, to scale the ODE well.
    edges = (radii / R0) ** 3
    pivots = (edges[1:] + edges[:-1]) / 2
    sums = np.add.outer(pivots, pivots)
    kernel = B * N0 * 4 / 3 * np.pi * R0**3 * sums
    # Each pair's merged volume as a fractional bin index, whose fraction is the upper bin's share.
    place = np.interp(sums.ravel(), pivots, np.arange(bins))
    below = np.minimum(place.astype(int), bins - 2)

    def rate(_, numbers):
        pairs = (kernel * np.outer(numbers, numbers)).ravel() / 2  # each pair appears twice
        upper = pairs * (place - below)
        births = np.bincount(below, pairs - upper, bins) + np.bincount(below + 1, upper, bins)
        return births - numbers * (kernel @ numbers)

    start = -np.diff(np.exp(-edges))  # the exponential density, integrated over each bin
    return radii, N0 * solve_ivp(rate, (0, TIME), start, rtol=1e-7, atol=1e-13).y[:, -1]


if __name__ == "__main__":
    radii, numbers = solve(int(sys.argv[1]))
    print("r_left,r_right,number")
    for row in zip(radii, radii[1:], numbers, strict=False):
        print(*row, sep=",")
