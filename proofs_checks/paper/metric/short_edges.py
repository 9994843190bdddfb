"""Refute and correct the paper's Lemma 9, which approximates the total length of CLOSEST's short
edges by a sum over the grid density g_k.
"""

import math
from types import SimpleNamespace

import numpy as np

from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.rates import rate
from proofs_checks.evidence.stated import enough
from proofs_checks.evidence.statistical import median_interval
from proofs_checks.findings import Counterexample, Evidence, refutation
from proofs_checks.paper.metric import short_gaps
from proofs_checks.paper.metric.edges import long_and_short
from proofs_checks.paper.metric.metric_failure import ROOT
from proofs_checks.paper.metric.short_edges_proof import BOUND, DOUBLE_SUM, LEMMA, OVER_GAPS, SUM
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.formulas import subterms
from proofs_checks.proving.notation import parse
from proofs_checks.proving.reading import Said, shown

OVER_EDGES = OVER_GAPS.replace("G_t", "c_t")

MEANINGS: Meanings = {
    OVER_EDGES: lambda v: long_and_short(v.n, v.k, v.tau, v.eta, v.context)[:, 1],
    OVER_GAPS: short_gaps.cost,
    DOUBLE_SUM: lambda v: 4 * v.n * short_gaps.sum_over_g_k(v),
    "w_3": lambda v: 1,
}

AS_N_GROWS = rate(
    "the left side",
    "n",
    lambda context: [600, *short_gaps.large_n(context)],
    grid(k=[2], eta=[1, 16], tau=[0.5]),
    MEANINGS,
)


def with_both_terms(said: Said, context: Context) -> Evidence:
    """Test that the error in Lemma 9 falls with n as fast as its bound. If it does not, add to the
    counterexample the two numbers that differ: the simulated total edge length, and the lemma's
    sum.
    """
    found = AS_N_GROWS(said, context)
    terms = set(subterms(*said.formulas))
    totals = [total for total in (OVER_EDGES, OVER_GAPS) if parse(total) in terms]
    if not (found.counterexample and len(totals) == 1):
        return found
    where, [n] = found.counterexample.values["where"], short_gaps.large_n(context)
    assert isinstance(where, dict)
    case = SimpleNamespace(
        n=n, k=int(where["k"]), eta=int(where["eta"]), tau=float(where["tau"]), context=context
    )
    replicas, claimed = np.asarray(MEANINGS[totals[0]](case)), short_gaps.sum_over_g_k(case)
    summary = (
        f"{found.summary}, whatever w₃ is: at n = {n} the simulated total is "
        f"{np.median(replicas):.3g}, and the lemma's sum is {claimed:.3g}"
    )
    values = {
        **found.counterexample.values,
        "where": {"n": n, **where},
        "interval": median_interval(replicas),
        "claimed": claimed,
    }
    return refutation(found.kind, Counterexample(summary, values))


CLAIM = Claim(
    id="short-edges",
    title="The total length of the short edges, from g_k",
    label="lem:wormaldmetric",
    number="Lemma 9",
    line=791,
    also_at=[851, 853, 854, 1599],
    statement=shown(LEMMA.text, rf"$\left| {OVER_EDGES} - {SUM} \right| \le k w_3 {ROOT}$."),
    assumptions=[
        "The sum in the equation for g_k runs from 1 to ℓ − 1, and kη and τn are whole.",
        "At a fixed k the printed bound tends to 0, whatever w₃ is. The difference in the "
        "counterexample does not fall as n grows.",
        "The median of the simulated total stands for its expectation. Where an interval is "
        "needed, the two are allowed to lie 5η/n apart.",
    ],
    reach=(
        "The paper does not name w₃. So its bound is tested by the rate in n at a fixed k, and the "
        "corrected bound also at k = 2, 4 and 8, with a measured constant. The constant that the "
        "proof gives is too large to say anything at a size that can be run."
    ),
    rests_on=[
        "short-edge-step",
        "metric-trend",
        "trend-terms",
        "metric-failure",
        "metric-constant",
        "wormald",
        "initial-counts-summed",
        "rounded-size",
        "poisson-concentration",
        "metric-rate-bound",
        "total-length",
        "mass-bounds",
    ],
    parts=[
        Tested(
            "the total of the short edges",
            with_both_terms,
            {r"+ \frac1k": ""},
            is_erratum=True,
            slack=math.inf,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Split the cost by the length G_t of the gap in which an arrival falls, and not by the "
        "length of its edge, since long gaps hold short edges too. Add 1/k to the bound, since "
        "the rounded graph has about n/(2k) vertices fewer than the equation for g_k assumes. The "
        "sum and g_k stay as printed. In the proof of Theorem 3, the long gaps cost at most 4/3 "
        "of the edges beyond η/4, which Lemma 8 bounds.",
        Severity.FALSE_STATEMENT,
        "0 < τ < 1, η > 0, and the paper's n and k",
        use=enough(
            "the proof of Theorem 3 needs the bound to vanish along k = n^(1/8), and Lemma 8 at "
            "η/4 to cover the gaps beyond η",
            r"Let $w > 0$ and $\eta > 0$. Then $\lim_{n \to \infty} w \left( n^{1/8} "
            rf"{ROOT} + \frac{{2}}{{n^{{1/8}}}} \right) = 0$. If $x > \eta$, then $2 "
            r"\int_0^{x/2} y\,dy \le \frac43 \cdot 2 \int_{\eta/4}^{x/2} y\,dy$.",
            by_sympy(),
            {r"\frac{2}{n^{1/8}}": "2", r"\frac43": "1"},
        ),
        proof=[BOUND],
    ),
    effort=7,
    shares="short gaps",
)
