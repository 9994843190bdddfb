"""Give a written proof of an exact formula for CLOSEST's mean total edge length on the circle, with
no radius.

The proof rests on at least one step that is only argued in words and tested.
"""

from fractions import Fraction

import geomatch
from proofs_checks.beyond.proofs import gap_moments
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.exact_circle import mean_cost
from proofs_checks.systems.small_runs import replicas, sizes_and_costs

MEAN = r"\mathbb E[\kappa^\circ]"
EDGES = r"The edges have the total length $\kappa^\circ$."
COST = gap_moments.CIRCLE + EDGES + gap_moments.WEIGHTS + r"Let $t \le n$."
FORMULA = rf"${MEAN} = \frac12 \sum_{{d=1}}^{{t}} w(0, d)$."
AT_THE_END = (
    rf"If $t = n$, then ${MEAN} = \frac14 \left( 4^n / \binom{{2n}}{{n}} - 1 \right)$ and "
    rf"$\sqrt{{\mathrm{{\pi}} n}} \le 4\, {MEAN} + 1 \le \sqrt{{\mathrm{{\pi}}\, (n + 1/2)}}$."
)

NEXT_EDGE = Setting(r"Let $x > 0$.").machine(
    "next-edge",
    r"$2 \int_0^{x/2} y\,dy = x^2/4$ and $2 \int_0^{x/2} y^2\,dy = x^3/12$.",
    by_sympy(),
    {"x^2/4": "x^2/2", "x^3/12": "x^3/8"},
)

TERMS = Setting(
    r"Let $d \in \mathbb N$, $t \in \mathbb N$, $n \in \mathbb N$, $t \ge d$, $n \ge t + 1$ and "
    r"$W(s, i, j) = \binom{n + s + i}{s - j} / \binom{n + s + i}{s}$."
).machine(
    "terms",
    r"If $t \ge d + 1$, then $W(t + 1, 0, d + 1) - W(t, 0, d + 1) = \frac{d + 1}{n + 1} W(t, 1, "
    r"d)$. Also $W(d + 1, 0, d + 1) = \frac{d + 1}{n + 1} W(d, 1, d)$.",
    by_sympy(),
    {"W(t, 1, d)": "W(t, 0, d)"},
)

IN_FLOATS = {MEAN: lambda v: geomatch.expected_cost(v.n, v.t)}
ON_LATTICES = on_instances(
    grid(n=by_profile([1, 2, 3, 4], [5], [6]), t=range(7)),
    {MEAN: lambda v: Fraction(mean_cost(v.n, min(v.n, v.t)))},
)

TELESCOPES = COST.argued(
    "telescopes",
    FORMULA,
    ON_LATTICES,
    {r"\frac12": "0.500001", "w(0, d)": "w(1, d)", "d=1": "d=0"},
    uses=[gap_moments.CLAIM, NEXT_EDGE, TERMS],
    because="By induction on t, from an empty sum. An arrival goes to the nearer end of its gap, "
    "so by “next-edge” it adds a quarter of the mean of S, which “gap-moments” gives as a sum. By "
    "“terms”, the formula grows by just that, term by term.",
)

ALL_MATCHED = COST.argued(
    "all-matched",
    AT_THE_END,
    on_instances(
        lambda context: (v for n in (1, 2, 30, 2000) for v in grid(n=[n], t=[n])(context)),
        IN_FLOATS,
    ),
    {"- 1": "- 1.001", "1/2": "1/4"},
    uses=[TELESCOPES],
    because="The sum in “telescopes” is half of row 2n of Pascal's triangle, so the binomial "
    "theorem gives it. Wallis's bounds on the middle entry give the rest.",
)

BOTH = COST.machine(
    "mean-cost",
    f"{FORMULA} {AT_THE_END}",
    by_solver(),
    {r"\frac12": r"\frac13"},
    uses=[TELESCOPES, ALL_MATCHED],
    tested_by=ON_LATTICES,
)


def simulated_cost(v: Case) -> Interval:
    _, costs = sizes_and_costs(v.n, v.t, 5 * replicas(v.context), v.context)
    return estimated(*mean_interval(costs, 0, v.t / 2))


CLAIM = Claim(
    id="expected-cost",
    title="CLOSEST's mean cost on the circle, at every n",
    parts=[
        Tested(
            "the library's value",
            on_instances(grid(n=[3, 100, 1200], t=[0, 2, 3, 50, 1100]), IN_FLOATS, tolerance=1e-14),
            {r"\frac12": "0.500001"},
        ),
        Tested(
            "simulated",
            on_instances(grid(n=[12], t=by_profile([12], [6])), {MEAN: simulated_cost}),
            {r"\frac12": "0.51"},
        ),
    ],
    proof=[BOTH],
    expected=Verdict.SUPPORTED,
    effort=5,
)
