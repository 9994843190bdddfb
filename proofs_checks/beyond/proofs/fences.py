"""Model CLOSEST on a line or a circle in z3, for proofs about points with real coordinates."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import z3

from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, REAL
from proofs_checks.proving.solver import Term
from proofs_checks.systems.ranked_runs import RankedRun, run, t, v

X, Y = (z3.Function(name, INT, REAL) for name in "XY")
"""The z3 functions that give the coordinate of each offline vertex (X) and of each arrival (Y)."""
LENGTH, RADIUS = z3.Reals("L radius")
PLACES = (
    "Each arrival takes its nearest free neighbour, if it has one. Each point has its place on "
    "the circle, that of the vertex $v$ being $X_v$, and no arrival is equally far from two "
    "vertices. A negative number stands for no vertex."
)


def geometric_run(
    theory: Theory, name: str, length: Term = None, present: Term = True
) -> RankedRun:
    """Define a run of CLOSEST in z3, on the line or, if ``length`` is given, on a circle that long.

    ``present`` is the condition under which the arrival number t takes part in the run.
    """

    def distance(arrival: Term, vertex: Term) -> Term:
        direct = z3.Abs(Y(arrival) - X(vertex))
        return direct if length is None else z3.If(2 * direct <= length, direct, length - direct)

    def neighbour(arrival: Term, vertex: Term) -> Term:
        return z3.And(present, distance(arrival, vertex) < RADIUS)

    return run(theory, name, distance=distance, neighbour=neighbour)


class Places:
    """The z3 assumptions that all points lie in [0, L), and no two vertices tie for an arrival."""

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
        """Yield the axioms of online matching, instantiated at the given vertices, as premises for
        a z3 proof.

        They say that the points lie in range, that no two vertices are equally far from the arrival
        number t, and that in each of the ``runs`` this arrival takes its nearest unmatched
        neighbour.
        """
        yield from (self._inside(v=vertex) for vertex in vertices)
        yield from (self._untied(v=one, w=other) for one, other in combinations(vertices, 2))
        yield from (ranked_run.takes(v=vertex) for ranked_run in runs for vertex in vertices)
