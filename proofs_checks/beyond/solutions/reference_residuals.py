"""The library's densities leave no residual in the equations that the paper prints."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from geomatch import gap_density, grid_density
from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import Comparison, agreement
from proofs_checks.findings import Evidence

STATEMENT = (
    r"gap_density and grid_density satisfy $\partial_\tau f + m f + \frac{\int m f}{\int f} f = "
    r"\frac{(m f) * f}{\int f}$, with every integral taken by quadrature and the derivative by "
    r"differences."
)

DIGITS = 7
INF = math.inf


@dataclass(frozen=True)
class Case:
    c: float
    tau: float
    x: float
    k: int | None = None


@dataclass(frozen=True)
class Reference:
    """The library's density, perhaps with a planted fault."""

    speed: float = 1.0

    def __call__(self, case: Case, x: Floats, tau: float) -> Floats:
        return _density(case, x.tobytes(), self.speed * tau)


@cache
def _density(case: Case, places: bytes, tau: float) -> Floats:
    x = np.frombuffer(places)
    if case.k:
        return np.asarray(grid_density(np.rint(x * case.k), tau, case.k, case.c))
    return np.asarray(gap_density(x, tau, case.c))


def cases(context: Context) -> list[Case]:
    few = [Case(INF, 0.5, 3), Case(0.3, 0.3, 1.5, k=2)]
    more = [
        *[Case(0.01, 0.9, 0.05), Case(1, 0.6, 17.5), Case(10, 0.97, 45), Case(1000, 0.99, 2500)],
        *[Case(INF, 0.9, 300), Case(1.3, 0.95, 21, k=3), Case(INF, 0.5, 9, k=4)],
    ]
    most = [Case(c, tau, c * x) for c in (0.05, 3, 100) for tau in (0.9, 0.99) for x in (1, 5, 17)]
    return list(context.pick(few, few + more, few + more + most))


def rule(case: Case, end: float, order: int, *, mirrored: bool = False) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, end), with panels that widen after each of the first kinks."""
    if case.k:
        nodes = np.arange(1, round(end * case.k)) / case.k
        return nodes, np.ones(len(nodes))
    starts = [0.0] if math.isinf(case.c) else 2 * case.c * np.arange(9)
    edges = np.add.outer(starts, np.append(0, 2.0 ** np.arange(-1, 20))).ravel()
    edges = np.concatenate([edges, end - edges]) if mirrored else edges
    return gauss_panels(np.unique(np.clip(np.append(edges, end), 0, end)), order)


def sides(reference: Reference, case: Case, fine: bool) -> tuple[float, float]:
    """The derivative plus the losses, and the gain."""
    order, reach = 14 if fine else 11, min(case.c, 1 / (1 - case.tau) ** 2)
    everywhere, weights = rule(case, 300 * (1 + reach), order)
    below, below_weights = rule(case, case.x, order, mirrored=True)
    places = np.concatenate([everywhere, below, case.x - below, [case.x]])
    sizes = np.cumsum([len(everywhere), len(below), len(below)])
    f, one, other, [here] = np.split(reference(case, places, case.tau), sizes)

    step, point = (1 - case.tau) / 100, np.array([float(case.x)])
    near = [reference(case, point, case.tau + j * step)[0] for j in (-3, -2, -1, 1, 2, 3)]
    derivative = np.dot([-1, 9, -45, 45, -9, 1], near) / (60 * step)
    mass, cap = weights @ f, 2 * case.c
    loss = (min(case.x, cap) + weights @ (np.minimum(everywhere, cap) * f) / mass) * here
    gain = below_weights @ (np.minimum(below, cap) * one * other) / mass
    return float(derivative + loss), float(gain)


def comparisons(reference: Reference, context: Context) -> Iterator[Comparison]:
    for case in cases(context):
        (_, coarse), (left, fine) = (sides(reference, case, fine) for fine in (False, True))
        where = {name: value for name, value in vars(case).items() if value is not None}
        yield Comparison(where, left, coarse, fine)


def measure(reference: Reference, context: Context) -> Evidence:
    return agreement("the gain term", comparisons(reference, context), DIGITS)


CLAIM = Claim(
    id="reference-residuals",
    title="The reference densities satisfy the equations",
    statement=STATEMENT,
    assumptions=["On the grid, the system is the corrected one, with ℓ′ inside the sum."],
    parts=[
        Part("residual", Reference(), [Check(measure, {"time runs 0.01% fast": Reference(1.0001)})])
    ],
    expected=Verdict.SUPPORTED,
    effort=10,
)
