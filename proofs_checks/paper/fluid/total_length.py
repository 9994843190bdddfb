"""Lemma 24: merging gaps conserves their total length."""

from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.systems.moment_parts import moment_part
from proofs_checks.systems.moments import F_K, G_K, G_K_PRINTED, F, G, Moment

CLAIM = Claim(
    id="total-length",
    title="The gaps' total length is invariant",
    label="lem:total_length",
    number="Lemma 24",
    line=1920,
    statement=(
        r"For $\tau \in [0, 1]$: $\sum_\ell \frac{\ell}{k} f_k = 1$ and $\int_0^\infty f\,dx = 1$, "
        r"and likewise for $g_k$ and $g$."
    ),
    assumptions=[
        "f_k solves the system that this lemma's proof uses, with ℓ′ inside the sum where "
        "Proposition 3 prints ℓ. The printed system does not conserve length.",
        "For f and f_k the integration carries the mass and the length beyond 2c as two more "
        "unknowns. For g and g_k it resolves the whole tail.",
    ],
    parts=[
        moment_part("length of g_k", Moment(G_K_PRINTED, 1, 1), corrected=Moment(G_K, 1, 1)),
        moment_part("∫f", printed=Moment(F, order=0, value=1), corrected=Moment(F, 1, 1)),
        moment_part("length of f_k", Moment(F_K, order=1, value=1)),
        moment_part("∫g", printed=Moment(G, order=0, value=1), corrected=Moment(G, 1, 1)),
        moment_part("g at τ = 1", Moment(G, 1, 1, to_the_end=True), corrected=Moment(G, 1, 1)),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"$\sum_\ell \frac{\ell}{k} f_k = \int_0^\infty x f\,dx = 1$ for $\tau \le 1$, and "
        r"$\int_0^\infty x g\,dx = 1$ for $\tau < 1$. With $k p_k - \tau$ for $1 - \tau$ in its "
        r"equation, $\sum_\ell \frac{\ell}{k} g_k = 1$ for $\tau < k p_k$.",
        "In the equation for g_k, replace 1 − τ by k p_k − τ, and take τ < k p_k. The integrands "
        "also lack their x, and g fails at the edge τ = 1.",
        Severity.FALSE_STATEMENT,
        "τ ≤ 1 for f and f_k, τ < 1 for g, and τ < k p_k for g_k",
    ),
    effort=25,
    shares="integrations",
)
