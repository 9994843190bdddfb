"""Refute and correct the paper's Lemma 17, which says that gluing the unit segment into a circle
barely changes the size or the cost of CLOSEST's matching.
"""

from functools import cache, partial
from math import floor

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.models import poisson_points, uniform_points
from geomatch.rounding import discard, glue, occupied, round_down
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import fixed
from proofs_checks.evidence.tails import Law, binomial, mp
from proofs_checks.evidence.uncertain import Interval, enclosed
from proofs_checks.paper.rounding.steps import (
    COST_CHANGE,
    IF_FINE,
    METRIC_REACH,
    SIZE_CHANGE,
    After,
    cost_frequency,
    cost_rate,
    setting,
    simulated_costs,
    simulated_sizes,
)

STEP = After.DISCARDING, After.GLUING
AGAINST_ALL_ARRIVALS = r"|\mu(\tau n) - \mu'(n)|"
LOGARITHMS = r"(\alpha \ln n)^3"

PRINTED = (
    rf"{setting('gluing')} Then $\mathbb P({AGAINST_ALL_ARRIVALS} > 2\sqrt n + 4c) \le "
    rf"e^{{-\sqrt n/(4c)}}$. {IF_FINE} $\mathbb P({COST_CHANGE} > 16 {LOGARITHMS}/n) \le "
    r"(4\alpha + 1)/n^2$."
)
CORRECTED = fixed(
    PRINTED,
    {
        rf"Then $\mathbb P({AGAINST_ALL_ARRIVALS}": r"Of all arrivals, $N$ lie within $c/n$ of an "
        rf"end. Then $\mathbb P({SIZE_CHANGE}",
        "(4c)}$.": r"(4c + 1)}$. Also $\mathbb P(N \ge 2c + \sqrt n) \le e^{-n/(4c + 2\sqrt n/3)} "
        r"\le e^{-\sqrt n/(4c + 1)}$.",
    },
)


def near_the_ends(v: Case) -> Law:
    """Return the law of the number of arrivals, out of n, that lie within c/n of an end of the
    segment.
    """
    return binomial(v.n, min(1, 2 * v.c / v.n))


def chance_of_more(v: Case, threshold: float) -> Interval:
    """Return bounds on the probability that gluing the segment into a circle changes the size of
    CLOSEST's matching by more than ``threshold``, after all n arrivals.
    """
    # Only the arrivals near an end can reach across the seam, or reach the vertex added at 0.
    at_most = near_the_ends(v).at_least(floor(threshold) + 1)

    # The lower bound is the chance of one event in which the size changes that much: the first
    # cells are full, the last are empty, and all arrivals lie just below 1.
    cells, full, reach = v.n * v.k, floor(threshold) + 1, floor(v.c * v.k)
    window = reach - full
    if window < 1 or full > v.n or 3 * reach > cells:
        return enclosed(0, at_most)
    offline, worst = np.arange(full) / cells, np.full(v.n, 1 - window / cells)
    change = (
        closest(offline, worst, v.c / v.n, circle=True).size
        - closest(offline, worst, v.c / v.n).size
    )
    filled = mp.mpf(occupied(v.k))
    at_least = filled**full * (1 - filled) ** (window + reach + 1) * (mp.mpf(window) / cells) ** v.n
    return enclosed(at_least if change > threshold else 0, at_most)


@cache
def mean_costs(n: int, k: int, arrivals: int, context: Context) -> Floats:
    """Return 80 rows of two simulated values: the total edge length of CLOSEST before and after the
    segment is glued into a circle.

    On most graphs gluing changes nothing, so each row is the mean over 12 graphs.
    """
    rng = context.rng("gluing", n)

    def costs() -> tuple[float, float]:
        cells = discard(round_down(poisson_points(n, rng), n * k))
        online = uniform_points(arrivals, rng)
        glued = closest(glue(cells) / (n * k), online, circle=True)
        return closest(cells / (n * k), online).cost, glued.cost

    return np.array([np.mean([costs() for _ in range(12)], axis=0) for _ in range(80)])


def mean_cost(column: int, v: Case, t: float) -> Floats:
    return mean_costs(v.n, v.k, round(t), v.context)[:, column]


CLAIM = Claim(
    id="gluing",
    title="Gluing the ends changes little",
    label="lem:gluing",
    number="Lemma 17",
    line=1189,
    also_at=[523, 1203, 1205],
    statement=PRINTED,
    assumptions=[
        "As printed, one of the two sizes lacks its argument (τn), and that form is refuted first. "
        "With (τn) restored, or at τ = 1, the printed chance of failure is still too small for a "
        "small c, such as 0.005.",
        "The proof takes its probability from the number of arrivals near the ends. For that "
        "number the printed probability fails even at c = 1/20: at n = 100 the exact tail is "
        "1.3e-19, against 1.9e-22. The correction's middle term is Bernstein's bound for it.",
    ],
    reach=METRIC_REACH,
    rests_on=[
        "gluing-reach",
        "circle-distance",
        "add-vertex",
        "two-runs",
        "interval-counts",
        "closed-gap",
    ],
    parts=[
        Tested(
            "the difference in size",
            simulated_sizes(*STEP),
            {SIZE_CHANGE: AGAINST_ALL_ARRIVALS},
            about=r"\mu",
            is_erratum=True,
            slack=10,
        ),
        Tested(
            "the chance of a larger difference at τ = 1",
            on_instances(
                grid(n=[10, 11, 16, 100, 10**4, 4], k=[4000], c=[0.005, 0.05, 0.1, 1, 30], tau=[1]),
                {
                    rf"\mathbb P({difference} >)": chance_of_more
                    for difference in (AGAINST_ALL_ARRIVALS, SIZE_CHANGE)
                },
                subject="the probability that the two sizes differ by more than the bound",
            ),
            {r"4c) \le e^{-\sqrt n/(4c + 1)}": r"4c) \le e^{-\sqrt n/(4c)}"},
            about=r"\mu",
            is_erratum=True,
            slack=10,
        ),
        Tested(
            "the arrivals near the ends",
            on_instances(
                grid(n=[100, 10, 11, 16, 10**4, 10**8], c=[0.05, 0.005, 0.25, 1, 4, 30]),
                {"N": near_the_ends},
                subject="the exact tail of the number of arrivals near the ends",
            ),
            {
                r"e^{-n/(4c + 2\sqrt n/3)} \le e^{-\sqrt n/(4c + 1)}": r"e^{-\sqrt n/(4 \max(c, "
                "1/20))}",
                r"2\sqrt n/3": r"2\sqrt n",
            },
            about="N",
            reads=Text.CORRECTED,
            slack=10,
        ),
        cost_frequency("the change in cost", simulated_costs(*STEP), {LOGARITHMS: "n^{-2}"}),
        cost_rate(
            "the change in cost",
            {r"\kappa": partial(mean_cost, 0), r"\kappa'": partial(mean_cost, 1)},
            {LOGARITHMS: "n^{-3/2}"},
            growth=16,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        CORRECTED,
        "Restore the missing (τn). In the probability write 4c + 1 for 4c: in the lemma, in its "
        "proof and in Proposition 2. That is what Bernstein's inequality gives for the number of "
        "arrivals within c/n of an end, in place of Chernoff's bound.",
        Severity.FAULTY_STEP,
        "all c > 0, n ≥ 10 and τ ≤ 1",
        use=Use(
            "Proposition 2 adds this bound and this probability to the others", "rounding-sum", True
        ),
    ),
    effort=4,
    shares="rounded graphs",
)
