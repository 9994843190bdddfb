"""Two statements about the kernel of the walk ψ: the law of its steps, and its norm."""

from dataclasses import dataclass
from functools import cache

import sympy
from sympy import Integral, Rational, exp, oo

from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import too_weak
from proofs_checks.findings import Evidence
from proofs_checks.paper.offline import stationary_density as walk
from proofs_checks.paper.offline.stationary_density import ABOVE, BELOW, DENSITY, INSIDE, n, y, z
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof, c, closed_form
from proofs_checks.step import Setting


def derive_steps(rate: Expr, context: Context) -> Evidence:
    proof = Proof()
    steps, one_side = walk.step_densities(n), rate * exp(-rate * z)
    proof.identity("the density of a step z from below −c", steps[BELOW, True], one_side)
    proof.identity("the density of a step −z from above c", steps[ABOVE, False], one_side)
    proof.identity("the density of a step ±z after a match", steps[INSIDE, True], one_side / 2)
    return proof.evidence("it follows from spacings of rate n and ψ = n(u − v)")


def stated_steps(said: Said, context: Context) -> Evidence:
    one_side, both = Expressions(said, {"z": z}).right_sides("u(z)", "v(z)")
    proof, steps = Proof(), walk.step_densities(n)
    for (region, _), density in steps.items():
        proof.identity("the density of a step", density, both if region == INSIDE else one_side)
    return proof.evidence("it follows from spacings of rate n and ψ = n(u − v)")


RATE_ONE = Setting(r"Let $z > 0$.").machine(
    "rate-one",
    r"Outside $[-c, c]$, a step of size $z$ towards it has the density $u(z) = e^{-z}$. Inside, "
    r"one in either direction has $v(z) = e^{-z}/2$.",
    stated_steps,
    {"u(z) = e^{-z}": "u(z) = 2 e^{-2z}"},
)

STEPS = Claim(
    id="walk-steps",
    title="The law of the walk's steps",
    label="alg:leftfirstgenerative",
    line=377,
    also_at=[349],
    statement=(
        r"The steps of $\psi$ are $\pm\mathrm{Exp}(n)$ outside $[-c, c]$, and "
        r"$\mathrm{Laplace}(0, 1/n)$ inside."
    ),
    parts=[Part("rate", printed=n, corrected=1, checks=[Check(derive_steps, {"rate 2": 2})])],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"They are $\pm\mathrm{Exp}(1)$ and $\mathrm{Laplace}(0, 1)$.",
        "ψ is already scaled by n, so its steps have rate 1.",
        Severity.MISPRINT,
        "all c and n",
        Verdict.PROVED,
        use=Use("Lemma 2 is about this walk", "stationary-density", True),
        proof=[RATE_ONE],
    ),
)


@dataclass(frozen=True)
class Norm:
    """What is claimed of ‖Πh‖²/‖h‖² in L²(π) for h(x) = x, which has mean 0."""

    at_most: Expr = None
    exactly: Expr = None


@cache
def contraction() -> Expr:
    def squared_norm(shifts: list[Expr]) -> Expr:
        edges = [-oo, -c, c, oo]
        return sum(
            closed_form(Integral((y + shift) ** 2 * DENSITY.pieces[at], (y, *edges[at : at + 2])))
            for at, shift in enumerate(shifts)
        )

    mean_step = closed_form(Integral(z * walk.step_densities(n)[BELOW, True], (z, 0, oo)))
    return sympy.factor(squared_norm([mean_step, 0, -mean_step]) / squared_norm([0, 0, 0]))


def derive_norm(norm: Norm, context: Context) -> Evidence:
    proof = Proof()
    if norm.at_most is not None:
        proof.at_most("‖Πh‖²/‖h‖² for h(x) = x", contraction(), norm.at_most)
    else:
        proof.identity("‖Πh‖²/‖h‖² for h(x) = x", contraction(), norm.exactly)
    return proof.evidence("the ratio follows from the kernel and π, for every c")


RATIO = (c**3 + 3 * c**2 + 3) / (c**3 + 3 * c**2 + 6 * c + 6)


def stated_ratio(said: Said, context: Context) -> Evidence:
    [ratio] = Expressions(said, {"c": c}).right_sides(r"\frac{\|\Pi h\|^2}{\|h\|^2}")
    return derive_norm(Norm(exactly=ratio), context)


WITNESS = Setting(r"Let $c > 0$.").machine(
    "witness",
    r"As $\pi$ is even, the identity function $h$ has the mean $0$. In $L^2(\pi)$ it has "
    r"$\frac{\|\Pi h\|^2}{\|h\|^2} = \frac{c^3 + 3c^2 + 3}{c^3 + 3c^2 + 6c + 6}$.",
    stated_ratio,
    {"6c + 6": "6c + 7"},
    uses=[walk.CLAIM, RATE_ONE],
)

NORM = Claim(
    id="walk-norm",
    title="The norm of the walk's kernel",
    label="sec:proofoffline",
    line=868,
    statement=r"$\|\Pi\|_\pi \le \frac12$.",
    assumptions=[
        "It is read on functions of mean 0, as Hoeffding's inequality for chains needs. On all "
        "functions the norm is 1, since Π1 = 1."
    ],
    rests_on=["stationary-density"],
    parts=[
        Part(
            "norm",
            printed=Norm(at_most=Rational(1, 4)),
            corrected=Norm(exactly=RATIO),
            checks=[Check(derive_norm, {"1% high": Norm(exactly=RATIO * Rational(101, 100))})],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"On functions of mean $0$, $\|\Pi\|_\pi^2 \ge \frac{c^3 + 3c^2 + 3}{c^3 + "
        r"3c^2 + 6c + 6}$.",
        "The norm tends to 1 as c grows, so the tail bound needs a constant that depends on c, or "
        "another argument. This correction bounds the norm from below; it does not supply that.",
        Severity.FAULTY_STEP,
        "all c > 0",
        Verdict.PROVED,
        use=too_weak(
            "Hoeffding's inequality for chains is applied with the norm ½ for every c",
            r"$\frac{c^3 + 3c^2 + 3}{c^3 + 3c^2 + 6c + 6} \le \frac14$.",
            on_instances(grid(c=[1])),
        ),
        proof=[WITNESS],
    ),
)
