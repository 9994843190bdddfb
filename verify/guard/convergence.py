"""Whether an error keeps falling as a solver is refined, and how fast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from verify.errors import InputError

SAME_STEP = 1.05
ORDER_MARGIN = 0.3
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

    def failure(self, required: float | None, margin: float = ORDER_MARGIN) -> str | None:
        if (last := self.observed_order) is None:
            return None
        if self.stalls:
            return (
                f"the {self.name} levels off at {self.levels[-1].error:.3g} (order {last:.2f}), "
                "so refining does not remove it"
            )
        if required is None or last >= required - margin:
            return None
        # Orders wander, so a slightly low one is forgiven after a high one.
        recent = [order for order in self.orders if order is not None][-2:]
        if sum(recent) / len(recent) >= required and last >= required - 2 * ORDER_MARGIN:
            return None
        of = self.name.removeprefix("error")
        return f"the observed order {last:.2f}{of} is below the required {required:g}"


def require_a_study(steps: Sequence[tuple[str, float]], advice: str) -> None:
    """Take each result's name and step, from the coarsest."""
    for (coarse, longer), (fine, shorter) in pairwise(steps):
        if longer < SAME_STEP * shorter:
            raise InputError(
                f"{coarse} and {fine} have the same resolution, so they are no refinement study. "
                f"If only the time step differs, give it in a column named dt.{advice}"
            )


def _order(coarse: Level, fine: Level) -> float | None:
    if not (fine.noise < fine.error < math.inf and 0 < coarse.error < math.inf):
        return None
    return math.log(coarse.error / fine.error) / math.log(coarse.step / fine.step)
