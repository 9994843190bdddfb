"""Decide whether a solver for the gap-density equations passes, fails or is inconclusive."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from verify.errors import InputError
from verify.guard import sensitivity
from verify.guard.baseline import Baseline, Results, growth
from verify.guard.bias import Allowances, Assessment
from verify.guard.convergence import Convergence, Level
from verify.guard.equations.diagnosis import diagnose
from verify.guard.equations.measurement import Measurement, measure
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import Sample
from verify.guard.judgement import FEWEST_POINTS, LEAST_SHARE, FailureCause, Judgement, Status
from verify.guard.refinement import Refined, differ, find_refinement
from verify.guard.study import COUNT, Study
from verify.guard.study_rules import NO_COMMON_RANGE, judge_study


@dataclass(eq=False)
class DensityJudgement(Judgement):
    """The status of a solver for the paper's gap-density equations, with the reasons and the
    figures behind it.
    """

    problem: Problem
    tol: float
    results: list[Measurement]
    """Each of the solver's results beside the exact solution, from the coarsest resolution to the
    finest.
    """
    assessment: Assessment | None = None
    """The errors that the solver would keep at infinitely fine resolution, weighed against those
    that a correct solver could have. None unless it was run at several comparable resolutions.
    """

    @property
    def parameters(self) -> dict[str, object]:
        return {
            "c": "inf" if math.isinf(self.problem.c) else self.problem.c,
            "tau": self.problem.tau,
            "k": self.problem.k,
            "cell_averages": self.results[-1].sample.cells is not None,
        }

    @property
    def convergence(self) -> Convergence:
        levels = [Level(result.step, result.error, result.noise) for result in self.results]
        return Convergence("error", levels)

    @cached_property
    def fitting_cause(self) -> FailureCause | None:
        """The known mistake that reproduces the solver's finest result, or None. The search is
        slow, so it is cached.
        """
        return diagnose(self.results[-1], self.problem, self.tol)

    @property
    def observed_order(self) -> float | None:
        if self.assessment and self.assessment.study.keeps_the_grid:
            return self.assessment.study.observed_order(COUNT)
        return self.convergence.observed_order

    @property
    def baseline(self) -> Baseline:
        def regressions(stored: Results) -> list[str]:
            return [
                message
                for before, now in zip(stored, self.results, strict=True)
                for message in growth(
                    f"error of {now.sample.name}", before["error"], now.error, now.noise
                )
            ]

        results = [
            {"points": len(result.sample.x), "error": result.error} for result in self.results
        ]
        return Baseline("guard", self.parameters, results, regressions)


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge(
    samples: Sequence[Sample], problem: Problem, tol: float, order: float | None
) -> DensityJudgement:
    """Judge a solver's results, at one resolution or several, against the exact density.

    ``tol`` is the largest relative L1 error that passes, and ``order`` the order of convergence to
    require.
    """
    results, refined = _ranked([measure(sample, problem) for sample in samples])
    judgement, finest = DensityJudgement(problem, tol, results), results[-1]
    for result in results:
        if len(places := result.not_finite):
            judgement.failures.append(
                f"{result.sample.name} has {len(places)} NaN or infinite values, the first at x = "
                f"{places[0]:g}"
            )
    if judgement.failures:
        return judgement

    points = len(finest.sample.x)
    # A discrete system may have only a few cells that matter. Any other result needs more points.
    if (
        points < FEWEST_POINTS and not (problem.k and finest.covered > 0.99)
    ) or finest.covered < 1e-6:
        judgement.doubts.append(
            f"too little data to measure an error: {points} points, which cover "
            f"{finest.covered:.0%} of the exact solution's mass; save more points, from x = 0 on"
        )
        return judgement
    if not finest.error <= tol:
        judgement.failures.append(
            f"the relative L1 error {finest.error:.3g} is above the tolerance {tol:g}"
        )
    if finest.covered < LEAST_SHARE:
        judgement.doubts.append(
            f"the range of x covers {finest.covered:.0%} of the exact solution's mass, and "
            f"{LEAST_SHARE:.0%} are needed; extend the range"
        )
    elif finest.resolved < LEAST_SHARE:
        judgement.doubts.append(
            f"the points are close enough to resolve only {finest.resolved:.0%} of the exact "
            f"solution's mass, and {LEAST_SHARE:.0%} are needed; save more points"
        )
    _judge_the_tail(judgement)
    if len(results) > 1:
        _judge_the_study(judgement, refined, order)
    if judgement.failures:
        judgement.cause = judgement.cause or judgement.fitting_cause
    elif judgement.status is Status.PASSED:
        _require_sensitivity(judgement)
    return judgement


def _ranked(results: list[Measurement]) -> tuple[list[Measurement], Refined]:
    """Sort a solver's results from coarse to fine, each with the step that ranks it, and say what
    was refined.
    """
    samples = [result.sample for result in results]
    if len({(sample.step or sample.time_step) is None for sample in samples}) > 1:
        raise InputError(
            "only some of the files state their step in a column dt or h; state it in all or in "
            "none, or give --resolution once for each file"
        )
    names, widths = [sample.name for sample in samples], [result.step for result in results]
    stated = [sample.step for sample in samples if sample.step]
    time_steps = [sample.time_step for sample in samples if sample.time_step]
    # If the grid and the time step are both refined, convergence is measured by the time step.
    if time_steps and not stated and (len(samples) == 1 or (differ(widths) and differ(time_steps))):
        stated = time_steps
    if len(stated) < len(samples):
        stated = []
    found = find_refinement(names, widths, time_steps, stated)
    pairs = zip(found.ranking, found.steps, strict=True)
    ranked = [replace(results[at], step=step) for at, step in pairs]
    if samples[0].on_grid:  # a discrete system's cells are exact, so only the time step can err
        return ranked, Refined.BOTH
    return ranked, found.refined


def _judge_the_tail(judgement: DensityJudgement) -> None:
    """Add a failure, a doubt or a note if a solver's density lacks its tail at large x.

    The L1 error hardly sees the tail, but the tail can hold most of the first moment ∫x f, the
    total length of the gaps.
    """
    finest = judgement.results[-1]
    start, lost, rounding = finest.lost_tail
    missing = f"{lost:.1%} of the total length ∫x f is missing from x = {start:.4g} on"
    if lost > judgement.tol + rounding:
        judgement.failures.append(f"at large gap lengths x, the density's tail is lost: {missing}")
    elif lost > max(judgement.tol, 0.01):
        judgement.doubts.append(
            f"{missing}, but the solver saved too few digits there to rule out rounding as the "
            "reason; save more digits"
        )
    if finest.length_covered < 0.9:
        judgement.notes.append(
            f"{1 - finest.length_covered:.0%} of the exact total length ∫x f lies outside the "
            "result's range of x, and is not judged"
        )


def _judge_the_study(judgement: DensityJudgement, refined: Refined, required: float | None) -> None:
    """Judge results at several resolutions by what they converge to, and by any ``required`` order
    of convergence.
    """
    problem, tol, finest = judgement.problem, judgement.tol, judgement.results[-1]
    amounts = [result.amounts(problem) for result in judgement.results]
    study = Study(amounts, refined, ("mass", "length"), "x =")
    if not study.has_a_common_range:
        judgement.doubts.append(NO_COMMON_RANGE)
        return
    outside = 2 * max(0, 1 - finest.length_covered)
    allowed = Allowances(
        # An error that has stopped falling is measured precisely, so even a tiny one is a bias.
        floors=(0, 0) if judgement.convergence.stalls else (tol / 10, tol),
        tolerance=tol,
        time_step=math.inf if problem.tau else 0,
        states_time_step=finest.sample.time_step is not None,
        grid=math.inf,  # the tolerance already bounds the grid's error
        ends=outside,
        conserved=outside if refined in (Refined.GRID, Refined.BOTH) else outside + tol,
    )
    judgement.assessment = Assessment(study, allowed)
    if judgement.convergence.at_noise:
        judgement.notes.append(
            "the error of the solver's finest result is no larger than rounding, so no order of "
            "convergence can be measured from it"
        )
    judge_study(judgement.assessment, judgement, required, lambda: judgement.fitting_cause)


def _require_sensitivity(judgement: DensityJudgement) -> None:
    """Make a pass inconclusive if a solver whose rates are 20% off would have passed too."""
    problem, tol, finest = judgement.problem, judgement.tol, judgement.results[-1]
    if not problem.tau:
        judgement.notes.append(sensitivity.ONLY_THE_START)
        return
    slower = replace(problem, tau=(1 - sensitivity.RATE_OFF) * problem.tau)
    if slower.mass > (1 + 10 * tol) * problem.mass:  # the total mass alone would show a wrong rate
        return
    sample, exact = finest.sample, abs(finest.expected)
    changes = sample.moment_weights * (exact - abs(sample.expected(slower))) / sensitivity.RATE_OFF
    errors, mass = sample.moment_weights * (sample.values - exact), sample.weights @ exact
    # The tolerance applies to the error in f, the first row, and not to that in x f.
    unnoticed = sensitivity.unnoticed_by_tolerance(errors[:1] / mass, changes[:1] / mass, tol)
    if judgement.assessment and unnoticed:
        unnoticed = min(unnoticed, judgement.assessment.unnoticed(changes))
    if unnoticed >= sensitivity.RATE_OFF:
        gain = sensitivity.needed_gain(unnoticed)
        longer = f"run longer, to τ = {sensitivity.rounded_up(gain * problem.tau)} or more"
        finer = f"refine the solver, and lower --tol to {tol / gain:.1g}"
        remedies = [longer, finer] if gain * problem.tau < 1 else [finer]
        judgement.doubts.append(sensitivity.could_not_fail(remedies))
