"""State and check the paper's Lemma 5: before any arrival, the number of gaps of each length is
close to its mean with high probability.
"""

import numpy as np

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import binomial
from proofs_checks.evidence.uncertain import Interval, enclosed
from proofs_checks.paper.gaps.initial_counts_proof import CONCENTRATES
from proofs_checks.paper.gaps.renewal_law import count_law, share

LEMMA = Claim(
    id="initial-counts",
    title="The initial gap counts concentrate",
    label="lem:initialconditions",
    number="Lemma 5",
    line=649,
    assumptions=["At n = 1 the bound is 4, and says nothing.", "p is the paper's p_k."],
    rests_on=["renewal-law", "renewal-counts"],
    proof=[CONCENTRATES],
    expected=Verdict.SUPPORTED,
)

INDEPENDENT = Claim(
    id="renewal-counts",
    title="Counts among independent gaps concentrate",
    label="eq:nbvnk",
    line=673,
    statement=(
        r"Of $M$ independent gaps with the law of those of the rounded circle, $S$ have $\ell$ "
        r"cells. Let $p = 1 - e^{-1/k}$ and $M = \lfloor n k p \rfloor$. Then $\mathbb P(|S - n k "
        r"p^2 e^{-(\ell-1)/k}| > \sqrt{12 n \ln n}) \le 2/n^4$."
    ),
    assumptions=["p is the paper's p_k, and n k p_k is rounded down."],
    parts=[
        Tested(
            "the binomial tail",
            on_instances(
                grid(n=[1, 2, 10, 1000, 10**6], k=[1, 2, 30], ell=[1, 5]),
                {"S": lambda v: binomial(v.M, share(v.k, v.ell))},
                subject="the binomial tail",
            ),
            {"12 n": "n"},
            slack=10,
        )
    ],
    expected=Verdict.SUPPORTED,
)

MEAN = r"n k p^2 e^{-(\ell-1)/k}"
TOTAL = rf"\sum_{{\ell=1}}^{{k \eta}} |F(\ell) - {MEAN}|"


def beyond(v: Case, threshold: float) -> Interval:
    """Return bounds on the probability that the deviations of the initial gap counts from their
    means, summed over the lengths up to kη cells, exceed ``threshold``.

    The sum exceeds the threshold if its first term does, and only if some term exceeds the
    threshold divided by the number of terms.
    """

    def tail(ell: int, distance: float) -> float:
        chances, mean = count_law(v.n, v.k, ell), v(MEAN.replace(r"\ell", str(ell)))
        return float(chances[abs(np.arange(len(chances)) - mean) > distance].sum())

    lengths = range(1, v.k * v.eta + 1)
    return enclosed(tail(1, threshold), sum(tail(ell, threshold / len(lengths)) for ell in lengths))


SUMMED = Claim(
    id="initial-counts-summed",
    title="The initial counts of all short gaps concentrate",
    label="eq:initmetric",
    line=1571,
    statement=(
        r"The rounded circle of $nk$ cells has $F(\ell)$ gaps of $\ell$ cells. Let $p = 1 - "
        rf"e^{{-1/k}}$. Then $\mathbb P({TOTAL} > 3 k \eta \sqrt{{12 n \ln n}}) \le 4 k \eta/n^4$."
    ),
    assumptions=["p is the paper's p_k."],
    rests_on=["initial-counts"],
    parts=[
        Tested(
            "the exact tail",
            on_instances(
                grid(n=by_profile([1, 2, 10, 3000], [3, 5, 100, 1500]), k=[1], eta=[1, 2]),
                {rf"\mathbb P({TOTAL} >)": beyond},
                subject="the exact tail",
            ),
            {"> 3 k": "> 0.25 k"},
            slack=50,
        )
    ],
    expected=Verdict.SUPPORTED,
)
