"""Whether a study counts the pairs within one bin wrongly, found by making that mistake.

Such pairs are a share of all pairs that shrinks with the bins' width. So the solver still
converges, but at order 1, and the part of its error that has that order has a known shape.
"""

import math

import numpy as np
from scipy.integrate import solve_ivp

from geomatch.arguments import Floats
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum
from verify.guard.refinement import Refined
from verify.guard.verdict import Cause

LATEST_TRIED = 8
"""Past this b·N0·V0·t, the largest volumes of our solver swallow the smallest in floating point."""
PER_OCTAVE = 6
MISFIT = 0.12
"""The share of the first-order error that the mistake may leave unexplained.

A long time step that updates the bins in place has nearly the same shape, and leaves 0.18.
"""
_MISTAKES = {
    2: "the pairs within one bin are counted twice: halve the kernel's diagonal",
    0.5: "the pairs within one bin are halved twice: halve the kernel's diagonal only once",
    0: "the pairs within one bin are left out: include the kernel's diagonal, halved",
}


def miscounted_diagonal(comparison: Comparison) -> Cause | None:
    study, finest = comparison.study, comparison.spectra[-1]
    if study.refined not in (Refined.GRID, Refined.BOTH) or study.is_one_run:
        return None
    coarse, fine = study.extrapolated[-2:]
    ratio = coarse.step / fine.step
    errors = np.concatenate([each[-2:] for each in study.signed_errors], axis=1)
    first_order = (ratio**2 * errors[1] - errors[0]) / (ratio**2 - ratio)
    is_clear = abs(first_order).max() > max(abs(errors[1]).max() / 3, 10 * finest.rounding)
    if not (is_clear and 0 < finest.solution.time <= LATEST_TRIED and finest.error < 1):
        return None
    effect = _effect_of_doubling(finest)
    shape = np.concatenate([study.below_quantiles(fine, effect[it], it) for it in (NUMBER, VOLUME)])
    factor = 1 + float(first_order @ shape / (shape @ shape))
    misfit = abs(first_order - (factor - 1) * shape).max() / abs(first_order).max()
    for known, mistake in _MISTAKES.items():
        if misfit < MISFIT and abs((factor - 1) / (known - 1) - 1) < MISFIT:
            message = (
                f"{mistake}. The results fit {factor:.1f} times the right rate for those pairs, "
                "which lowers the order of convergence to 1"
            )
            return Cause("diagonal", message, fitted=factor)
    return None


def _effect_of_doubling(spectrum: Spectrum) -> Floats:
    """How each bin's number and volume change, to first order, if its own pairs count twice."""
    time = spectrum.solution.time
    octaves = np.arange(-8, math.log2(60) + 2 * time / math.log(2), 1 / PER_OCTAVE)
    edges = 2**octaves
    pivots = np.sqrt(edges[1:] * edges[:-1])
    widths = np.log(spectrum.right / np.maximum(spectrum.left, spectrum.right / 10))
    # Each of our own bins stands for a share of the user's bin around it.
    extra = np.interp(pivots, spectrum.right, widths) * PER_OCTAVE / math.log(2)
    small = 0.05 / extra.max()
    change = _solve(edges, pivots, small * extra, time) - _solve(edges, pivots, 0 * extra, time)
    places = np.log(np.append(max(spectrum.left[0], 1e-300), spectrum.right))
    sums = [np.append(0, np.cumsum(change / small * pivots**power)) for power in (NUMBER, VOLUME)]
    return np.diff([np.interp(places, np.log(edges), each) for each in sums])


def _solve(edges: Floats, pivots: Floats, extra: Floats, time: float) -> Floats:
    """The number at each pivot, by fixed pivots whose diagonal is 1 + extra times the right one."""
    count, sums = len(pivots), np.add.outer(pivots, pivots)
    kernel = sums * (1 + np.diag(extra))
    place = np.interp(sums.ravel(), pivots, np.arange(count))
    below = np.minimum(place.astype(int), count - 2)

    def rate(_: float, numbers: Floats) -> Floats:
        pairs = (kernel * np.outer(numbers, numbers)).ravel() / 2
        upper = pairs * (place - below)
        births = np.bincount(below, pairs - upper, count) + np.bincount(below + 1, upper, count)
        return np.asarray(births - numbers * (kernel @ numbers))

    start, scale = -np.diff(np.exp(-edges)), 1e-10 / np.maximum(1, pivots)
    return np.asarray(solve_ivp(rate, (0, time), start, rtol=1e-7, atol=scale).y[:, -1])
