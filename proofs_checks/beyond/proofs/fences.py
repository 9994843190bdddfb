"""CLOSEST on a line or a circle in the kernel, with real places and no ties."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import z3

from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, REAL
from proofs_checks.proving.solver import Term
from proofs_checks.systems.ranked_runs import RankedRun, run, t, v

X, Y = (z3.Function(name, INT, REAL) for name in "XY")
"""The places of the offline vertices and of the arrivals."""
LENGTH, RADIUS = z3.Reals("L radius")
PLACES = (
    "Each arrival takes its nearest free neighbour, if it has one. Each point has its place on "
    "the circle, that of the vertex $v$ being $X_v$, and no arrival is equally far from two "
    "vertices. A negative number stands for no vertex."
)


def geometric_run(
    theory: Theory, name: str, length: Term = None, present: Term = True
) -> RankedRun:
    """On the line, or on a circle of this length. ``present`` says if the arrival t takes part."""

    def distance(arrival: Term, vertex: Term) -> Term:
        direct = z3.Abs(Y(arrival) - X(vertex))
        return direct if length is None else z3.If(2 * direct <= length, direct, length - direct)

    def neighbour(arrival: Term, vertex: Term) -> Term:
        return z3.And(present, distance(arrival, vertex) < RADIUS)

    return run(theory, name, distance=distance, neighbour=neighbour)


class Places:
    def __init__(self, theory: Theory) -> None:
        w = variable("w")
        self._inside = theory.assume(
            "Each point has its place on the circle",
            X(v) >= 0,
            X(v) < LENGTH,
            Y(t) >= 0,
            Y(t) < LENGTH,
        )
        self._untied = theory.assume(
            "no arrival is equally far from two vertices",
            z3.Implies(v != w, z3.And(X(v) != X(w), X(v) + X(w) != 2 * Y(t))),
        )

    def facts(self, runs: Sequence[RankedRun], vertices: Sequence[Term]) -> Iterator[Theorem]:
        """What the arrival t does in each run, as far as it concerns these vertices."""
        yield from (self._inside(v=each) for each in vertices)
        yield from (self._untied(v=one, w=other) for one, other in combinations(vertices, 2))
        yield from (each.takes(v=vertex) for each in runs for vertex in vertices)
