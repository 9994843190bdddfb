"""Refute and correct a misprinted exponent in the proof of Lemma 13, in the tail bound for the
number of Poisson points in an interval.
"""

from proofs_checks.claim import Severity
from proofs_checks.evidence.cases import grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum, fixed
from proofs_checks.evidence.tails import poisson

POISSON_BOUND = (
    r"\exp\left( -\frac{\tau^2 (1-\tau)^2 \ell^2}{4 \cdot 2\, (1 + \frac{\tau (1-\tau)}{2})\, "
    r"\ell} \right)"
)
PRINTED_BOUND = fixed(POISSON_BOUND, {"(1 +": r"(\ell +"})

CLAIM = erratum(
    "poisson-exponent",
    "The Poisson tail in the proof of Lemma 13",
    1008,
    printed=rf"The interval has $\ell$ cells. Then ${PRINTED_BOUND} \le e^{{-\tau^2 (1-\tau)^2 "
    r"\ell/12}$.",
    fix={r"(\ell +": "(1 +"},
    change="In the denominator of the first exponent, write 1 + τ(1 − τ)/2 for ℓ + τ(1 − τ)/2.",
    severity=Severity.MISPRINT,
    holds_for="0 ≤ τ ≤ 1 and ℓ ≥ 1",
    method=on_instances(
        joined(
            grid(n=[10**5], tau=[0.5], ell=[23_579]), grid(tau=[0.5, 0, 0.01, 1], ell=[10_000, 1])
        ),
        subject="the first exponential",
    ),
    controls={"/12": "/8.9"},
    slack=1.5,
    reading=["The paper takes ℓ between α ln n and n, and so does the counterexample."],
    use=enough(
        "Eq. (20) needs the corrected exponential to lie above the Poisson tail, and below the "
        "right side of Eq. (20)",
        r"An interval of $\ell$ cells holds $N$ vertices of $\mathcal U$. Then $\mathbb P(N \le (1 "
        rf"- \frac{{\tau (1-\tau)}}{{2}}) \ell) \le {POISSON_BOUND} \le e^{{-\tau^2 (1-\tau)^2 "
        r"\ell/32}$.",
        on_instances(
            grid(tau=[0.5, 0.1, 0.9], ell=[23_579, 10**6, 1]), {"N": lambda v: poisson(v.ell)}
        ),
        {"(1 +": r"(\ell +", r"4 \cdot 2": "6"},
    ),
)
