"""Lemma 23: the discrete Grönwall inequality."""

from collections.abc import Iterator

import z3

from proofs_checks.claim import Claim, Verdict
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, REAL, j, summed
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting

HYPOTHESES = (
    r"Let $a > 0$, $b \ge 0$, $c \ge 0$ and $m \in \mathbb N$. Suppose that every $x_j$ up to "
    r"$x_m$ is less than $c + \sum_{i=0}^{j-1} (a x_i + b)$."
)
CONCLUSION = r"$x_m < (c + b \min(m, 1/a))\, e^{am}$"
SEQUENCE = Setting(HYPOTHESES)


def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
    (a, b, c), m = z3.Reals("a b c"), z3.Int("m")
    x, growth = z3.Function("x", INT, REAL), z3.Function("growth", INT, REAL)
    total = summed(theory, "total", a * x(j) + b)
    bound = c + total.below(j)
    given = theory.assume(
        "the lemma's hypotheses", a > 0, b >= 0, c >= 0, z3.Implies(j <= m, x(j) < bound)
    )
    grows = theory.assume(
        "E_j = exp(aj) starts at 1 and grows by a factor of at least 1 + a",
        *[growth(0) == 1, growth(j + 1) >= (1 + a) * growth(j)],
    )
    # The step in real arithmetic, where no sequence distracts the solver.
    now, then, point, count, s = (variable(name, REAL) for name in ("E", "F", "X", "J", "S"))

    def invariant(s: Term, count: Term, growth: Term) -> Term:
        by_count, by_rate = s <= (c + b * count) * growth, a * s + b <= (a * c + b) * growth
        return z3.And(growth >= 1, by_count, by_rate)

    signs = z3.And(a > 0, b >= 0, c >= 0, count >= 0, point <= s, then >= (1 + a) * now)
    step = theory.prove(
        "one term more",
        invariant(s + a * point + b, count + 1, then),
        given=z3.And(signs, invariant(s, count, now)),
    )
    yield theory.induction(
        "both bounds",
        z3.Implies(j <= m, invariant(bound, z3.ToReal(j), growth(j))),
        j,
        *[given, grows, *total.facts],
        step(E=growth(j), F=growth(j + 1), X=x(j), J=z3.ToReal(j), S=bound),
    )(j=m)
    yield given(j=m)
    terms.bind(m=m, x=x, E=growth)


BOTH = SEQUENCE.machine(
    "both-bounds",
    r"Write $E_m$ for $e^{am}$. Then $x_m < (c + bm) E_m$ and $a x_m + b < (ac + b) E_m$.",
    in_kernel(script),
    {"(c + bm) E_m": "(c + bm)"},
    because="By induction on j, for the right side of the hypothesis.",
)

LEAST = SEQUENCE.machine(
    "least-bound",
    rf"If $E_m = e^{{am}}$, then {CONCLUSION}.",
    by_solver(),
    {r"\min(m, 1/a)": r"\min(m, 1/a)/2"},
    uses=[BOTH],
)

CLAIM = Claim(
    id="gronwall",
    title="The discrete Grönwall lemma",
    label="gronwall",
    number="Lemma 23",
    line=1903,
    statement=f"{HYPOTHESES} Then {CONCLUSION}.",
    proof=[LEAST],
    expected=Verdict.PROVED,
)
