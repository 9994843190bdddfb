"""An example solver for the paper's gap density f, in the form that ``geomatch guard`` calls.

With m(x) = min(x, 2c), and ∗ for convolution in the gap length x, the equation is

    ∂f/∂τ = −m f − (∫m f / ∫f) f + ((m f) ∗ f) / ∫f,        f(x, 0) = exp(−x).

Judge the function directly, or run the script to print a CSV table of f at c = 1 and τ = 1:

    geomatch guard --solver examples/trapezoid_solver.py:solve --c 1 --order 2
    python examples/trapezoid_solver.py RESOLUTION > result.csv
"""

import sys

import numpy as np
from scipy.integrate import solve_ivp
from scipy.signal import fftconvolve

END = 80.0  # the largest gap length x: far enough for c ≤ 1, but larger c have longer tails


def solve(c, tau, resolution):
    """Return a grid of gap lengths x, and the gap density f on it at the time ``tau``.

    c is the matching radius times the number n of offline vertices, and ``tau`` the number of
    arrivals over n. The grid divides [0, END] into ``2 * resolution`` equal steps. The integrals in
    x use the trapezoid rule, so doubling the resolution divides the error by about 4. The time
    steps are SciPy's adaptive Runge–Kutta ones.

    Gaps longer than END are dropped without warning, so raise END for c above 1.
    """
    x, step = np.linspace(0, END, 2 * resolution + 1, retstep=True)
    weight = np.minimum(x, 2 * c)

    def rate(_, f):
        weighted = weight * f
        # The trapezoid rule halves both end terms of the convolution; the one at weight 0 is 0.
        merges = step * (fftconvolve(weighted, f)[: len(x)] - weighted * f[0] / 2)
        mass, matches = np.trapezoid(f, x), np.trapezoid(weighted, x)
        return -weighted - matches / mass * f + merges / mass

    return x, solve_ivp(rate, (0, tau), np.exp(-x), rtol=1e-9, atol=1e-12).y[:, -1]


if __name__ == "__main__":
    table = np.column_stack(solve(c=1, tau=1, resolution=int(sys.argv[1])))
    np.savetxt(sys.stdout, table, delimiter=",", header="x,f", comments="")
