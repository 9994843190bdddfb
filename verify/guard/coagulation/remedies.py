"""Advise how much longer or finer to run a solver, when a wrong rate would have passed the check
too.

Each function takes a ``gain``: the factor by which the check must become more sensitive.
"""

from verify.guard import sensitivity
from verify.guard.bias import Assessment
from verify.guard.coagulation.ageing import age, pace
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import NUMBER

OLDEST_ADVISED = 5
"""A longer run is advised only until coagulation has progressed this far, as measured by ``age``.

Later, a solver's own errors grow as fast as the effect of a wrong rate.
"""


def unnoticed_in_one(comparison: Comparison, tol: float) -> float:
    """Return the relative error in the rate with which a single spectrum could still be within
    ``tol``.

    The worst case over all interpretations of its sizes is taken. The answer is 0 if an error of
    20% would be noticed.
    """
    time = comparison.setup.scaled_time
    return max(
        sensitivity.unnoticed_by_tolerance(reading.residuals, reading.slopes * time, tol)
        for reading in comparison.finest_readings
    )


def for_a_tolerance(setup: Setup, gain: float, tol: float) -> list[str]:
    """List the ways to make a check against the tolerance ``tol`` more sensitive by the factor
    ``gain``.
    """
    return [*_longer(setup, gain), f"refine the solver, and lower --tol to {tol / gain:.1g}"]


def for_a_study(setup: Setup, gain: float, assessment: Assessment) -> list[str]:
    """List the ways to make a refinement study more sensitive to a wrong rate by the factor
    ``gain``.
    """
    if assessment.study.keeps_the_grid:
        return for_a_tolerance(setup, gain, assessment.allowed.tolerance)
    if assessment.study.has_exact_grid:
        return for_a_time_step(setup, gain)
    factor = gain ** (1 / assessment.study.limits[NUMBER].used_order)
    return _longer_or(setup, gain, f"make the bins {sensitivity.rounded_up(factor)} times as fine")


def for_a_time_step(setup: Setup, gain: float) -> list[str]:
    """List the ways to make a study of the time step more sensitive to a wrong rate by the factor
    ``gain``.
    """
    shorter = f"divide the time step by {sensitivity.rounded_up(gain)}"
    return _longer_or(setup, gain, shorter)


def for_replicas(setup: Setup, gain: float) -> list[str]:
    """List the ways to make random runs more sensitive to a wrong rate by the factor ``gain``."""
    more = f"simulate {sensitivity.rounded_up(gain**2)} times as many particles"
    return _longer_or(setup, gain, more)


def _longer_or(setup: Setup, gain: float, sharper: str) -> list[str]:
    """Return the advice to run longer and the advice ``sharper``, leaving out one that would not
    help.
    """
    longer = _longer(setup, gain)
    # A bias below FLOOR always passes, so neither finer bins nor more particles can reveal one.
    is_below_the_floor = sensitivity.RATE_OFF * age(setup.solution) < 2 * FLOOR
    return longer if longer and is_below_the_floor else [*longer, sharper]


def _longer(setup: Setup, gain: float) -> list[str]:
    """Return a list with the advice to run ``gain`` times as long, or an empty list if that would
    not help.

    A longer run helps only while the effect of a wrong rate still grows with the time.
    """
    if gain * setup.scaled_time > setup.latest:
        return []
    now, later = setup.solution, setup.solution.at(gain * setup.scaled_time)
    if age(later) > OLDEST_ADVISED or pace(later) < pace(now) / 2:
        return []
    return [f"run longer, to a time of {sensitivity.rounded_up(gain * setup.time)} or more"]
