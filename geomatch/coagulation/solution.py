"""Evaluate an exact solution of the coagulation equation: its density and its moments."""

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.discovery import classes_in
from geomatch.coagulation.kernel import Kernel
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms, log_sum
from geomatch.panels import Panels, nodes, to_series

SUMMED = 2048
"""The particle volume up to which the moments of a coagulation solution with integer volumes are
summed term by term. For larger volumes an integral replaces the sum.
"""
_SMALLEST = -640
"""The natural logarithm of the least particle volume that is included when the moments of a
coagulation solution are integrated. Smaller particles are neglected.
"""


@cache
def kernels() -> dict[str, type[Kernel]]:
    """Return the class of each coagulation kernel, by its name."""
    return classes_in("geomatch.coagulation.kernels", Kernel)


@cache
def starts() -> dict[str, type[Start]]:
    """Return the class of each initial distribution of volumes, by its name."""
    return classes_in("geomatch.coagulation.starts", Start)


@dataclass(frozen=True)
class ExactSolution:
    """The exact solution of the coagulation equation for one kernel, initial distribution and time.

    The units make the initial number of particles and their mean volume 1.

    >>> solution = ExactSolution(kernels()["constant"](), starts()["monodisperse"](), time=2)
    >>> print(solution.density(np.array([1.0, 2.0, 3.0])), solution.total(0))
    [0.25   0.125  0.0625] 0.5
    """

    kernel: Kernel
    start: Start
    time: float
    """The time, scaled so that the kernel has no constant factor. It must be before a gel forms."""

    def at(self, time: float) -> "ExactSolution":
        return replace(self, time=time)

    def total(self, power: int) -> float:
        """Return the number of particles (``power`` 0), their volume (1) or their second moment
        (2).
        """
        if power == 2:
            return self.kernel.second_moment(self.start, self.time)
        return self.kernel.number(self.time) if power == 0 else 1

    @property
    def end(self) -> float:
        """A volume so large that larger particles hold less than e⁻⁵⁰ of the moments of order 0 to
        2.
        """
        return 250 * self.kernel.tail(self.start, self.time)

    @np.errstate(all="ignore")
    def density(self, volumes: Floats) -> Floats:
        """Return the number of particles per unit of volume, at each of the positive ``volumes``.

        If all particles start with the volume 1, return the number of particles of each integer
        volume.
        """
        x = np.clip(volumes, 1e-200, 100 * self.end)
        if self.time == 0:  # the weights of all terms but the first are 0, and have no logarithm
            return np.exp(self.start.log_of_sums(Terms(x, np.ones(len(x)), 1 - x)))
        x = x / self.kernel.unit(self.start)
        if self.start.is_discrete:  # a time below 1e-305 would overflow in the weights
            terms = Terms(x, x, np.zeros(len(x)))
            return np.exp(self.kernel.log_term(self.start, max(self.time, 1e-305), terms))
        # The time times the smallest volume must not underflow.
        log_term = partial(self.kernel.log_term, self.start, max(self.time, 1e-100))
        return np.exp(log_sum(log_term, x))

    @np.errstate(divide="ignore")
    def below(self, volumes: Floats, power: int) -> Floats:
        """Return, for each of the ``volumes``, the moment of order ``power`` of all smaller
        particles.
        """
        volumes = np.minimum(volumes, self.end)
        if not self.start.is_discrete:
            return _integrals(self)[power](np.maximum(np.log(volumes), _SMALLEST))
        sizes = np.maximum(np.ceil(volumes) - 1, 0)
        sums = _sums(self)[power, np.minimum(sizes, SUMMED).astype(int)]
        if (is_large := sizes > SUMMED).any():
            sums[is_large] += _integrals(self)[power](np.log(sizes[is_large] + 0.5))
        return np.asarray(sums)

    def between(self, left: Floats, right: Floats, power: int) -> Floats:
        """Return the moment of order ``power`` of the particles in each bin of volumes [left,
        right).
        """
        return np.maximum(self.below(right, power) - self.below(left, power), 0)


def _moments(solution: ExactSolution, volumes: Floats) -> Floats:
    """Return the number density times the volume to the powers 0, 1 and 2, in three rows."""
    density = solution.density(volumes.ravel()).reshape(volumes.shape)
    return np.array([density, density * volumes, density * volumes**2])


@lru_cache(maxsize=64)
def _sums(solution: ExactSolution) -> Floats:
    """Return a table of the partial moments of a coagulation solution with integer volumes.

    The entry [p, v] is the sum of x^p n(x) over the volumes x ≤ v, for p = 0, 1, 2 and v up to
    ``SUMMED``.
    """
    return np.insert(_moments(solution, np.arange(1.0, SUMMED + 1)).cumsum(axis=1), 0, 0, axis=1)


@lru_cache(maxsize=64)
def _integrals(solution: ExactSolution) -> list[Panels]:
    """Return the partial moments ∫ y^p n(y) dy over y < x of a coagulation solution n, for p = 0, 1
    and 2, as three piecewise polynomials in ln x.

    If all volumes are integers, the integrals start above ``SUMMED``, since smaller volumes are
    summed instead. The variable is ln x because a power of x is smooth in it down to x = 0. The
    pieces are halved where the density has finer features, such as the peaks that a narrow initial
    distribution leaves at integer volumes.
    """
    top = math.log(solution.end) + 0.01
    if solution.start.is_discrete:
        bottom = math.log(SUMMED + 0.5)
        edges = np.linspace(bottom, top, 1 + math.ceil(top - bottom + 1))
    else:
        small = [_SMALLEST, -320, -160, -80, -50, -36, *range(-28, -4, 4), -4, -2]
        peaks = _between_peaks(solution)
        smooth = np.linspace(-1, top, 2 + math.ceil(top))
        is_apart = (smooth < 1) | (smooth > peaks.max(initial=0))
        edges = np.sort(np.concatenate([small, peaks, smooth[is_apart]]))
    totals = np.array([[solution.total(power)] for power in range(3)])
    left, right, kept = edges[:-1], edges[1:], list[tuple[float, Floats]]()
    while len(left):
        series = to_series(_by_logarithm(solution, np.exp(nodes(left, right))))
        errors = (abs(series[..., -2:]).sum(axis=2) / totals).max(axis=0) * (right - left)
        is_rough = (errors > 1e-13) & (right - left > 1e-3)
        kept += zip(left[~is_rough], series.transpose(1, 0, 2)[~is_rough], strict=True)
        middle = (left + right)[is_rough] / 2
        left, right = np.append(left[is_rough], middle), np.append(middle, right[is_rough])
    kept.sort(key=lambda panel: panel[0])
    edges, series = (
        np.append([panel[0] for panel in kept], top),
        np.array([panel[1] for panel in kept]),
    )
    return [Panels(edges, series[:, power]).integral for power in range(3)]


def _between_peaks(solution: ExactSolution) -> Floats:
    """Return extra break points ln 4, ln 8, ln 12, … for integrating a coagulation solution over
    the logarithm of the volume x, as far as its density has ripples.

    A narrow initial distribution leaves a peak at each integer volume, and an interval with many
    peaks can look smooth by chance. With v the initial variance, the peaks' height falls like
    exp(−2π² v x), and so is lost in rounding from x = 1.6 / v on.
    """
    variance = max(solution.start.second_moment - 1, 1e-3)
    return np.asarray(np.log(np.arange(4, min(1.6 / variance, solution.end), 4)))


def _by_logarithm(solution: ExactSolution, volumes: Floats) -> Floats:
    """Return the integrands of the moments of order 0, 1 and 2, per unit of ln(volume)."""
    moments = _moments(solution, volumes)
    if solution.start.is_discrete:
        # By Euler–Maclaurin, this correction makes the integral between half-integers the sum.
        around = _moments(solution, volumes - 1) + _moments(solution, volumes + 1)
        moments -= (around - 2 * moments) / 24
    return np.asarray(moments * volumes)
