"""A short solver for f: the trapezoid rule in x, and SciPy's Runge–Kutta method in τ.

It is second order, and knows nothing of the closed forms. Run as a script, it saves its result.
"""

import sys

import numpy as np
from scipy.integrate import solve_ivp
from scipy.signal import fftconvolve

END = 80.0  # far enough for c ≤ 1; larger c have longer tails


def solve(c, tau, resolution):
    x, step = np.linspace(0, END, 2 * resolution + 1, retstep=True)
    weight = np.minimum(x, 2 * c)

    def rate(_, f):
        weighted = weight * f
        merges = step * (fftconvolve(weighted, f)[: len(x)] - weighted * f[0] / 2)
        mass, matches = np.trapezoid(f, x), np.trapezoid(weighted, x)
        return -weighted - matches / mass * f + merges / mass

    return x, solve_ivp(rate, (0, tau), np.exp(-x), rtol=1e-9, atol=1e-12).y[:, -1]


if __name__ == "__main__":
    table = np.column_stack(solve(c=1, tau=1, resolution=int(sys.argv[1])))
    np.savetxt(sys.stdout, table, delimiter=",", header="x,f", comments="")
