"""Lemma 25: how many gaps are left."""

from dataclasses import dataclass, replace
from fractions import Fraction

import sympy
from sympy import Rational, exp

from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough
from proofs_checks.findings import Evidence
from proofs_checks.proving.symbolic import Expr, Proof, c, k, tau
from proofs_checks.systems import moments
from proofs_checks.systems.moment_parts import moment_part
from proofs_checks.systems.moments import F_K, G_K, G_K_PRINTED, F, G, Moment, System, p_k

STATEMENT = (
    r"For $\tau \in [0, 1]$: $e^{-4c} \le \sum_\ell f_k \le 1$, $e^{-4c} \le \int f \le 1$, and "
    r"$\sum_\ell g_k = \int g = 1 - \tau$."
)


@dataclass(frozen=True)
class Bounds:
    system: System
    lower: Expr
    upper: Expr


def prove(bounds: Bounds, context: Context) -> Evidence:
    system, start = bounds.system, bounds.system.initial[0]
    lower, upper = sympy.sympify(bounds.lower), sympy.sympify(bounds.upper)
    proof = Proof(assuming=moments.ANALYSIS)
    proof.at_most("the lower bound against the mass at τ = 0", lower.subs(tau, 0), start)
    proof.at_most("the mass at τ = 0 against the upper bound", start, upper.subs(tau, 0))
    if sympy.simplify(lower.subs(tau, 0) - start) == 0:
        slope = sympy.diff(lower, tau).subs(tau, 0)
        proof.at_most("the lower bound's slope against the mass's", slope, system.initial_rate(0))

    proof.identity(
        "M_0′ = −∫ min(x, 2c) f, which lies in [−2c M_0, 0]",
        system.rate(0),
        -moments.WEIGHTED[0],
        refutes=False,
    )
    # By Grönwall's inequality the mass then lies between start · e^{−2cτ} and start.
    wait = sympy.Symbol("wait", nonnegative=True)  # τ = 1/(1 + wait) runs through (0, 1]
    for step, ratio in [
        ("M_0(0) e^{−2cτ} is above the lower bound", start * exp(-2 * c * tau) / lower),
        ("M_0(0) is below the upper bound", upper / start),
    ]:
        margin = sympy.expand_log(sympy.log(sympy.simplify(ratio)))
        proof.non_negative(step, margin.subs(tau, 1 / (1 + wait)))
    return proof.evidence(f"the mass of {system.name} obeys both bounds, for all parameters")


def bounds_part(name: str, printed: Bounds, corrected: Bounds | None = None) -> Part[Bounds]:
    true = corrected or printed
    start = k * p_k if true.system.on_grid else 1
    controls = {
        "upper bound 1% lower": replace(true, upper=true.upper * Rational(99, 100)),
        "c for 2c in the exponent": replace(true, lower=start * exp(-c * tau)),
    }
    return Part(name, printed, [Check(prove, controls)], corrected)


CLAIM = Claim(
    id="mass-bounds",
    title="The masses of f, f_k, g and g_k",
    label="lem:boundL_1norm",
    number="Lemma 25",
    line=1942,
    statement=STATEMENT,
    assumptions=[
        "f_k solves the system that this lemma's proof uses, with ℓ′ inside the sum where "
        "Proposition 3 prints ℓ. The printed system does not conserve length.",
        "At τ = 1, where its equation is singular, g is its limit 0.",
    ],
    rests_on=["total-length"],
    parts=[
        bounds_part(
            "mass of f_k",
            printed=Bounds(F_K, exp(-4 * c), 1),
            corrected=Bounds(F_K, k * p_k * exp(-2 * c * tau), k * p_k),
        ),
        bounds_part("mass of f", Bounds(F, exp(-4 * c), 1)),
        moment_part(
            "mass of g_k",
            printed=Moment(G_K_PRINTED, order=0, value=1 - tau),
            corrected=Moment(G_K, order=0, value=k * p_k - tau),
        ),
        moment_part("mass of g", Moment(G, order=0, value=1 - tau, to_the_end=True)),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"$k p_k e^{-2c\tau} \le \sum_\ell f_k \le k p_k$. With $k p_k - \tau$ for $1 - \tau$ in "
        r"its equation, $\sum_\ell g_k = k p_k - \tau$ for $\tau < k p_k$. The rest stands.",
        "The grid starts with the mass k p_k < 1. So k p_k e^(−2cτ) ≤ Σf_k ≤ k p_k, and the "
        "corrected g_k has Σg_k = k p_k − τ.",
        Severity.FALSE_STATEMENT,
        "all c and k ≥ 1; τ ≤ 1 for f and f_k, and τ < k p_k for g_k",
        use=enough(
            "Lemma 6 needs the mass of f_k to stay above exp(−4c), for the large k that Theorem 2 "
            "takes",
            r"If $4ck \ge 1$ and $0 \le \tau \le 1$, then $k\, (1 - e^{-1/k})\, e^{-2c\tau} \ge "
            r"e^{-4c}$.",
            on_instances(
                grid(c=[Fraction(1, 4000), Fraction(1, 4), 10], k=[1, 500, 1000, 10**6], tau=[0, 1])
            ),
            {"4ck": "8ck"},
        ),
    ),
    effort=8,
    shares="integrations",
)
