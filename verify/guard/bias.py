"""Whether the limit of a study differs from the exact solution, and what could still hide in it."""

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
    """How large a relative error each harmless thing can make in a correct solver's results."""

    floors: tuple[float, float]
    """For each measure, a limit that is no bias, however small its uncertainty is."""
    tolerance: float
    """The L1 error with which one result would pass."""
    time_step: float
    """What a time step that was not refined can do to the limit."""
    states_time_step: bool
    """Whether the finest result states its time step. If not, ``time_step`` rests on a guess."""
    grid: float
    """What the finest grid can do to the L1 error."""
    ends: float
    """What the ends of the solver's range can do to the limit."""
    conserved: float
    """What the ends of the range, and a grid that is not refined, can do to the conserved total."""
    wobble: float = 0
    """How far the limit of grids as coarse as these can be from that of finer ones."""


class Bias(NamedTuple):
    """A limit of a measure's errors that is further from 0 than its uncertainty and the floor."""

    measure: int
    limit: Limit


@dataclass(frozen=True, eq=False)
class Assessment:
    """The limits of a study, weighed against what a correct solver could give."""

    study: Study
    allowed: Allowances

    def margin(self, measure: int, limit: Limit) -> float:
        """The largest error that a limit of this measure may have without counting as a bias."""
        return max(limit.uncertainty, self.allowed.floors[measure])

    @cached_property
    def conserved_bias(self) -> Bias | None:
        """A bias in the conserved total, beyond what the range and a fixed grid can make."""
        total = self.study.totals[CONSERVED]
        is_biased = total.largest > self.margin(CONSERVED, total) + self.allowed.conserved
        return Bias(CONSERVED, total) if is_biased else None

    @cached_property
    def is_unbalanced(self) -> bool:
        """Whether the bias in the conserved total is clear enough to fail on."""
        study, total = self.study, self.study.totals[CONSERVED]
        coarser, finest = abs(study.signed_errors[CONSERVED][-2:, -1])
        # An error of shape moves a total that is derived, or summed from points, a little too.
        misplaced = study.limits[CONSERVED].largest - study.limits[CONSERVED].uncertainty
        shape = max(min(study.results[-1].errors[-1], 1) / 10, misplaced / 2)
        room = self.allowed.conserved + shape
        if study.keeps_the_grid:  # no finer grid was run, so the total is held to one result's rule
            room += self.allowed.tolerance
        # Two results cannot tell an error that vanishes slowly from one that stays.
        if total.order is None and finest < coarser:
            room += total.uncertainty
        # Most time steps conserve the total. One that does not is excused only if it is stated.
        if self.allowed.states_time_step and study.refined in (Refined.GRID, Refined.RESOLUTION):
            room += 2 * self.allowed.time_step
        return total.largest > self.margin(CONSERVED, total) + room

    @cached_property
    def biases(self) -> list[Bias]:
        """The limits that are biases. One in the conserved total comes first, then the clearest."""
        study = self.study
        tested = [Bias(measure, limit) for measure, limit in enumerate(study.limits)]
        # Many schemes get the total count all but exactly, so alone it has a sharper limit. But
        # two values of one number can agree by chance.
        if len(study.extrapolated) == 3:
            tested.append(Bias(COUNT, study.totals[COUNT]))
        found = [each for each in tested if not each.limit.largest <= self.margin(*each)]
        found.sort(key=lambda each: -each.limit.largest / self.margin(*each))
        return [self.conserved_bias, *found] if self.conserved_bias else found

    def in_words(self) -> str:
        """Describe the first bias, as in "the study converges to a result with 2% too little …"."""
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
            within = " within its range" if self.allowed.ends > abs(error) / 2 else ""
            return f"{subject} {percent(abs(error))} {amount}{within}{uncertainty}"
        size = f"{study.size} {study.size_at(at, measure):.3g}"
        return (
            f"{subject} {amount} below {size}, by {percent(abs(error))} of the whole{uncertainty}"
        )

    def unnoticed(self, changes: Floats) -> float:
        """The relative error in the rate beyond which the limits would show a bias.

        ``changes`` is the derivative of the finest result's exact amounts by the rate's logarithm.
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
