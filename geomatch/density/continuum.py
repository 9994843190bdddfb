"""The closed forms from which the gap densities f and g are computed, for real gap lengths."""

import math
from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from geomatch.density.fourier import Complexes
from geomatch.density.kinks import Transforms
from geomatch.limits import mass_exponent
from geomatch.quadrature import gauss_panels, graded_edges

NEGLIGIBLE_EXPONENT = 60
"""The cut-off for writing the gap density as a mixture of decaying exponentials: a component is
left out once it has shrunk by a factor of exp(this value).
"""


@dataclass(frozen=True)
class Continuum:
    """The formulas for the gap density when gap lengths are real numbers and the radius is c/n."""

    c: float
    k = None
    critical_time = 1.0

    @property
    def kink(self) -> float:
        return 2 * self.c

    def mass(self, tau: float) -> float:
        return 1 - tau if math.isinf(self.c) else math.exp(-mass_exponent(self.c, tau))

    def busy_period(self, places: Floats, tau: Floats) -> Floats:
        """Return b = e^{−(1+τ)x} I₁(2x√τ)/(x√τ), the density of an M/M/1 queue's busy period.

        The error is relative for every x ≥ 0.
        """
        from scipy.special import i1e  # imported here because SciPy is slow to load

        root = np.sqrt(tau)
        half_argument = np.maximum(places * root, 1e-100)  # I₁(2z)/z is 1 for smaller z
        slowest_rate = ((1 - tau) / (1 + root)) ** 2  # (1 − √τ)² without the cancellation
        scaled_bessel = np.minimum(i1e(2 * half_argument) / half_argument, 1)
        return np.asarray(np.exp(-slowest_rate * places) * scaled_bessel)

    def transforms(self, s: Complexes, times: Floats, finest: float) -> Transforms:
        t = times[:, None]
        root = np.sqrt(t)
        slowest_rate = ((1 - t) / (1 + root)) ** 2
        radical = np.sqrt((s + slowest_rate) * (s + (1 + root) ** 2))
        renewal = (1 - t + s + radical) / (2 * s)
        first_moment = 2 / ((1 + t + s + radical) * radical)

        # The busy-period density b is the mixture (2/π) ∫ sin²θ e^{−λx} dθ, with λ in ``rates``.
        edges = graded_edges(np.pi, 0, max(finest, 1 - root.max()))
        matters = self.kink * 4 * root.min() * np.sin(edges / 2) ** 2 < NEGLIGIBLE_EXPONENT
        angles, weights = gauss_panels(edges[: matters.sum() + 1])
        rates = slowest_rate + 4 * root * np.sin(angles / 2) ** 2
        weights = weights * 2 / np.pi * np.sin(angles) ** 2 * np.exp(-self.kink * rates)
        # Σ weights/(s + rates)² in real arithmetic, since all entries of s share one real part.
        real, imaginary = s[0].real + rates, s.imag
        terms = np.stack([weights, weights * real, weights * real**2], axis=1)
        squares, powers = real**2, np.vander(imaginary**2, 3).T
        binomials = np.stack([np.ones_like(real), 2 * squares, squares**2], axis=2)
        sums = np.empty((3, len(times), len(s)))
        for row in range(len(times)):  # row by row, so that the |s + rates|⁴ fit the CPU cache
            moduli = binomials[row] @ powers
            sums[:, row] = terms[row] @ np.reciprocal(moduli, out=moduli)
        source = sums[2] - imaginary**2 * sums[0] - 2j * imaginary * sums[1]
        return renewal, self.kink / renewal + first_moment, source
