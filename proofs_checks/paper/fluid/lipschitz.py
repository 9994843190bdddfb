"""Lemma 20: the truncated system is Lipschitz on its domain, and the solution stays inside."""

from collections.abc import Callable, Iterator
from itertools import product
from math import exp, log, sqrt
from types import SimpleNamespace

import numpy as np

from geomatch.arguments import Floats
from geomatch.cells import Cells
from proofs_checks.claim import Claim, Correction, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.paper.fluid.truncation import phi, tails
from proofs_checks.proving import norms
from proofs_checks.proving.norms import Norms, Pair, by_norms, constant
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, f_k

IN_THE_DOMAIN = Setting(
    r"Let $c > 0$, and let $a$ and $b$ be non-negative sequences of any length, with $\frac12 "
    r"e^{-4c} \le \|a\|_1 \le 2$ and $\frac12 e^{-4c} \le \|b\|_1 \le 2$."
)

TAILS = Setting(
    r"Let $c > 0$. The tail of $f_k$ has the mass $r$ and the weight $\tilde r$."
).cited(
    "tails",
    r"$f_k$ is non-negative, so $0 \le \tilde r \le 2c r$.",
    on_instances(
        grid(k=[1], c=[1.0], tau=[0, 0.5, 1], cut=[1, 5]),
        {
            "r": lambda v: tails(v.k, v.c, v.tau, v.cut)[0],
            r"\tilde r": lambda v: tails(v.k, v.c, v.tau, v.cut)[1],
        },
    ),
    {"2c r": "1.99c r"},
    because="The invariance of the positive cone under a quasi-positive field (Nagumo's theorem, "
    "in Brezis's form for Banach spaces). The system's right side is locally Lipschitz in ℓ₁ where "
    "the mass is positive, and for f ≥ 0 it is at least −4c f. The weights lie in [0, 2c].",
)


def bounds_on_phi(a: Pair, terms: Terms) -> Pair:
    found: Pair = phi(Norms(terms("2c")), a, constant(terms("r")), constant(terms(r"\tilde r")))
    return found


LIPSCHITZ = Setting(
    r"Let $c > 0$, and let $a$ and $b$ be non-negative sequences of any length. Name them so that "
    r"$0 < \|b\|_1 \le \|a\|_1$."
).machine(
    "lipschitz",
    r"$\|\Phi(a) - \Phi(b)\|_1 \le 14 c \|a - b\|_1$.",
    by_norms(r"\Phi", bounds_on_phi),
    {"14 c": "3 c"},
    uses=[norms.RULES, TAILS],
)

SIZE = IN_THE_DOMAIN.machine(
    "size",
    r"$\|\Phi(a)\|_1 \le 16 c$, and so is each entry of $\Phi(a)$ in size.",
    by_norms(r"\Phi", bounds_on_phi),
    {"16 c": "c/2"},
    uses=[norms.RULES, TAILS],
)

LEMMA = Claim(
    id="lipschitz",
    title="The truncated system is Lipschitz",
    label="lem:lipshcitz",
    number="Lemma 20",
    line=1435,
    also_at=[1360, 1366],
    statement=(
        r"On $\mathcal D$, $\Phi$ is $L_c$-Lipschitz in $L_1$ with $L_c$ independent of $n$, and "
        r"$|\Phi^\ell| \le 16c$."
    ),
    assumptions=[
        "Φ is compared at one time τ, as in the paper's proof. L_c is not named; 14c will do.",
        "The bound on |Φ| is proved for every ℓ; the paper misprints the range as ℓ ≤ k n^(−1/8).",
        CORRECTED_SYSTEM,
    ],
    rests_on=["denominator-lipschitz"],
    proof=[LIPSCHITZ, SIZE],
    expected=Verdict.PROVED,
)

RECIPROCAL = IN_THE_DOMAIN.machine(
    "reciprocal",
    r"Write $R(a)$ for $1/(\sum a + r)$. Then $\|R(a) - R(b)\|_1 \le 4 e^{8c} \|a - b\|_1$.",
    by_norms("R", lambda a, terms: constant(1) / (a + constant(terms("r")))),
    {"4 e^{8c}": "2 e^{8c}"},
    uses=[norms.RULES, TAILS],
)

DENOMINATOR = Claim(
    id="denominator-lipschitz",
    title="The reciprocal of the mass is Lipschitz on D",
    label="eq:bounddenominator",
    line=1458,
    statement=(
        r"On $\mathcal D$: $\left| \frac{1}{\sum a + r} - \frac{1}{\sum b + r} \right| \le 4 "
        r"e^{8c} \|a - b\|_1$."
    ),
    proof=[RECIPROCAL],
    expected=Verdict.PROVED,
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
    return bool(
        v.k >= 4 and 1 / v.cut <= exp(-4 * v.c) / 8 and least_margin(v) <= exp(-4 * v.c) / 4
    )


def signed_sequences(context: Context) -> Iterator[Case]:
    """In the new domain: a large negative entry that all but cancels a positive one."""
    for c, (first, second) in product([1.0, 0.05], product([-0.99, 0.5, 0], [1, 0.5])):
        if exp(-4 * c) / 2 <= first + second:
            yield SimpleNamespace(c=c, a=(first, 0, 0, 0, 0, 0, 0, second))


def size_of_phi(part: Callable[[Floats], Floats]) -> AtMost:
    return AtMost(
        lambda v: abs(phi(Cells(4, v.c), part(np.array(v.a)), 0, 0)).max(), lambda v: 16 * v.c
    )


STILL_BOUNDED = Use(
    "Theorem 4 needs Lemma 20 on the new domain. The positive part of a point lies in the old one, "
    "and taking it increases no distance",
    relation(
        "|Φ|",
        size_of_phi(lambda a: a.clip(0)),
        signed_sequences,
        {"Φ of a itself": size_of_phi(lambda a: a)},
    ),
    suffices=True,
)

BOUNDARY = Claim(
    id="domain-boundary",
    title="The solution stays away from the domain's boundary",
    label="sec:proof01matchingDEM",
    line=1519,
    also_at=[1366, 1518],
    statement=(
        r"For $k \ge 4$ and large $n$, $f_k$ stays at least $3 e^{L_c} \lambda(n)$ from the "
        r"boundary of $\mathcal D = \{ \frac12 e^{-4c} \le \sum a \le 2, 0 \le a_\ell \le 1 \}$."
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
            grid(k=[4, 1], c=[0.05, 0.001, 0.2], tau=[0, 1], cut=[20, 40]),
            {"every k": AtMost(lambda v: exp(-4 * v.c) / 4, to_the_mass_limits)},
            corrected=AtMost(lambda v: exp(-4 * v.c) / 4, to_the_mass_limits, large_n),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"For $k \ge 4$, with $\Phi(a_+)$ on $\mathcal D = \{ \sum a \ge \frac12 e^{-4c}, \sum |a| "
        r"\le 2 \}$, the distance is at least $\frac14 e^{-4c}$.",
        "f_k comes too near the faces a_ℓ = 0. Drop them, bound Σ|a| instead, and apply Φ to the "
        "positive part of a.",
        Severity.FAULTY_STEP,
        "k ≥ 4, τ ≤ 1, and the large n of the paper's two conditions",
        use=STILL_BOUNDED,
    ),
)
