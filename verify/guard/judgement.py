"""The verdict on one result, or on a refinement study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from verify.errors import InputError
from verify.guard.baseline import Baseline, Results, growth
from verify.guard.convergence import SLOWING, Convergence, Level, require_a_study
from verify.guard.diagnosis import diagnose
from verify.guard.measurement import Measurement, measure
from verify.guard.problem import Problem
from verify.guard.sample import Sample
from verify.guard.verdict import FEWEST_POINTS, LEAST_SHARE, Verdict


@dataclass(eq=False)
class Judgement(Verdict):
    problem: Problem
    tol: float
    results: list[Measurement]
    """From the coarsest to the finest."""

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
) -> Judgement:
    results = sorted((measure(each, problem) for each in samples), key=lambda each: -each.step)
    if len({result.sample.step is None for result in results}) > 1:
        raise InputError("either every file of a study gives its step (dt or h), or none does")
    require_a_study([(each.sample.name, each.step) for each in results], advice="")
    judgement, finest = Judgement(problem, tol, results), results[-1]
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
    _judge_convergence(judgement, order)
    if judgement.failures:
        judgement.cause = diagnose(finest, problem, tol)
    return judgement


def _judge_the_tail(judgement: Judgement) -> None:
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


def _judge_convergence(judgement: Judgement, required: float | None) -> None:
    convergence = judgement.convergence
    if convergence.at_noise:
        judgement.notes.append(
            "the finest error is at the level of rounding, where no order can be seen"
        )
    if convergence.stalls:
        # Pivots on an uneven grid receive uneven shares, whose errors cancel between neighbours.
        levels = [Level(it.step, it.cumulative_error, it.noise) for it in judgement.results]
        in_the_mean = Convergence("error of the cumulative mass", levels)
        if (in_the_mean.observed_order or 0) >= SLOWING:
            convergence = in_the_mean
            judgement.notes.append(
                "the error falls erratically, so convergence is judged by the cumulative mass, "
                f"which has order {in_the_mean.observed_order:.2f}"
            )
    judgement.failures += filter(None, [convergence.failure(required)])
