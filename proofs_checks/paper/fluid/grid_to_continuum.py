"""Lemma 6: f_k converges to f at the rate 1/k."""

import math

import numpy as np

from geomatch.cells import Cells
from geomatch.equations import cardinality_rate
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Severity, Tested, Use, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.rates import rate
from proofs_checks.evidence.stated import erratum
from proofs_checks.evidence.vectors import Sampled, Vector
from proofs_checks.paper.fluid.mass_bounds import MASSES
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, FINER, f_k, refined

LEMMA = Claim(
    id="grid-to-continuum",
    title="f_k converges to f at the rate 1/k",
    label="lem:discretetocontinuous",
    number="Lemma 6",
    line=722,
    statement=(
        r"The solutions $f$ and $f_k$ are taken at a time $\tau$, and their totals over all "
        r"lengths. The constant $\omega$ depends only on $c$. Then $\left| \int f - \sum f_k "
        r"\right| \le \omega/k$."
    ),
    assumptions=[f"{CORRECTED_SYSTEM} With the printed one the difference does not tend to 0."],
    rests_on=[
        "initial-discretisation",
        "operator-range",
        "operator-lipschitz",
        "operator-discretisation",
        "total-length",
        "mass-bounds",
    ],
    parts=[
        Tested(
            "the difference in mass",
            rate(
                "the difference in mass",
                "k",
                lambda context: context.pick([8, 64, 128], *[[1, 2, 8, 64, 512, 1024]] * 2),
                grid(c=by_profile([1.0], [0.1, 10.0]), tau=by_profile([1.0], [0.0, 0.5])),
                {**MASSES, r"\omega": lambda v: 1},
            ),
            {r"\omega/k": r"\omega/k^{1.5}"},
            slack=math.inf,
        )
    ],
    expected=Verdict.SUPPORTED,
)


def places(v: Case) -> Sampled:
    step = 1 / (v.k * FINER)
    return Sampled((np.arange(40 * v.k * FINER) + 0.5) * step, step)


INITIAL = erratum(
    "initial-discretisation",
    "The initial densities differ by 3/k",
    2023,
    label="eq:boundinitftofk",
    printed=r"A cell is occupied with the chance $p_k$, and the norm is that of a function of $x$ "
    r"on the half-line. Then $\|k^2 p_k^2 e^{(\lceil kx \rceil - 1)/k} - e^{-x}\|_1 \le 3/k$.",
    fix={"e^{(": "e^{-("},
    change="Give the first exponent a minus sign.",
    severity=Severity.MISPRINT,
    holds_for="all k ≥ 1",
    subject="the integral up to x = 40",
    method=on_instances(
        grid(k=[1, 2, 10, 50]),
        {"x": places, "p_": lambda v, k: occupied(k)},
        subject="the integral up to x = 40",
    ),
    near_misses={"3/k": "3/k^2"},
    slack=7,
    use=Use("Lemma 6 needs only the bound 3/k, which is unchanged", "initial-discretisation", True),
    reading=["The integral is taken up to x = 40. Beyond, the corrected integrand is negligible."],
)

OPERATOR = Claim(
    id="operator-discretisation",
    title="The grid's equation is within O(1/k) of f's",
    label="eq:bounddiffAB",
    line=2097,
    statement=(
        r"At a time $\tau$, the step function $\tilde f_k$ is $k f_k(\lceil kx \rceil)$. The right "
        r"side of the equation for $f_k$ is $B_k$, and that for $f$ is $A$. Then $\|B_k(\tilde "
        r"f_k) - A(\tilde f_k)\|_1 \le (2c + 3 + 4c e^{6c})/k$."
    ),
    assumptions=[CORRECTED_SYSTEM, "A is evaluated on a grid 32 times finer."],
    rests_on=["variation-growth"],
    parts=[
        Tested(
            "the difference",
            on_instances(
                grid(k=by_profile([1, 4], [16]), c=[0.2, 1.0], tau=[0, 1]),
                {
                    r"\tilde f_": lambda v, k: Vector(f_k(k, v.c)(v.tau)),
                    "B_": lambda v, k, f: Vector(
                        refined(cardinality_rate(Cells(k, v.c), f.values))
                    ),
                    "A": lambda v, f: Vector(
                        cardinality_rate(Cells(v.k * FINER, v.c), refined(f.values))
                    ),
                },
            ),
            {"(2c + 3 + 4c e^{6c})/k": "0.1c/k"},
            # With any one of its constants at 0, the bound is still above every case.
            slack=math.inf,
        )
    ],
    expected=Verdict.SUPPORTED,
)
