"""How far two runs of CLOSEST can drift apart: the core of the size halves of Lemmas 14 to 17."""

from collections.abc import Iterator
from itertools import product
from types import SimpleNamespace

import z3

from geomatch import closest
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import j, one, summed
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting
from proofs_checks.systems.ranked_runs import BOOL, RULE, run, t


def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
    deviates, n = z3.Function("deviates", z3.IntSort(), BOOL)(t), z3.Int("n")
    first, second = (run(theory, name, follows=z3.Not(deviates)) for name in "AB")
    a, b = first.pick(t), second.pick(t)
    finite = theory.assume("there are n vertices", n >= 0, a < n, b < n)
    only_a = z3.And(first.free(t, j), z3.Not(second.free(t, j)))
    apart = summed(theory, "apart", one(only_a), [t])
    lost = z3.And(a >= 0, a < j, z3.Not(second.free(t, a)))
    gained = z3.And(b >= 0, b < j, b != a, first.free(t, b))
    change = theory.induction(
        "one arrival changes the count in two places",
        z3.And(
            apart.below(j, t + 1) == apart.below(j, t) - one(lost) + one(gained),
            apart.below(j, t) >= 0,
        ),
        j,
        *(fact(t=time) for fact in apart.facts for time in (t, t + 1)),
        *(each.takes(v=j) for each in (first, second)),
    )
    every, taken = variable("every"), variable("taken")
    counts = {every: deviates, taken: z3.And(deviates, a >= 0)}
    [d, d_a], start, step = theory.define(
        t, {it: (z3.IntVal(0), it + one(counted)) for it, counted in counts.items()}
    )
    now, at_first = apart.below(n, t), apart.below(n, 0)
    yield theory.induction(
        "the count and the lead",
        z3.And(
            now <= at_first + d(t),
            first.size(t) - second.size(t) + now <= at_first + d_a(t),
            d_a(t) <= d(t),
        ),
        t,
        *[finite, change(j=n), start, step, first.start, first.counts, second.start, second.counts],
        *(each.takes(v=point) for each in (first, second) for point in (a, b)),
        paths=[deviates, z3.And(z3.Not(deviates), a >= 0, b >= 0, a != b)],
    )
    yield from [finite, change(j=n)]
    terms.bind(t=t, d=d(t), d_A=d_a(t), mu_A=first.size(t), mu_B=second.size(t))
    terms.bind(D=lambda time: apart.below(n, time))


RUNS = Setting(
    f"{RULE} Two runs, $A$ and $B$, see the same arrivals, and start from any free sets. Of the "
    r"first $t \ge 0$ arrivals, $d$ deviate: in each run they take any free vertex or none. Of "
    r"those, $d_A$ take a vertex in $A$. The sizes are $\mu_A$ and $\mu_B$, and $D_t$ vertices are "
    "free in $A$ and not in $B$."
)
BOUNDS = r"$D_t \le D_0 + d$, and $\mu_A - \mu_B \le D_0 + d_A \le D_0 + d$."

DRIFT = RUNS.machine(
    "drift-apart",
    BOUNDS,
    in_kernel(script),
    {"D_0 + d_A": "D_0"},
    because="By induction on the arrivals. If B takes a vertex that A leaves free, then A took a "
    "better one, which B did not have.",
)


def pairs_of_runs(context: Context) -> Iterator[Case]:
    """An arrival that moves is one that deviates."""
    cells, arrivals = context.pick((3, 2), (4, 2), (4, 3))
    sides = [{cell for cell in range(cells) if mask >> cell & 1} for mask in range(2**cells)]
    orders = list(product(range(cells), repeat=arrivals))
    runs = [(x, y, closest(sorted(x), y, 2.0).size) for x, y in product(sides, orders)]
    for (x, y, size), (other_x, other_y, other_size) in product(runs, repeat=2):
        if (moved := sum(p != q for p, q in zip(y, other_y, strict=True))) <= 1:
            yield SimpleNamespace(
                A=(x, y), B=(other_x, other_y), lead=size - other_size, D=len(x - other_x), d=moved
            )


LEAD = AtMost(lambda case: case.lead, lambda case: case.D + case.d)

CLAIM = Claim(
    id="two-runs",
    title="Two runs of CLOSEST differ by at most their differences",
    statement=f"{RUNS.text} Then {BOUNDS}",
    assumptions=["The paper's proofs of Lemmas 15 and 17 charge 2 for a deviating choice."],
    parts=[
        relation(
            "the lead",
            LEAD,
            pairs_of_runs,
            {"no term in d": LEAD.below(lambda case: case.D)},
            every="pairs of runs of the library on a short line",
        )
    ],
    proof=[DRIFT],
    expected=Verdict.PROVED,
)
