"""Lemma 9: the total length of the short edges, from g_k."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from types import SimpleNamespace

import numpy as np

from geomatch import metric_cost
from geomatch.arguments import Floats
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.limits import simulated
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.stated import erratum, fixed, too_weak
from proofs_checks.paper.gaps.drift import most_cells, states
from proofs_checks.paper.metric.edges import in_the_limit, long_and_short
from proofs_checks.paper.metric.metric_grid_system import SYSTEM, TRUE_SHARE
from proofs_checks.proving.reading import Method
from proofs_checks.systems.float_grid import written_g_k
from proofs_checks.systems.written_equation import Equation, with_equation

EDGES = (
    r"After $\tau n$ arrivals, the edges of length at most $\eta/n$ have the total $T$. The limit "
    r"is that of its mean, at a fixed $k$."
)
STATEMENT = (
    rf"{EDGES} There the lemma's error $k w_3 \sqrt{{\ln(n)/n}}$ vanishes, and its sum over the "
    rf"arrivals becomes an integral. {SYSTEM} If $k \ge 2/\eta$ and $\tau < s$, then $T \to "
    r"\frac14 \int_0^\tau \sum_{\ell=1}^{k\eta} (\ell/k)^2 g_k(\ell, t)\,dt$."
)
CORRECTED = (
    rf"{EDGES} Beyond the cell $K$, $g_k$ has the mass $R(t)$. {fixed(SYSTEM, TRUE_SHARE)} Let $K "
    r"= 2k\eta$. If $\tau < s$, then $T \to \int_0^\tau \left( \eta^2 R(t) + \sum_{\ell=1}^{K} "
    r"\left( \frac{\ell}{2k} \right)^2 g_k(\ell, t) \right)\,dt$."
)


def settings(context: Context) -> Iterator[Case]:
    n, more = context.pick(10_000, 200_000, 500_000), [(8, 2, 0.75), (1, 2, 0.6)]
    for k, eta, tau in [(2, 1, 0.5), (1, 3, 0.25), *context.pick([], more, more), (2, 1, 1)]:
        yield SimpleNamespace(k=k, eta=eta, tau=tau, n=n)


def against_simulation(rate: Equation) -> Method:
    def density(v: Case, cell: int, t: float) -> Floats:
        """At least up to this cell. No cell depends on a later one."""
        cells = max(cell, 2 * v.k * v.eta)
        return written_g_k(rate, v.s, v.k, cells, v.tau)(float(t))

    meanings: Meanings = {
        "T": lambda v: long_and_short(v.n, v.k, v.tau, v.eta, v.context)[:, 1],
        "g_": lambda v, k, ell, t: density(v, ell, t)[ell - 1] if ell > 0 else 0,
        "R": lambda v, t: v.s - t - density(v, int(v.K), t)[: int(v.K)].sum(),
        "p_": lambda v, k: occupied(k),
    }
    return simulated("the total of short edges", settings, meanings, lambda v: 5 * v.eta / v.n)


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
        "The median at finite n is allowed to lie 5η/n from the limit of the expectation.",
        "In the correction, R is found from the whole mass of g_k, which Lemma 25 gives.",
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
        Tested(
            "limit",
            with_equation(r"\Gamma", against_simulation),
            {"s = k p_k": "s = 1", r"\eta^2 R(t) + ": ""},
            is_erratum=True,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        CORRECTED,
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


def next_length(v: Case) -> Outcomes:
    """The distance to a vertex is linear on each half cell, so the midpoint rule is exact."""
    vertices, quarters = 4 * np.array([0, *accumulate(v.gaps)]), 4 * v.n * v.k
    distances = abs(np.arange(1, quarters, 2)[:, None] - vertices).min(axis=1)
    return Outcomes(distances / quarters, np.full(len(distances), 1 / len(distances)))


SHORT_GAPS = r"\frac14 \sum_{\ell=1}^{k\eta} \left( \frac{\ell}{kn} \right)^2"

STEP = erratum(
    "short-edge-step",
    "The expected length of one short edge",
    1557,
    label="sec:proofmetricmatchingDEM",
    printed=r"The rounded graph has $F(\ell)$ gaps of $\ell$ cells, and the next edge has the "
    rf"length $c_t$. Then $\mathbb E[c_t \mathbf 1_{{c_t \le \eta/n}}] = {SHORT_GAPS} F(\ell)$.",
    fix={
        SHORT_GAPS: r"\frac{1}{n^2} \sum_{\ell=1}^{kn} \min\left( \frac{\ell}{2k}, \eta \right)^2"
    },
    change="Long gaps hold short edges too: sum min(ℓ/2k, η)² F(ℓ)/n² over all ℓ.",
    severity=Severity.FAULTY_STEP,
    holds_for="every state with a free vertex, and η > 0",
    subject="the expected length",
    method=on_instances(
        circles,
        {"c_t": next_length, "F": lambda v, ell: v.gaps.count(ell)},
        every="multisets of gaps on small circles",
        subject="the expected length",
    ),
    near_misses={"^{kn}": r"^{2k\eta}"},
)
