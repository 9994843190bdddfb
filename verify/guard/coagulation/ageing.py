"""Measure how far coagulation has progressed, by one quantity for every kernel: the age.

The age grows by 1 each time that the number of particles falls by a factor e, or faster where the
second moment runs ahead. A solver's errors grow with it.
"""

import math

from geomatch.coagulation.solution import ExactSolution
from verify.guard.coagulation.setup import Setup

LONGEST_STEP = 0.1
"""The time step that is assumed of a solver that states none: one in which the number of particles
falls by about 10%, or the second moment grows by about 20%.
"""


def age(solution: ExactSolution) -> float:
    """Return how far coagulation has progressed: the larger of −ln M0 and ½ ln(M2 / M2(0)).

    M0 is the number of particles over the initial number, and M2 is the second moment of their
    volumes. For the additive kernel, both expressions equal the scaled time b·N0·V0·t.
    """
    growth = solution.total(2) / solution.start.second_moment
    return max(-math.log(solution.total(0)), math.log(growth) / 2)


def pace(solution: ExactSolution) -> float:
    """Return how fast coagulation progresses: the derivative of ``age`` by the scaled time."""
    time = solution.time
    step = 1e-4 * min(1 + time, solution.kernel.gelation(solution.start) - time)
    return (age(solution.at(time + step)) - age(solution)) / step


def time_step(setup: Setup, stated: float | None) -> float:
    """Return how far coagulation progresses in a solver's last time step, as a change in ``age``.

    ``stated`` is the step in the user's unit of time. If it is None, the longest plausible step is
    assumed.
    """
    step = stated * setup.rate * pace(setup.solution) if stated else LONGEST_STEP
    return min(step, age(setup.solution))
