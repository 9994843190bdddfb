"""Richardson extrapolation: what errors on finer and finer grids converge to, and how surely."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from geomatch.arguments import Floats

SAFETY = 1.25
"""A limit's uncertainty over the correction that led to it, as in the grid convergence index."""
LOWEST_ORDER, HIGHEST_ORDER = 0.8, 2.2
"""An order outside these is rarely the scheme's own, so the nearer one is used in its place."""
ASSUMED_ORDER = 1
"""The order that is used where two results cannot show one."""


@dataclass(frozen=True, eq=False)
class Limit:
    """Signed errors, extrapolated to a step of 0."""

    errors: Floats
    alternatives: Floats
    """Each row is a change that the true limit of the errors could still make to them."""
    noise: float
    """The most that the rounding of the results can contribute to an extrapolated error."""
    order: float | None
    """The order at which the differences between the results fall, if three results show one."""
    used_order: float
    """The order with which the errors were extrapolated."""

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
    """Take two or three steps, from the coarsest, and a row of signed errors for each.

    The uncertainty allows for the differences to go on at ``trusted_order``, if that is the lower.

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
    """How far the limit may move if the errors have a term of order 1 and a term of order 2.

    The two can cancel, as those of a time step and of a grid do, and then no single order fits.
    The list is empty if both fits agree that the limit is not 0.
    """
    weights = np.linalg.inv(np.vander(steps, increasing=True))[0]
    mixed = weights @ errors
    change, last = 2 * SAFETY * (mixed - limit), 2 * SAFETY * abs(errors[-1] - errors[-2]).max()
    if abs(mixed).max() < (1 - 1 / (2 * SAFETY)) * abs(limit).max():
        return [change]
    if abs(limit).max() > uncertainty:
        return []
    # A coarsest result that is far off throws this fit further than is plausible.
    return [change * last / max(abs(change).max(), last)]


def _order(steps: Sequence[float], first_change: float, second_change: float) -> float:
    """The p at which a·stepᵖ changes in this proportion. The steps may be uneven."""
    coarse, fine = math.log(steps[0] / steps[1]), math.log(steps[2] / steps[1])

    def misfit(order: float) -> float:
        ratio = math.expm1(order * coarse) / -math.expm1(order * fine) if order else coarse / -fine
        return math.log(ratio) - math.log(first_change / second_change)

    highest = 12
    if misfit(-highest) * misfit(highest) > 0:
        return math.copysign(highest, -misfit(0))
    return float(brentq(misfit, -highest, highest))
