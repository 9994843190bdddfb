"""Lemma 5: the gap counts at time 0 concentrate."""

from math import floor, log, sqrt

import numpy as np

from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import binomial, spread
from proofs_checks.paper.gaps.initial_counts_proof import CONCENTRATES
from proofs_checks.paper.gaps.renewal_law import count_law, share

SIZES = by_profile([2, 10, 1500], [3, 5, 100, 3000])


def tail(n: int, k: int, ell: int, threshold: float) -> float:
    chances = count_law(n, k, ell)
    deviations = abs(np.arange(len(chances)) - n * k * occupied(k) * share(k, ell))
    return float(chances[deviations > threshold].sum())


LEMMA = Claim(
    id="initial-counts",
    title="The initial gap counts concentrate",
    label="lem:initialconditions",
    number="Lemma 5",
    line=649,
    statement=(
        r"For $\ell < kn$, with probability $1 - 4/n^4$: $|F(\ell, 0) - n k p_k^2 "
        r"e^{-(\ell-1)/k}| \le 2\sqrt{12 n \ln n} + 1$."
    ),
    assumptions=["At n = 1 the bound is 4, and says nothing."],
    rests_on=["renewal-law", "renewal-counts"],
    proof=[CONCENTRATES],
    expected=Verdict.PROVED,
)


def independent_gaps(width: float) -> AtMost:
    def chance(v: Case) -> object:
        gaps = v.n * v.k * occupied(v.k)
        return binomial(floor(gaps), share(v.k, v.ell)).away(
            gaps * share(v.k, v.ell), width * spread(v.n)
        )

    return AtMost(chance, lambda v: 2 / v.n**4)


INDEPENDENT = Claim(
    id="renewal-counts",
    title="Counts among independent gaps concentrate",
    label="eq:nbvnk",
    line=673,
    statement=(
        r"Among $n k p_k$ independent gaps, the number of length $\ell$ is more than $\sqrt{12 n "
        r"\ln n}$ from its mean with probability at most $2/n^4$."
    ),
    assumptions=["n k p_k is rounded down."],
    parts=[
        relation(
            "the binomial tail",
            independent_gaps(sqrt(12)),
            grid(n=[2, 10, 1000, 10**6], k=[1, 2, 30], ell=[1, 5]),
            {"1 for 12": independent_gaps(1)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)


def in_all(width: float) -> AtMost:
    def chance(v: Case) -> tuple[float, float]:
        each, lengths = width * sqrt(12 * v.n * log(v.n)), range(1, v.k * v.eta + 1)
        return tail(v.n, v.k, 1, len(lengths) * each), sum(
            tail(v.n, v.k, ell, each) for ell in lengths
        )

    return AtMost(chance, lambda v: 4 * v.k * v.eta / v.n**4)


SUMMED = Claim(
    id="initial-counts-summed",
    title="The short initial gaps concentrate together",
    label="eq:initmetric",
    line=1571,
    statement=(
        r"With probability $1 - 4 k \eta/n^4$: $\sum_{\ell \le k\eta} |F(\ell, 0) - n k p_k^2 "
        r"e^{-(\ell-1)/k}| \le 3 k \eta \sqrt{12 n \ln n}$."
    ),
    rests_on=["initial-counts"],
    parts=[
        relation(
            "the exact tail",
            in_all(3),
            grid(n=SIZES, k=[1], eta=[1, 2]),
            {"¼ for 3": in_all(1 / 4)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)
