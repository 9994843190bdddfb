"""Find the biases of a solver: the errors that would remain however far it were refined."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from geomatch.arguments import Floats
from verify.guard.extrapolation import Limit
from verify.guard.judgement import percent
from verify.guard.refinement import Refined
from verify.guard.study import CONSERVED, COUNT, Study


@dataclass(frozen=True)
class Allowances:
    """The relative errors against the exact solution that even a correct solver may show, because
    of its time step, its grid and its finite range of sizes. Larger errors point to a mistake.
    """

    floors: tuple[float, float]
    """The relative errors that never count against a solver, even if no finer resolution would
    remove them: one for the number of particles or gaps, and one for their total volume or length.
    """
    tolerance: float
    """The largest relative L1 error with which a single result would pass."""
    time_step: float
    """The relative error that a correct solver may keep because of its time step, when its results
    are extrapolated to an infinitely fine grid but the time step was not shortened.
    """
    states_time_step: bool
    """Whether the finest result's file gives its time step. If not, the step's error is a guess."""
    grid: float
    """The largest relative L1 error against the exact solution that a correct solver could show on
    the finest grid that the user ran, just because that grid is coarse.
    """
    ends: float
    """The relative error that a correct solver can keep because its range of sizes is finite."""
    conserved: float
    """The relative error that a correct solver may show in the conserved total (the particles'
    volume or the gaps' length), because its range of sizes is finite or its grid was not refined.
    """
    wobble: float = 0
    """The relative error at which a correct solver's convergence can pause while its grids are
    coarse. An error extrapolated from such grids must be larger than this to prove a mistake.
    """


class Bias(NamedTuple):
    """A solver's error against the exact solution that would remain at infinitely fine resolution.

    ``measure`` says whether the error is in the number of particles or gaps, or in their total
    volume or length. ``limit`` holds its extrapolated values.
    """

    measure: int
    limit: Limit


@dataclass(frozen=True, eq=False)
class Assessment:
    """Decides whether the errors that a solver would keep at infinitely fine resolution, as
    extrapolated from its runs at several resolutions, are larger than a correct solver's can be.
    """

    study: Study
    allowed: Allowances

    def margin(self, measure: int, limit: Limit) -> float:
        """Return the largest relative error that a solver may keep, when extrapolated to infinitely
        fine resolution, and still count as agreeing with the exact solution.

        That is the extrapolation's own uncertainty or a fixed small threshold, whichever is larger.
        """
        return max(limit.uncertainty, self.allowed.floors[measure])

    @cached_property
    def conserved_bias(self) -> Bias | None:
        """The error that a solver would keep at infinitely fine resolution in the conserved total:
        the particles' volume or the gaps' length.

        It is None if the extrapolation's uncertainty, the finite range of sizes or an unrefined
        grid can explain that error.
        """
        total = self.study.totals[CONSERVED]
        is_biased = total.largest > self.margin(CONSERVED, total) + self.allowed.conserved
        return Bias(CONSERVED, total) if is_biased else None

    @cached_property
    def is_unbalanced(self) -> bool:
        """Whether a solver clearly violates the conservation of the particles' total volume, or of
        the gaps' total length, by more than its discretisation can explain. If so, it fails.
        """
        study, total = self.study, self.study.totals[CONSERVED]
        coarser, finest = abs(study.signed_errors[CONSERVED][-2:, -1])
        # If the total is derived from counts or summed from points, a wrong shape shifts it too.
        misplaced = study.limits[CONSERVED].largest - study.limits[CONSERVED].uncertainty
        shape = max(min(study.results[-1].errors[-1], 1) / 10, misplaced / 2)
        room = self.allowed.conserved + shape
        if study.keeps_the_grid:  # no finer grid was run, so the total is held to one result's rule
            room += self.allowed.tolerance
        # Two results cannot tell an error that vanishes slowly from one that stays.
        if total.order is None and finest < coarser:
            room += total.uncertainty
        # Most time integrators conserve the total, so only a stated time step excuses a change.
        if self.allowed.states_time_step and study.refined in (Refined.GRID, Refined.RESOLUTION):
            room += 2 * self.allowed.time_step
        return total.largest > self.margin(CONSERVED, total) + room

    @cached_property
    def biases(self) -> list[Bias]:
        """The errors that a solver would keep at infinitely fine resolution and that are too large
        to count as agreement with the exact solution.

        An error in the conserved total (volume or length) comes first. The others follow by how
        many times they exceed what is allowed, from the worst.
        """
        study = self.study
        tested = [Bias(measure, limit) for measure, limit in enumerate(study.limits)]
        # Many schemes get the total count all but exactly, so by itself it extrapolates more
        # sharply. That needs three results, since two totals can agree by chance.
        if len(study.extrapolated) == 3:
            tested.append(Bias(COUNT, study.totals[COUNT]))
        found = [bias for bias in tested if not bias.limit.largest <= self.margin(*bias)]
        found.sort(key=lambda bias: -bias.limit.largest / self.margin(*bias))
        return [self.conserved_bias, *found] if self.conserved_bias else found

    def in_words(self) -> str:
        """Return a sentence for the user on the main error that a solver would keep at infinitely
        fine resolution, such as "the study converges to a result with 3% too many particles".
        """
        study, (measure, limit) = self.study, self.biases[0]
        is_total = abs(limit.errors[-1]) > max(limit.largest / 2, limit.uncertainty)
        at = -1 if is_total else int(abs(limit.errors).argmax())
        error, name = float(limit.errors[at]), study.measures[measure]
        amount = f"too much {name}" if error > 0 else f"too little {name}"
        if name == "number":
            amount = "too many particles" if error > 0 else "too few particles"
        subject = "the result has" if study.is_one_run else "the study converges to a result with"
        uncertainty = "" if study.is_one_run else f" (± {percent(limit.uncertainty)})"
        if error > 10:
            return f"{subject} {1 + error:.4g} times the right {name}"
        if at in (-1, len(limit.errors) - 1):
            within = " within its range of sizes" if self.allowed.ends > abs(error) / 2 else ""
            return f"{subject} {percent(abs(error))} {amount}{within}{uncertainty}"
        size = f"{study.size} {study.size_at(at, measure):.3g}"
        return (
            f"{subject} {amount} below {size}, by {percent(abs(error))} of the whole{uncertainty}"
        )

    def unnoticed(self, changes: Floats) -> float:
        """Return the largest relative error in the solver's rate that a refinement study could
        miss.

        ``changes`` is the derivative of the exact amounts in the finest bins by the rate's
        logarithm.
        """
        study, bounds = self.study, [math.inf]
        for measure, limit in enumerate(study.limits):
            margin = self.margin(measure, limit)
            if study.keeps_the_grid:  # the grid's own error may hide a wrong rate
                margin = max(margin, self.allowed.tolerance)
            slopes = study.below_quantiles(study.results[-1], changes[measure], measure)
            if steepest := float(abs(slopes).max()):
                bounds.append((limit.largest + margin) / steepest)
        return min(bounds)
