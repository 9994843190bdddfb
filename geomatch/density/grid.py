"""The closed forms from which the gap density f_k is computed, on a grid of cells of length 1/k.

Let p_k be the chance that a cell holds a vertex. Up to 2ck cells, the share of the gaps that have ℓ
cells is b(ℓ, τ) = P(Binomial(ℓ, p_k) − Poisson(ℓτ/k) = 1)/ℓ. Cauchy's integral for that
probability, on the circle through the saddle point, writes b as a mixture of geometric sequences, ∫
weight(θ) φ(θ)^{ℓ−1} dθ.
"""

import math
from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from geomatch.density.fourier import Complexes
from geomatch.density.kinks import Transforms
from geomatch.quadrature import gauss_panels, graded_edges
from geomatch.rounding import occupied

_NODES = 40
_CHUNK = 4096
_HUGE_C = 1e25  # for larger c, the share of free vertices is that of c = ∞ to 1e-12


@dataclass(frozen=True)
class Grid:
    """The formulas for the gap density of vertices rounded to nk cells, with the radius c/n."""

    c: float
    k: int

    @property
    def p_k(self) -> float:
        return occupied(self.k)

    @property
    def critical_time(self) -> float:
        return self.k * self.p_k

    @property
    def kink(self) -> float:
        """⌊2ck⌋, the length in grid cells of the longest gap between unmatched vertices for which
        the gap density has a closed form.
        """
        return float(np.floor(2 * self.c * self.k))

    def mass(self, tau: float) -> float:
        if self.c > _HUGE_C:
            return max(0.0, self.critical_time - tau)
        finest = 1 / math.sqrt(1 + 2 * self.c)
        times, weights = gauss_panels(graded_edges(tau, self.critical_time, finest))
        rates = [self._loss_rate(t) for t in times.tolist()]
        return self.critical_time * math.exp(-float(weights @ np.array(rates)))

    def busy_period(self, places: Floats, tau: Floats) -> Floats:
        values = np.empty(len(places))
        for start in range(0, len(places), _CHUNK):
            ell, t = places[start : start + _CHUNK, None], tau[start : start + _CHUNK, None]
            # The midpoint rule, on the arc where the integrand is not negligible.
            variance = 2 * ell * self._saddle(t)[0]
            step = np.pi / _NODES / np.sqrt(np.maximum(1, variance / 25))
            log_ratios, weights = self._mixture(step * (0.5 + np.arange(_NODES)), t)
            terms = step * weights * np.exp((ell - 1) * log_ratios)
            values[start : start + _CHUNK] = 2 * terms.real.sum(axis=1)
        return np.maximum(values, 0)

    def transforms(self, s: Complexes, times: Floats, finest: float) -> Transforms:
        renewal, decay, source = np.stack([self._at(s, t, finest) for t in times.tolist()], axis=1)
        return renewal, decay, source

    def _at(self, s: Complexes, t: float, finest: float) -> Transforms:
        """Return Q₀, a and h at the time t, for the ODE Q′ = 2c − (a − e^{−2cs} h) Q, from which
        the density of gaps longer than 2c is found.

        Q is 1/(1 − P), where P(s) is the Laplace transform of the distribution of the gap lengths
        between unmatched vertices. a and h are the ODE's coefficients, and Q₀ is its solution for h
        = 0.
        """
        log_ratios, weights = self._panels(t, max(finest, abs(self.critical_time - t) / 2))
        log_ratios, weights = (np.append(half, half.conj()) for half in (log_ratios, weights))
        growth = np.expm1(s / self.k)
        inverse = np.reciprocal(growth[:, None] - np.expm1(log_ratios))  # Σ φ^{ℓ−1} e^{−sℓ/k}
        both = np.stack([weights, weights * np.exp(self.kink * log_ratios)], axis=1)
        whole, tail = (inverse @ both).T
        inverse *= inverse
        first_moment, tail_moment = (inverse @ both).T * (1 + growth) / self.k
        cap = 2 * self.c
        excess = tail_moment + (self.kink / self.k - cap) * tail
        return 1 / (1 - whole), cap * (1 - whole) + first_moment, excess

    def _loss_rate(self, t: float) -> float:
        """Return the rate at which a free vertex is matched at the time t, on the grid.

        The rate is the mean of min(ℓ/k, 2c) over the closed-form distribution b of gaps of ℓ cells.
        Once b sums to less than 1, its missing mass counts as gaps longer than 2c.
        """
        log_ratios, weights = self._panels(t, max(1e-17, abs(self.critical_time - t) / 2))
        gap, power = -np.expm1(log_ratios), self.kink * log_ratios
        capped = -np.expm1(power) / (self.k * gap) + (2 * self.c - self.kink / self.k) * np.exp(
            power
        )
        return 2 * float((weights @ (capped / gap)).real) + 2 * self.c * self._escape(t)

    def _escape(self, t: float) -> float:
        """Return 1 − Σ b(ℓ, t), where b(ℓ, t) is the closed-form share of the gaps between
        unmatched vertices that are ℓ cells long, summed over all ℓ.

        The shares add up to 1, so that the result is 0, until the time at which an unlimited radius
        would leave no vertex unmatched.
        """
        if t <= self.critical_time:
            return 0.0
        from scipy.optimize import brentq

        def excess(y: float) -> float:  # Σ b = G(e^{−yt/k}), with G generating the initial gaps
            lost = -math.expm1(-y * t / self.k)
            return lost / y - self.p_k - (1 - self.p_k) * lost

        return brentq(excess, 1e-30, 1, xtol=1e-17) if excess(1e-30) > 0 else 0.0

    def _panels(self, t: float, finest: float) -> tuple[Complexes, Complexes]:
        """Return a quadrature rule for the integral ∫ w(θ) φ(θ)^{ℓ−1} dθ, which is the closed-form
        share of the gaps that are ℓ grid cells long at the time t.

        The two arrays hold ln φ at each node, and w times the node's weight. The nodes cover 0 < θ
        < π; those of the other half of the circle would give the complex conjugates.
        """
        angles, lengths = gauss_panels(graded_edges(np.pi, 0, finest))
        log_ratios, weights = self._mixture(angles, np.array(t))
        return log_ratios, weights * lengths

    def _saddle(self, t: Floats) -> tuple[Floats, Floats]:
        """Locate the saddle point r of the contour integral that gives the distribution of gap
        lengths on the grid at the time t. The contour is the circle of the radius r.

        Return p r/(1 − p + p r) and r − 1, the two forms in which the integrand uses r. Here p is
        the chance that a cell holds a vertex.
        """
        p, rate = self.p_k, t / self.k
        radical = np.sqrt(rate * p * (rate * p + 4 * (1 - p)))
        scaled = (rate * p + radical) / 2
        return scaled / (1 - p + scaled), 2 * (rate - p) / (p * (2 - rate) + radical)

    def _mixture(self, angles: Floats, t: Floats) -> tuple[Complexes, Complexes]:
        """Return ln φ(θ) and w(θ) at the given angles, for the contour integral ∫ w φ^{ℓ−1} dθ that
        gives the share of the gaps between unmatched vertices that are ℓ cells long.

        Both are computed in forms that lose no digits at small angles θ.
        """
        tilt, offset = self._saddle(t)
        sine, versine = np.sin(angles), 2 * np.sin(angles / 2) ** 2
        modulus = np.log1p(-2 * tilt * (1 - tilt) * versine) / 2 - tilt * versine
        phase = np.arctan2(tilt * sine, 1 - tilt * versine) - tilt * sine
        log_ratios = np.log1p(self.p_k * offset) - tilt * offset + modulus + 1j * phase
        turn = np.exp(-tilt * (offset + versine) - 1j * (tilt * sine + angles))
        return log_ratios, self.p_k / (2 * np.pi) * turn * (1j * (2 - tilt) * sine - tilt * versine)
