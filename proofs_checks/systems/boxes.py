"""Densities made of a few flat boxes on a fine grid, on which Lipschitz bounds are tried.

Such bounds are nearest to failing for close pairs at the edge of their domain, so the pairs move a
little mass, or add a little, at the least and the greatest masses allowed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from types import SimpleNamespace

import numpy as np

from geomatch.arguments import Floats
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases

K = 8
"""Cells for each unit of length. A density is held as the masses of its cells."""
REACH = 16


@dataclass(frozen=True)
class Boxes:
    """Each is (mass, start), one unit wide."""

    boxes: tuple[tuple[float, int], ...]

    @cached_property
    def masses(self) -> Floats:
        masses = np.zeros(REACH * K)
        for mass, start in self.boxes:
            masses[start * K : (start + 1) * K] += mass / K
        return masses

    def __str__(self) -> str:
        return " + ".join(f"{mass:.4g} on [{start}, {start + 1}]" for mass, start in self.boxes)


def distance(one: Floats, other: Floats) -> float:
    return float(abs(one - other).sum())


def apart(v: Case) -> float:
    return distance(v.first.masses, v.second.masses)


def reciprocal_change(v: Case) -> float:
    return float(abs(1 / v.first.masses.sum() - 1 / v.second.masses.sum()))


def pairs(
    settings: Cases, masses: Callable[[Case], Sequence[float]], starts: Sequence[int] = (0, 3, 7)
) -> Cases:
    """``masses`` gives the least and the greatest total mass in the domain."""

    def cases(context: Context) -> Iterator[Case]:
        for setting in settings(context):
            least, most = masses(setting)
            steps = context.pick([0.01], *[[1e-4, 0.01, 0.1]] * 2)
            for mass, here, there, step in product((least, most), starts, starts, steps):
                change = min(step * mass, most - least)
                base = mass if mass == least else mass - change
                one = Boxes(((base, here),))
                added, moved = (
                    ((base, here), (change, there)),
                    ((base - change, here), (change, there)),
                )
                for other in [added] if here == there else [added, moved]:
                    yield SimpleNamespace(**vars(setting), first=one, second=Boxes(other))

    return cases
