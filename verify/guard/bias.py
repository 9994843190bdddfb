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
    """The relative errors that a correct solver may show, by cause: time step, grid, range of
    sizes.
    """

    floors: tuple[float, float]
    """For the count and the total size: an extrapolated error up to this never counts against a
    solver.
    """
    tolerance: float
    """The largest relative L1 error with which a single result would pass."""
    time_step: float
    """The relative error that a time step can leave after extrapolation, if it was not refined."""
    states_time_step: bool
    """Whether the finest result's file gives its time step. If not, the step's error is a guess."""
    grid: float
    """The largest relative L1 error that the coarseness of the finest grid can explain."""
    ends: float
    """The relative error that a correct solver can keep because its range of sizes is finite."""
    conserved: float
    """The relative error in the total volume or length that a finite range or a fixed grid
    explains.
    """
    wobble: float = 0
    """How far an error extrapolated from coarse grids can lie from the one that finer grids give.
    """


class Bias(NamedTuple):
    """An error that refinement would not remove, in the count or in the total size.

    ``measure`` says which of the two it is in, and ``limit`` holds the extrapolated errors.
    """

    measure: int
    limit: Limit


@dataclass(frozen=True, eq=False)
class Assessment:
    """The extrapolated errors of a refinement study, weighed against those a correct solver may
    have.
    """

    study: Study
    allowed: Allowances

    def margin(self, measure: int, limit: Limit) -> float:
        """Return the largest extrapolated error that is excused as uncertain or as too small."""
        return max(limit.uncertainty, self.allowed.floors[measure])

    @cached_property
    def conserved_bias(self) -> Bias | None:
        """Return the extrapolated error in the total volume or length, or None if it can be
        excused.

        The finite range of sizes, and a grid that was not refined, excuse some error.
        """
        total = self.study.totals[CONSERVED]
        is_biased = total.largest > self.margin(CONSERVED, total) + self.allowed.conserved
        return Bias(CONSERVED, total) if is_biased else None

    @cached_property
    def is_unbalanced(self) -> bool:
        """Tell whether a solver loses or gains volume, or length, clearly enough to fail."""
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
        """Return the extrapolated errors that are too large to excuse, with the clearest first.

        An error in the total volume or length comes before all others.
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
        """Describe in a sentence the main error that endless refinement would leave."""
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
