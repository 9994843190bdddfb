"""Define the CLOSEST algorithm in z3 terms, for machine proofs: each arrival takes its nearest
unmatched neighbour.

Who is a neighbour, the distance and the key that breaks ties are arbitrary functions of the arrival
and the vertex. So a proof covers the line, the circle, and any rule for ties that does not depend
on which vertices are still unmatched.
"""

from collections.abc import Callable
from dataclasses import dataclass

import z3

from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, REAL, one
from proofs_checks.proving.solver import Term

t, v = variable("t"), variable("v")
BOOL = z3.BoolSort()
NEIGHBOUR = z3.Function("neighbour", INT, INT, BOOL)
DISTANCE, KEY = (z3.Function(name, INT, INT, REAL) for name in ("distance", "key"))

RULE = (
    "Each arrival takes its nearest free neighbour, if it has one. Ties go by a key and then by "
    "the index. Neighbours, distances and keys are arbitrary, but do not depend on who is free."
)


@dataclass(frozen=True)
class RankedRun:
    """The z3 functions and axioms that describe one run of CLOSEST.

    ``free(t, v)`` says whether the vertex v is unmatched before the arrival t, ``pick(t)`` is the
    vertex which that arrival takes, and ``size(t)`` counts the matches before it. Vertices are
    numbered from 0, and a negative pick means no match.
    """

    free: Callable[[Term, Term], Term]
    pick: Callable[[Term], Term]
    size: Callable[[Term], Term]
    start: Theorem
    counts: Theorem
    takes: Theorem
    """The axiom that an arrival takes its nearest unmatched neighbour, stated for the arrival t and
    an arbitrary vertex v.
    """


def run(
    theory: Theory,
    name: str,
    follows: Term = True,
    keys: Term = KEY,
    distance: Term = DISTANCE,
    neighbour: Term = NEIGHBOUR,
) -> RankedRun:
    """Declare one run of CLOSEST in ``theory`` under the given name, and return its functions and
    axioms.

    ``follows`` is the condition under which the arrival t obeys CLOSEST's rule. Where it is false,
    the arrival may take any unmatched vertex, or none.
    """
    free, pick = z3.Function(name, INT, INT, BOOL), z3.Function(f"pick_{name}", INT, INT)
    chosen, so_far = pick(t), variable(f"size_{name}")

    def available(vertex: Term) -> Term:
        return z3.And(vertex >= 0, free(t, vertex), neighbour(t, vertex))

    best = chosen <= v
    for rank in (keys, distance):
        ours, other = rank(t, chosen), rank(t, v)
        best = z3.Or(ours < other, z3.And(ours == other, best))
    takes = theory.assume(
        "Each arrival takes its nearest free neighbour, if it has one.",
        free(t + 1, v) == z3.And(free(t, v), z3.Or(chosen < 0, v != chosen)),
        z3.Implies(chosen >= 0, z3.And(free(t, chosen), z3.Implies(follows, available(chosen)))),
        z3.Implies(z3.And(follows, available(v)), z3.And(chosen >= 0, best)),
    )
    [size], start, counts = theory.define(t, {so_far: (z3.IntVal(0), so_far + one(chosen >= 0))})
    return RankedRun(free, pick, size, start, counts, takes)
