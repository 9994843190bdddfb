"""Decide whether a coagulation solver's size spectra pass, fail or are inconclusive.

The input is one result, several at different resolutions, or independent random runs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from verify.guard import sensitivity
from verify.guard.baseline import Baseline
from verify.guard.bias import Assessment
from verify.guard.coagulation import allowances, remedies
from verify.guard.coagulation.baselines import baseline_for, baseline_of_errors
from verify.guard.coagulation.causes import find_cause, stranded_volume, volume_balance
from verify.guard.coagulation.comparison import Comparison, compare_all
from verify.guard.coagulation.diagonal import miscounted_diagonal
from verify.guard.coagulation.replicas import TIME_STEP_FIRST, Tests, run_tests
from verify.guard.coagulation.results import Bins, Result
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import MEASURES, VOLUME, Spectrum
from verify.guard.judgement import (
    FEWEST_POINTS,
    LEAST_SHARE,
    FailureCause,
    Judgement,
    Status,
    above_tolerance,
    percent,
)
from verify.guard.study_rules import NO_COMMON_RANGE, TOO_COARSE, judge_study

DEFAULT_TOL = 0.01
SIGMAS = 5
"""A total volume must be off by this many standard deviations before chance is ruled out."""
MISREADINGS = ("convention", "other-case")
"""The ids of the causes of failure that lie in the user's options, and not in the solver."""
REPLICAS = (
    "independent random runs (several files with --replicas, or one with a column named replica)"
)


@dataclass(eq=False)
class SpectrumJudgement(Judgement):
    """The status of a solver that saved size spectra, with the reasons and figures behind it."""

    comparison: Comparison
    tol: float | None
    tests: Tests | None = None
    """The statistical tests on the mean of independent random runs; None for other input."""
    assessment: Assessment | None = None
    """The errors that the solver would keep at infinitely fine resolution, weighed against those
    that a correct solver could have. None unless it was run at several comparable resolutions.
    """

    @property
    def setup(self) -> Setup:
        return self.comparison.setup

    @property
    def spectra(self) -> list[Spectrum]:
        return self.comparison.spectra

    @property
    def mode(self) -> Literal["one result", "study", "replicas"]:
        if self.spectra[-1].replicas > 1:
            return "replicas"
        return "study" if len(self.spectra) > 1 else "one result"

    @cached_property
    def fitting_cause(self) -> FailureCause | None:
        """The known mistake that explains the solver's error, or None. The search is slow, so it is
        cached.
        """
        return find_cause(self.comparison)

    @property
    def unnoticed_error_in_b(self) -> float | None:
        """The relative error in the kernel's coefficient b below which a mistake could go
        unnoticed.

        It is None for a single result, at time 0, and if the solver's error is not finite.
        """
        finest, time = self.spectra[-1], self.setup.scaled_time
        if not time or not finest.error < math.inf:
            return None
        if self.assessment:
            return self.assessment.unnoticed(finest.changes)
        return self.tests.noticed / time if self.tests else None

    @property
    def baseline(self) -> Baseline:
        # Saved volumes have other errors than those derived from numbers, so they get their own
        # kind of baseline.
        moments = "" if self.spectra[-1].result.volumes is None else " with two moments"
        mode = self.mode + moments
        if self.tests:
            return baseline_for(self.setup, mode, self.tests.stored, self.tests.regressions)

        def noise(result: int, measure: int) -> float:
            spectrum = self.spectra[result]
            chance = allowances.randomness(spectrum, measure) if self.mode == "one result" else 0
            return spectrum.rounding_between_runs + chance

        names = [spectrum.result.name for spectrum in self.spectra]
        errors = [dict(zip(MEASURES, spectrum.errors, strict=True)) for spectrum in self.spectra]
        return baseline_of_errors(self.setup, mode, names, errors, noise)


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge(
    results: Sequence[Result],
    setup: Setup,
    tol: float | None,
    order: float | None,
    steps: Sequence[float] | None = None,
) -> SpectrumJudgement:
    """Judge a coagulation solver's spectra against the exact solution.

    ``order`` is the order of convergence to require. ``steps`` holds one over each result's
    resolution, if the user stated the resolutions.
    """
    judgement = SpectrumJudgement(compare_all(results, setup, steps), tol)
    finest = judgement.spectra[-1]
    if judgement.mode == "replicas":
        judgement.tests = run_tests(finest, tol)
    for result in results:
        arrays = (result.values if isinstance(result, Bins) else result.weights, result.volumes)
        if count := sum(int((~np.isfinite(array)).sum()) for array in arrays if array is not None):
            judgement.failures.append(f"{result.name} has {count} NaN or infinite values")
    if label := finest.result.other_moment:
        other = "number" if setup.of_volume else "volume"
        judgement.notes.append(
            f"the column {label} was not judged, though it seems to hold the solver's own {other} "
            "in each bin. To judge it too, give --y NUMBER,VOLUME with the names of both columns"
        )
    if judgement.failures:
        return judgement

    _judge_the_reach(judgement)
    if min(finest.covered) < 1e-3 or _has_too_few_bins(finest):
        _try_other_options(judgement)
        return judgement
    stranded = stranded_volume(finest, setup)
    if stranded:
        judgement.doubts.append(stranded)
    if judgement.tests:
        judgement.tests.judge(judgement, setup.solution)
    elif judgement.mode == "study":
        _judge_study(judgement, order)
    else:
        _judge_one(judgement)
    if judgement.failures:
        judgement.cause = judgement.cause or judgement.fitting_cause or _imbalance(judgement)
        is_named = judgement.cause and judgement.cause.id in ("leak", *MISREADINGS)
        if stranded and not is_named:
            judgement.notes.append(stranded)
        if judgement.tests and not judgement.cause:
            judgement.notes.append(TIME_STEP_FIRST)
    elif finest.error > TOO_COARSE:
        _try_other_options(judgement)
    elif judgement.tests and (imbalance := _imbalance(judgement)):
        judgement.notes.append(
            f"{imbalance.message}; that change in the total volume is more than the solver's bins "
            "or chance explain"
        )
    if judgement.status is Status.PASSED:
        _require_sensitivity(judgement)
    return judgement


def _try_other_options(judgement: SpectrumJudgement) -> None:
    """Add a failure with its likely cause if a solver's result is too far from the exact solution
    to be judged, but would match it under other options, such as another unit or kernel.
    """
    cause = judgement.fitting_cause
    if cause and cause.id in MISREADINGS:
        judgement.cause = cause
        judgement.failures.append(
            "the solver's result is far from the exact solution for the options that were given; "
            "check the options that describe the problem and the file's units"
        )


def _has_too_few_bins(spectrum: Spectrum) -> bool:
    """Return whether a spectrum has too few bins to be judged.

    A few bins are enough if each is one number of monomers and together they hold over 99% of the
    solution, as they can at an early time.
    """
    is_all = spectrum.has_exact_bins and min(spectrum.covered) > 0.99
    return len(spectrum.left) < FEWEST_POINTS and not is_all


def _judge_the_reach(judgement: SpectrumJudgement) -> None:
    """Add a doubt if the finest bins cover too little of the exact solution, or are too few or too
    wide.
    """
    finest = judgement.spectra[-1]
    needed = LEAST_SHARE, 1 - min(max(judgement.tol or 0, DEFAULT_TOL), 1 - LEAST_SHARE)
    for measure, share, least in zip(MEASURES, finest.covered, needed, strict=True):
        if share < least:
            judgement.doubts.append(
                f"the bins cover {share:.1%} of the exact {measure} of particles, and {least:.0%} "
                "are needed; extend the range of sizes"
            )
    # A bin that holds over a third of the number or volume hides the spectrum's shape within it.
    is_wide = finest.contents > 1 / 3
    if finest.solution.start.is_discrete:
        is_wide &= np.ceil(finest.right) - np.maximum(np.ceil(finest.left), 1) > 1
        is_wide &= finest.right > 2.1 * finest.left
    hidden = np.where(is_wide, finest.contents, 0).sum(axis=1).max()
    if _has_too_few_bins(finest) or hidden > 1 - LEAST_SHARE:
        judgement.doubts.append(
            f"the {len(finest.left)} bins are too few or too wide to show the spectrum's shape; "
            "use finer bins"
        )


def _judge_one(judgement: SpectrumJudgement) -> None:
    """Judge a single spectrum by the tolerance.

    An error above the default tolerance is only a doubt if coarse bins or noise could explain it.
    """
    [spectrum], setup = judgement.spectra, judgement.setup
    if not (above := above_tolerance(MEASURES, spectrum.errors, judgement.tol or DEFAULT_TOL)):
        return
    judgement.cause = judgement.fitting_cause or _imbalance(judgement)
    if judgement.tol or judgement.cause or spectrum.error > allowances.shape_error(spectrum, setup):
        judgement.failures += above
        return
    if abs(spectrum.volume_excess) > DEFAULT_TOL + allowances.volume_blur(spectrum, setup):
        judgement.doubts.append(
            f"{volume_balance(spectrum)}; merging conserves the particles' total volume, so only "
            "random sampling in the solver can excuse this difference from the exact total"
        )
    halved = "time step halved and stated as dt" if spectrum.has_exact_bins else "bins halved"
    study = f"a refinement study (two or more files, with the {halved}), or "
    remedy = REPLICAS if setup.of_particles else study + REPLICAS
    cause = "noise" if setup.of_particles else "coarse bins or noise"
    judgement.doubts.append(
        f"{above[-1]}, which {cause} could explain even in a correct solver. To decide, supply "
        f"{remedy}"
    )


def _judge_study(judgement: SpectrumJudgement, required: float | None) -> None:
    """Judge spectra at several resolutions by what they converge to, and by any ``required`` order
    of convergence.
    """
    comparison, finest = judgement.comparison, judgement.spectra[-1]
    if judgement.tol:
        judgement.failures += above_tolerance(MEASURES, finest.errors, judgement.tol)
    if not comparison.study.has_a_common_range:
        judgement.doubts.append(NO_COMMON_RANGE)
        return
    allowed = allowances.of_a_study(comparison, judgement.tol or DEFAULT_TOL)
    judgement.assessment = assessment = Assessment(comparison.study, allowed)
    stalls = any(comparison.study.convergence(measure).stalls for measure in range(2))
    if stalls and allowances.looks_random(finest) and not _repeats_itself(comparison.spectra):
        judgement.doubts.append(
            "the error stops falling as the solver is refined, but it looks like noise. Supply "
            f"{REPLICAS}"
        )
        return
    is_off = not assessment.is_unbalanced and _imbalance(judgement)
    if is_off and finest.result.volumes is not None:
        # A two-moment scheme carries the volume itself, so it must conserve volume on any bins.
        judgement.failures.append(
            f"the volumes that the solver saved add up to {finest.factors[VOLUME]:.3g} times the "
            "exact total"
        )
    judge_study(assessment, judgement, required, lambda: judgement.fitting_cause)
    if is_off and not judgement.failures:
        judgement.doubts.append(
            f"in the finest result {volume_balance(finest)}, which is more than its bins explain: "
            "refine the bins further, to see whether the difference vanishes"
        )
    # An error that never vanishes would distort the first-order error that this search examines.
    if not assessment.biases and (diagonal := miscounted_diagonal(comparison)):
        if judgement.failures:
            judgement.cause = diagonal
        else:
            judgement.notes.append(diagonal.message)


def _repeats_itself(spectra: Sequence[Spectrum]) -> bool:
    """Return whether the two finest spectra have nearly the same error in each bin, which rules out
    noise.
    """
    coarse, fine = (spectrum.residuals for spectrum in spectra[-2:])
    return coarse.shape == fine.shape and abs(coarse - fine).sum() < abs(fine).sum() / 4


def _require_sensitivity(judgement: SpectrumJudgement) -> None:
    """Make a pass inconclusive if a solver whose kernel is 20% off would have passed too."""
    setup, tol = judgement.setup, judgement.tol or DEFAULT_TOL
    if not setup.scaled_time:
        judgement.notes.append(sensitivity.ONLY_THE_START)
        return
    unnoticed = judgement.unnoticed_error_in_b
    if unnoticed is None:
        unnoticed = remedies.unnoticed_in_one(judgement.comparison, tol)
    if unnoticed < sensitivity.RATE_OFF:
        return
    gain = sensitivity.needed_gain(unnoticed)
    if judgement.assessment:
        advice = remedies.for_a_study(setup, gain, judgement.assessment)
    elif judgement.tests and not judgement.tol:
        advice = remedies.for_replicas(setup, gain)
    else:
        advice = remedies.for_a_tolerance(setup, gain, tol)
    judgement.doubts.append(sensitivity.could_not_fail(advice))


def _imbalance(judgement: SpectrumJudgement) -> FailureCause | None:
    """Name the cause if a solver has lost or gained more volume than its bins and chance can
    explain.
    """
    finest, setup = judgement.spectra[-1], judgement.setup
    if judgement.tests:
        allowed = float(judgement.tests.margins[VOLUME]) + allowances.outflow(finest)
    elif judgement.assessment and judgement.assessment.is_unbalanced:
        allowed = 0
    else:
        chance = SIGMAS * allowances.volume_noise(finest, setup)
        allowed = DEFAULT_TOL + allowances.volume_blur(finest, setup) + chance
    if not min(allowed, 0.99) < abs(finest.volume_excess) < math.inf:
        return None
    if 0 < finest.volume_excess < 1.2 * (above := finest.above_the_bins):
        return FailureCause(
            "leak",
            f"{percent(above)} of the volume belongs above the top bin, and the bins hold "
            f"{percent(finest.volume_excess)} more than they should; add larger bins",
        )
    kind = "lost-volume" if finest.volume_excess < 0 else "gained-volume"
    if judgement.mode != "study":
        return FailureCause(kind, volume_balance(finest))
    change = "lost" if finest.volume_excess < 0 else "gained"
    where = f"volume is {change}, either in the initial state or when particles merge"
    return FailureCause(kind, f"{where}: in the finest result {volume_balance(finest)}")
