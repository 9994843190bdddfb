"""The judgement on one result, or on a refinement study."""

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
    problem: Problem
    tol: float
    results: list[Measurement]
    """From the coarsest to the finest."""
    assessment: Assessment | None = None
    """None for one result, and for results that are too poor to extrapolate from."""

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
        return Convergence("error", [Level(it.step, it.error, it.noise) for it in self.results])

    @cached_property
    def fitting_cause(self) -> FailureCause | None:
        """The known mistake that fits the finest result. It is kept, as the search is costly."""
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

        results = [{"points": len(each.sample.x), "error": each.error} for each in self.results]
        return Baseline("guard", self.parameters, results, regressions)


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge(
    samples: Sequence[Sample], problem: Problem, tol: float, order: float | None
) -> DensityJudgement:
    results, refined = _ranked([measure(each, problem) for each in samples])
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
    # A grid's few cells may be all there is; elsewhere, so few points do not measure an error.
    if (
        points < FEWEST_POINTS and not (problem.k and finest.covered > 0.99)
    ) or finest.covered < 1e-6:
        judgement.doubts.append(
            f"too little data: {points} points, over {finest.covered:.0%} of the reference's mass"
        )
        return judgement
    if not finest.error <= tol:
        judgement.failures.append(f"the error {finest.error:.3g} is above the tolerance {tol:g}")
    if finest.covered < LEAST_SHARE:
        judgement.doubts.append(
            f"too short: the data reaches {finest.covered:.0%} of the reference's mass, and "
            f"{LEAST_SHARE:.0%} are needed"
        )
    elif finest.resolved < LEAST_SHARE:
        judgement.doubts.append(
            f"too sparse: the data resolves {finest.resolved:.0%} of the reference's mass, and "
            f"{LEAST_SHARE:.0%} are needed"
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
    """Put the results in order from the coarsest, and give each the step that ranks it."""
    samples = [each.sample for each in results]
    if len({(each.step or each.time_step) is None for each in samples}) > 1:
        raise InputError(
            "either every file of a study gives its step (dt or h), or none does; or give "
            "--resolution once for each file"
        )
    names, widths = [each.name for each in samples], [each.step for each in results]
    stated = [each.step for each in samples if each.step]
    time_steps = [each.time_step for each in samples if each.time_step]
    # Where the grid and the time step are both refined, orders are taken in the time step.
    if time_steps and not stated and (len(samples) == 1 or (differ(widths) and differ(time_steps))):
        stated = time_steps
    if len(stated) < len(samples):
        stated = []
    found = find_refinement(names, widths, time_steps, stated)
    pairs = zip(found.ranking, found.steps, strict=True)
    ranked = [replace(results[at], step=step) for at, step in pairs]
    if samples[0].on_grid:  # the cells of a grid system are exact, so the time step is all there is
        return ranked, Refined.BOTH
    return ranked, found.refined


def _judge_the_tail(judgement: DensityJudgement) -> None:
    """Few gaps are long, so the error hardly sees them. But they can hold most of the length."""
    finest = judgement.results[-1]
    start, lost, rounding = finest.lost_tail
    missing = f"{lost:.1%} of the length is missing from x = {start:.4g} on"
    if lost > judgement.tol + rounding:
        judgement.failures.append(f"the tail is lost: {missing}")
    elif lost > max(judgement.tol, 0.01):
        judgement.doubts.append(f"{missing}, where too few digits were saved to judge it")
    if finest.length_covered < 0.9:
        judgement.notes.append(
            f"{1 - finest.length_covered:.0%} of the reference's length lies outside the data, "
            "and is not judged"
        )


def _judge_the_study(judgement: DensityJudgement, refined: Refined, required: float | None) -> None:
    problem, tol, finest = judgement.problem, judgement.tol, judgement.results[-1]
    amounts = [each.amounts(problem) for each in judgement.results]
    study = Study(amounts, refined, ("mass", "length"), "x =")
    if not study.has_a_common_range:
        judgement.doubts.append(NO_COMMON_RANGE)
        return
    outside = 2 * max(0, 1 - finest.length_covered)
    allowed = Allowances(
        # Once the error has levelled off, its limit is measured too well to be let pass.
        floors=(0, 0) if judgement.convergence.stalls else (tol / 10, tol),
        tolerance=tol,
        time_step=math.inf if problem.tau else 0,
        states_time_step=finest.sample.time_step is not None,
        grid=math.inf,  # the tolerance bounds the error already
        ends=outside,
        conserved=outside if refined in (Refined.GRID, Refined.BOTH) else outside + tol,
    )
    judgement.assessment = Assessment(study, allowed)
    if judgement.convergence.at_noise:
        judgement.notes.append(
            "the finest error is at the level of rounding, where no order can be seen"
        )
    judge_study(judgement.assessment, judgement, required, lambda: judgement.fitting_cause)


def _require_sensitivity(judgement: DensityJudgement) -> None:
    """Doubt a pass that a solver with a wrong rate would have got too."""
    problem, tol, finest = judgement.problem, judgement.tol, judgement.results[-1]
    if not problem.tau:
        judgement.notes.append(sensitivity.ONLY_THE_START)
        return
    slower = replace(problem, tau=(1 - sensitivity.RATE_OFF) * problem.tau)
    if slower.mass > (1 + 10 * tol) * problem.mass:  # no second reference is needed to see this
        return
    sample, exact = finest.sample, abs(finest.expected)
    changes = sample.moment_weights * (exact - abs(sample.expected(slower))) / sensitivity.RATE_OFF
    errors, mass = sample.moment_weights * (sample.values - exact), sample.weights @ exact
    # The tolerance applies to the mass alone, which is the first row.
    unnoticed = sensitivity.unnoticed_by_tolerance(errors[:1] / mass, changes[:1] / mass, tol)
    if judgement.assessment and unnoticed:
        unnoticed = min(unnoticed, judgement.assessment.unnoticed(changes))
    if unnoticed >= sensitivity.RATE_OFF:
        gain = sensitivity.needed_gain(unnoticed)
        longer = f"run longer, to τ = {sensitivity.rounded_up(gain * problem.tau)} or more"
        finer = f"run finer, and lower --tol to {tol / gain:.1g}"
        remedies = [longer, finer] if gain * problem.tau < 1 else [finer]
        judgement.doubts.append(sensitivity.could_not_fail(remedies))
