"""Whether an error keeps falling as a solver is refined, and how fast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

ORDER_MARGIN = 0.3
"""An observed order may be this much below a required one."""
STALLED, SLOWING = 0.35, 0.75
"""An order below the first has levelled off; so has one below the second that has halved."""


class Level(NamedTuple):
    step: float
    error: float
    noise: float
    """What rounding alone can make of the error."""


@dataclass(frozen=True)
class Convergence:
    name: str
    """Of the error, for the messages."""
    levels: Sequence[Level]
    """From the coarsest to the finest."""

    @property
    def orders(self) -> list[float | None]:
        """Between each level and the next; None where rounding hides it."""
        return [_order(*pair) for pair in pairwise(self.levels)]

    @property
    def observed_order(self) -> float | None:
        return next((order for order in reversed(self.orders) if order is not None), None)

    @property
    def at_noise(self) -> bool:
        return self.orders[-1:] == [None]

    @property
    def stalls(self) -> bool:
        seen = [order for order in self.orders if order is not None]
        if not seen or self.at_noise:
            return False
        return seen[-1] < max(STALLED, min(SLOWING, max(seen) / 2))

    def falls_short_of(self, required: float, margin: float) -> bool:
        """Whether the observed order is more than the margin below the required one."""
        if (last := self.observed_order) is None or last >= required - margin:
            return False
        # Orders wander, so a slightly low one is forgiven after a high one.
        recent = [order for order in self.orders if order is not None][-2:]
        return sum(recent) / len(recent) < required or last < required - 2 * ORDER_MARGIN


def _order(coarse: Level, fine: Level) -> float | None:
    if not (fine.noise < fine.error < math.inf and 0 < coarse.error < math.inf):
        return None
    return math.log(coarse.error / fine.error) / math.log(coarse.step / fine.step)
