"""How much longer or finer to run, where a wrong b would have passed too.

Each remedy takes a ``gain``: how many times smaller the error in b that can hide must get.
"""

from verify.guard import sensitivity
from verify.guard.bias import Assessment
from verify.guard.coagulation.ageing import age, pace
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import NUMBER

OLDEST_ADVISED = 5
"""No run is advised past this age, where a solver's errors grow as fast as a wrong b's."""


def unnoticed_in_one(comparison: Comparison, tol: float) -> float:
    """The error in b that one result would pass with, under the reading of x that hides most."""
    time = comparison.setup.scaled_time
    return max(
        sensitivity.unnoticed_by_tolerance(reading.residuals, reading.slopes * time, tol)
        for reading in comparison.finest_readings
    )


def for_a_tolerance(setup: Setup, gain: float, tol: float) -> list[str]:
    return [*_longer(setup, gain), f"run finer, and lower --tol to {tol / gain:.1g}"]


def for_a_study(setup: Setup, gain: float, assessment: Assessment) -> list[str]:
    if assessment.study.keeps_the_grid:
        return for_a_tolerance(setup, gain, assessment.allowed.tolerance)
    if assessment.study.has_exact_grid:
        return for_a_time_step(setup, gain)
    factor = gain ** (1 / assessment.study.limits[NUMBER].used_order)
    return _longer_or(setup, gain, f"make the bins {sensitivity.rounded_up(factor)} times as fine")


def for_a_time_step(setup: Setup, gain: float) -> list[str]:
    shorter = f"make the time step {sensitivity.rounded_up(gain)} times as short"
    return _longer_or(setup, gain, shorter)


def for_replicas(setup: Setup, gain: float) -> list[str]:
    more = f"supply {sensitivity.rounded_up(gain**2)} times as many particles"
    return _longer_or(setup, gain, more)


def _longer_or(setup: Setup, gain: float, sharper: str) -> list[str]:
    longer = _longer(setup, gain)
    # No finer bins and no more particles can show a change that the floor lets pass.
    is_below_the_floor = sensitivity.RATE_OFF * age(setup.solution) < 2 * FLOOR
    return longer if longer and is_below_the_floor else [*longer, sharper]


def _longer(setup: Setup, gain: float) -> list[str]:
    """A longer run helps only while a wrong b's effect still grows with the time."""
    if gain * setup.scaled_time > setup.latest:
        return []
    now, later = setup.solution, setup.solution.at(gain * setup.scaled_time)
    if age(later) > OLDEST_ADVISED or pace(later) < pace(now) / 2:
        return []
    return [f"run longer, to a time of {sensitivity.rounded_up(gain * setup.time)} or more"]
