"""Detect a solver that miscounts the collisions between particles of the same bin.

These pairs, the diagonal of the kernel's matrix, are a share of all pairs that shrinks with the
bins' width. So the solver still converges, but at order 1. The first-order part of its error has a
known shape, which is found by making the same mistake on purpose.
"""

import math

import numpy as np

from geomatch.arguments import Floats
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.model import PER_OCTAVE, PivotModel, model_for
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum
from verify.guard.judgement import FailureCause
from verify.guard.refinement import Refined

MISFIT = 0.12
"""The threshold for diagnosing that a coagulation solver miscounts the collisions within one bin:
at most this share of its first-order error may differ from what that mistake causes.

A long time step that updates the bins in place gives nearly the same error, but differs by 0.18.
"""
MISCOUNTS = {
    2: "the pairs within one bin are counted twice: halve the diagonal of the kernel's matrix",
    0.5: "the pairs within one bin are halved twice: halve the diagonal of the kernel's matrix "
    "only once",
    0: "the pairs within one bin are left out: include the diagonal of the kernel's matrix, halved",
}
"""The message for each factor by which a solver may miscount the collisions within one bin."""


def miscounted_diagonal(comparison: Comparison) -> FailureCause | None:
    """Return the diagnosis that a coagulation solver miscounts the collisions within one bin, or
    None. It is made if the part of the error that is proportional to the bins' width matches the
    effect of that mistake.
    """
    study, finest = comparison.study, comparison.spectra[-1]
    if study.refined not in (Refined.GRID, Refined.BOTH) or study.is_one_run:
        return None
    if finest.solution.start.is_discrete:  # equal-sized pairs stay common however fine the bins are
        return None
    coarse, fine = study.extrapolated[-2:]
    ratio = coarse.step / fine.step
    errors = np.concatenate([rows[-2:] for rows in study.signed_errors], axis=1)
    first_order = (ratio**2 * errors[1] - errors[0]) / (ratio**2 - ratio)
    is_clear = abs(first_order).max() > max(abs(errors[1]).max() / 3, 10 * finest.rounding)
    if not (is_clear and finest.error < 1 and (model := model_for(finest))):
        return None
    effect = _effect_of_doubling(finest, model)
    shape = np.concatenate(
        [study.below_quantiles(fine, effect[measure], measure) for measure in (NUMBER, VOLUME)]
    )
    factor = 1 + float(first_order @ shape / (shape @ shape))
    misfit = abs(first_order - (factor - 1) * shape).max() / abs(first_order).max()
    for known, mistake in MISCOUNTS.items():
        if misfit < MISFIT and abs((factor - 1) / (known - 1) - 1) < MISFIT:
            message = (
                f"{mistake}. The results fit {factor:.1f} times the right rate for those pairs, "
                "which lowers the order of convergence to 1"
            )
            return FailureCause("diagonal", message, fitted=factor)
    return None


def _effect_of_doubling(spectrum: Spectrum, model: PivotModel) -> Floats:
    """Return the first-order change in each bin's number and volume, if the collisions within each
    bin are counted twice.
    """
    widths = np.log(spectrum.right / np.maximum(spectrum.left, spectrum.right / 10))
    # The model's bins differ in width from the user's, so its diagonal is scaled by their ratio.
    extra = np.interp(model.pivots, spectrum.right, widths) * PER_OCTAVE / math.log(2)
    small = 0.05 / extra.max()
    return np.asarray(model.effect(1 + np.diag(small * extra), spectrum) / small)
