"""The judgement on one result, on a refinement study, or on replicas."""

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
MISREADINGS = ("convention", "other-case")
"""The causes that lie in the options, and not in the solver."""
REPLICAS = "replicas of a random run (several files with --replicas, or a column named replica)"


@dataclass(eq=False)
class SpectrumJudgement(Judgement):
    comparison: Comparison
    tol: float | None
    tests: Tests | None = None
    assessment: Assessment | None = None
    """None unless there are several results, and they are good enough to extrapolate from."""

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
        """The known mistake that fits the results. Several rules ask, and the search is costly."""
        return find_cause(self.comparison)

    @property
    def unnoticed_error_in_b(self) -> float | None:
        """The relative error in b that could hide in a study, or that replicas would notice."""
        finest, time = self.spectra[-1], self.setup.scaled_time
        if not time or not finest.error < math.inf:
            return None
        if self.assessment:
            return self.assessment.unnoticed(finest.changes)
        return self.tests.noticed / time if self.tests else None

    @property
    def baseline(self) -> Baseline:
        # The error of a solver's own volumes is not that of the volumes derived from its numbers.
        moments = "" if self.spectra[-1].result.volumes is None else " with two moments"
        mode = self.mode + moments
        if self.tests:
            return baseline_for(self.setup, mode, self.tests.stored, self.tests.regressions)

        def noise(result: int, measure: int) -> float:
            now, is_alone = self.spectra[result], self.mode == "one result"
            return now.rounding_between_runs + allowances.randomness(now, measure) * is_alone

        names = [each.result.name for each in self.spectra]
        errors = [dict(zip(MEASURES, each.errors, strict=True)) for each in self.spectra]
        return baseline_of_errors(self.setup, mode, names, errors, noise)


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge(
    results: Sequence[Result],
    setup: Setup,
    tol: float | None,
    order: float | None,
    steps: Sequence[float] | None = None,
) -> SpectrumJudgement:
    """Judge some results. ``steps`` holds the step that the user states for each."""
    judgement = SpectrumJudgement(compare_all(results, setup, steps), tol)
    finest = judgement.spectra[-1]
    if judgement.mode == "replicas":
        judgement.tests = run_tests(finest, tol)
    for result in results:
        arrays = (result.values if isinstance(result, Bins) else result.weights, result.volumes)
        if count := sum(int((~np.isfinite(each)).sum()) for each in arrays if each is not None):
            judgement.failures.append(f"{result.name} has {count} NaN or infinite values")
    if label := finest.result.other_moment:
        other = "number" if setup.of_volume else "volume"
        judgement.notes.append(
            f"{label} was not judged, though it seems to hold the solver's own {other} in each "
            "bin. To judge it too, give --y NUMBER,VOLUME with the names of both"
        )
    if judgement.failures:
        return judgement

    _judge_the_reach(judgement)
    if min(finest.covered) < 1e-3 or _has_too_few_bins(finest):
        _try_other_options(judgement)
        return judgement
    stranded = stranded_volume(finest, setup)
    judgement.doubts += filter(None, [stranded])
    if judgement.tests:
        judgement.tests.judge(judgement, setup.solution)
    elif judgement.mode == "study":
        _judge_study(judgement, order)
    else:
        _judge_one(judgement)
    if judgement.failures:
        judgement.cause = judgement.cause or judgement.fitting_cause or _imbalance(judgement)
        is_named = judgement.cause and judgement.cause.id in ("leak", *MISREADINGS)
        judgement.notes += [stranded] if stranded and not is_named else []
        if judgement.tests and not judgement.cause:
            judgement.notes.append(TIME_STEP_FIRST)
    elif finest.error > TOO_COARSE:
        _try_other_options(judgement)
    elif judgement.tests and (imbalance := _imbalance(judgement)):
        judgement.notes.append(f"{imbalance.message}, more than the bins or chance explain")
    if judgement.status is Status.PASSED:
        _require_sensitivity(judgement)
    return judgement


def _try_other_options(judgement: SpectrumJudgement) -> None:
    """Where nothing can be judged as it stands, other options that fit still settle it."""
    cause = judgement.fitting_cause
    if cause and cause.id in MISREADINGS:
        judgement.cause = cause
        judgement.failures.append("read with these options, the result is far from the solution")


def _has_too_few_bins(spectrum: Spectrum) -> bool:
    """Early on, a few whole sizes can be all that there is."""
    is_all = spectrum.has_exact_bins and min(spectrum.covered) > 0.99
    return len(spectrum.left) < FEWEST_POINTS and not is_all


def _judge_the_reach(judgement: SpectrumJudgement) -> None:
    finest = judgement.spectra[-1]
    needed = LEAST_SHARE, 1 - min(max(judgement.tol or 0, DEFAULT_TOL), 1 - LEAST_SHARE)
    for measure, share, least in zip(MEASURES, finest.covered, needed, strict=True):
        if share < least:
            judgement.doubts.append(
                f"the bins reach {share:.1%} of the exact {measure}, and {least:.0%} are needed; "
                "extend them"
            )
    # A bin that holds much of a measure shows nothing of its shape.
    is_wide = finest.contents > 1 / 3
    if finest.solution.start.is_discrete:
        is_wide &= np.ceil(finest.right) - np.maximum(np.ceil(finest.left), 1) > 1
        is_wide &= finest.right > 2.1 * finest.left
    hidden = np.where(is_wide, finest.contents, 0).sum(axis=1).max()
    if _has_too_few_bins(finest) or hidden > 1 - LEAST_SHARE:
        judgement.doubts.append(
            f"the {len(finest.left)} bins are too few or too wide to show the spectrum's shape"
        )


def _judge_one(judgement: SpectrumJudgement) -> None:
    [spectrum], setup = judgement.spectra, judgement.setup
    if not (above := above_tolerance(MEASURES, spectrum.errors, judgement.tol or DEFAULT_TOL)):
        return
    judgement.cause = judgement.fitting_cause or _imbalance(judgement)
    if judgement.tol or judgement.cause or spectrum.error > allowances.shape_error(spectrum, setup):
        judgement.failures += above
        return
    if abs(spectrum.volume_excess) > DEFAULT_TOL + allowances.volume_blur(spectrum, setup):
        judgement.doubts.append(
            f"{volume_balance(spectrum)}; merging conserves it, so only random sampling can "
            "excuse that"
        )
    halved = "time step halved and stated as dt" if spectrum.has_exact_bins else "bins halved"
    study = f"a refinement study (two or more files, with the {halved}), or "
    remedy = REPLICAS if setup.of_particles else study + REPLICAS
    cause = "noise" if setup.of_particles else "coarseness or noise"
    judgement.doubts.append(f"{above[-1]}, which {cause} could explain. Supply {remedy}")


def _judge_study(judgement: SpectrumJudgement, required: float | None) -> None:
    comparison, finest = judgement.comparison, judgement.spectra[-1]
    judgement.failures += (
        above_tolerance(MEASURES, finest.errors, judgement.tol) if judgement.tol else []
    )
    if not comparison.study.has_a_common_range:
        judgement.doubts.append(NO_COMMON_RANGE)
        return
    allowed = allowances.of_a_study(comparison, judgement.tol or DEFAULT_TOL)
    judgement.assessment = assessment = Assessment(comparison.study, allowed)
    stalls = any(comparison.study.convergence(measure).stalls for measure in range(2))
    if stalls and allowances.looks_random(finest) and not _repeats_itself(comparison.spectra):
        judgement.doubts.append(f"the error levels off, but it looks like noise. Supply {REPLICAS}")
        return
    is_off = not assessment.is_unbalanced and _imbalance(judgement)
    if is_off and finest.result.volumes is not None:
        # A scheme with two moments carries the volume itself, so it conserves it on any grid.
        judgement.failures.append(
            f"the solver's own volumes add up to {finest.factors[VOLUME]:.3g} of the exact total"
        )
    judge_study(assessment, judgement, required, lambda: judgement.fitting_cause)
    if is_off and not judgement.failures:
        judgement.doubts.append(
            f"in the finest result {volume_balance(finest)}, which is more than its bins explain: "
            "refine further, to see whether that vanishes"
        )
    # A bias would be taken for part of the error of order 1.
    if not assessment.biases and (diagonal := miscounted_diagonal(comparison)):
        if judgement.failures:
            judgement.cause = diagonal
        else:
            judgement.notes.append(diagonal.message)


def _repeats_itself(spectra: Sequence[Spectrum]) -> bool:
    """Whether the two finest results have nearly the same errors, bin by bin, as noise does not."""
    coarse, fine = (each.residuals for each in spectra[-2:])
    return coarse.shape == fine.shape and abs(coarse - fine).sum() < abs(fine).sum() / 4


def _require_sensitivity(judgement: SpectrumJudgement) -> None:
    """Doubt a pass that a solver with a wrong b would have got too."""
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
    """Volume lost or gained, beyond what the bins, the scheme's order and chance can do."""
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
            f"{percent(finest.volume_excess)} more than they should; extend the grid",
        )
    kind = "lost-volume" if finest.volume_excess < 0 else "gained-volume"
    if judgement.mode != "study":
        return FailureCause(kind, volume_balance(finest))
    change = "lost" if finest.volume_excess < 0 else "gained"
    where = f"volume is {change}, at the start or in merging"
    return FailureCause(kind, f"{where}: in the finest result {volume_balance(finest)}")
