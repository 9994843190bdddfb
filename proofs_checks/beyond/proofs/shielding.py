"""Between two vertices that stay free, CLOSEST runs as on a circle of its own."""

from collections.abc import Iterator
from functools import partial

import z3

from proofs_checks.beyond.proofs.fences import LENGTH, Places, X, Y, geometric_run
from proofs_checks.claim import Claim, Verdict
from proofs_checks.proving.kernel import Theorem, Theory
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting
from proofs_checks.systems.ranked_runs import t, v


def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
    (a, b), places = z3.Ints("a b"), Places(theory)
    inside = z3.And(X(v) > 0, X(v) < X(b))
    whole = geometric_run(theory, "A", LENGTH)
    arc = geometric_run(theory, "B", X(b), present=z3.And(Y(t) > 0, Y(t) < X(b)))
    start = theory.assume(
        "the arc starts with its own vertices",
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
        also_at=[{"v": each} for each in (a, *picks)],
    )
    yield from [*facts, *(agree(v=each) for each in (v, a, *picks))]
    terms.bind(t=t, v=v, a=a, b=b, p=p, q=q, X=X, y=Y(t))
    terms.bind(A=partial(whole.free, t), B=partial(arc.free, t))


ARC = Setting(
    r"CLOSEST runs on a circle, with any radius and no ties, and has the free set $A$ after "
    r"$t \ge 0$ arrivals. The vertex $v$ is at $X_v$, and $a$ is at $0$. Close the arc from $a$ to "
    r"$b$ into a circle, with $a$ for both ends. There CLOSEST runs on the arc's own points, and "
    r"has the free set $B$. The next arrival is at $y$. It takes $p$ on the whole circle and $q$ "
    "on the arc, where a negative number is no vertex. A segment is part of a long circle."
)

SHIELDED = ARC.machine(
    "shielded",
    r"If $a \in A \land b \in A$, then $a \in B$, and $0 < X_v < X_b \Rightarrow (v \in A "
    r"\Leftrightarrow v \in B)$. An arrival in the arc takes an end in both runs or in neither: "
    r"$0 < y < X_b \Rightarrow (p = a \lor p = b \Leftrightarrow q = a)$.",
    in_kernel(script),
    {r" \land b \in A": "", r"p = a \lor ": ""},
    because="By induction on the arrivals. To reach past a free end, an arrival would have to pass "
    "it.",
)

CLAIM = Claim(
    id="shielding",
    title="Free vertices shield the arcs between them",
    statement=f"{ARC.text} {SHIELDED.statement} So the vertices that cut a circle into arcs all "
    "stay free exactly when the end of each closed arc does.",
    proof=[SHIELDED],
    expected=Verdict.PROVED,
)
