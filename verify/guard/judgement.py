"""The verdict on one result, or on a refinement study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise

import numpy as np

from verify.errors import InputError
from verify.guard.diagnosis import Cause, diagnose
from verify.guard.measurement import Measurement, measure
from verify.guard.problem import Problem
from verify.guard.sample import Sample

FEWEST_POINTS = 8
LEAST_SHARE = 0.75
"""Of the reference's mass, which the data must reach and resolve."""
SAME_STEP = 1.05
ORDER_MARGIN = 0.3
STALLED, SLOWING = 0.35, 0.75
"""An order below the first has levelled off; so has one below the second that has halved."""


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    INCONCLUSIVE = "inconclusive"


@dataclass(eq=False)
class Judgement:
    problem: Problem
    tol: float
    results: list[Measurement]
    """From the coarsest to the finest."""
    failures: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cause: Cause | None = None

    @property
    def status(self) -> Status:
        if self.failures:
            return Status.FAILED
        return Status.INCONCLUSIVE if self.doubts else Status.PASSED

    @property
    def orders(self) -> list[float | None]:
        """Between each result and the next; None where rounding hides it."""
        return [_order(*pair) for pair in pairwise(self.results)]

    @property
    def observed_order(self) -> float | None:
        return next((order for order in reversed(self.orders) if order is not None), None)


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge(
    samples: Sequence[Sample], problem: Problem, tol: float, order: float | None
) -> Judgement:
    results = sorted((measure(each, problem) for each in samples), key=lambda each: -each.step)
    _require_a_study(results)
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
    _judge_convergence(judgement, order)
    if judgement.failures:
        judgement.cause = diagnose(finest, problem, tol)
    return judgement


def require_settings(tol: float, order: float | None, results: int) -> None:
    if not 0 < tol < math.inf:
        raise InputError(f"tol must be in (0, inf), got {tol}")
    if order is not None and not 0 < order < math.inf:
        raise InputError(f"order must be in (0, inf), got {order}")
    if order is not None and results < 2:
        raise InputError("testing an order needs two results or more, at different resolutions")


def _require_a_study(results: Sequence[Measurement]) -> None:
    if len({result.sample.step is None for result in results}) > 1:
        raise InputError("either every file of a study gives its step (dt or h), or none does")
    for coarse, fine in pairwise(results):
        if coarse.step < SAME_STEP * fine.step:
            raise InputError(
                f"{coarse.sample.name} and {fine.sample.name} have the same resolution, so they "
                "are no refinement study. If only the time step differs, give it in a column "
                "named dt."
            )


def _order(coarse: Measurement, fine: Measurement) -> float | None:
    if not (fine.noise < fine.error < math.inf and 0 < coarse.error < math.inf):
        return None
    return math.log(coarse.error / fine.error) / math.log(coarse.step / fine.step)


def _judge_convergence(judgement: Judgement, required: float | None) -> None:
    orders = [order for order in judgement.orders if order is not None]
    at_noise = bool(judgement.orders) and judgement.orders[-1] is None
    if at_noise:
        judgement.notes.append(
            "the finest error is at the level of rounding, where no order can be seen"
        )
    if not orders:
        return
    last = orders[-1]
    if not at_noise and (last < STALLED or last < min(SLOWING, max(orders) / 2)):
        judgement.failures.append(
            f"the error levels off at {judgement.results[-1].error:.3g} (order {last:.2f}), so "
            "refining does not remove it"
        )
    elif required is not None:
        # Orders wander, so a slightly low one is forgiven after a high one.
        forgiven = (
            sum(orders[-2:]) / len(orders[-2:]) >= required and last >= required - 2 * ORDER_MARGIN
        )
        if last < required - ORDER_MARGIN and not forgiven:
            judgement.failures.append(
                f"the observed order {last:.2f} is below the required {required:g}"
            )
