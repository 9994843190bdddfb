"""Detect a solver that skips or miscounts the collisions of some pairs of particles.

Each mistake is made on purpose in a small solver. It is named only if it reproduces the error that
the user's refinement study converges to.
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
"""The threshold for diagnosing that a coagulation solver skips or miscounts some collisions: the
error that it keeps at infinitely fine resolution may differ from that mistake's effect by this
share, plus at most as much again for uncertainty.
"""
SHARP = 3
"""A solver's error, extrapolated to infinitely fine resolution, must be this many times the
extrapolation's uncertainty before we try to explain it by skipped or miscounted collisions.
"""


def wrong_pairs(comparison: Comparison) -> FailureCause | None:
    """Name the cause if a refinement study converges to the result of skipping or miscounting some
    collisions.
    """
    if len(comparison.spectra) < 2:
        return None
    study, finest = comparison.study, comparison.spectra[-1]
    if study.is_one_run or not study.has_a_common_range:
        return None
    limit = np.array([extrapolated.errors for extrapolated in study.limits])
    is_sharp = any(
        extrapolated.largest > SHARP * extrapolated.uncertainty for extrapolated in study.limits
    )
    if not (is_sharp and np.isfinite(limit).all() and (model := model_for(finest))):
        return None

    def limit_with(factors: Floats) -> Floats:
        effect = model.effect(factors, finest)
        sums = [
            study.below_quantiles(study.results[-1], effect[measure], measure)
            for measure in (NUMBER, VOLUME)
        ]
        return np.array(sums)

    if finest.solution.start.is_discrete:  # however fine the bins are, all monomers share one
        tried = [(limit_with(factors), message) for factors, message in _miscounts(model)]
        nearest, message = min(tried, key=lambda trial: abs(trial[0] - limit).max())
        if _gives_the_limit(nearest, comparison):
            return FailureCause("diagonal", message)
    if study.keeps_the_grid:
        return None
    # Skipping pairs of very unequal volumes leaves too many particles. The surplus grows as the
    # largest ratio that still merges falls, so that ratio can be found by a root search.
    effect = cache(lambda octaves: limit_with(_within(model, octaves)))
    surplus, widest = limit[NUMBER, -1], min(20, math.log2(model.edges[-1] / model.edges[0]))
    if not (surplus > abs(limit[NUMBER]).max() / 2 and effect(widest)[NUMBER, -1] < surplus):
        return None
    if effect(1)[NUMBER, -1] < surplus:
        return None
    octaves = brentq(lambda span: effect(span)[NUMBER, -1] - surplus, 1, widest, xtol=0.02)
    if not _gives_the_limit(effect(octaves), comparison):
        return None
    ratio = float(f"{2**octaves:.2g}")
    message = f"pairs whose volumes differ by more than a factor of about {ratio:g} never merge"
    return FailureCause("skipped-pairs", message, fitted=ratio)


def _gives_the_limit(effect: Floats, comparison: Comparison) -> bool:
    """Return whether a suspected mistake's ``effect`` on the size spectrum matches the error that a
    coagulation solver keeps at infinitely fine resolution, while a long time step does not explain
    that error equally well.
    """
    study = comparison.study
    largest = max(limit.largest for limit in study.limits)
    return not _could_be_the_time_step(comparison, effect) and all(
        abs(limit.errors - own).max() <= MISFIT * largest + min(limit.uncertainty, MISFIT * largest)
        for limit, own in zip(study.limits, effect, strict=True)
    )


def _could_be_the_time_step(comparison: Comparison, effect: Floats) -> bool:
    """Return whether a time step that was never shortened could explain the error that a
    coagulation solver keeps on ever finer bins, just as well as a suspected mistake does.

    It could if the files state a step that is long enough, or if a slightly different rate fits
    about as well as the mistake's ``effect``. In the number of particles, a time step's error looks
    like a different rate.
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
    """Return the factors on the coagulation kernel that imitate a solver which merges two particles
    only if their volumes differ by a factor of at most 2^octaves. Entry (i, j) is the share of the
    pairs from bins i and j that still merge.
    """
    apart = abs(np.log2(np.divide.outer(model.pivots, model.pivots)))
    return np.asarray(np.clip((octaves - apart) * PER_OCTAVE + 0.5, 0, 1))


def _miscounts(model: PivotModel) -> list[tuple[Floats, str]]:
    """List the known ways in which a coagulation solver miscounts collisions of equal-sized
    particles. Each is a matrix of factors on the kernel that imitates the mistake, and a message
    for the user.
    """
    equal = np.diag(1 / np.diff(model.edges))  # in a bin of w sizes, 1/w of the pairs are equal
    found = [(1 + (factor - 1) * equal, words) for factor, words in MISCOUNTS.items()]
    monomers = np.diag(model.pivots == 1)
    twice = "pairs of monomers are counted twice: halve the rate at which dimers form"
    return [*found, (1.0 + monomers, twice)]
