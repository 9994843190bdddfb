"""How much of an error the bins, the time step or chance can account for in a correct solver."""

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
    finest, setup = comparison.spectra[-1], comparison.setup
    growth = 1 + age(setup.solution)
    # The volume below the first bin is missing from the start, and so every collision is rarer.
    unborn = float(setup.solution.at(0).below(finest.left[:1], 1)[0])
    refines_bins = comparison.study.refined in (Refined.GRID, Refined.BOTH)
    has_own_bins = refines_bins and not comparison.study.is_one_run
    blur = outflow(finest) if has_own_bins else volume_blur(finest, setup)
    if isinstance(finest.result, Bins) and finest.result.reading.endswith("centres"):
        blur += finest.width**2 * finest.solution.start.is_discrete  # the pivots are a guess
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


def time_step_bias(spectrum: Spectrum, setup: Setup) -> float:
    """A bound on the bias from a result's time step. Steps of order 1 make up to half of it."""
    return time_step(setup, spectrum.result.step) * (1 + age(setup.solution))


def _coarseness(spectrum: Spectrum) -> float:
    """The bins' width, or 0 if each bin is one whole size and so causes no error."""
    return 0 if spectrum.has_exact_bins else spectrum.width


def _wobble(spectrum: Spectrum) -> float:
    """On coarse bins an error can stall for a while, at about the square of their width.

    It stalls at more where whole sizes fall now on a pivot, and now between two.
    """
    return _coarseness(spectrum) ** 2 * (3 if spectrum.solution.start.is_discrete else 1)


def shape_error(spectrum: Spectrum, setup: Setup) -> float:
    """A first-order scheme smears by a bin's width in each unit of age. Its step is unknown."""
    smearing = 0.25 + _coarseness(spectrum) * (1 + age(setup.solution)) / 2
    return min(2, smearing + 2 * max(randomness(spectrum, measure) for measure in range(2)))


def volume_blur(spectrum: Spectrum, setup: Setup) -> float:
    """What a scheme that does not conserve it, and the bins themselves, can do to the volume."""
    if setup.of_particles:
        return 0
    return _coarseness(spectrum) ** 2 * (1 + age(setup.solution)) / 4 + outflow(spectrum)


def outflow(spectrum: Spectrum) -> float:
    """An error of shape moves volume across the top edge."""
    top = max(spectrum.found[VOLUME, -1], spectrum.exact[VOLUME, -1])
    return float(
        4 * min(1, spectrum.error) * top / math.log(spectrum.right[-1] / spectrum.left[-1])
    )


def volume_noise(spectrum: Spectrum, setup: Setup) -> float:
    """The standard deviation of the volume, were the particles independent."""
    if not isinstance(result := spectrum.result, Particles):
        return float(np.linalg.norm(spectrum.scatter[VOLUME]))
    weights = (
        np.full(len(result.x), setup.weight or 1) if result.weights is None else result.weights
    )
    seen = np.linalg.norm(weights * volumes(result.x, setup, result)) / setup.n0
    # The largest particles are rare, so a run may hold none of them.
    expected = abs(weights[result.x.argmax()]) / setup.n0 * spectrum.solution.total(2)
    return max(float(seen), math.sqrt(expected))


def randomness(spectrum: Spectrum, measure: int) -> float:
    """How much of the error looks like scatter; 0 if that is the smaller part."""
    scatter = float(spectrum.scatter[measure].sum())
    return scatter if scatter > spectrum.errors[measure] / 3 else 0


def noise(spectrum: Spectrum) -> float:
    """The L1 error that the result's roughness accounts for, up to a limit of 0.2."""
    return min(0.2, float(spectrum.scatter.sum(axis=1).max()))


def looks_random(spectrum: Spectrum) -> bool:
    """Both errors are mostly scatter, which is spread over many bins as no step or spike is."""
    totals, largest = spectrum.scatter.sum(axis=1), spectrum.scatter.max(axis=1)
    return bool((totals > 0.7 * np.array(spectrum.errors)).all() and (largest < totals / 5).all())
