"""Lemma 9: the total length of the short edges, from g_k."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from types import SimpleNamespace

import numpy as np

from geomatch import metric_cost
from geomatch.quadrature import gauss_panels
from geomatch.rounding import occupied
from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.relations import Equal, relation
from proofs_checks.evidence.stated import too_weak
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.findings import Evidence
from proofs_checks.paper.gaps.drift import most_cells, states
from proofs_checks.paper.metric.edges import in_the_limit, long_and_short
from proofs_checks.systems.float_grid import g_k

STATEMENT = (
    r"For $k \ge 2/\eta$, the edges of length at most $\eta/n$ have an expected total within $k "
    r"w_3 \sqrt{\ln n / n}$ of $\frac{1}{4n} \sum_{t < n\tau} \sum_{\ell \le k\eta} (\ell/k)^2 "
    r"g_k(\ell, t/n)$, where $\partial_t g_k = -\left( \frac{\ell}{k} + \frac{1}{1 - t} \right) "
    r"g_k + \frac{(\frac{\ell}{k} g_k) * g_k}{1 - t}$."
)


@dataclass(frozen=True)
class Formula:
    counts_long_gaps: bool
    printed_system: bool

    def limit(self, k: int, eta: int, tau: float) -> float:
        times, weights = gauss_panels(np.array([0, tau]))
        cells = k * eta * (2 if self.counts_long_gaps else 1)
        g = g_k(k, cells, tau, self.printed_system)(times)
        total = (np.arange(1, cells + 1) / (2 * k)) ** 2 @ g
        if self.counts_long_gaps:
            total += eta**2 * (
                (1 if self.printed_system else k * occupied(k)) - times - g.sum(axis=0)
            )
        return float(total @ weights)


def simulate(formula: Formula, context: Context) -> Evidence:
    n = context.pick(10_000, 200_000, 500_000)
    return limits_hold(
        "the total of short edges",
        (
            Experiment(
                {"k": k, "eta": eta, "tau": tau, "n": n},
                formula.limit(k, eta, tau),
                long_and_short(n, k, tau, eta, context)[:, 1],
                bias=5 * eta / n,
            )
            for k, eta, tau in context.pick(
                [(2, 1, 0.5)], *[[(2, 1, 0.5), (1, 3, 0.25), (8, 2, 0.75), (1, 2, 0.6)]] * 2
            )
        ),
    )


def short_edges_in_the_limit(v: Case) -> float:
    return float(metric_cost(v.tau)) - in_the_limit(v.tau, v.eta, lambda x: x**2 / 4 - v.eta**2)


def short_gaps_in_the_limit(v: Case) -> float:
    return float(metric_cost(v.tau)) - in_the_limit(v.tau, v.eta / 2, lambda x: x**2 / 4)


LEMMA = Claim(
    id="short-edges",
    title="The total of short edges, from g_k",
    label="lem:wormaldmetric",
    number="Lemma 9",
    line=791,
    statement=STATEMENT,
    assumptions=[
        "The median at finite n is allowed to lie 5η/n from the limit of the expectation."
    ],
    reach=(
        "At fixed k the bound tends to 0 whatever w₃ is, so the two limits must agree. They "
        "are compared."
    ),
    rests_on=[
        "short-edge-step",
        "metric-grid-system",
        "metric-trend",
        "metric-failure",
        "wormald",
        "initial-counts-summed",
        "metric-rate-bound",
        "total-length",
        "mass-bounds",
    ],
    parts=[
        Part(
            "limit",
            printed=Formula(counts_long_gaps=False, printed_system=True),
            corrected=Formula(counts_long_gaps=True, printed_system=False),
            checks=[
                Check(
                    simulate,
                    {
                        "only the sum repaired": Formula(True, True),
                        "only g_k repaired": Formula(False, False),
                    },
                )
            ],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"For $\tau < k p_k$ and fixed $k$, the limit is $\int_0^\tau \sum_{\ell \ge 1} "
        r"\min(\frac{\ell}{2k}, \eta)^2 g_k(\ell, t)\,dt$, with $k p_k - t$ for $1 - t$ in the "
        r"equation of $g_k$.",
        "Sum min(ℓ/2k, η)² g_k over all ℓ, and put k p_k − t for 1 − t in the equation for g_k.",
        Severity.FALSE_STATEMENT,
        "τ < k p_k, at fixed k and with no rate in n",
        use=too_weak(
            "the proof of Theorem 3 compares this sum with that of Lemma 10, along k = n^(1/8)",
            r"The corrected sum tends to $A$ as $k$ grows, and a quarter of Lemma 10's to $B$. "
            r"Then $A = B$.",
            on_instances(
                grid(eta=[1], tau=[0.5]),
                {"A": short_edges_in_the_limit, "B": short_gaps_in_the_limit},
            ),
        ),
    ),
    effort=7,
)


def circles(context: Context) -> Iterator[Case]:
    for n in range(2, most_cells(context) // 2 + 1):
        for state in states(2 * n, Fraction(n)):
            gaps = sorted(ell for ell, count in state.counts.items() for _ in range(count))
            yield from (SimpleNamespace(n=n, k=2, eta=eta, gaps=gaps) for eta in (1, 2))


def expected_short_length(v: Case) -> Fraction:
    """The distance to a vertex is linear on each half cell, so the midpoint rule is exact."""
    vertices, cells = [0, *accumulate(v.gaps)], v.n * v.k
    distances = (min(abs(quarter - 4 * u) for u in vertices) for quarter in range(1, 4 * cells, 2))
    return Fraction(sum(d for d in distances if d <= 4 * v.k * v.eta), 8 * cells**2)


def from_the_gaps(weight: Callable[[Case, Fraction], Fraction]) -> Equal:
    return Equal(
        expected_short_length,
        lambda v: sum(weight(v, Fraction(ell, v.k)) for ell in v.gaps) / v.n**2,
    )


STEP = Claim(
    id="short-edge-step",
    title="The expected length of one short edge",
    label="sec:proofmetricmatchingDEM",
    line=1557,
    statement=(
        r"$\mathbb E[c_t \mathbf 1\{c_t \le \eta/n\} \mid \mathcal F_t] = \frac14 \sum_{\ell \le "
        r"k\eta} (\frac{\ell}{kn})^2 F(\ell, t)$."
    ),
    parts=[
        relation(
            "the expected length",
            from_the_gaps(lambda v, x: x**2 / 4 * (x <= v.eta)),
            circles,
            {"gaps up to 2η only": from_the_gaps(lambda v, x: x**2 / 4 * (x <= 2 * v.eta))},
            corrected=from_the_gaps(lambda v, x: min(x / 2, Fraction(v.eta)) ** 2),
            every="multisets of gaps on small circles",
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"It is $\frac{1}{n^2} \sum_{\ell \ge 1} \min(\frac{\ell}{2k}, \eta)^2 F(\ell, t)$.",
        "Long gaps hold short edges too: sum min(ℓ/2k, η)² F(ℓ)/n² over all ℓ.",
        Severity.FAULTY_STEP,
        "every state with a free vertex, and η > 0",
    ),
)
