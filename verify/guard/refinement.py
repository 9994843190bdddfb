"""Find out what differs between a solver's results, grid or time step, and order them by it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from numbers import Real

from verify.errors import InputError

SAME_STEP = 1.05
"""Two step sizes count as equal if the larger is less than this many times the smaller."""


class Refined(StrEnum):
    """What was made finer from one result of a refinement study to the next."""

    GRID = "grid"
    TIME_STEP = "time step"
    BOTH = "grid and time step"
    RESOLUTION = "stated resolution"
    """The files share one grid, and only the option ``--resolution`` says how fine each run was."""


@dataclass(frozen=True)
class Refinement:
    refined: Refined
    ranking: list[int]
    """The indices of the results in the user's list, sorted from the coarsest to the finest."""
    steps: list[float]
    """The step size of each result, from the coarsest result to the finest."""


def steps_of_resolutions(resolutions: Sequence[float] | None, results: int) -> list[float] | None:
    """Return one over each ``--resolution`` as a step size, or None if the option was not given.

    Raise InputError unless there is one positive number for each result.
    """
    if resolutions is None:
        return None
    try:
        given = list(resolutions)
    except TypeError:
        given = [math.nan]
    if not all(
        isinstance(resolution, Real) and 1e-90 <= float(resolution) <= 1e90 for resolution in given
    ):
        raise InputError(f"each resolution must be a number above 0, got {resolutions!r:.60}")
    if len(given) != results:
        raise InputError(
            f"give one resolution for each result, in the same order: got {len(given)} for "
            f"{results} results"
        )
    return [1 / float(resolution) for resolution in given]


def find_refinement(
    names: Sequence[str],
    widths: Sequence[float],
    time_steps: Sequence[float | None],
    stated: Sequence[float] | None,
    advice: str = "",
) -> Refinement:
    """Order a solver's results from coarse to fine, and say what was refined between them.

    The order is by the steps that the user stated, or else by the grids, or else by the time steps.
    Raise InputError, with ``advice`` at its end, if two results have the same step.
    """
    known = [step for step in time_steps if step]
    refines_time = len(known) == len(names) and differ(known)
    if stated:
        steps, refined = stated, Refined.GRID if differ(widths) else Refined.RESOLUTION
    elif refines_time and not all(map(differ, pairwise(sorted(widths)))):
        steps, refined = known, Refined.TIME_STEP
    else:
        steps, refined = widths, Refined.GRID
    ranking = sorted(range(len(names)), key=lambda at: -steps[at])
    for coarse, fine in pairwise(ranking):
        if steps[coarse] < SAME_STEP * steps[fine]:
            raise InputError(
                f"{names[coarse]} and {names[fine]} have the same resolution, so they cannot "
                "show convergence. If only the time step differs, give it in a column named dt. "
                f"Otherwise give --resolution once for each file.{advice}"
            )
    if refines_time and refined is Refined.GRID:
        coarse, fine = ranking[-2:]
        if time_step_keeps_up(known[coarse] / known[fine], steps[coarse] / steps[fine]):
            refined = Refined.BOTH
    return Refinement(refined, ranking, [steps[at] for at in ranking])


def time_step_keeps_up(time_step_ratio: float, step_ratio: float) -> bool:
    """Tell whether the time step shrinks about as fast as the grid does, from one result to the
    next.

    A time step that shrinks much more slowly leaves an error like that of a fixed one.
    """
    return time_step_ratio >= math.pow(step_ratio, 0.8)


def differ(steps: Sequence[float]) -> bool:
    """Tell whether some step sizes are too far apart to count as all equal."""
    return max(steps) >= SAME_STEP * min(steps)
