"""Lemma 8: long edges add little to the cost."""

from dataclasses import replace
from math import exp, sqrt

import numpy as np

from geomatch import gap_density, metric_cost
from geomatch.quadrature import gauss_panels
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.metric.edges import long_and_short


def in_the_limit(tau: float, eta: float) -> float:
    """A gap x holds the edges of η or more with the weight x²/4 − η²."""
    times, time_weights = gauss_panels(np.array([0, 0.5, 0.8, 0.95, 1]) * tau)
    beyond, weights = gauss_panels(np.append(0, 2.0 ** np.arange(-1, 16)))
    x = 2 * eta + beyond[:, None]
    return float(weights @ ((x**2 / 4 - eta**2) * gap_density(x, times)) @ time_weights)


def decay(speed: float) -> AtMost:
    return AtMost(
        lambda v: in_the_limit(v.tau, v.eta),
        lambda v: 1.25 * float(metric_cost(v.tau)) * exp(-speed * (1 - sqrt(v.tau)) ** 2 * v.eta),
    )


BOUNDED = Rate(0, lambda v, n, context: long_and_short(n, v.k, v.tau, v.eta, context)[:, 0])

LEMMA = Claim(
    id="long-edges",
    title="Long edges add little to the cost",
    label="lem:boundprobahighcost",
    number="Lemma 8",
    line=778,
    statement=(
        r"For $\frac{16}{3 (1-\tau)^2 n} \le \eta \le 1$, $k \ge \frac{1}{1 - \tau}$ and $n \ge "
        r"25/\tau$, the edges of length $\eta/n$ or more have an expected total of at most "
        r"$C_\tau e^{-\eta C'_\tau}$."
    ),
    reach=(
        "For η ≤ 1 this only says that the total is bounded in n, which is simulated. The "
        "constants are measured in the limit: C = 1.25 times the cost, and C′ = (1 − √τ)²."
    ),
    parts=[
        rate(
            "the total of long edges",
            BOUNDED,
            "n",
            lambda context: context.pick([1000, 10_000], [1000, 30_000], [3000, 300_000]),
            grid(k=[4], tau=by_profile([0.5], [0.25]), eta=[1.0]),
            BOUNDED.faster(1),
        ),
        relation(
            "their total in the limit",
            replace(decay(1), our_constant=True),
            grid(tau=by_profile([0.5], [0.1, 0.8]), eta=[0.01, 1, 10, 100]),
            {"three times C′": decay(3)},
        ),
    ],
    expected=Verdict.SUPPORTED,
)


def negligible_by(eta: float) -> AtMost:
    return AtMost(lambda v: in_the_limit(v.tau, eta), lambda v: float(metric_cost(v.tau)) / 1000)


RANGE = Claim(
    id="long-edges-range",
    title="Lemma 8 is used outside its range of η",
    label="sec:metricmatching",
    line=779,
    statement=(
        r"Within the range $\eta \le 1$ of Lemma 8, the total of long edges can be made as small "
        r"as the proof of Theorem 3 needs."
    ),
    assumptions=[
        "'Small' is tried at a thousandth of the cost, in the limit n → ∞, at the "
        "largest η allowed."
    ],
    rests_on=["long-edges"],
    parts=[
        relation(
            "the total of long edges",
            negligible_by(1),
            grid(tau=[0.5, 0.1, 0.8]),
            {"η up to 30": negligible_by(30)},
            corrected=negligible_by(1000),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"State Lemma 8 for all $\eta \ge \frac{16}{3 (1-\tau)^2}$, as its proof does.",
        "State Lemma 8 for large η, since the theorem lets η → ∞.",
        Severity.MISPRINT,
    ),
)
