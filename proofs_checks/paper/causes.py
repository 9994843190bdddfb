"""Assign each erratum of the paper to one underlying cause, by which reports group the errata."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class ErratumCause:
    """One underlying reason for errata in the paper, with the errata that it explains."""

    id: str
    title: str
    errata: Sequence[str]
    """The ids of the refuted claims that have this cause. A claim that only repeats the fault of
    another is not listed, and is reported under the other's cause.
    """
    repair: str = ""
    """Prose that explains this group of errors in the paper, and the new argument by which our
    patch mends them. It is empty if small edits to the paper's text are enough.
    """


CAUSES = [
    ErratumCause(
        "mixing",
        "The walk does not mix as fast as §4.1 says",
        ["walk-tail"],
        "The norm of the walk's kernel is not at most ½, and the tail bound drawn from that norm "
        "is false. The patch writes the share of matches as a martingale plus a bounded term, and "
        "applies Bernstein's inequality. Eq. (2) keeps its constants, for n large enough. The "
        "reference to Miasojedow is then no longer cited.",
    ),
    ErratumCause(
        "short-gaps",
        "Lemma 9 speaks of short edges, but sums over short gaps",
        ["short-edges"],
        "Long gaps hold short edges too. The patch splits the cost by the length of the gap, and "
        "bounds the long gaps by Lemma 8. The lemma's error also gains a term 1/k, because "
        "rounding leaves fewer than n offline vertices.",
    ),
    ErratumCause(
        "rounded-size",
        "Rounding leaves about n k p_k offline vertices, not n",
        ["evolution-law", "total-length", "mass-bounds"],
        "After t arrivals the number n_t of free vertices is therefore not n − t, and f_k and g_k "
        "do not start with the mass 1. The patch keeps the printed equation for g_k, so that Lemma "
        "10 can stay. Lemmas 24 and 25 become inequalities for g_k, which is all that the paper "
        "needs of them.",
    ),
    ErratumCause(
        "first-vertex",
        "Lemma 18 holds only for the cyclic order of the gaps",
        ["gap-orders"],
        "The lemma's induction misses the case in which the first vertex is matched. The patch "
        "lists the gaps from a uniformly chosen free vertex. That is enough for Lemma 3.",
    ),
    ErratumCause(
        "euclidean-norm",
        "Lemma 22 is Euclidean, but Theorem 4 uses it in L1",
        ["wormald"],
        "The patch takes a union bound over the signs of the coordinates. That multiplies the "
        "probability of failure by 2^a, where a is the number of variables. Both applications of "
        "Theorem 4 can afford that factor.",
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
