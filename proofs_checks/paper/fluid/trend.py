"""Lemma 19: the drift follows the truncated system. Here n = cut^8, and the cut is the size."""

from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

import numpy as np

from geomatch.cells import Cells
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.paper.fluid.truncation import phi, tails
from proofs_checks.paper.gaps.drift import State, most_cells, states
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM

SETTINGS = grid(k=by_profile([1], [4, 16]), c=by_profile([1.0], [0.2]), tau=[0.5])
WORST_STATES = "States with half their length just beyond the cut, where truncation loses most."


def cuts(context: Context) -> list[int]:
    return [8, 32, 64]


def worst_state(v: Case, cut: int) -> State:
    return State({v.k: cut**8 // 2, 2 * v.k * cut: cut**7 // 4}, Fraction(v.c) * v.k)


def trend_error(v: Case, cut: int, context: Context) -> float:
    state, lengths = worst_state(v, cut), range(1, v.k * cut + 1)
    shares = np.array([state.count(ell) / cut**8 for ell in lengths])
    drift = np.array([float(state.drift(ell)) for ell in lengths])
    return float(abs(drift - phi(Cells(v.k, v.c), shares, *tails(v.k, v.c, v.tau, cut))).sum())


TREND = Rate(1, trend_error)

LEMMA = Claim(
    id="trend",
    title="The drift follows the truncated system",
    label="lem:evollawfinal",
    number="Lemma 19",
    line=1368,
    also_at=[1355, 1360, 1366],
    statement=(
        r"In the domain $\mathcal D$, the drift of $F(\ell, t)$ for $\ell \le k n^{1/8}$ is "
        r"within $\delta_1 n^{-1/8}$ of $\Phi$ in $L_1$, with $\delta_1$ independent "
        r"of $n$ and $k$."
    ),
    assumptions=[CORRECTED_SYSTEM, "The cut is n^(1/8)."],
    reach=WORST_STATES,
    rests_on=[
        "evolution-first-form",
        "tail-mass",
        "tail-denominator",
        "trend-sign",
        "trend-weight",
        "trend-terms",
    ],
    parts=[rate("the error of Φ", TREND, "cut", cuts, SETTINGS, TREND.faster(1.5))],
    expected=Verdict.SUPPORTED,
)


def denominator_error(v: Case, cut: int, context: Context) -> float:
    state = worst_state(v, cut)
    return float(
        cut**8 / state.free - 1 / (state.count(v.k) / cut**8 + tails(v.k, v.c, v.tau, cut)[0])
    )


DENOMINATOR_RATE = Rate(1, denominator_error)

DENOMINATOR = Claim(
    id="tail-denominator",
    title="The tail barely changes the denominator",
    label="eq:boundN_tevollaw",
    line=1401,
    statement=(
        r"In $\mathcal D$: $\left| \frac{n}{n_t} - \frac{1}{\sum_{\ell \le k n^{1/8}} a_\ell + r} "
        r"\right| \le w_2 n^{-1/8}$."
    ),
    assumptions=[CORRECTED_SYSTEM, "The cut is n^(1/8)."],
    reach=WORST_STATES,
    rests_on=["tail-mass", "trend-overlap"],
    parts=[
        rate(
            "the difference", DENOMINATOR_RATE, "cut", cuts, SETTINGS, DENOMINATOR_RATE.faster(1.5)
        )
    ],
    expected=Verdict.SUPPORTED,
)


def gap_sets(context: Context) -> Iterator[Case]:
    for n in range(1, most_cells(context) + 1):
        for state in states(n, Fraction(100)):
            yield from (SimpleNamespace(gaps=state, cut=cut) for cut in range(1, n + 1))


LONG_GAPS = AtMost(
    lambda v: Fraction(
        sum(count for ell, count in v.gaps.counts.items() if ell >= v.cut), v.gaps.cells
    ),
    lambda v: Fraction(1, v.cut),
)
LONG_MASS = AtMost(lambda v: tails(v.k, v.c, v.tau, v.cut)[0], lambda v: 1 / v.cut)

TAIL = Claim(
    id="tail-mass",
    title="Few gaps lie beyond the cut",
    label="eq:boundendsum",
    line=1396,
    statement=r"$\sum_{\ell \ge k n^{1/8}} F(\ell, t)/n \le n^{-1/8}$, and likewise for $f_k$.",
    assumptions=[CORRECTED_SYSTEM, "It is checked for every whole cut in place of n^(1/8)."],
    rests_on=["total-length"],
    parts=[
        relation(
            "the share of long gaps",
            LONG_GAPS,
            gap_sets,
            {"cut + 1": LONG_GAPS.below(lambda v: Fraction(1, v.cut + 1))},
            every="cuts of all multisets of gaps on small circles",
        ),
        relation(
            "the tail of f_k",
            LONG_MASS,
            grid(k=[1, 4], c=[1.0], tau=[0, 0.5, 1], cut=[1, 2, 5, 20]),
            {"half the bound": LONG_MASS.over(2)},
        ),
    ],
    expected=Verdict.SUPPORTED,
)
