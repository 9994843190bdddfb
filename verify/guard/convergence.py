"""Measure whether, and at what order, a solver's error falls as its resolution is refined."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

ORDER_MARGIN = 0.3
"""How far an observed order of convergence may lie below the order that the user requires."""
STALLED, SLOWING = 0.35, 0.75
"""Thresholds on the observed order of convergence, below which a solver's error counts as no longer
falling with finer resolution.

An order below STALLED always counts. One below SLOWING counts if it is also under half of an order
seen at coarser resolutions.
"""


class Level(NamedTuple):
    """The step size of one result in a refinement study, and its error."""

    step: float
    error: float
    noise: float
    """The part of a solver's error against the exact solution that could come just from the limited
    digits in its file. No order of convergence is measured from an error that small.
    """


@dataclass(frozen=True)
class Convergence:
    """One kind of error at each resolution of a refinement study."""

    name: str
    """The name by which reports call the error whose convergence is measured, such as "error in
    volume".
    """
    levels: Sequence[Level]
    """The step size and the error of each result, from the coarsest to the finest."""

    @property
    def orders(self) -> list[float | None]:
        """Return the order of convergence from each result to the next, or None where rounding
        hides it.
        """
        return [_order(*pair) for pair in pairwise(self.levels)]

    @property
    def observed_order(self) -> float | None:
        return next((order for order in reversed(self.orders) if order is not None), None)

    @property
    def at_noise(self) -> bool:
        """Whether no order of convergence can be measured between a solver's two finest results, as
        when the finest error is only rounding or is not finite.
        """
        return self.orders[-1:] == [None]

    @property
    def stalls(self) -> bool:
        """Tell whether the error has nearly stopped falling between the two finest results."""
        seen = [order for order in self.orders if order is not None]
        if not seen or self.at_noise:
            return False
        return seen[-1] < max(STALLED, min(SLOWING, max(seen) / 2))

    def falls_short_of(self, required: float, margin: float) -> bool:
        """Tell whether the observed order of convergence is too far below a required one."""
        if (last := self.observed_order) is None or last >= required - margin:
            return False
        # Orders wander, so a slightly low one is forgiven after a high one.
        recent = [order for order in self.orders if order is not None][-2:]
        return sum(recent) / len(recent) < required or last < required - 2 * ORDER_MARGIN


def _order(coarse: Level, fine: Level) -> float | None:
    if not (fine.noise < fine.error < math.inf and 0 < coarse.error < math.inf):
        return None
    return math.log(coarse.error / fine.error) / math.log(coarse.step / fine.step)
