"""The normalised f_k in closed form, up to ℓ = 2ck."""

from collections.abc import Callable
from math import comb, factorial

import sympy

from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import Comparison, agreement
from proofs_checks.findings import Evidence
from proofs_checks.proving.symbolic import Expr, Proof, k, tau
from proofs_checks.systems import integrated
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM
from proofs_checks.systems.moments import p_k

STATEMENT = (
    r"For $a = \ell/k \le 2c$: $\frac{f_k(\ell, \tau)}{\sum f_k} = \sum_{j=1}^\ell e^{-a\tau} "
    r"\frac{(a\tau)^{j-1}}{j!} \binom{\ell - 1}{j - 1} p_k^j (1 - p_k)^{\ell - j}$."
)

Form = Callable[[int, Expr, Expr], Expr]
"""The sum without its factor e^{−aτ}, from ℓ, τ/k and p_k."""


def closed_form(ell: int, time: Expr, p: Expr) -> Expr:
    return sum(
        (ell * time) ** (j - 1) * comb(ell - 1, j - 1) * p**j * (1 - p) ** (ell - j) / factorial(j)
        for j in range(1, ell + 1)
    )


def substitute(form: Form, context: Context) -> Evidence:
    cells = context.pick(6, 14, 30)
    proof = Proof()
    time, p = sympy.symbols("time p", positive=True)
    ring = sympy.QQ[time, p]
    sums = {ell: ring.from_sympy(form(ell, time, p)) for ell in range(1, cells + 1)}
    for ell, here in sums.items():
        # In the causal equation the factor e^{−aτ} takes up the loss, and leaves the merges.
        merges = sum((j * sums[j] * sums[ell - j] for j in range(1, ell)), ring.zero)
        start = here.as_expr().subs(time, 0)
        proof.identity(f"ℓ = {ell} at τ = 0", p * (1 - p) ** (ell - 1), start)
        residual = merges - here.diff(ring.gens[0])
        proof.identity(f"the residual at ℓ = {ell}", residual.as_expr(), 0)
    return proof.evidence(f"solves the causal system for ℓ ≤ {cells}, for all k and τ", whole=False)


def measure(form: Form, context: Context) -> Evidence:
    points = (
        Comparison(
            {**each.where, "ell": ell},
            each.evaluate(form(ell, tau / k, p_k) * sympy.exp(-ell * tau / k)),
            *(f(ell) / f.mass for f in (each.coarse, each.fine)),
        )
        for each in integrated.f_k(context)
        for ell in range(1, int(2 * each.where["c"] * each.where["k"]) + 1)
    )
    return agreement("the integrated f_k/Σf_k", points, integrated.digits(context))


CONTROLS: dict[str, Form] = {
    "τ 1% high": lambda ell, time, p: closed_form(ell, time * sympy.Rational(101, 100), p),
    "ℓ + 1 for ℓ": lambda ell, time, p: closed_form(ell + 1, time, p),
}

CLAIM = Claim(
    id="grid-closed-form",
    title="f_k up to ℓ = 2ck in closed form",
    statement=STATEMENT,
    assumptions=[CORRECTED_SYSTEM],
    rests_on=["causal-equation"],
    parts=[
        Part[Form]("formula", closed_form, [Check(substitute, CONTROLS), Check(measure, CONTROLS)])
    ],
    expected=Verdict.SUPPORTED,
    effort=3,
    shares="integrations",
)
