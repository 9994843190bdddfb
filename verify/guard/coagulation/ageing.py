"""How far a solution has come, and how fast it changes, in a measure that serves every kernel."""

import math

from geomatch.coagulation.solution import ExactSolution
from verify.guard.coagulation.setup import Setup

LONGEST_STEP = 0.1
"""In units of age: the longest time step that a solver which states none is taken to have."""


def age(solution: ExactSolution) -> float:
    """How often the number has fallen by a factor e, or the second moment has grown by e².

    The larger of the two counts. For the additive kernel, both are the scaled time.
    """
    growth = solution.total(2) / solution.start.second_moment
    return max(-math.log(solution.total(0)), math.log(growth) / 2)


def pace(solution: ExactSolution) -> float:
    """The derivative of the age by the scaled time."""
    time = solution.time
    step = 1e-4 * min(1 + time, solution.kernel.gelation(solution.start) - time)
    return (age(solution.at(time + step)) - age(solution)) / step


def time_step(setup: Setup, stated: float | None) -> float:
    """The age that passes in a solver's last time step, or the most that is plausible."""
    step = stated * setup.rate * pace(setup.solution) if stated else LONGEST_STEP
    return min(step, age(setup.solution))
