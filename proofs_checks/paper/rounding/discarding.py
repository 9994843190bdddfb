"""Lemma 16: keeping one vertex in each cell changes little."""

from math import log, sqrt

from geomatch.multiprecision import Real
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import binomial, spread
from proofs_checks.paper.rounding.steps import (
    METRIC_REACH,
    SIZE_CASES,
    After,
    cost_change,
    metric_part,
    size_change,
)

STEP = After.ROUNDING, After.DISCARDING
SIZE = Rarely(size_change(*STEP), lambda v: v.n / v.k + 4 * spread(v.n), lambda v: 4 / v.n)
COST = cost_change(*STEP, order=0.5)

LEMMA = Claim(
    id="discarding",
    title="Discarding repeats changes little",
    label="lem:discard",
    number="Lemma 16",
    line=1139,
    statement=(
        r"Discarding changes CLOSEST's size by at most $n/k + 4\sqrt{n \ln n}$ with probability "
        r"$1 - 4/n$. For $k \ge \frac{2}{\tau(1-\tau)}$ it changes the cost by at most $4 \left( "
        r"\frac{1}{2k} + 4\sqrt{\ln n / n} \right) (\alpha \ln n)^2$, with a probability lower by "
        r"$(4\alpha + 1)/n^2$."
    ),
    reach=METRIC_REACH,
    rests_on=["rounded-size", "add-vertex", "two-runs", "poisson-concentration", "interval-counts"],
    parts=[
        frequency(
            "the change in size",
            SIZE,
            SIZE_CASES,
            {"n/42k": SIZE.within(lambda v: v.n / v.k / 42)},
        ),
        metric_part(
            "the change in cost",
            COST,
            lambda n, k, alpha: 4 * (1 / (2 * k) + 4 * sqrt(log(n) / n)) * (alpha * log(n)) ** 2,
            COST.faster(1.1),
        ),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)


def few_left(v: Case, loss: float = 1 / 2) -> Real:
    return binomial(v.n * v.k, occupied(v.k)).at_most(v.n - loss * v.n / v.k - 2 * spread(v.n))


ROUNDED_SIZE = Claim(
    id="rounded-size",
    title="The rounded side keeps most vertices",
    label="eq:lowerboundUk",
    line=1170,
    statement=(
        r"$\mathbb P\left( |\tilde{\mathcal U}_k| \le n - \frac{n}{2k} - 2\sqrt{n \ln n} "
        r"\right) \le 2/n$."
    ),
    parts=[
        relation(
            "the binomial tail",
            AtMost(few_left, lambda v: 2 / v.n),
            grid(n=by_profile([10, 1000, 10**8], [30, 100, 10**5]), k=[1, 10, 1000]),
            {"n/2.2k for n/2k": AtMost(lambda v: few_left(v, 1 / 2.2), lambda v: 2 / v.n)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)
