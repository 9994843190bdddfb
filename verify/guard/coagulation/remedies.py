"""Advise how much longer or finer to run a coagulation solver, when its run is so short or coarse
that a solver with a wrong merging rate would have passed the check too.

``gain`` is the factor by which the smallest detectable error in the rate must shrink.
"""

from verify.guard import sensitivity
from verify.guard.bias import Assessment
from verify.guard.coagulation.ageing import age, pace
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import NUMBER

OLDEST_ADVISED = 5
"""The user is advised to run a coagulation solver longer only up to this age of the particle
population. The age grows by at least 1 each time that the number of particles falls by a factor e.

Later, a solver's own errors grow as fast as the effect of a wrong rate.
"""


def unnoticed_in_one(comparison: Comparison, tol: float) -> float:
    """Estimate how large a relative error in a solver's merging rate could go unnoticed, when a
    single size spectrum is checked against the tolerance ``tol``.

    The worst case over all interpretations of the file's sizes is taken. The answer is 0 if an
    error of 20% would be noticed.
    """
    time = comparison.setup.scaled_time
    return max(
        sensitivity.unnoticed_by_tolerance(reading.residuals, reading.slopes * time, tol)
        for reading in comparison.finest_readings
    )


def for_a_tolerance(setup: Setup, gain: float, tol: float) -> list[str]:
    """List advice for the user (run longer, or refine and lower --tol) that would let a check
    against the tolerance ``tol`` detect an error in the merging rate that is ``gain`` times
    smaller.
    """
    return [*_longer(setup, gain), f"refine the solver, and lower --tol to {tol / gain:.1g}"]


def for_a_study(setup: Setup, gain: float, assessment: Assessment) -> list[str]:
    """List advice for the user, such as to run longer or use finer bins, that would let a solver's
    runs at several resolutions reveal an error in the merging rate that is ``gain`` times smaller.
    """
    if assessment.study.keeps_the_grid:
        return for_a_tolerance(setup, gain, assessment.allowed.tolerance)
    if assessment.study.has_exact_grid:
        return for_a_time_step(setup, gain)
    factor = gain ** (1 / assessment.study.limits[NUMBER].used_order)
    return _longer_or(setup, gain, f"make the bins {sensitivity.rounded_up(factor)} times as fine")


def for_a_time_step(setup: Setup, gain: float) -> list[str]:
    """List advice for the user (run longer, or shorten the time step) that would let a solver's
    runs with several time steps reveal an error in the merging rate that is ``gain`` times smaller.
    """
    shorter = f"divide the time step by {sensitivity.rounded_up(gain)}"
    return _longer_or(setup, gain, shorter)


def for_replicas(setup: Setup, gain: float) -> list[str]:
    """List advice for the user (run longer, or simulate more particles) that would let a solver's
    random runs reveal an error in the merging rate that is ``gain`` times smaller.
    """
    more = f"simulate {sensitivity.rounded_up(gain**2)} times as many particles"
    return _longer_or(setup, gain, more)


def _longer_or(setup: Setup, gain: float, sharper: str) -> list[str]:
    """List advice on how to reveal a smaller error in a solver's merging rate: to run longer, and
    the caller's own advice ``sharper``, such as finer bins. Advice that would not help is left out.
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
