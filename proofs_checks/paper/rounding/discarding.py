"""State and check the paper's Lemma 16: keeping only one offline vertex in each grid cell barely
changes the size or the cost of CLOSEST's matching.
"""

from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import binomial
from proofs_checks.paper.rounding.steps import (
    COST_CHANGE,
    IF_FINE,
    METRIC_REACH,
    SIZE_CHANGE,
    After,
    cost_parts,
    setting,
    simulated_sizes,
)

STEP = After.ROUNDING, After.DISCARDING

LEMMA = Claim(
    id="discarding",
    title="Keeping one vertex per cell changes little",
    label="lem:discard",
    number="Lemma 16",
    line=1139,
    statement=(
        rf"{setting('the discarding step')} Then $\mathbb P({SIZE_CHANGE} > n/k + 4\sqrt{{n \ln "
        rf"n}}) \le 4/n$. {IF_FINE} $\mathbb P\left( {COST_CHANGE} > 4 \left( \frac{{1}}{{2k}} + "
        r"4\sqrt{\ln n / n} \right) (\alpha \ln n)^2 \right) \le 4/n + (4\alpha + 1)/n^2$."
    ),
    reach=METRIC_REACH,
    rests_on=["rounded-size", "add-vertex", "two-runs", "poisson-concentration", "interval-counts"],
    parts=[
        Tested(
            "the change in size",
            simulated_sizes(*STEP),
            {r"n/k + 4\sqrt{n \ln n}": "n/(42k)"},
            about=r"\mu",
            slack=100,
        ),
        *cost_parts(*STEP),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)

ROUNDED_SIZE = Claim(
    id="rounded-size",
    title="Rounding keeps most offline vertices",
    label="eq:lowerboundUk",
    line=1170,
    statement=(
        r"After discarding, the side $\tilde{\mathcal U}_k$ has $N$ vertices. Let $n \ge 10$. Then "
        r"$\mathbb P\left( N \le n - \frac{n}{2k} - 2\sqrt{n \ln n} \right) \le 2/n$."
    ),
    parts=[
        Tested(
            "the binomial tail",
            on_instances(
                grid(n=by_profile([10, 1000, 10**8, 3], [30, 100, 10**5]), k=[1, 10, 1000]),
                {"N": lambda v: binomial(v.n * v.k, occupied(v.k))},
                subject="the binomial tail",
            ),
            {"{2k}": "{2.2k}"},
            slack=2,
        )
    ],
    expected=Verdict.SUPPORTED,
)
