"""Four solvers for the paper's gap densities f and g, to benchmark ``geomatch guard`` with.

Each has switches that plant a mistake or vary it harmlessly.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.integrate import solve_ivp

OUTPUT = ("output_scale", "normalises", "keep", "places")


@cache
def _solved(scheme, *problem):
    return scheme.solve(*problem)


def trapezoid_weights(x):
    padded = np.concatenate([x[..., :1], x, x[..., -1:]], axis=-1)
    return (padded[..., 2:] - padded[..., :-2]) / 2


def convolve(first, second):
    size = next_fast_len(2 * len(first), real=True)
    return irfft(rfft(first, size) * rfft(second, size), size)


@dataclass(frozen=True)
class Scheme:
    end: float = 160
    method: str = "DOP853"
    """The time integrator: a method of SciPy's ``solve_ivp``, or "euler" or "heun".

    The last two take one step for every 8 units of resolution.
    """
    cap: float = 2
    time_scale: float = 1
    output_scale: float = 1
    initial_decay: float = 1
    gain: float = 1
    loss: float = 1
    divides_by_mass: bool = True
    normalises: bool = False

    def __call__(self, c, tau, resolution):
        # Schemes that differ only in their output share one integration.
        plain = {name: getattr(type(self), name) for name in OUTPUT if hasattr(self, name)}
        x, state, mass = _solved(replace(self, **plain), c, tau, resolution)
        return self.report(x, state * self.output_scale / (mass if self.normalises else 1))

    def solve(self, c, tau, resolution):
        x, start, rate, mass = self.discretise(self.cap * c, resolution)

        def timed(_, state):
            return rate(state) * (1 if self.divides_by_mass else mass(state))

        state = self.integrate(timed, start, self.time_scale * tau, resolution)
        return x, state, mass(state)

    def integrate(self, rate, state, tau, resolution):
        if self.method not in ("euler", "heun"):
            return solve_ivp(rate, (0, tau), state, self.method, rtol=1e-8, atol=1e-11).y[:, -1]
        steps = resolution // 8
        for _ in range(steps):
            slope = rate(0, state)
            if self.method == "heun":
                slope = (slope + rate(0, state + tau / steps * slope)) / 2
            state = state + tau / steps * slope
        return state

    def report(self, x, state):
        return x, state


@dataclass(frozen=True)
class Trapezoid(Scheme):
    """A solver for the gap density at evenly spaced points, which uses the trapezoid rule."""

    end_correction: float = 0.5
    circular: bool = False
    shift: int = 0
    weighs_the_sum: bool = False
    keep: slice | None = None

    def discretise(self, cap, resolution):
        x, step = np.linspace(0, self.end, 4 * resolution + 1, retstep=True)
        weight = np.minimum(x, cap)

        def rate(f):
            if self.circular:
                sums = irfft(rfft(weight * f) * rfft(f), len(x))
            else:
                sums = convolve(weight * f, f)[self.shift : self.shift + len(x)]
            merges = step * (sums - self.end_correction * weight * f * f[0])
            if self.weighs_the_sum:
                merges = weight / 2 * step * (convolve(f, f)[: len(x)] - f * f[0])
            losses = self.loss * mass(weight * f) * f
            return -weight * f + (self.gain * merges - losses) / mass(f)

        mass = trapezoid_weights(x).dot
        return x, np.exp(-self.initial_decay * x), rate, mass

    def report(self, x, state):
        return x[self.keep or slice(None)], state[self.keep or slice(None)]


@dataclass(frozen=True)
class FiniteVolume(Scheme):
    """A solver for the gap density's average over each of some equal cells of gap length.

    Gaps from two cells merge into the two cells around the sum of their centres.
    """

    upper_share: float = 0.5
    places: str = "centres"
    forgets_the_width: bool = False

    def discretise(self, cap, resolution):
        edges, step = np.linspace(0, self.end, 4 * resolution + 1, retstep=True)
        weight = np.minimum(edges[1:] - step / 2, cap)

        def rate(f):
            sums = convolve(weight * f, f)[: len(f)] * (1 if self.forgets_the_width else step)
            merges = (1 - self.upper_share) * sums + self.upper_share * np.append(0, sums[:-1])
            return (
                -weight * f + (self.gain * merges / step - self.loss * (weight @ f) * f) / f.sum()
            )

        start = -np.diff(np.exp(-self.initial_decay * edges)) / (self.initial_decay * step)
        return edges, start, rate, lambda f: step * f.sum()

    def report(self, edges, state):
        centres = (edges[1:] + edges[:-1]) / 2
        return {"centres": centres, "edges": edges, "left": edges[:-1], "right": edges[1:]}[
            self.places
        ], state


@dataclass(frozen=True)
class Stretched(Scheme):
    """A solver for the gap density at unevenly spaced points, which interpolates to convolve it."""

    stretch: float = 6
    interpolates: bool = True
    counts_pairs_twice: bool = False

    def discretise(self, cap, resolution):
        unit = np.expm1(np.linspace(0, self.stretch, resolution // 4 + 1)) / np.expm1(self.stretch)
        x = self.end * unit
        smaller = np.outer(x / 2, unit[::2])
        larger = x[:, None] - smaller
        kernel = (
            trapezoid_weights(smaller)
            * (np.minimum(smaller, cap) + np.minimum(larger, cap))
            * (1 + self.counts_pairs_twice)
        )
        weight = np.minimum(x, cap)

        def reader(places):
            after = np.searchsorted(x, places)
            if not self.interpolates:
                return lambda f: f.take(after)
            back = x[after] - places
            return lambda f: (
                f.take(after) - back * np.append(0, np.diff(f) / np.diff(x)).take(after)
            )

        at_smaller, at_larger = reader(smaller), reader(larger)

        def rate(f):
            merges = np.einsum("ij,ij,ij->i", kernel, at_smaller(f), at_larger(f))
            losses = self.loss * mass(weight * f) * f
            return -weight * f + (self.gain * merges - losses) / mass(f)

        mass = trapezoid_weights(x).dot
        return x, np.exp(-self.initial_decay * x), rate, mass


@dataclass(frozen=True)
class FixedPivot(Scheme):
    """A solver that counts the gaps in uneven bins, and gives each bin one fixed length, its pivot.

    A merged gap is shared by the two pivots around it.
    """

    stretch: float = 6
    keeps_length: bool = True

    def discretise(self, cap, resolution):
        unit = np.expm1(np.linspace(0, self.stretch, resolution // 4 + 1)) / np.expm1(self.stretch)
        edges = self.end * unit
        x = (edges[1:] + edges[:-1]) / 2
        weight, sums = np.minimum(x, cap), np.add.outer(x, x).ravel()
        below = np.minimum(np.searchsorted(x, sums, side="right") - 1, len(x) - 2)
        upper = (sums - x[below]) / (x[below + 1] - x[below]) if self.keeps_length else 0.25
        inside = sums <= x[-1]

        def rate(numbers):
            pairs = np.outer(weight * numbers, numbers).ravel() * inside
            merges = np.bincount(below, pairs * (1 - upper), len(x))
            merges += np.bincount(below + 1, pairs * upper, len(x))
            losses = self.loss * (weight @ numbers) * numbers
            return -weight * numbers + (self.gain * merges - losses) / numbers.sum()

        start = -np.diff(np.exp(-self.initial_decay * edges)) / self.initial_decay
        return edges, start, rate, np.sum

    def report(self, edges, state):
        return edges, state / np.diff(edges)
