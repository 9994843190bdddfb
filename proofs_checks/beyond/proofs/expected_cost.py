"""CLOSEST's mean cost on the circle, exactly, for every n and t."""

from fractions import Fraction

import sympy

import geomatch
from proofs_checks.beyond.proofs import gap_moments
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.stated import stated
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions, by_sympy
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof
from proofs_checks.step import Setting
from proofs_checks.systems.exact_circle import mean_cost
from proofs_checks.systems.small_runs import replicas, sizes_and_costs

MEAN = r"\mathbb E[\kappa^\circ]"
COST = gap_moments.CIRCLE + r"The edges have the total length $\kappa^\circ$, and $t \le n$."
FORMULA = rf"${MEAN} = \frac12 \sum_{{d=1}}^{{t}} w(0, d)$"

NEXT_EDGE = Setting(r"Let $x > 0$ be a gap. An arrival in it goes to the nearer end.").machine(
    "next-edge",
    r"$2 \int_0^{x/2} y\,dy = x^2/4$ and $2 \int_0^{x/2} y^2\,dy = x^3/12$. So given the gaps, the "
    r"next edge has the mean $S/4$ and the second moment $Q/12$.",
    by_sympy(),
    {"x^2/4": "x^2/2", "x^3/12": "x^3/8"},
)


def telescope(said: Said, context: Context) -> Evidence:
    """By induction on t: the term d + 1 gains what the term d of the next edge's mean supplies."""
    d, e = sympy.symbols("d e", nonnegative=True, integer=True)
    n, proof = d + e + sympy.Symbol("k", positive=True, integer=True), Proof()

    def term(total: Expr, index: Expr, *ends: Expr) -> Expr:
        [series] = total.atoms(sympy.Sum)
        [(bound, *limits)] = series.limits
        if limits != list(ends) or (total / series).has(series):
            proof.refute("the sum", {}, "it does not run over the right indices")
        return total / series * series.function.subs(bound, index)

    def cost(t: Expr) -> Expr:
        return term(Expressions(said, {"n": n, "t": t}).right_sides(MEAN)[0], d + 1, 1, t)

    def next_edge(t: Expr) -> Expr:
        gaps = Expressions(said.premises[0], {"n": n, "t": t})
        return term(gaps(said.premises[0].conclusions[0].operands[1]), d, 0, t) / 4

    proof.identity("an old term", cost(d + e + 1 + 1) - cost(d + e + 1), next_edge(d + e + 1))
    proof.identity("the new term", cost(d + 1), next_edge(d))
    return proof.evidence("SymPy confirms the step of the induction term by term, for all n and t")


TELESCOPES = COST.machine(
    "telescopes",
    FORMULA + ".",
    telescope,
    {r"\frac12": r"\frac13", "w(0, d)": "w(1, d)", "d=1": "d=0"},
    uses=[gap_moments.CLAIM, NEXT_EDGE],
    because="The sum is empty at t = 0, and one more arrival raises it by the mean of S/4.",
)

IN_FLOATS = {MEAN: lambda v: geomatch.expected_cost(v.n, v.t)}

ALL_MATCHED = COST.cited(
    "all-matched",
    rf"If $t = n$, then ${MEAN} = \frac14 \left(4^n / \binom{{2n}}{{n}} - 1\right)$, and "
    rf"$\sqrt{{\pi n}} \le 4\, {MEAN} + 1 \le \sqrt{{\pi\, (n + 1/2)}}$.",
    on_instances(
        lambda context: (v for n in (1, 2, 30, 2000) for v in grid(n=[n], t=[n])(context)),
        IN_FLOATS,
    ),
    {"- 1": "- 1.001", "1/2": "1/4"},
    uses=[TELESCOPES],
    because="The binomial theorem, as the row 2n of Pascal's triangle is symmetric, and Wallis's "
    "bounds on its middle entry.",
)


def simulated_cost(v: Case, context: Context) -> Interval:
    _, costs = sizes_and_costs(v.n, v.t, 5 * replicas(context), context)
    return mean_interval(costs, 0, v.t / 2)


TEXT = f"{COST.text} Then {FORMULA}."
SLIGHT = {r"\frac12": "0.500001"}

CLAIM = Claim(
    id="expected-cost",
    title="CLOSEST's mean cost on the circle, at every n",
    statement=f"{TEXT} {ALL_MATCHED.statement}",
    parts=[
        stated(
            "counted on lattices",
            TEXT,
            on_instances(
                grid(n=by_profile([1, 2, 3, 4], [5], [6]), t=range(7)),
                {MEAN: lambda v: Fraction(mean_cost(v.n, v.t))},
            ),
            SLIGHT,
        ),
        stated(
            "the library's value",
            TEXT,
            on_instances(grid(n=[3, 100, 1200], t=[0, 2, 50, 1100]), IN_FLOATS, tolerance=1e-14),
            SLIGHT,
        ),
        stated(
            "simulated",
            TEXT,
            on_samples(grid(n=[12], t=by_profile([12], [6])), {MEAN: simulated_cost}),
            {r"\frac12": "0.51"},
        ),
    ],
    proof=[TELESCOPES, ALL_MATCHED],
    expected=Verdict.SUPPORTED,
    effort=5,
)
