"""Estimate, by Richardson extrapolation, what errors on finer and finer grids converge to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from geomatch.arguments import Floats

SAFETY = 1.25
"""The uncertainty of an extrapolated error, as a multiple of the change that extrapolation made.

This is the safety factor of the grid convergence index.
"""
LOWEST_ORDER, HIGHEST_ORDER = 0.8, 2.2
"""The range into which an observed order of convergence is clipped before extrapolating with it.

An order outside the range is rarely the numerical scheme's own.
"""
ASSUMED_ORDER = 1
"""The order of convergence that extrapolation assumes where the results cannot show one."""


@dataclass(frozen=True, eq=False)
class Limit:
    """The signed errors of a solver's results, extrapolated to a step size of 0."""

    errors: Floats
    alternatives: Floats
    """How far a solver's errors, extrapolated to a step size of 0, might be off. Each row is one
    plausible shift of all those errors, and the largest entry sets their uncertainty.
    """
    noise: float
    """A bound on how much the limited digits of a solver's saved results can change its error once
    that is extrapolated to a step size of 0.
    """
    order: float | None
    """The order at which the differences between the results shrink, if three results show one."""
    used_order: float
    """The order of convergence with which the errors were extrapolated."""

    @property
    def largest(self) -> float:
        return float(abs(self.errors).max())

    @property
    def uncertainty(self) -> float:
        return float(abs(self.alternatives).max()) + self.noise


def extrapolate(
    steps: Sequence[float],
    errors: Floats,
    noise: float,
    assumed_order: float = ASSUMED_ORDER,
    trusted_order: float = HIGHEST_ORDER,
) -> Limit:
    """Extrapolate signed errors to a step size of 0, and estimate the uncertainty of the outcome.

    Give two or three steps, from the coarsest, and a row of errors for each. If ``trusted_order``
    is below the observed order, the uncertainty allows for convergence to go on at that lower
    order.

    >>> limit = extrapolate([0.4, 0.2, 0.1], np.array([[0.5], [0.3], [0.2]]), noise=0)
    >>> print(f"{limit.errors[0]:.3f} ± {limit.uncertainty:.3f}, at order {limit.order:.1f}")
    0.100 ± 0.125, at order 1.0
    """
    # Larger ratios change nothing, and their powers could overflow.
    ratios = [min(coarse / fine, 1e6) for coarse, fine in pairwise(steps)]
    steps = [math.prod(ratios[at:]) for at in range(len(steps))]
    changes = abs(np.diff(errors, axis=0)).max(axis=1)
    shows_an_order = len(steps) == 3 and noise < changes.min() and changes.max() < math.inf
    order = _order(steps, *changes) if shows_an_order else None
    used = assumed_order if order is None else min(max(order, LOWEST_ORDER), HIGHEST_ORDER)
    gain = (steps[-2] / steps[-1]) ** used - 1
    correction = (errors[-2] - errors[-1]) / gain
    limit = errors[-1] - correction
    # Differences that fall faster than any order explains do so by chance, and may not go on so.
    is_erratic = order is not None and order > HIGHEST_ORDER + 0.3
    safe = min(used, ASSUMED_ORDER if is_erratic else trusted_order)
    alternatives = [SAFETY * correction * gain / ((steps[-2] / steps[-1]) ** safe - 1)]
    if order is not None:
        alternatives += _if_two_orders(steps, errors, limit, abs(alternatives[0]).max())
    return Limit(limit, np.array(alternatives), noise * (1 + 1 / gain), order, used)


def _if_two_orders(
    steps: Sequence[float], errors: Floats, limit: Floats, uncertainty: float
) -> list[Floats]:
    """Return an extra uncertainty for a solver's errors extrapolated to a step size h of 0, from
    fitting them by e₀ + a·h + b·h² in place of a single power of h.

    The two terms can cancel, as those of a time step and of a grid do, and then no single power
    fits. The list holds one array of shifts to the extrapolated errors, or none if both fits agree
    that the errors do not tend to 0.
    """
    weights = np.linalg.inv(np.vander(steps, increasing=True))[0]
    mixed = weights @ errors
    change, last = 2 * SAFETY * (mixed - limit), 2 * SAFETY * abs(errors[-1] - errors[-2]).max()
    if abs(mixed).max() < (1 - 1 / (2 * SAFETY)) * abs(limit).max():
        return [change]
    if abs(limit).max() > uncertainty:
        return []
    # A coarsest result that is far off throws the fit with two orders too far, so it is capped.
    return [change * last / max(abs(change).max(), last)]


def _order(steps: Sequence[float], first_change: float, second_change: float) -> float:
    """Return the power p for which a·stepᵖ changes in a given proportion over three steps.

    The ratios between the steps may differ.
    """
    coarse, fine = math.log(steps[0] / steps[1]), math.log(steps[2] / steps[1])

    def misfit(order: float) -> float:
        ratio = math.expm1(order * coarse) / -math.expm1(order * fine) if order else coarse / -fine
        return math.log(ratio) - math.log(first_change / second_change)

    highest = 12
    if misfit(-highest) * misfit(highest) > 0:
        return math.copysign(highest, -misfit(0))
    return float(brentq(misfit, -highest, highest))
