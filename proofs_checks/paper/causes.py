"""Why the errata arise. Each has one cause, and the reports group them by it."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class ErratumCause:
    id: str
    title: str
    errata: Sequence[str]
    """The ids of claims. A place that only repeats an erratum is not listed, and goes with it."""
    repair: str = ""
    """For a cause that needs new argument, what the patch does. The others need only edits."""


CAUSES = [
    ErratumCause(
        "mixing",
        "The walk does not mix as fast as §4.1 says",
        ["walk-tail"],
        "Its kernel's norm is not at most ½, and the tail bound drawn from that is false. The "
        "patch writes the share of matches as a martingale plus a bounded term, and applies "
        "Bernstein's inequality. Eq. (2) keeps its constants, for n large enough. The "
        "reference to Miasojedow is then no longer cited.",
    ),
    ErratumCause(
        "short-gaps",
        "Lemma 9 speaks of short edges, but sums over short gaps",
        ["short-edges"],
        "Long gaps hold short edges too. The patch splits the cost by the length of the gap, and "
        "bounds the long gaps by Lemma 8. The lemma's error also gains a term 1/k, because of the "
        "next fault.",
    ),
    ErratumCause(
        "rounded-size",
        "Rounding leaves about n k p_k offline vertices, not n",
        ["evolution-law", "total-length", "mass-bounds"],
        "So n_t is not n − t, and the grid's solutions do not start with the mass 1. The patch "
        "keeps the printed g_k, and so Lemma 10. Lemmas 24 and 25 become inequalities for g_k, "
        "which is all that the paper needs of them.",
    ),
    ErratumCause(
        "first-vertex",
        "Lemma 18 holds only for the cyclic order of the gaps",
        ["gap-orders"],
        "Its induction misses the case in which the first vertex is matched. The "
        "patch lists the gaps from a uniformly chosen free vertex. Lemma 3 needs no more.",
    ),
    ErratumCause(
        "euclidean-norm",
        "Lemma 22 is Euclidean, but Theorem 4 uses it in L1",
        ["wormald"],
        "The patch takes a union bound over the signs of the coordinates. That costs a factor 2^a "
        "for a variables, which both applications can afford.",
    ),
    ErratumCause(
        "outside-its-set",
        "A bound is used outside the set on which it holds",
        [
            "gap-pairs",
            "long-edges-range",
            "walk-length",
            "trend-mass",
            "domain-boundary",
            "metric-rate-bound",
            "weighted-mass",
            "loss-weight",
        ],
    ),
    ErratumCause(
        "constant",
        "A constant is not the one that the cited inequality gives",
        [
            "rounding-sum",
            "gluing",
            "trend-weight",
            "cost-deviation",
            "metric-constant",
            "reciprocal-mass",
        ],
    ),
    ErratumCause(
        "left-out",
        "A case or a term is left out",
        ["equal-gaps", "rounding-reach", "variation-growth", "long-edges-mean"],
    ),
    ErratumCause(
        "ends",
        "The end of a range, or the seam of the circle, is miscounted",
        [
            "walk-generated",
            "circle-distance",
            "wrapping-gap",
            "renewal-law",
            "closed-gap",
            "trend-overlap",
        ],
    ),
    ErratumCause(
        "symbol",
        "A sign, a factor or a symbol is miswritten",
        [
            "walk-steps",
            "drift-loss",
            "grid-limit",
            "triangle-probability",
            "metric-continuum",
            "cost-quarter",
            "geometric-sum",
            "poisson-exponent",
            "trend-sign",
            "metric-failure",
            "length-derivative",
            "initial-discretisation",
            "operator-range",
            "variation-start",
            "metric-step-function",
            "long-edges-arrivals",
        ],
    ),
]
OTHER = ErratumCause("other", "Other causes", [])


def cause_of(claim_id: str) -> ErratumCause:
    return next((cause for cause in CAUSES if claim_id in cause.errata), OTHER)
