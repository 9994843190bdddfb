"""Lemma 24: merging gaps conserves their total length."""

from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.paper.fluid.totals import (
    INTEGRATED,
    RATES,
    READING,
    SOLUTIONS,
    START,
    by_solution,
)
from proofs_checks.step import Setting

MEASURED = by_solution(INTEGRATED)

CONSERVED = Setting(rf"{SOLUTIONS} Let $s = k p_k$ and $\tau \le 1$.").argued(
    "conserved",
    r"$\sum x f_k = 1$ and $\int x f = 1$. If $\tau < s$, then $\sum x g_k = 1$. If $\tau < 1$, "
    r"then $\int x g = 1$.",
    MEASURED,
    {r"\tau < 1": r"\tau \le 1"},
    uses=[START, RATES],
    because="Each length is 1 at first, by “start”. The solutions are taken to be non-negative, "
    "with finite moments up to the third, so the derivative in τ goes under each total. By “rates” "
    "the lengths of f and f_k are then constant. For g and g_k, the mass z and the length 1 solve "
    "the two equations of “rates”, and have the right values at first. While z > 0 the "
    "coefficients are continuous, so there is no other solution.",
)


def length(name: str, printed: str, corrected: str, *, is_erratum: bool = True) -> Tested:
    off = {f"{corrected} = 1": f"{corrected} = 1 + 10^{{-25}}"}
    return Tested(name, MEASURED, off, about=[printed, corrected], is_erratum=is_erratum)


CLAIM = Claim(
    id="total-length",
    title="The gaps' total length is invariant",
    label="lem:total_length",
    number="Lemma 24",
    line=1920,
    statement=(
        rf"{SOLUTIONS} Let $s = 1$ and $\tau \le 1$. Then $\sum x f_k = 1$, $\int f = 1$, $\sum x "
        r"g_k = 1$ and $\int g = 1$."
    ),
    assumptions=[
        *READING,
        "For f and f_k the integration carries the mass and the length beyond 2c as two more "
        "unknowns. For g and g_k it resolves the whole tail.",
    ],
    parts=[
        length("length of g_k", r"\sum x g_k", r"\sum x g_k"),
        length("∫f", r"\int f", r"\int x f"),
        length("length of f_k", r"\sum x f_k", r"\sum x f_k", is_erratum=False),
        length("∫g", r"\int g", r"\int x g"),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "In the equation for g_k, replace 1 − τ by k p_k − τ, and take τ < k p_k. The integrands "
        "also lack their x, and g fails at the edge τ = 1.",
        Severity.FALSE_STATEMENT,
        "τ ≤ 1 for f and f_k, τ < 1 for g, and τ < k p_k for g_k",
        proof=[CONSERVED],
    ),
    effort=25,
    shares="integrations",
)
