"""Three schemes for the kernel x + y on geometric grids, with switches that plant bugs."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp


@dataclass(frozen=True)
class Sectional:
    top: float | None = None
    """By default, far enough for the time."""
    b: float = 1
    constant: float = 0
    """Added to the kernel."""
    gain: float = 1
    diagonal: float = 1
    initial_mean: float = 1
    output_scale: float = 1
    keeps_overflow: bool = False
    output_ends_at: float = math.inf
    euler_steps_a_bin: float = 0

    def __call__(self, time, per_octave):
        """The edges, and what each bin holds."""
        top = self.top or 100 * math.exp(2 * time)
        edges = np.geomspace(2.0**-12, top, round(per_octave * math.ceil(math.log2(top) + 12)) + 1)
        x = (edges[1:] + edges[:-1]) / 2
        kernel = self.b * (np.add.outer(x, x) + self.constant)
        kernel[np.diag_indices(len(x))] *= self.diagonal
        rate, state = self.discretise(edges, x, kernel), self.start(edges)
        if steps := round(self.euler_steps_a_bin * len(x)):
            for _ in range(steps):
                state = state + time / steps * rate(state)
        else:
            scale = 1e-11 / np.maximum(1, x) if self.values == "dN" else 1e-13
            state = solve_ivp(lambda _, it: rate(it), (0, time), state, rtol=1e-7, atol=scale).y[
                :, -1
            ]
        return edges, self.output_scale * state * (x < self.output_ends_at)

    values = "dN"

    def start(self, edges):
        return -np.diff(np.exp(-edges / self.initial_mean))


@dataclass(frozen=True)
class FixedPivot(Sectional):
    """A merged particle is shared by the pivots around it, so that number and volume are kept."""

    upper_share: float | None = None

    def discretise(self, edges, x, kernel):
        sums = np.add.outer(x, x).ravel()
        below = np.minimum(np.searchsorted(x, sums, side="right") - 1, len(x) - 2)
        upper = np.minimum(1, (sums - x[below]) / (x[below + 1] - x[below]))
        upper = upper * (self.upper_share or 1)
        # The top pivot survives small partners, or the system would be stiff.
        kept = np.maximum(1, sums / x[-1]) if self.keeps_overflow else sums < edges[-1]

        def rate(numbers):
            pairs = (kernel * np.outer(numbers, numbers)).ravel() * kept / 2
            births = np.bincount(below, pairs * (1 - upper), len(x))
            births += np.bincount(below + 1, pairs * upper, len(x))
            return self.gain * births - numbers * (kernel @ numbers)

        return rate


@dataclass(frozen=True)
class CellAverage(Sectional):
    """All that is born in a bin is shared with one neighbour, by its mean volume."""

    def discretise(self, edges, x, kernel):
        sums = np.add.outer(x, x).ravel()
        cell = np.minimum(np.searchsorted(edges, sums, side="right") - 1, len(x) - 1)
        kept = np.where(sums < edges[-1], 1, self.keeps_overflow) / 2
        offsets = sums - x[cell]

        def rate(numbers):
            pairs = (kernel * np.outer(numbers, numbers)).ravel() * kept
            births, surplus = (np.bincount(cell, it, len(x)) for it in (pairs, pairs * offsets))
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
    """The volume in each bin changes by the fluxes through its edges."""

    values = "dV"

    def start(self, edges):
        scaled = edges / self.initial_mean
        return -self.initial_mean * np.diff((1 + scaled) * np.exp(-scaled))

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
