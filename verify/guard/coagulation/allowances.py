"""How much of an error the bins, the time step or chance can account for in a correct solver."""

import math

import numpy as np

from verify.guard.bias import Allowances
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.exact import Exact
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.coagulation.results import Particles
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import VOLUME, Spectrum, volumes
from verify.guard.refinement import Refined

LONGEST_STEP = 0.1
"""In units of b·N0·V0·t: the longest time step that a solver which states none is taken to have."""


def time_step(comparison: Comparison) -> float:
    """The finest result's time step in units of b·N0·V0·t, or the longest that is plausible."""
    setup, stated = comparison.setup, comparison.spectra[-1].result.step
    step = stated * setup.b * setup.n0 * setup.v0 if stated else LONGEST_STEP
    return min(step, setup.scaled_time)


def of_a_study(comparison: Comparison, tolerance: float) -> Allowances:
    finest, setup = comparison.spectra[-1], comparison.setup
    time = setup.scaled_time
    # The volume below the first bin is missing from the start, and so every collision is rarer.
    unborn = float(Exact(0).below(finest.left[:1], 1)[0])
    refines_bins = comparison.study.refined in (Refined.GRID, Refined.BOTH)
    has_own_bins = refines_bins and not comparison.study.is_one_run
    blur = outflow(finest) if has_own_bins else volume_blur(finest, setup)
    return Allowances(
        floors=(FLOOR, FLOOR),
        tolerance=tolerance,
        # Explicit, semi-implicit and in-place steps make up to half of this.
        time_step=time_step(comparison) * (1 + time),
        states_time_step=finest.result.step is not None,
        grid=shape_error(finest, setup),
        ends=2 * (1 + time) * unborn + 2 * max(0, 1 - finest.covered[VOLUME]),
        conserved=blur + unborn,
    )


def shape_error(spectrum: Spectrum, setup: Setup) -> float:
    """A first-order scheme smears by a bin's width in each unit of time. Its step is unknown."""
    smearing = 0.25 + spectrum.width * (1 + setup.scaled_time) / 2
    return min(2, smearing + 2 * max(randomness(spectrum, measure) for measure in range(2)))


def volume_blur(spectrum: Spectrum, setup: Setup) -> float:
    """What a scheme that does not conserve it, and the bins themselves, can do to the volume."""
    if setup.of_particles:
        return 0
    return spectrum.width**2 * (1 + setup.scaled_time) / 4 + outflow(spectrum)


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
    seen = np.linalg.norm(weights * volumes(result.x, setup)) / setup.n0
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
