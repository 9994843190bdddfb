"""Lemma 13: every long interval has more offline vertices than arrivals."""

from math import ceil, floor, log

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import union
from proofs_checks.paper.rounding.intervals import (
    LARGE,
    OFFLINE,
    alpha,
    arrivals,
    crowded,
    fits,
    shortest,
    worst_length,
)

STATEMENT = (
    r"For $k \ge \frac{2}{\tau(1-\tau)}$, with probability $1 - (4\alpha + 1)/n^2$: every "
    r"interval $I$ with $n|I| \ge \alpha \ln n + 2$ holds at least $8 \ln n + 4$ more vertices of "
    r"$\mathcal X$, $\mathcal U$ and $\tilde{\mathcal U}_k$ than arrivals, and at most $\tau n (1 "
    r"+ \frac{1 - \tau}{2}) |I| + 8 \ln n + 2$ arrivals; and every $[i/n, (i+1)/n]$ holds at most "
    r"$3 \ln n + 1$ arrivals."
)


def failure(v: Case, least: int, per_cell: float) -> tuple[Real, Real]:
    """Encloses the chance that some part fails, by exact tails and a union over the intervals.

    An interval contains ℓ whole cells and lies within ℓ + 2.
    """
    slack = 8 * log(v.n)

    def one_interval(ell: int) -> Real:
        most = crowded(v, ell) + slack + 2
        sparse = sum(law(v, ell).at_most(most + slack + 4) for law in OFFLINE.values())
        return arrivals(v, ell + 2).at_least(most) + sparse

    one_cell = arrivals(v, 1).at_least(floor(per_cell * log(v.n) + 1) + 1)
    low, high = union(v.n, one_cell)
    too_sparse = OFFLINE["X"](v, least + 2).at_most(slack + 3)
    return max(low, too_sparse), high + (
        v.n**2 * worst_length(v, one_interval, least) if fits(v) else 0
    )


def lemma(alpha_share: float = 1, per_cell: float = 3) -> AtMost:
    return AtMost(
        lambda v: failure(v, ceil(alpha_share * shortest(v)), per_cell),
        lambda v: (4 * alpha(v.tau) + 1) / v.n**2,
        given=fits,
    )


LEMMA = Claim(
    id="interval-counts",
    title="Long intervals have spare offline vertices",
    label="lem:metricmatchingnbverticeslargeintervals",
    number="Lemma 13",
    line=946,
    former_ids=["arrivals-constant"],
    statement=STATEMENT,
    assumptions=[
        "The paper's proof gives 4 ln n + 1 for one cell. The exact tails allow its 3 ln n + 1."
    ],
    reach="Exact tails at a sample of lengths, with a union bound over all intervals.",
    rests_on=[
        "arrivals-any-interval",
        "offline-uniform",
        "offline-poisson",
        "offline-rounded",
    ],
    parts=[
        relation(
            "the chance of failure",
            lemma(),
            LARGE,
            {"α/500": lemma(alpha_share=1 / 500), "ln n/4 for 3 ln n": lemma(per_cell=1 / 4)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)
