"""What a study refines, and the step by which its results are put in order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from numbers import Real

from verify.errors import InputError

SAME_STEP = 1.05
"""Two steps whose ratio is below this count as the same."""


class Refined(StrEnum):
    GRID = "grid"
    TIME_STEP = "time step"
    BOTH = "grid and time step"
    RESOLUTION = "stated resolution"
    """The user states a resolution, which the grid of the files does not show."""


@dataclass(frozen=True)
class Refinement:
    refined: Refined
    ranking: list[int]
    """The positions of the results as they were given, from the coarsest to the finest."""
    steps: list[float]
    """From the coarsest to the finest."""


def steps_of_resolutions(resolutions: Sequence[float] | None, results: int) -> list[float] | None:
    """Check the resolutions that a user gave for some files, and return a step for each."""
    if resolutions is None:
        return None
    try:
        given = list(resolutions)
    except TypeError:
        given = [math.nan]
    if not all(isinstance(each, Real) and 1e-90 <= float(each) <= 1e90 for each in given):
        raise InputError(f"each resolution must be a number above 0, got {resolutions!r:.60}")
    if len(given) != results:
        raise InputError(
            f"give one resolution for each result, in the same order: got {len(given)} for "
            f"{results} results"
        )
    return [1 / float(each) for each in given]


def find_refinement(
    names: Sequence[str],
    widths: Sequence[float],
    time_steps: Sequence[float | None],
    stated: Sequence[float] | None,
    advice: str = "",
) -> Refinement:
    """Rank the results by their stated steps, or else by their grids, or else by their time steps.

    Raise InputError, with the advice at its end, if two results have the same step.
    """
    known = [each for each in time_steps if each]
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
                f"{names[coarse]} and {names[fine]} have the same resolution, so they are no "
                "refinement study. If only the time step differs, give it in a column named dt. "
                f"Otherwise give --resolution once for each file.{advice}"
            )
    if refines_time and refined is Refined.GRID:
        coarse, fine = ranking[-2:]
        if time_step_keeps_up(known[coarse] / known[fine], steps[coarse] / steps[fine]):
            refined = Refined.BOTH
    return Refinement(refined, ranking, [steps[at] for at in ranking])


def time_step_keeps_up(time_step_ratio: float, step_ratio: float) -> bool:
    """Whether the time step shrinks about as fast as the step that ranks two results.

    A time step that shrinks much more slowly leaves an error like a fixed one.
    """
    return time_step_ratio >= math.pow(step_ratio, 0.8)


def differ(steps: Sequence[float]) -> bool:
    """Whether the largest of some steps is too far from the smallest to count as the same."""
    return max(steps) >= SAME_STEP * min(steps)
