"""Give a written proof of Lemma 5, that the initial number of gaps of each length is close to its
mean. The proof uses that the gap lengths are independent, and that the number of gaps concentrates.

The proof rests on at least one step that is only argued in words and tested.
"""

from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from geomatch.rounding import occupied
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.tails import binomial
from proofs_checks.paper.gaps.renewal_law import count_law, occupancies, share
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

RANGE = r"Let $n \ge 2$, $k \ge 1$, $1 \le \ell < nk$ and $p = 1 - e^{-1/k}$."
CIRCLE = Setting(
    r"Of the $nk$ cells of the rounded circle, the cell $0$ is occupied, and each other one "
    r"independently with the probability $p$. The occupied cells leave $F$ gaps of $\ell$ cells. "
    + RANGE
)
DEFINED = r"Let $q = p\, e^{-(\ell-1)/k}$, $m = n k p - p$ and $M = \lfloor n k p \rfloor$."
CONTINUED = (
    r"Besides the cell $0$, $B$ cells of the circle are occupied. Continue the cells beyond the "
    rf"circle, and let $S(j)$ count the gaps of $\ell$ cells among the first $j$. {DEFINED}"
)
COUNTS = CIRCLE + CONTINUED
DEVIATION = r"|F - n k p^2 e^{-(\ell-1)/k}|"


def count(v: Case) -> Outcomes:
    chances = count_law(v.n, v.k, v.ell)
    return Outcomes(np.arange(len(chances)), chances)


ON_LAWS = on_instances(
    grid(n=[2, 60], k=[1, 2], ell=[1], lam=[3.2, 12], delta=[2, 25]),
    {
        "S": lambda v, gaps: binomial(gaps, share(v.k, v.ell)),
        "B": lambda v: binomial(v.n * v.k - 1, occupied(v.k)),
        "F": count,
    },
)


def circles(context: Context) -> Iterator[Case]:
    """Yield a test case for every way to place vertices in the cells of a few small circles.

    The proof of Lemma 5 unrolls the circle and continues the row of cells past its end. So each
    placement is continued in two ways: with a vertex in every further cell, and in every second
    one.
    """
    for v in grid(n=[2, context.pick(4, 5, 8)], ell=[1, 2], beyond=[1, 2])(context):
        for gaps, _ in occupancies(v.n, 0.5):
            last = gaps[-1] + v.beyond - 1
            steps = (*gaps[:-1], last, *[v.beyond] * 10)
            yield SimpleNamespace(**vars(v), k=1, lam=1, delta=1.5, gaps=gaps, _steps=steps)


ON_CIRCLES = on_instances(
    circles,
    {
        "S": lambda v, gaps: v._steps[: max(gaps, 0)].count(v.ell),
        "B": lambda v: len(v.gaps) - 1,
        "F": lambda v: v.gaps.count(v.ell),
    },
)

CHANCES = Setting(f"{RANGE} {DEFINED}").machine(
    "chances",
    r"$0 < q \le 1$ and $0 \le M \le n$.",
    by_solver(),
    {r"M \le n": r"M \le n/2"},
)

HOEFFDING = COUNTS.argued(
    "hoeffding",
    r"If $\lambda > 0$, then $\mathbb P(|S(M) - M q| \ge \lambda) \le 2 e^{-2\lambda^2/n}$.",
    ON_LAWS,
    {r"-2\lambda^2": r"-5\lambda^2"},
    uses=[CHANCES],
    because="The cells are occupied independently, so the gaps are independent and geometric, and "
    "S(M) sums M independent indicators of the mean q. By “chances” M ≤ n. Hoeffding's inequality "
    "gives the bound.",
)

BERNSTEIN = COUNTS.cited(
    "bernstein",
    r"If $\delta > 0$, then $\mathbb P(|B - m| \ge \delta) \le 2 \exp\left( -\frac{\delta^2}{2 (n "
    r"+ \delta/3)} \right)$.",
    ON_LAWS,
    {r"2 (n + \delta/3)": "n/2"},
    cites="Bernstein's inequality",
    needs=r"$m = (nk - 1) p$ and $(nk - 1) p (1 - p) \le n$.",
    because="B sums nk − 1 independent indicators of the mean p, so its variance is at most n.",
)

BY_ONE = r"\forall i\colon |S(i + 1) - S(i)| \le 1"

COUNTING = COUNTS.argued(
    "counting",
    rf"$B \in \mathbb N$, $S(B) \le F \le S(B) + 1$ and ${BY_ONE}$.",
    ON_CIRCLES,
    {"S(B) + 1": "S(B)"},
    because="The first B gaps lie within the circle, and only the one that wraps around is not "
    "among them. One more gap adds at most 1 to a count.",
)

UNIT_STEPS = Setting(rf"Let $a \in \mathbb N$, $b \in \mathbb N$ and ${BY_ONE}$.").machine(
    "unit-steps",
    r"If $a \le b$, then $|S(b) - S(a)| \le b - a$.",
    by_induction("S", r"|S(a + j) - S(a)| \le j", "b - a", also=["a + j"]),
    {r"\le b - a": "< b - a"},
)

MOVED = COUNTS.machine(
    "moved",
    r"$|F - S(M)| \le |B - M| + 1$.",
    by_solver(at=[{"a": "M", "b": "B"}, {"a": "B", "b": "M"}]),
    {r"|B - M| + 1": "1"},
    uses=[COUNTING, UNIT_STEPS],
    tested_by=ON_CIRCLES,
)

CENTRED = COUNTS.machine(
    "centred",
    r"$|M q - n k p^2 e^{-(\ell-1)/k}| \le 1$.",
    by_solver(),
    {r"\le 1$": r"\le 0.01$"},
    tested_by=ON_CIRCLES,
)

NEAR = COUNTS.machine(
    "near",
    rf"If $|S(M) - M q| < \lambda$ and $|B - m| < \delta$, then ${DEVIATION} \le \lambda + \delta "
    r"+ 3$.",
    by_solver(),
    {r"\delta + 3": r"\delta - 2"},
    uses=[MOVED, CENTRED],
    tested_by=ON_CIRCLES,
)

UNION = COUNTS.cited(
    "union",
    rf"$\mathbb P({DEVIATION} > \lambda + \delta + 3) \le \mathbb P(|S(M) - M q| \ge \lambda) + "
    r"\mathbb P(|B - m| \ge \delta)$.",
    ON_LAWS,
    {r"\lambda + \delta + 3": "3"},
    uses=[NEAR],
    cites="The union bound",
    needs=rf"If ${DEVIATION} > \lambda + \delta + 3$, then $|S(M) - M q| \ge \lambda \lor |B - m| "
    r"\ge \delta$.",
    because="The first event lies in the union of the other two.",
)

SPLIT = r"$s = \sqrt{12 n \ln n}$, $\lambda = 5s/12$ and $\delta = 19s/12 - 2$"

EXPONENTS = Setting(rf"Let $n \ge 2$, {SPLIT}.").machine(
    "exponents",
    r"$\lambda > 0$, $\delta > 0$, $2\lambda^2/n \ge 4 \ln n$ and $\frac{\delta^2}{2 (n + "
    r"\delta/3)} \ge 4 \ln n$.",
    by_solver(r"\ln 2"),
    {"19s/12": "18s/12"},
)

CONCENTRATES = CIRCLE.machine(
    "concentrates",
    rf"$\mathbb P({DEVIATION} > 2\sqrt{{12 n \ln n}} + 1) \le 4/n^4$.",
    by_solver(r"e^{-4 \ln n}"),
    {r"2\sqrt{12 n \ln n}": r"\sqrt{n}/4"},
    uses=[HOEFFDING, BERNSTEIN, UNION, EXPONENTS],
    auxiliary=f"{CONTINUED} Let {SPLIT}.",
    tested_by=on_instances(grid(n=[2, 3, 60], k=[1, 2], ell=[1, 3]), {"F": count}),
)
