"""Lemma 20: the truncated system is Lipschitz on its domain, and the solution stays inside."""

from math import exp, log, sqrt

from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.fluid.truncation import phi
from proofs_checks.systems.boxes import K, apart, distance, pairs, reciprocal_change
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, f_k

IN_THE_DOMAIN = pairs(
    grid(c=by_profile([0.05, 1.0], [0.001, 0.3, 3.0])), lambda v: (exp(-4 * v.c) / 2, 2)
)
BOXES = "Pairs of box-shaped densities at the edges of the domain, with the tails r and r̃ at 0."

CHANGE = AtMost(
    lambda v: distance(phi(v.first.masses, K, v.c), phi(v.second.masses, K, v.c)),
    lambda v: 12 * v.c * apart(v),
    our_constant=True,
)
SIZE = AtMost(lambda v: abs(phi(v.second.masses, K, v.c)).max(), lambda v: 16 * v.c)

LEMMA = Claim(
    id="lipschitz",
    title="The truncated system is Lipschitz",
    label="lem:lipshcitz",
    number="Lemma 20",
    line=1435,
    statement=(
        r"On $\mathcal D$, $\Phi$ is $L_c$-Lipschitz in $L_1$ with $L_c$ independent of $n$, and "
        r"$|\Phi^\ell| \le 16c$."
    ),
    assumptions=[
        "L_c is not named. It is tried at 12c, far below the constant of the proof.",
        "The bound on |Φ| is tried for every ℓ; the paper misprints the range as ℓ ≤ k n^(−1/8).",
    ],
    reach=BOXES,
    rests_on=["denominator-lipschitz"],
    parts=[
        relation("the change in Φ", CHANGE, IN_THE_DOMAIN, {"3c for 12c": CHANGE.over(4)}),
        relation("the largest |Φ|", SIZE, IN_THE_DOMAIN, {"c/2 for 16c": SIZE.over(32)}),
    ],
    expected=Verdict.SUPPORTED,
)


RECIPROCAL = AtMost(reciprocal_change, lambda v: 4 * exp(8 * v.c) * apart(v))

DENOMINATOR = Claim(
    id="denominator-lipschitz",
    title="The reciprocal of the mass is Lipschitz on D",
    label="eq:bounddenominator",
    line=1458,
    statement=(
        r"On $\mathcal D$: $\left| \frac{1}{\sum a + r} - \frac{1}{\sum b + r} \right| \le 4 "
        r"e^{8c} \|a - b\|_1$."
    ),
    reach=BOXES,
    parts=[
        relation(
            "the change in 1/Σ", RECIPROCAL, IN_THE_DOMAIN, {"half the bound": RECIPROCAL.over(2)}
        )
    ],
    expected=Verdict.SUPPORTED,
)


def to_the_faces(v: Case) -> float:
    return float(f_k(v.k, v.c)(v.tau)[: v.k * v.cut].min())


def to_the_mass_limits(v: Case) -> float:
    mass = f_k(v.k, v.c)(v.tau)[: v.k * v.cut].sum()
    return float(min(mass - exp(-4 * v.c) / 2, 2 - mass))


def least_margin(v: Case) -> float:
    """Below 3 e^L λ(n), whatever L and δ₁ are."""
    return float(9 * v.k * sqrt(12 * 8 * log(v.cut)) / v.cut**3)


def large_n(v: Case) -> bool:
    return bool(1 / v.cut <= exp(-4 * v.c) / 8 and least_margin(v) <= exp(-4 * v.c) / 4)


BOUNDARY = Claim(
    id="domain-boundary",
    title="The solution stays away from the domain's boundary",
    label="sec:proof01matchingDEM",
    line=1519,
    statement=(
        r"For large $n$, $f_k$ stays at least $3 e^{L_c} \lambda(n)$ from the boundary of "
        r"$\mathcal D$, which has the faces $a_\ell = 0$."
    ),
    assumptions=[
        CORRECTED_SYSTEM,
        "The cut is n^(1/8). The distance to the last face falls exponentially in it and λ(n) only "
        "as a power, so a larger n does not help.",
    ],
    parts=[
        relation(
            "the margin needed",
            AtMost(least_margin, to_the_faces, large_n),
            grid(k=[4], c=[0.05, 0.2], tau=[0, 1], cut=[20, 40]),
            {"a margin of 1": AtMost(lambda v: 1, to_the_mass_limits, large_n)},
            corrected=AtMost(lambda v: exp(-4 * v.c) / 4, to_the_mass_limits, large_n),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"With $\mathcal D = \{ \sum a \ge \frac12 e^{-4c}, \sum |a| \le 2 \}$, the distance is "
        r"at least $\frac14 e^{-4c}$.",
        "Drop the faces a_ℓ = 0 from the domain, and bound Σ|a| instead.",
        Severity.FAULTY_STEP,
    ),
)
