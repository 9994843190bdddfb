"""Solve the paper's equation for the gap density f with particula, a third-party aerosol code.

The equation for f is Smoluchowski's coagulation equation with the kernel m(x) + m(y), where m(x) =
min(x, 2c), and with its rate divided by the integral of f. particula supplies the gain and loss
rates. It works in the radius r, so the gap length is x = r³ and its distribution is 3r² f.
"""

import numpy as np
from particula.dynamics import (
    get_coagulation_gain_rate_continuous,
    get_coagulation_loss_rate_continuous,
)
from scipy.integrate import solve_ivp

END = 60.0
"""The largest gap length x on the grid."""


def solve(c, tau, resolution):
    """Return a grid of gap lengths x, and the gap density f on it at the time ``tau``.

    The grid has ``resolution`` points, evenly spaced in the cube root of x.
    """
    radius = np.linspace(0, END ** (1 / 3), resolution + 1)[1:]
    x, jacobian = radius**3, 3 * radius**2
    weight = np.minimum(x, 2 * c)
    kernel = weight[:, None] + weight

    def rate(_, distribution):
        gain = get_coagulation_gain_rate_continuous(radius, distribution, kernel)
        loss = get_coagulation_loss_rate_continuous(radius, distribution, kernel)
        return (gain - loss) / np.trapezoid(distribution, radius)

    solution = solve_ivp(
        rate, (0, tau), jacobian * np.exp(-x), method="DOP853", rtol=1e-7, atol=1e-10
    )
    return x, solution.y[:, -1] / jacobian
