"""Six coagulation solvers on grids of size bins, with switches that plant mistakes in them."""

import math
from dataclasses import dataclass

import numba
import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.coagulation.physics import Physics, stepped


@dataclass(frozen=True)
class Sectional(Physics):
    bottom: float = 2.0**-12
    top: float | None = None
    """The largest particle volume on the grid, or None for one that hardly any particle reaches."""
    stretch: float = 0
    """How uneven the grid is in ln(volume): the share by which bins are narrower in its middle.

    They are wider by the same share at its ends.
    """
    method: str = "euler"
    """The method for fixed time steps: "euler" or "heun"."""
    gain: float = 1
    output_scale: float = 1
    output_ends_at: float = math.inf
    keeps_overflow: bool = False

    values = "dN"

    def __call__(self, time, per_octave, steps=None):
        """Solve up to ``time``, and return the size bins' edges and the value in each bin.

        There are ``per_octave`` bins to a doubling of the volume. Without ``steps``, the time step
        is adaptive.
        """
        bottom, top = self.bottom, self.top or self.far_enough(time)
        if self.shape == math.inf:  # centre the first bin on the volume 1, which all particles have
            bottom = 2 / (1 + 2 ** (1 / per_octave))
            top = bottom * 2.0 ** math.ceil(math.log2(top / bottom))
        octaves = math.ceil(math.log2(top / bottom) - 1e-9)
        places = np.linspace(0, 1, round(per_octave * octaves) + 1)
        places += self.stretch * np.sin(2 * np.pi * places) / (2 * np.pi)
        edges = bottom * (top / bottom) ** places
        x = (edges[1:] + edges[:-1]) / 2
        kernel = self.rates(x)
        state = self.integrate(edges, x, kernel, time, steps)
        return edges, self.output_scale * state * (x < self.output_ends_at)

    def columns(self, time, per_octave, steps):
        edges, values = self(time, per_octave, steps)
        return {"left": edges[:-1], "right": edges[1:], "value": values}

    def integrate(self, edges, x, kernel, time, steps):
        rate, state = self.discretise(edges, x, kernel), self.start(edges)
        if not steps:
            scale = 1e-11 / np.maximum(1, x) if self.values == "dN" else 1e-13
            solved = solve_ivp(lambda _, now: rate(now), (0, time), state, rtol=1e-7, atol=scale)
            return solved.y[:, -1]
        *_, last = stepped(rate, state, time, steps, self.method)
        return last

    def start(self, edges):
        return self.at_the_start(edges, 0)


def pivots_around(x):
    """Locate the merged volume of each pair of size bins between two of the bins' volumes x.

    Return three matrices: the merged volume, the index of the bin below it, and the share of the
    merged particle that goes to the bin above.
    """
    sums = np.add.outer(x, x)
    below = np.minimum(np.searchsorted(x, sums, side="right") - 1, len(x) - 2)
    return sums, below, np.minimum(1, (sums - x[below]) / (x[below + 1] - x[below]))


@dataclass(frozen=True)
class FixedPivot(Sectional):
    """A coagulation solver that gives each size bin one fixed volume, its pivot.

    A merged particle is shared by the two pivots around it, so that number and volume are
    conserved.
    """

    upper_share: float = 1
    least_partner: float = 0
    """A planted mistake unless it is 0: a partner below this share of a pair's volume loses its
    volume.
    """

    def discretise(self, edges, x, kernel):
        sums, below, upper = (matrix.ravel() for matrix in pivots_around(x))
        is_kept = np.minimum.outer(x, x).ravel() >= self.least_partner * sums
        upper = upper * self.upper_share * is_kept
        # A merger that stays within the top bin is kept, since losing it makes the system stiff.
        kept = np.maximum(1, sums / x[-1]) if self.keeps_overflow else sums < edges[-1]

        def rate(numbers):
            pairs = (kernel * np.outer(numbers, numbers)).ravel() * kept / 2
            births = np.bincount(below, pairs * (1 - upper), len(x))
            births += np.bincount(below + 1, pairs * upper, len(x))
            return self.gain * births - numbers * (kernel @ numbers)

        return rate


@dataclass(frozen=True)
class Sequential(Sectional):
    """A fixed-pivot coagulation solver that updates its bins in place, pair by pair, as cloud
    models do.
    """

    def integrate(self, edges, x, kernel, time, steps):
        numbers = self.start(edges)
        _merge_in_place(numbers, kernel * time / steps, *pivots_around(x)[1:], steps)
        return numbers


@numba.njit
def _merge_in_place(numbers, kernel, below, upper, steps):
    for _ in range(steps):
        for small in range(len(numbers) - 2):
            for large in range(small, len(numbers) - 2):
                pairs = kernel[small, large] * numbers[small] * numbers[large]
                pairs = min(pairs, numbers[small]) / (2 if small == large else 1)
                numbers[small] -= pairs
                numbers[large] -= pairs
                numbers[below[small, large]] += pairs * (1 - upper[small, large])
                numbers[below[small, large] + 1] += pairs * upper[small, large]


@dataclass(frozen=True)
class SemiImplicit(Sectional):
    """A fixed-pivot coagulation solver with implicit losses, as in aerosol models: any step is
    stable.
    """

    def integrate(self, edges, x, kernel, time, steps):
        sums, below, upper = pivots_around(x)
        upper_volume = np.where(sums < x[-1], upper * x[below + 1] / sums, 1)
        volumes = self.start(edges) * x
        _move_volume(volumes, x, kernel * time / steps, below, upper_volume, steps)
        return volumes / x


@numba.njit
def _move_volume(volumes, x, kernel, below, upper, steps):
    for _ in range(steps):
        numbers = volumes / x
        for mover in range(len(x) - 1):
            leaving = 0.0
            for partner in range(len(x)):
                share = upper[mover, partner] if below[mover, partner] == mover else 1.0
                leaving += kernel[mover, partner] * numbers[partner] * share
            volumes[mover] /= 1 + leaving
            for partner in range(len(x)):
                moved = kernel[mover, partner] * numbers[partner] * volumes[mover]
                volumes[below[mover, partner] + 1] += moved * upper[mover, partner]
                if below[mover, partner] != mover:
                    volumes[below[mover, partner]] += moved * (1 - upper[mover, partner])


@dataclass(frozen=True)
class CellAverage(Sectional):
    """A coagulation solver by the cell-average technique.

    All particles that form in a size bin are shared with one neighbouring bin, according to their
    mean volume.
    """

    def discretise(self, edges, x, kernel):
        sums = np.add.outer(x, x).ravel()
        cell = np.minimum(np.searchsorted(edges, sums, side="right") - 1, len(x) - 1)
        kept = np.where(sums < edges[-1], 1, self.keeps_overflow) / 2
        offsets = sums - x[cell]

        def rate(numbers):
            pairs = (kernel * np.outer(numbers, numbers)).ravel() * kept
            births, surplus = (
                np.bincount(cell, weights, len(x)) for weights in (pairs, pairs * offsets)
            )
            up, down = (
                np.maximum(surplus[:-1], 0) / np.diff(x),
                np.maximum(-surplus[1:], 0) / np.diff(x),
            )
            births[:-1] += down - up
            births[1:] += up - down
            births[-1] += self.keeps_overflow * max(surplus[-1], 0) / x[-1]
            return self.gain * births - numbers * (kernel @ numbers)

        return rate


@dataclass(frozen=True)
class FiniteVolume(Sectional):
    """A coagulation solver that tracks the volume in each size bin, by the fluxes through its
    edges.
    """

    values = "dV"

    def start(self, edges):
        return self.at_the_start(edges, 1)

    def discretise(self, edges, x, kernel):
        # A particle of bin k crosses edge i + 1 with any partner above ``least``.
        least = np.clip(edges[1:, None] - x, edges[0], edges[-1])
        cell = np.minimum(np.searchsorted(edges, least, side="right") - 1, len(x) - 1)
        unreached = (least - edges[cell]) / np.diff(edges)[cell]
        movers, is_below = np.arange(len(x)), np.tri(len(x))

        def rate(volumes):
            meetings = kernel * (volumes / x)
            from_here_up = np.cumsum(meetings[:, ::-1], axis=1)[:, ::-1]
            crossing = from_here_up[movers, cell] - unreached * meetings[movers, cell]
            fluxes = (is_below * crossing) @ volumes
            fluxes[-1] *= not self.keeps_overflow
            return self.gain * np.append(0, fluxes[:-1]) - fluxes

        return rate


@dataclass(frozen=True)
class Collocation(Sectional):
    """A coagulation solver for the density at each size bin's centre, with cubic interpolation.

    It conserves nothing exactly, and solves only the kernel x + y from exponentially distributed
    volumes.
    """

    values = "dN/dx"

    def start(self, edges):
        return np.exp(-(edges[1:] + edges[:-1]) / 2 / self.initial_mean) / self.initial_mean

    def discretise(self, edges, x, kernel):
        # A particle is born from each smaller partner y up to half its volume, and from x − y.
        smaller = np.clip(x[:, None] / 2 - edges[:-1], 0, np.diff(edges))
        y = edges[:-1] + smaller / 2
        logs, larger = np.log(x), np.log(np.maximum(x[:, None] - y, x[0]))
        first = np.clip(np.searchsorted(logs, larger) - 2, 0, len(x) - 4)
        nodes = [first + at for at in range(4)]
        shares = [
            math.prod(
                (larger - logs[other]) / (logs[node] - logs[other])
                for other in nodes
                if other is not node
            )
            for node in nodes
        ]
        births = self.gain * smaller * kernel * x[:, None] / np.add.outer(x, x)

        def rate(density):
            partners = sum(share * density[node] for share, node in zip(shares, nodes, strict=True))
            return (births * partners) @ density - density * (kernel @ (np.diff(edges) * density))

        return rate
