"""Prove that one more offline vertex changes the size of CLOSEST's matching by at most one (Lemma
12), for graphs of every size, on the line and on the circle.
"""

from collections.abc import Iterator
from functools import partial

import z3

from proofs_checks.context import Context
from proofs_checks.findings import Evidence, Outcome
from proofs_checks.paper.rounding.add_vertex_runs import (
    exhaustively,
    on_larger_instances,
    ties_to_the_fuller_side,
)
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.reading import Said
from proofs_checks.proving.sequences import INT, REAL
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import SolverTerms
from proofs_checks.step import Setting
from proofs_checks.systems.ranked_runs import KEY, RULE, run, t, v


def script(theory: Theory, terms: SolverTerms, keys: Term = KEY) -> Iterator[Theorem]:
    """Yield the proof, by induction on the arrivals, that a run of CLOSEST with one added vertex
    has either one more unmatched vertex or one more match than the run without it. ``keys`` breaks
    the ties in the run with the added vertex.
    """
    more, fewer, added = run(theory, "A", keys=keys), run(theory, "B"), z3.Int("added")
    start = theory.assume(
        "start with the same vertices, except that only the first has $x_0$",
        *[added >= 0, z3.Not(fewer.free(0, added))],
        more.free(0, v) == z3.Or(fewer.free(0, v), v == added),
    )
    a, b, spare = more.pick(t), fewer.pick(t), variable("z")
    [z], first, then = theory.define(
        t, {spare: (added, z3.If(z3.And(a == spare, b >= 0), b, spare))}
    )
    lead, in_a, in_b = more.size(t) - fewer.size(t), more.free(t, v), fewer.free(t, v)
    one_more = z3.And(z(t) >= 0, z3.Not(fewer.free(t, z(t))), in_a == z3.Or(in_b, v == z(t)))
    points = [a, b, z(t)]
    yield theory.induction(
        "P1 or P2",
        z3.Or(z3.And(lead == 0, one_more), z3.And(lead == 1, in_a == in_b)),
        t,
        *[start, first, then, more.start, more.counts, fewer.start, fewer.counts],
        *(matching.takes(v=point) for matching in (more, fewer) for point in [v, *points]),
        also_at=[{"v": point} for point in points],
        paths=[a < 0, z3.And(a == b, a >= 0), z3.And(a != b, b >= 0), z3.And(a >= 0, b < 0)],
    )
    terms.bind(t=t, v=v, z=z(t), mu=fewer.size(t), **{"mu^+": more.size(t)})
    terms.bind(A=partial(more.free, t), B=partial(fewer.free, t))


def on_the_library(said: Said, context: Context) -> Evidence:
    """Test a statement about adding one offline vertex on the library's CLOSEST: on random and on
    all small instances, on the circle and on the line. Return the first evidence that does not
    support it, or else the last.
    """
    for method in (on_larger_instances, exhaustively):
        for circle in (True, False):
            if (found := method(circle)(said, context)).outcome is not Outcome.SUPPORTS:
                return found
    return found


FULLER_SIDE = {"ties to the fuller side": exhaustively(False, ties_to_the_fuller_side)}
"""A deliberately wrong CLOSEST, which the check must reject: it sends a tie to the side with more
unmatched vertices. It is tried on all small instances, since a random search could miss its rare
failures.
"""

RUNS = Setting(
    rf"{RULE} Two runs have the same arrivals and start with the same vertices, except that only "
    r"the first has $x_0$. After $t$ arrivals, their matchings have the sizes $\mu^+$ and $\mu$. "
    r"Let $t \ge 0$."
)
FREE = (
    r"Their free sets are then $A$ and $B$, the last vertex to have been free in the first run "
    r"alone is $z$, and $v$ is any vertex."
)

INVARIANT = (RUNS + FREE).machine(
    "invariant",
    r"$(\mu^+ = \mu \land z \notin B \land (v \in A \Leftrightarrow v \in B \lor v = z)) \lor "
    r"(\mu^+ = \mu + 1 \land (v \in A \Leftrightarrow v \in B))$.",
    in_kernel(script),
    {r"\mu + 1": r"\mu"},
    because="These are the paper's (P1) and (P2), by induction on the arrivals. When the first run "
    "takes z, the other's pick is the new z.",
    model_controls={
        "a tie rule that differs between the runs": in_kernel(
            partial(script, keys=z3.Function("other_key", INT, INT, REAL))
        ),
        **FULLER_SIDE,
    },
    tested_by=on_the_library,
)

BOUND = RUNS.machine(
    "at-most-one",
    r"$|\mu^+ - \mu| \le 1$.",
    by_solver(),
    {r"\le": "<"},
    uses=[INVARIANT],
    auxiliary=FREE,
)
