"""Put a solver's output and the exact solution into the same bins, in dimensionless units."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from geomatch.arguments import Floats
from geomatch.coagulation.solution import ExactSolution
from verify.guard.coagulation.readings import bins_to_an_octave, is_nearly_whole, volumes
from verify.guard.coagulation.results import Bins, Holds, Particles, Result
from verify.guard.coagulation.setup import POWERS, Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum

_OCTAVES = -12, 72
"""The range of log₂(volume / initial mean volume) over which a list of particles is binned."""
_BETWEEN_SIZES = np.unique(np.floor(2 ** np.arange(*_OCTAVES, 0.5))) + 0.5
"""The bin edges in which spectra are compared if all particles are made of equal monomers. There
are about two for each doubling of the volume, and each lies halfway between whole numbers of
monomers, so that no particle falls on an edge.
"""


@np.errstate(all="ignore")  # a bin may start at 0, or lie where the solution has vanished
def compare(result: Result, setup: Setup) -> Spectrum:
    """Return the number, volume and second moment in each bin, of a solver and of the exact
    solution.

    A moment that the solver did not save is derived from one that it did.
    """
    solution = setup.solution
    if isinstance(result, Particles):
        return _of_particles(result, setup, solution)
    assert result.cells
    left, right, centres = (volumes(sizes, setup, result) for sizes in (*result.cells, result.x))
    if result.nudge:
        left, right = (_nudged(edges, result.nudge) for edges in (left, right))
    widths, slopes = _widths(result, setup, centres)
    given = VOLUME if setup.of_volume and result.volumes is None else NUMBER
    unit_volume = setup.v0 * (setup.density or 1)
    means = centres ** np.arange(3)[:, None]
    if result.holds is Holds.WHOLE_SIZE:
        widths, exact = 1 / slopes, solution.density(centres) * means
    elif result.holds is Holds.POINT:
        exact = solution.density(centres) * slopes * widths * means
    elif result.holds is Holds.SHARE:
        exact = _shared_by(centres, solution) * means
    else:
        exact = np.array([solution.between(left, right, power) for power in range(3)])
        # A bin's particles are taken to have the exact solution's mean volume in it.
        is_held = exact[:2] > 1e-9 * np.array([[solution.total(0)], [1]])
        ratios = np.where(is_held.any(axis=0), exact[1:] / exact[:2], centres)
        ratios = np.clip(np.nan_to_num(ratios), left + (right - left) / 1000, right)
        means = np.cumprod([np.ones(len(left)), *ratios], axis=0)
    weights = np.nan_to_num(means / means[given], posinf=0)
    runs = result.values * widths / (setup.n0 * unit_volume**given) * weights[:, None]
    if result.volumes is not None:
        runs[VOLUME] = result.volumes * widths / (setup.n0 * unit_volume)
        runs[2] = runs[VOLUME] * np.nan_to_num(means[2] / means[VOLUME], posinf=0)
    exact = np.nan_to_num(exact[given] * weights)
    spectrum = Spectrum(result, solution, left, right, runs, exact)
    if result.holds is Holds.SHARE:
        return _smoothed(spectrum, centres)
    is_plain = result.holds is Holds.WHOLE_SIZE or not solution.start.is_discrete
    return spectrum if is_plain else _gathered(spectrum, centres)


def _widths(result: Bins, setup: Setup, centres: Floats) -> tuple[Floats, Floats]:
    """Return two arrays for converting a solver's density per unit of a size variable s into
    amounts per bin: each bin's width in s, and d(volume)/ds at its centre.

    For example, s is ln x for values of dN/dlnx. If the values are already amounts per bin, both
    arrays hold ones.
    """
    assert result.cells
    (low, high), x = result.cells, result.x
    power = 1 if result.counts_monomers else POWERS[setup.size]
    if setup.per.endswith("r"):
        low, high, x = (
            setup.r0 * np.cbrt(volumes(sizes, setup, result)) for sizes in (low, high, x)
        )
        power = 3
    if setup.per in ("dx", "dr"):
        at_zero = 1 / setup.mean_size if power == 1 else 0
        return high - low, power * np.where(x > 0, centres / x, at_zero)
    if setup.per:
        base = math.log(10) if "log10" in setup.per else 1
        return np.log(high / low) / base, power * centres * base
    return np.ones(len(x)), np.ones(len(x))


def _nudged(edges: Floats, nudge: float) -> Floats:
    """Return a solver's bin edges, with each that lies at a whole number of monomers moved by
    ``nudge`` monomers, so that particles of exactly that size belong to only one of the two bins.
    """
    is_at_a_size = is_nearly_whole(edges) & (abs(edges - np.rint(edges)) < 0.01)
    return np.where(is_at_a_size, np.maximum(np.rint(edges) + nudge, 0), edges)


def _shared_by(pivots: Floats, solution: ExactSolution) -> Floats:
    """Return the exact number of particles at each pivot, the volume that represents a bin.

    Each particle is split between the two pivots around it, so that number and volume are both
    kept.
    """
    outer = pivots[0] ** 2 / pivots[1], pivots[-1] ** 2 / pivots[-2]
    places = np.concatenate([outer[:1], pivots, outer[1:]])
    number, volume = (solution.between(places[:-1], places[1:], power) for power in (0, 1))
    upper = np.clip(np.nan_to_num((volume - places[:-1] * number) / np.diff(places)), 0, number)
    return np.asarray(upper[:-1] + (number - upper)[1:])


def _gathered(spectrum: Spectrum, centres: Floats) -> Spectrum:
    """Join the bins whose centres are nearest to the same whole number of monomers.

    Most bins that are narrower than one monomer hold no possible size, so they cannot be compared
    one by one.
    """
    nearest = np.maximum(np.floor(centres + 0.5), 1)
    [firsts] = np.nonzero(np.diff(nearest, prepend=0))
    lasts = np.append(firsts[1:], len(centres)) - 1
    return replace(
        spectrum,
        left=spectrum.left[firsts],
        right=spectrum.right[lasts],
        runs=np.add.reduceat(spectrum.runs, firsts, axis=-1),
        exact=np.add.reduceat(spectrum.exact, firsts, axis=-1),
        unjoined=spectrum,
    )


def _smoothed(spectrum: Spectrum, pivots: Floats) -> Spectrum:
    """Return a solver's spectrum and the exact one, both spread over a fixed coarse grid with two
    nodes for each doubling of the volume.

    This is for a scheme that keeps each bin's particles at one volume, its pivot. Such a scheme
    smears particles of a whole number of monomers over a few pivots, however close those are, so it
    converges only in such coarse sums. The nodes lie between whole numbers of monomers.
    """
    first, last = np.searchsorted(_BETWEEN_SIZES, pivots[[0, -1]]).clip(1, len(_BETWEEN_SIZES) - 1)
    nodes = _BETWEEN_SIZES[first - 1 : last + 1]
    places = np.interp(pivots, nodes, np.arange(len(nodes)))
    below = np.minimum(places.astype(int), len(nodes) - 2)
    upper, rows = places - below, np.arange(len(pivots))
    shares = csr_array(
        (np.append(1 - upper, upper), (np.append(below, below + 1), np.append(rows, rows))),
        shape=(len(nodes), len(pivots)),
    )
    runs = np.array([(shares @ moment.T).T for moment in spectrum.runs])
    exact = (shares @ spectrum.exact.T).T
    edges = np.append(spectrum.left[0], spectrum.right)
    inner = np.clip((nodes[:-1] + nodes[1:]) / 2, edges[0] * 1.001, edges[-1] / 1.001)
    # No particle is smaller than one monomer, so the first bin may be extended downwards.
    bottom = min(edges[0], nodes[0]) if edges[0] <= 1 else edges[0]
    left, right = np.append(bottom, inner), np.append(inner, edges[-1])
    return Spectrum(spectrum.result, spectrum.solution, left, right, runs, exact, spectrum)


def _of_particles(result: Particles, setup: Setup, solution: ExactSolution) -> Spectrum:
    """Count a list of particles in geometric bins, beside the exact contents of those bins."""
    if solution.start.is_discrete:  # rounding must not carry a particle across a bin's edge
        edges = np.append(0, _BETWEEN_SIZES[1:])
    else:
        edges = np.append(0, 2 ** np.arange(*_OCTAVES, 1 / bins_to_an_octave(solution.start)))
    left, right = edges[:-1], edges[1:]
    scaled = volumes(result.x, setup, result)
    weights = (setup.weight or 1 if result.weights is None else result.weights) / setup.n0
    shape = int(result.replica.max()) + 1, len(left)
    places = result.replica * len(left) + np.searchsorted(left, scaled, side="right") - 1
    runs = [
        np.bincount(places, weights * scaled**power, math.prod(shape)).reshape(shape)
        for power in range(3)
    ]
    exact = np.array([solution.between(left, right, power) for power in range(3)])
    return Spectrum(result, solution, left, right, np.array(runs), exact)
