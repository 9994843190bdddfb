"""Enumerate or generate small matching instances whose vertices lie at integer positions.

Integers make ties, repeats and distances equal to the radius common, and keep all arithmetic exact.
The number of positions (cells) on a circle is a power of two, so that its coordinates are exact in
floating point too.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, product
from types import SimpleNamespace
from typing import Any

import numpy as np
from hypothesis import strategies
from numpy.typing import NDArray

from geomatch.arguments import Floats, Indices
from proofs_checks.evidence.cases import Case
from proofs_checks.findings import Counterexample

Matcher = Callable[..., Any]
"""A matching algorithm: it takes offline points, online points and a radius, like ``closest``."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Many matching instances at once: each row of offline points with each row of online points.

    The points are integer positions (cells). An array computed for a batch has the offline row and
    the online row as its first two axes.
    """

    cells: int
    circle: bool
    radius: float
    offline: Indices
    online: Indices

    @property
    def count(self) -> int:
        return len(self.offline) * len(self.online)

    def distances(self) -> Indices:
        """Return the distance from every arriving point to every offline vertex, for a batch of
        matching instances on integer positions.

        The array's four axes are the choice of offline points, the choice of arriving points, the
        arrival and the vertex.
        """
        apart = abs(self.offline[:, None, None, :] - self.online[None, :, :, None])
        return np.asarray(np.minimum(apart, self.cells - apart) if self.circle else apart)

    def run(self, matcher: Matcher) -> tuple[Indices, Indices, Floats]:
        """Run a matching algorithm on every instance, and return its partners, sizes and costs.

        A cost is the total length of the matched edges, in cells.
        """
        unit = self.cells if self.circle else 1
        options = {"circle": True} if self.circle else {}
        arrivals = list(self.online / unit)
        matchings = [
            matcher(offline, online, self.radius / unit, **options)
            for offline in self.offline / unit
            for online in arrivals
        ]
        shape = (len(self.offline), *self.online.shape)
        return (
            np.array([matching.partner for matching in matchings], np.int64).reshape(shape),
            np.array([matching.size for matching in matchings]).reshape(shape[:2]),
            np.array([matching.cost * unit for matching in matchings]).reshape(shape[:2]),
        )

    def places(self, partners: Indices) -> Indices:
        """Return the position of each arrival's partner, or −1 for an arrival that is unmatched."""
        cells = np.pad(self.offline, [(0, 0), (0, 1)], constant_values=-1)
        return np.take_along_axis(cells[:, None, :], partners, axis=2)

    def only(self, offline_row: int, online_row: int) -> "Batch":
        return replace(self, offline=self.offline[[offline_row]], online=self.online[[online_row]])

    def case(self, offline_row: int, online_row: int, **more: object) -> Case:
        """Return one matching instance of the batch as a test case, with any further parameters."""
        offline, online = self.offline[offline_row].tolist(), self.online[online_row].tolist()
        circle = {"cells": self.cells} if self.circle else {}
        return SimpleNamespace(**circle, offline=offline, online=online, radius=self.radius, **more)

    def lengths(self, partners: Indices) -> Indices:
        """Return the distance in cells from each arrival to its partner, or 0 if it has none."""
        distances = self.distances()
        chosen = partners[..., None] == np.arange(distances.shape[3])
        return np.asarray((chosen * distances).sum(axis=3))

    def counterexample(self, finding: str, **more: object) -> Counterexample:
        """Return a counterexample that shows the points and the radius of the first instance in
        this batch of matching problems. ``finding`` says what went wrong on that instance.
        """
        offline, online = self.offline[0].tolist(), self.online[0].tolist()
        space = f"a circle of {self.cells} cells" if self.circle else "the line"
        radius = f"{self.radius:g}"
        return Counterexample(
            f"on {space} with offline {offline}, online {online}, radius {radius}: {finding}",
            {"space": space, "offline": offline, "online": online, "radius": radius, **more},
        )


def first_true(failures: NDArray[np.bool_]) -> tuple[int, ...] | None:
    return tuple(np.argwhere(failures)[0].tolist()) if failures.any() else None


@dataclass(frozen=True)
class Universe:
    """All matching instances on a few integer positions, up to a number of vertices on each side.

    Instances in which a side is empty are included.
    """

    cells: int
    offline: int
    online: int
    radii: Sequence[float]
    circle: bool = False
    every_order: bool = True
    """Whether the enumerated matching instances include every order of arrival of the online
    points, or only one order for each choice of their positions.
    """

    def batches(self) -> Iterator[Batch]:
        sizes = sorted(product(range(self.offline + 1), range(self.online + 1)), key=sum)
        for (offline, online), radius in product(sizes, self.radii):
            arrivals = (sequences if self.every_order else multisets)(self.cells, online)
            yield Batch(
                self.cells, self.circle, float(radius), multisets(self.cells, offline), arrivals
            )

    def __str__(self) -> str:
        space = "circle" if self.circle else "line"
        return (
            f"a {space} of {self.cells} cells with up to {self.offline} offline and "
            f"{self.online} online vertices"
        )


def multisets(cells: int, size: int) -> Indices:
    """Return one row for each multiset of ``size`` positions below ``cells``.

    Each sorted row is rotated by one place, so that a matcher that assumes sorted input is caught.
    """
    rows = np.array(list(combinations_with_replacement(range(cells), size)), np.int64)
    return np.roll(rows, 1, axis=1)


def sequences(cells: int, size: int) -> Indices:
    return np.array(list(product(range(cells), repeat=size)), np.int64)


GENERATED = "instances with up to 40 vertices a side on up to 64 cells"


@strategies.composite
def single_instances(draw: strategies.DrawFn, circle: bool) -> Batch:
    """Draw a batch of one random matching instance, with up to 40 vertices on each side."""
    cells = draw(strategies.sampled_from([8, 16, 32, 64]))
    radius = draw(strategies.sampled_from([2, 1, 3, 4, 7, math.inf]))

    def side() -> Indices:
        size = draw(strategies.integers(0, 40))
        # Bytes are much cheaper for Hypothesis to draw and to shrink than a list of integers.
        raw = draw(strategies.binary(min_size=size, max_size=size))
        return np.array([[byte % cells for byte in raw]], np.int64)

    return Batch(cells, circle, float(radius), side(), side())
