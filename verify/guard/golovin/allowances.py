"""How much of an error the bins' width, or chance, can account for in a correct solver."""

import math

import numpy as np

from verify.guard.golovin.results import Particles
from verify.guard.golovin.setup import Setup
from verify.guard.golovin.spectrum import VOLUME, Spectrum, volumes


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


def looks_random(spectrum: Spectrum) -> bool:
    """Both errors are mostly scatter, which is spread over many bins as no step or spike is."""
    totals, largest = spectrum.scatter.sum(axis=1), spectrum.scatter.max(axis=1)
    return bool((totals > 0.7 * np.array(spectrum.errors)).all() and (largest < totals / 5).all())
