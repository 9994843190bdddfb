"""Bound how far two runs of CLOSEST drift apart if their free vertices or some choices differ.

This is the core of what the paper's Lemmas 14 to 17 say about the matching's size.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from types import SimpleNamespace

import z3

from geomatch import closest
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import distinct
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import j, one, summed
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.terms import SolverTerms
from proofs_checks.step import Setting
from proofs_checks.systems.ranked_runs import BOOL, RULE, run, t


def script(theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield the facts from which z3 bounds the difference of two runs of CLOSEST, by induction."""
    deviates, n = z3.Function("deviates", z3.IntSort(), BOOL)(t), z3.Int("n")
    first, second = (run(theory, name, follows=z3.Not(deviates)) for name in "AB")
    a, b = first.pick(t), second.pick(t)
    finite = theory.assume("among finitely many vertices", n >= 0, a < n, b < n)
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
        *(ranked_run.takes(v=j) for ranked_run in (first, second)),
    )
    every, taken = variable("every"), variable("taken")
    counts = {every: deviates, taken: z3.And(deviates, a >= 0)}
    [d, d_a], start, step = theory.define(
        t, {counter: (z3.IntVal(0), counter + one(counted)) for counter, counted in counts.items()}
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
        *(ranked_run.takes(v=point) for ranked_run in (first, second) for point in (a, b)),
        paths=[deviates, z3.And(z3.Not(deviates), a >= 0, b >= 0, a != b)],
    )
    yield from [finite, change(j=n)]
    terms.bind(t=t, d=d(t), mu=first.size(t), D=lambda time: apart.below(n, time))
    terms.bind(**{"d'": d_a(t), "mu'": second.size(t)})


def pairs_of_runs(context: Context) -> Iterator[Case]:
    """Yield a test case for each pair of runs of the library's CLOSEST on a short line of cells.

    An arrival counts as deviating from the rule if its position differs between the two runs.
    """
    cells, arrivals = context.pick((3, 2), (4, 2), (4, 3))
    sides = [[cell for cell in range(cells) if mask >> cell & 1] for mask in range(2**cells)]
    runs = [
        (
            set(side),
            order,
            [side[at] if at >= 0 else None for at in closest(side, order, 2.0).partner],
        )
        for side, order in product(sides, product(range(cells), repeat=arrivals))
    ]
    for (side, order, taken), (other_side, other_order, other_taken) in product(runs, repeat=2):
        moved = [at for at in range(arrivals) if order[at] != other_order[at]]
        apart = {
            0: len(side - other_side),
            arrivals: len(side - {*taken} - (other_side - {*other_taken})),
        }
        sizes = [arrivals - partners.count(None) for partners in (taken, other_taken)]
        counts = len(moved), sum(taken[at] is not None for at in moved)
        values = dict(zip(["mu", "mu'", "d", "d'"], [*sizes, *counts], strict=True))
        yield SimpleNamespace(
            A=(side, order), B=(other_side, other_order), t=arrivals, D=apart, **values
        )


@cache
def distinct_pairs(context: Context) -> list[Case]:
    return distinct(pairs_of_runs(context), lambda v: str(list(vars(v).values())[2:]))


ON_THE_LIBRARY = on_instances(
    distinct_pairs,
    {"D_": lambda v, time: v.D[time]},
    every="pairs of runs of the library on a short line",
)

RUNS = Setting(
    f"{RULE} Two runs, $A$ and $B$, see the same arrivals, and start from any free sets among "
    "finitely many vertices. Of the first $t$ arrivals, $d$ deviate: in each run they take any "
    r"free vertex or none. Of those, $d'$ take a vertex in $A$. The size is now $\mu$ in $A$ and "
    r"$\mu'$ in $B$, and $D_t$ vertices are free in $A$ and not in $B$. Let $t \ge 0$."
)

DRIFT = RUNS.machine(
    "drift-apart",
    r"$D_t \le D_0 + d$ and $\mu - \mu' \le D_0 + d' \le D_0 + d$.",
    in_kernel(script),
    {"D_0 + d'": "D_0"},
    because="By induction on the arrivals. If B takes a vertex that A leaves free, then A took a "
    "better one, which B did not have.",
    tested_by=ON_THE_LIBRARY,
)

CLAIM = Claim(
    id="two-runs",
    title="How far two runs of CLOSEST can drift apart",
    assumptions=[
        "The paper's proofs of Lemmas 15 and 17 add 2 to their bound for each arrival that "
        "deviates from CLOSEST's rule. This bound adds 1."
    ],
    proof=[DRIFT],
    expected=Verdict.PROVED,
)
