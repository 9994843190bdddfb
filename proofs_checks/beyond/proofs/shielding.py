"""Prove that between two vertices that stay free, CLOSEST runs as on a separate circle."""

from collections.abc import Iterator
from functools import partial
from types import SimpleNamespace

import numpy as np
import z3

from geomatch import closest
from proofs_checks.beyond.proofs.fences import LENGTH, PLACES, Places, X, Y, geometric_run
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.kernel import Theorem, Theory
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.terms import SolverTerms
from proofs_checks.step import Setting
from proofs_checks.systems.ranked_runs import t, v


def script(theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield proved facts from which z3 shows that two vertices that stay unmatched shield the arc
    between them.

    That is, points outside the arc cannot change which vertices inside it the online algorithm
    CLOSEST leaves unmatched.
    """
    (a, b), places = z3.Ints("a b"), Places(theory)
    inside = z3.And(X(v) > 0, X(v) < X(b))
    whole = geometric_run(theory, "A", LENGTH)
    arc = geometric_run(theory, "B", X(b), present=z3.And(Y(t) > 0, Y(t) < X(b)))
    start = theory.assume(
        "runs on the points of that arc alone",
        *[a >= 0, b >= 0, X(a) == 0, X(b) > 0],
        arc.free(0, v) == z3.Or(v == a, z3.And(inside, whole.free(0, v))),
    )
    picks = p, q = whole.pick(t), arc.pick(t)
    facts = [start, *places.facts([whole, arc], [v, a, b, p, q])]
    agree = theory.induction(
        "the arc's free set",
        z3.Implies(
            z3.And(whole.free(t, a), whole.free(t, b)),
            arc.free(t, v) == z3.Or(v == a, z3.And(inside, whole.free(t, v))),
        ),
        t,
        *facts,
        also_at=[{"v": vertex} for vertex in (a, *picks)],
    )
    yield from [*facts, *(agree(v=vertex) for vertex in (v, a, *picks))]
    terms.bind(t=t, v=v, a=a, b=b, p=p, q=q, X=X, y=Y(t))
    terms.bind(A=partial(whole.free, t), B=partial(arc.free, t))


def arcs(context: Context) -> Iterator[Case]:
    """Yield test cases that compare the library's CLOSEST on a whole circle and on one arc of it.

    There is a case for each random circle, each time and each vertex.
    """
    rng = context.rng("shielding")
    for radius in np.resize([0.15, np.inf], context.pick(30, 60, 2000)):
        places, arrivals = np.append(0, rng.random(4)), rng.random(3)
        b, end = 1, places[1]
        own, is_inside = np.flatnonzero(places < end), arrivals < end
        whole, on_the_arc = closest(places, arrivals, radius, circle=True).partner, np.full(3, -1)
        partners = closest(
            places[own] / end, arrivals[is_inside] / end, radius / end, circle=True
        ).partner
        on_the_arc[is_inside] = np.where(partners >= 0, own[partners], -1)
        for time, vertex in np.ndindex(3, 5):
            yield SimpleNamespace(
                X=places.tolist(), a=0, b=b, t=time, v=vertex, y=arrivals[time],
                A=set(range(5)) - {*whole[:time]}, B=set(own.tolist()) - {*on_the_arc[:time]},
                p=whole[time], q=on_the_arc[time],
            )  # fmt: skip


ARC = Setting(
    f"{PLACES} After $t$ arrivals the free set is $A$. Close the arc from the vertex $a$ at the "
    "origin to the vertex $b$ into a circle, with $a$ for both ends. There CLOSEST runs on the "
    "points of that arc alone, and has the free set $B$. The next arrival is at $y$, and takes "
    r"$p$ on the whole circle and $q$ on the arc. Let $t \ge 0$, $a \in A$ and $b \in A$."
)

SHIELDED = ARC.machine(
    "shielded",
    r"$a \in B$. If $0 < X_v < X_b$, then $v \in A \Leftrightarrow v \in B$. If $0 < y < X_b$, "
    r"then $p = a \lor p = b \Leftrightarrow q = a$.",
    in_kernel(script),
    {r"$b \in A$": r"$b \ge 0$", r"p = a \lor ": ""},
    because="By induction on the arrivals. To reach past a free end, an arrival would have to pass "
    "it.",
    tested_by=on_instances(arcs, {"X_": lambda v, vertex: v.X[vertex]}),
)

CLAIM = Claim(
    id="shielding",
    title="Free vertices shield the arcs between them",
    assumptions=[
        "The statement holds for any radius. It covers the segment too, taken as part of a long "
        "circle."
    ],
    proof=[SHIELDED],
    expected=Verdict.PROVED,
)
