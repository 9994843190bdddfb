"""Whether a study's bias comes from pairs that are skipped or miscounted.

Each mistake is made on purpose in a solver of our own, and must then give the study's limit.
"""

import math
from functools import cache

import numpy as np
from scipy.optimize import brentq

from geomatch.arguments import Floats
from verify.guard.coagulation.allowances import time_step_bias
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.diagonal import MISCOUNTS
from verify.guard.coagulation.model import PER_OCTAVE, PivotModel, model_for
from verify.guard.coagulation.spectrum import NUMBER, VOLUME
from verify.guard.judgement import FailureCause

MISFIT = 0.15
"""The share of a limit that a mistake may leave unexplained."""
SHARP = 3
"""A limit must be this many times its uncertainty, or its shape is not known well enough."""


def wrong_pairs(comparison: Comparison) -> FailureCause | None:
    if len(comparison.spectra) < 2:
        return None
    study, finest = comparison.study, comparison.spectra[-1]
    if study.is_one_run or not study.has_a_common_range:
        return None
    limit = np.array([each.errors for each in study.limits])
    is_sharp = any(each.largest > SHARP * each.uncertainty for each in study.limits)
    if not (is_sharp and np.isfinite(limit).all() and (model := model_for(finest))):
        return None

    def limit_with(factors: Floats) -> Floats:
        effect = model.effect(factors, finest)
        sums = [study.below_quantiles(study.results[-1], effect[it], it) for it in (NUMBER, VOLUME)]
        return np.array(sums)

    if finest.solution.start.is_discrete:  # however fine the bins, monomers share one
        tried = [(limit_with(factors), message) for factors, message in _miscounts(model)]
        nearest, message = min(tried, key=lambda each: abs(each[0] - limit).max())
        if _gives_the_limit(nearest, comparison):
            return FailureCause("diagonal", message)
    if study.keeps_the_grid:
        return None
    # Skipped pairs leave too many particles, and the more of them the lower the ratio is.
    effect = cache(lambda octaves: limit_with(_within(model, octaves)))
    surplus, widest = limit[NUMBER, -1], min(20, math.log2(model.edges[-1] / model.edges[0]))
    if not (surplus > abs(limit[NUMBER]).max() / 2 and effect(widest)[NUMBER, -1] < surplus):
        return None
    if effect(1)[NUMBER, -1] < surplus:
        return None
    octaves = brentq(lambda it: effect(it)[NUMBER, -1] - surplus, 1, widest, xtol=0.02)
    if not _gives_the_limit(effect(octaves), comparison):
        return None
    ratio = float(f"{2**octaves:.2g}")
    message = f"pairs whose volumes differ by more than a factor of about {ratio:g} never merge"
    return FailureCause("skipped-pairs", message, fitted=ratio)


def _gives_the_limit(effect: Floats, comparison: Comparison) -> bool:
    """Whether a mistake's effect is the study's limit, and more clearly so than a time step's."""
    study = comparison.study
    largest = max(each.largest for each in study.limits)
    return not _could_be_the_time_step(comparison, effect) and all(
        abs(each.errors - own).max() <= MISFIT * largest + min(each.uncertainty, MISFIT * largest)
        for each, own in zip(study.limits, effect, strict=True)
    )


def _could_be_the_time_step(comparison: Comparison, effect: Floats) -> bool:
    """Whether a fixed time step is stated and long enough, or its effect fits about as well.

    In the number, the effect of a time step is that of another b.
    """
    study, finest = comparison.study, comparison.spectra[-1]
    if study.refines_every_step:
        return False
    limit = study.limits[NUMBER]
    if finest.result.step and limit.largest <= time_step_bias(finest, comparison.setup):
        return True
    slopes = study.below_quantiles(study.results[-1], finest.changes[NUMBER], NUMBER)
    by_a_rate = abs(limit.errors - slopes * limit.errors[-1] / slopes[-1]).max()
    return not by_a_rate > 2 * max(abs(limit.errors - effect[NUMBER]).max(), limit.uncertainty)


def _within(model: PivotModel, octaves: float) -> Floats:
    """For each pair of pivots: the share of their bins' pairs that are at most so far apart."""
    apart = abs(np.log2(np.divide.outer(model.pivots, model.pivots)))
    return np.asarray(np.clip((octaves - apart) * PER_OCTAVE + 0.5, 0, 1))


def _miscounts(model: PivotModel) -> list[tuple[Floats, str]]:
    """Factors on the pairs of equal whole sizes, and the words for each mistake."""
    equal = np.diag(1 / np.diff(model.edges))  # of the pairs within a wider bin, only some are
    found = [(1 + (factor - 1) * equal, words) for factor, words in MISCOUNTS.items()]
    monomers = np.diag(model.pivots == 1)
    twice = "pairs of monomers are counted twice: halve the rate at which dimers form"
    return [*found, (1.0 + monomers, twice)]
