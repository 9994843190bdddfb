"""Refute and correct the first formula in the proof of Lemma 9, which gives the expected length of
the next edge from the numbers of short gaps.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from types import SimpleNamespace

import numpy as np

from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.limits import simulated
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.stated import enough
from proofs_checks.paper.gaps.drift import most_cells, states
from proofs_checks.paper.metric import short_gaps
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.reading import shown
from proofs_checks.step import Setting


def circles(context: Context) -> Iterator[Case]:
    """Yield a test case for every multiset of gaps on small circles, with k = 2 and η = 1 or 2. All
    have n ≥ 2 and k ≥ 2/η, so they meet the hypotheses of Lemma 9 for a small τ.
    """
    for n in range(2, most_cells(context) // 2 + 1):
        for state in states(2 * n, Fraction(n)):
            gaps = sorted(ell for ell, count in state.counts.items() for _ in range(count))
            # The counts are in the case only so that a counterexample shows them.
            counts = {f"F({ell})": gaps.count(ell) for ell in gaps}
            yield from (SimpleNamespace(n=n, k=2, eta=eta, _gaps=gaps, **counts) for eta in (1, 2))


def _equally_likely(values: np.ndarray) -> Outcomes:
    return Outcomes(values, np.full(len(values), 1 / len(values)))


def next_edge(v: Case) -> Outcomes:
    """Return the distance from the next arrival to the nearest unmatched vertex, as a random
    variable over the midpoints of all half cells.

    The distance is linear on each half cell, so these midpoints give its mean exactly.
    """
    vertices, quarters = 4 * np.array([0, *accumulate(v._gaps)]), 4 * v.n * v.k
    distances = abs(np.arange(1, quarters, 2)[:, None] - vertices).min(axis=1)
    return _equally_likely(distances / quarters)


def next_gap(v: Case) -> Outcomes:
    """Return the length of the gap in which the next arrival falls, as a random variable over the
    midpoints of all half cells of the circle.
    """
    return _equally_likely(np.repeat(v._gaps, 2 * np.array(v._gaps)) / (v.n * v.k))


ON_CIRCLES = on_instances(
    circles,
    {"c": next_edge, "G": next_gap, "F": lambda v, ell: v._gaps.count(ell)},
    every="multisets of gaps on small circles",
    subject="the expectation on the left side",
)

ARRIVAL = Setting(
    r"The glued graph has $F(\ell)$ gaps of $\ell$ cells between its free vertices. The next "
    r"arrival falls in a gap of the length $G$, and its edge has the length $c$."
)
SUM = r"\frac14 \sum_{\ell=1}^{k\eta} \left( \frac{\ell}{kn} \right)^2 F(\ell)"

ONE_GAP = Setting(
    r"An arrival in a gap of the length $x$ goes to the nearer end, at a distance $y$. Let $x > 0$."
).machine("one-gap", r"$2 \int_0^{x/2} y\,dy = x^2/4$.", by_sympy(), {"x^2/4": "x^2/2"})

BY_GAP = ARRIVAL.argued(
    "by-gap",
    rf"$\mathbb E[c\, \mathbf 1_{{G \le \eta/n}}] = {SUM}$.",
    ON_CIRCLES,
    {r"G \le": "G <", r"\frac14": r"\frac{1}{4.01}"},
    uses=[ONE_GAP],
    because="The arrival is uniform on the circle. So by “one-gap”, each gap of the length "
    "x = ℓ/(kn) adds x²/4 to the expectation if ℓ ≤ kη, and nothing otherwise.",
)

CLAIM = Claim(
    id="short-edge-step",
    title="The expected length of one short edge",
    label="sec:proofmetricmatchingDEM",
    line=1557,
    statement=shown(ARRIVAL.text, rf"$\mathbb E[c\, \mathbf 1_{{c \le \eta/n}}] = {SUM}$."),
    assumptions=["The expectation is conditional on the past, and the time is left out."],
    parts=[Tested("the expectation", ON_CIRCLES, is_erratum=True, reads=Text.PRINTED)],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Put the length of the arrival's gap in the indicator, in place of the length of its "
        "edge. Long gaps hold short edges too, and the right side leaves those out. With this "
        "change the equation is exact.",
        Severity.FAULTY_STEP,
        "every state, and all η > 0",
        use=enough(
            "the proof of Lemma 9 adds this equation up over the first τn arrivals",
            r"Of the first $\tau n$ arrivals, those in gaps of at most $\eta/n$ cost $T$ in all. "
            r"The right sides of the corrected equation add up to $S$. Then $T/S \to 1$.",
            simulated(
                "the ratio",
                grid(n=short_gaps.large_n, k=[2], eta=[1, 16], tau=[0.5]),
                {"T": short_gaps.cost, "S": short_gaps.sum_over_counts},
                lambda v: 5 * v.eta / v.n,
            ),
            {r"\to 1": r"\to 1.03"},
        ),
        proof=[BY_GAP],
        part_of="short-edges",
    ),
    shares="short gaps",
)
