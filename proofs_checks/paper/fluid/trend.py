"""Check the paper's Lemma 19 and two steps of its proof. The lemma says that the expected change in
the gap counts over one arrival is close to the right side Φ of their equations, truncated at the
gap length n^(1/8).
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import numpy as np

from geomatch.cells import Cells
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.rates import rate
from proofs_checks.evidence.vectors import Vector
from proofs_checks.paper.fluid.truncation import (
    CORRECTED_TAIL,
    CUT,
    IN_THE_DOMAIN,
    OF_THE_TAIL,
    PHI,
    TAIL,
    tails,
)
from proofs_checks.paper.gaps.drift import State, most_cells, states
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM

SHARES = (
    r"After $\tau n$ of the $n$ arrivals, $a$ is the sequence of the $F(\ell, t)/n$ up to the cut."
)
READING = [
    CORRECTED_SYSTEM,
    CORRECTED_TAIL,
    "The domain is the corrected one, which does not ask for a_ℓ ≤ 1 and so contains more states.",
]
WORST_STATES = (
    "The check uses only gap counts with half their total length just beyond the cut at "
    "n^(1/8), where truncation loses most."
)

HALF, FEW = "half the circle", "few"


@cache
def worst_state(n: int, k: int, c: float, short: str) -> State:
    """Return the numbers of gaps of each length for a worst-case test of Lemma 19, which ignores
    the gaps between unmatched vertices that are longer than n^(1/8). Many gaps here are twice that
    long.

    With ``short=HALF``, those long gaps fill half of the circle, and gaps of k cells the rest. With
    ``short=FEW`` there are so few short gaps that the lemma's hypotheses fail.
    """
    cut = round(n ** (1 / 8))
    counts = {k: n // 2, 2 * k * cut: n // (4 * cut)}
    if short == FEW:
        counts = {k: 2 * cut, 2 * k * cut: n // (2 * cut) - 1}
    return State(counts, Fraction(c) * k)


def up_to_the_cut(v: Case, entry: Callable[[State, int], Fraction | float]) -> Vector:
    """Return the vector of ``entry(state, ℓ)`` for the gap lengths ℓ = 1, …, K cells, where K is
    the length at which the paper truncates its equations.

    ``state`` holds the numbers of gaps of each length that ``worst_state`` builds for the test
    case. The vector stops at twice the longest gap if that comes first, since later entries are 0.
    """
    state = worst_state(v.n, v.k, v.c, v.short)
    values = np.zeros(min(int(v.K), 2 * max(state.counts)))
    for ell in (length for length in state.lengths if length <= len(values)):
        values[ell - 1] = entry(state, ell)
    return Vector(values)


def weight(v: Case) -> Vector:
    """Return the vector of min(ℓ/k, M) for ℓ = 1, 2, …, which with M = 2c is the rate at which a
    gap of ℓ cells receives a match. It is as long as the test case's vector a of gap densities.
    """
    return Vector(Cells(v.k, v.M / 2).weigh(np.ones_like(v.a.values)))


MEANINGS: Meanings = {
    **OF_THE_TAIL,
    "a": lambda v: up_to_the_cut(v, lambda state, ell: state.count(ell) / v.n),
    r"\Delta": lambda v: up_to_the_cut(v, State.drift),
    "m": weight,
    "n_t": lambda v: worst_state(v.n, v.k, v.c, v.short).free,
    r"\delta_1": lambda v: 1,
    "w_2": lambda v: 1,
}


def falls_with_the_cut(subject: str, *short: str) -> Tested:
    """Return a test that the error from ignoring gaps longer than n^(1/8) falls as fast as n^(−1/8)
    when n grows.

    It runs on the worst-case numbers of gaps that ``worst_state`` builds for each entry of
    ``short``.
    """
    cases = grid(k=by_profile([1], [4, 16]), c=by_profile([1.0], [0.2]), tau=[0.5], short=short)
    method = rate(subject, "n", lambda context: [8**8, 32**8, 64**8], cases, MEANINGS)
    return Tested(subject, method, {"n^{-1/8}": "n^{-3/16}"}, slack=math.inf)


ON_FINER_GRIDS = Tested(
    "the error of Φ on finer grids",
    rate(
        "the error of Φ",
        "k",
        # At n = 2⁸ these k go beyond n^(3/4), where Eq. (26) alone would let the error grow with k.
        lambda context: context.pick([4, 64, 256], *[[4, 64, 256, 2048]] * 2),
        grid(n=[2**8, 8**8], c=[1.0], tau=[0.5], short=[HALF]),
        MEANINGS,
    ),
    {"n^{-1/8}": "n^{-1/8} k^{-1/4}"},
    slack=math.inf,
)

LEMMA = Claim(
    id="trend",
    title="The drift follows the truncated system",
    label="lem:evollawfinal",
    number="Lemma 19",
    line=1368,
    also_at=[1355, 1360, 1366],
    statement=(
        rf"{TAIL} {SHARES} The next arrival changes those $F(\ell, t)$ by $\Delta$ in the mean. "
        r"The weight $m$ is $\min(\ell/k, M)$, and $\delta_1$ depends on neither $n$ nor $k$. "
        rf"Let {CUT}, $M = 2c$, {PHI} and {IN_THE_DOMAIN}. Then $\|\Delta - \Phi(a)\|_1 \le "
        r"\delta_1 n^{-1/8}$."
    ),
    assumptions=READING,
    reach=WORST_STATES,
    rests_on=[
        "evolution-first-form",
        "tail-mass",
        "tail-denominator",
        "trend-sign",
        "trend-weight",
        "trend-mass",
        "trend-terms",
    ],
    parts=[falls_with_the_cut("the error of Φ", HALF), ON_FINER_GRIDS],
    expected=Verdict.SUPPORTED,
)

DENOMINATOR = Claim(
    id="tail-denominator",
    title="The long gaps barely change the denominator of Φ",
    label="eq:boundN_tevollaw",
    line=1401,
    statement=(
        rf"{TAIL} {SHARES} There are $n_t$ gaps in all, and $w_2$ does not depend on $n$. Let "
        rf"{CUT} and {IN_THE_DOMAIN}. Then $\left| \frac{{n}}{{n_t}} - \frac{{1}}{{r + \sum a}} "
        r"\right| \le w_2 n^{-1/8}$."
    ),
    assumptions=READING,
    reach=WORST_STATES,
    rests_on=["tail-mass", "trend-overlap"],
    parts=[falls_with_the_cut("the difference", HALF, FEW)],
    expected=Verdict.SUPPORTED,
)


def gap_sets(context: Context) -> Iterator[Case]:
    for n in range(1, most_cells(context) + 1):
        for state in states(n, Fraction(100)):
            yield from (SimpleNamespace(n=n, k=1, gaps=state, X=cut) for cut in range(1, n + 1))


def long_gaps(v: Case) -> int:
    cell = v.K
    return sum(count for ell, count in v.gaps.counts.items() if ell >= cell)


TAIL_MASS = Claim(
    id="tail-mass",
    title="Few gaps lie beyond the cut",
    label="eq:boundendsum",
    line=1396,
    statement=(
        r"From the cut at the cell $K$ on, $f_k$ has the mass $r$ at the time $\tau$, and the "
        r"rounded graph has $N$ gaps. The whole number $X$ stands for the paper's $n^{1/8}$. Let "
        r"$K = kX$. Then $N/n \le 1/X$ and $r \le 1/X$."
    ),
    assumptions=[
        CORRECTED_SYSTEM,
        "Both tails include the cut, as printed. The corrected ones leave it out, and are smaller.",
    ],
    rests_on=["total-length"],
    parts=[
        Tested(
            "the share of long gaps",
            on_instances(
                gap_sets, {"N": long_gaps}, every="cuts of all multisets of gaps on small circles"
            ),
            {r"N/n \le 1/X": r"N/n \le 1/(X + 1)"},
            about="N",
        ),
        Tested(
            "the tail of f_k",
            on_instances(
                grid(k=[1, 4], c=[1.0], tau=[0, 0.5, 1], X=[1, 2, 5, 20]),
                {"r": lambda v: tails(v.k, v.c, v.tau, v.K - 1)[0]},
            ),
            {r"r \le 1/X": r"r \le 0.5/X"},
            about="r",
            slack=1.6,
        ),
    ],
    expected=Verdict.SUPPORTED,
)
