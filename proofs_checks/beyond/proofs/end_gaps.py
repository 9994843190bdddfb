"""On the same points, CLOSEST on the circle and on the segment differ only in their end gaps."""

from collections.abc import Iterator
from functools import partial

import z3

from proofs_checks.beyond.proofs.fences import LENGTH, Places, X, Y, geometric_run
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting
from proofs_checks.systems.ranked_runs import t, v


def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
    places, low, high = Places(theory), variable("low"), variable("high")
    runs = segment, circle = geometric_run(theory, "S"), geometric_run(theory, "C", LENGTH)
    picks = segment.pick(t), circle.pick(t)
    start = theory.assume(
        "both runs start with the same vertices", segment.free(0, v) == circle.free(0, v)
    )
    ends = {"S": z3.Ints("a b"), "C": z3.Ints("f g")}
    for (name, (left, right)), own, other in zip(ends.items(), runs, runs[::-1], strict=True):
        fenced = z3.And(low >= 0, high >= 0, own.free(t, low), own.free(t, high))
        between = z3.And(v >= 0, X(low) < X(v), X(v) < X(high))
        kept = theory.induction(
            f"between free vertices of {name}, it has those of the other run",
            z3.Implies(z3.And(fenced, between, other.free(t, v)), own.free(t, v)),
            t,
            *[start, *places.facts(runs, [v, low, high, *picks])],
            also_at=[{"v": each} for each in picks],
        )
        yield from (kept(v=it, low=left, high=right) for it in (*picks, *ends["S"], *ends["C"]))
    yield theory.assume("the four are vertices", *(it >= 0 for it in ends["S"] + ends["C"]))
    yield from places.facts(runs, [*picks, *ends["S"], *ends["C"]])
    terms.bind(
        t=t, X=X, y=Y(t), p=picks[0], q=picks[1], **{str(it): it for it in z3.Ints("a b f g")}
    )
    terms.bind(S=partial(segment.free, t + 1), C=partial(circle.free, t + 1))


SAME_PARTNER = Setting(
    r"CLOSEST runs on the same points of the segment and of the circle, with no ties. The vertex "
    r"$v$ is at $X_v$. Arrival number $t \ge 0$ is at $y$. On the segment it takes $p$ and leaves "
    r"the free set $S$. On the circle it takes $q$ and leaves $C$. A negative number is no vertex."
).machine(
    "same-partner",
    r"If $a \in S \land b \in S \land X_a < y < X_b$ and $f \in C \land g \in C \land X_f < y < "
    r"X_g$, then $p = q \lor p < 0 \land q < 0$.",
    in_kernel(script),
    {"X_f < y < X_g": "X_f < y"},
    because="By induction on the arrivals: between two free vertices of either run, each free "
    "vertex of the other run is free in it too.",
)
