"""Estimate how much error the bins, the time step or chance can cause in a correct solver."""

import math

import numpy as np

from verify.guard.bias import Allowances
from verify.guard.coagulation.ageing import age, time_step
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.readings import volumes
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.coagulation.results import Bins, Particles
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import VOLUME, Spectrum
from verify.guard.refinement import Refined


def of_a_study(comparison: Comparison, tolerance: float) -> Allowances:
    """Return how much relative error a correct coagulation solver could show in these runs at
    several resolutions, from each source: its time step, its bins and its finite range of sizes.
    """
    finest, setup = comparison.spectra[-1], comparison.setup
    growth = 1 + age(setup.solution)
    # Volume below the first bin is missing from time 0 on, which makes every collision rarer.
    unborn = float(setup.solution.at(0).below(finest.left[:1], 1)[0])
    refines_bins = comparison.study.refined in (Refined.GRID, Refined.BOTH)
    has_own_bins = refines_bins and not comparison.study.is_one_run
    blur = outflow(finest) if has_own_bins else volume_blur(finest, setup)
    if _has_guessed_pivots(finest):
        blur += finest.width**2
    return Allowances(
        floors=(FLOOR, FLOOR),
        tolerance=tolerance,
        time_step=time_step_bias(finest, setup),
        states_time_step=finest.result.step is not None,
        grid=shape_error(finest, setup),
        ends=2 * growth * unborn + 2 * max(0, 1 - finest.covered[VOLUME]),
        conserved=blur + unborn,
        wobble=_wobble(finest),
    )


def _has_guessed_pivots(spectrum: Spectrum) -> bool:
    """Return whether we had to assume that each bin's particles sit at its centre, for a solver
    whose particles are whole numbers of monomers and whose file does not say where they sit.

    A wrong assumption shifts the total volume by about the square of the bins' relative width.
    """
    result = spectrum.result
    if not (isinstance(result, Bins) and spectrum.solution.start.is_discrete):
        return False
    return result.assumes_centres and not (result.counts_monomers or result.nudge)


def time_step_bias(spectrum: Spectrum, setup: Setup) -> float:
    """Return a bound on the relative error that a solver's time step can cause in its spectrum.

    A first-order time step causes up to half of this bound.
    """
    return time_step(setup, spectrum.result.step) * (1 + age(setup.solution))


def _coarseness(spectrum: Spectrum) -> float:
    """Return the bins' typical width in ln(volume), or 0 if each bin is one number of monomers and
    so causes no error.
    """
    return 0 if spectrum.has_exact_bins else spectrum.width


def _wobble(spectrum: Spectrum) -> float:
    """Return the relative error at which a correct coagulation solver's convergence can pause while
    its bins are still coarse, so that such a pause is not taken for a mistake.

    That is about the square of the bins' width in ln(volume). It is three times as much if all
    particles are made of equal monomers, as their sizes then fall unevenly among the bins.
    """
    return _coarseness(spectrum) ** 2 * (3 if spectrum.solution.start.is_discrete else 1)


def shape_error(spectrum: Spectrum, setup: Setup) -> float:
    """Return the largest relative L1 error that a correct coagulation solver's size spectrum could
    have from its coarse bins, its time step and random noise.

    A first-order scheme smears the spectrum by a bin's width each time that the number of particles
    falls by a factor e. A constant 0.25 allows for an unknown time step.
    """
    smearing = 0.25 + _coarseness(spectrum) * (1 + age(setup.solution)) / 2
    return min(2, smearing + 2 * max(randomness(spectrum, measure) for measure in range(2)))


def volume_blur(spectrum: Spectrum, setup: Setup) -> float:
    """Return the relative error in the total volume that a correct solver's bins can cause.

    It allows for a scheme that does not conserve volume exactly, and is 0 for a list of particles.
    """
    if setup.of_particles:
        return 0
    return _coarseness(spectrum) ** 2 * (1 + age(setup.solution)) / 4 + outflow(spectrum)


def outflow(spectrum: Spectrum) -> float:
    """Estimate the share of the total volume that a correct coagulation solver may lose past its
    largest bin, because its numerical error shifts the size spectrum towards larger sizes.
    """
    top = max(spectrum.found[VOLUME, -1], spectrum.exact[VOLUME, -1])
    return float(
        4 * min(1, spectrum.error) * top / math.log(spectrum.right[-1] / spectrum.left[-1])
    )


def volume_noise(spectrum: Spectrum, setup: Setup) -> float:
    """Estimate the standard deviation of a solver's total volume, relative to the exact total.

    The particles, or the errors of the bins, are taken to be independent.
    """
    if not isinstance(result := spectrum.result, Particles):
        return float(np.linalg.norm(spectrum.scatter[VOLUME]))
    weights = (
        np.full(len(result.x), setup.weight or 1) if result.weights is None else result.weights
    )
    seen = np.linalg.norm(weights * volumes(result.x, setup, result)) / setup.n0
    # The largest particles are rare, so the variance that one run shows may be far too small.
    expected = abs(weights[result.x.argmax()]) / setup.n0 * spectrum.solution.total(2)
    return max(float(seen), math.sqrt(expected))


def randomness(spectrum: Spectrum, measure: int) -> float:
    """Return the part of the relative L1 error in number or in volume that looks like random noise.

    Return 0 if that part is at most a third of the error.
    """
    scatter = float(spectrum.scatter[measure].sum())
    return scatter if scatter > spectrum.errors[measure] / 3 else 0


def noise(spectrum: Spectrum) -> float:
    """Estimate how much of the relative L1 error of a solver's size spectrum is random noise, from
    how the error jumps between neighbouring bins. The estimate is capped at 0.2.
    """
    return min(0.2, float(spectrum.scatter.sum(axis=1).max()))


def looks_random(spectrum: Spectrum) -> bool:
    """Return whether the error of a coagulation solver's size spectrum is mostly random noise, both
    in the number of particles per bin and in their volume.

    The noise must be spread over many bins, so that a single jump or spike does not count.
    """
    totals, largest = spectrum.scatter.sum(axis=1), spectrum.scatter.max(axis=1)
    return bool((totals > 0.7 * np.array(spectrum.errors)).all() and (largest < totals / 5).all())
