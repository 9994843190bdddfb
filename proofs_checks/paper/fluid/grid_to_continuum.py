"""Check the paper's Lemma 6, that the gap density f_k on the grid converges to the density f in the
continuum at the rate 1/k, and two steps of its proof.
"""

import math

import numpy as np

from geomatch.cells import Cells
from geomatch.equations import cardinality_rate
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Severity, Tested, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.rates import rate
from proofs_checks.evidence.stated import enough, erratum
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
        r"The solutions $f$ and $f_k$ are taken at a time $\tau$ between zero and one, and their "
        r"totals over all lengths. The constant $\omega$ depends only on $c$. Then $\left| \int f "
        r"- \sum f_k \right| \le \omega/k$."
    ),
    assumptions=[f"{CORRECTED_SYSTEM} With the printed system, the difference does not tend to 0."],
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
    """Return the midpoints of a fine grid on the gap lengths from 0 to 40, for integration by the
    midpoint rule.
    """
    step = 1 / (v.k * FINER)
    return Sampled((np.arange(40 * v.k * FINER) + 0.5) * step, step)


def initial_steps(v: Case) -> Sampled:
    """Return the grid density f_k at the time 0 as a step function of the gap length, sampled on a
    fine grid up to the length 40.
    """
    return Sampled(np.repeat(v.k * f_k(v.k, 1.0)(0)[: 40 * v.k], FINER), 1 / (v.k * FINER))


INITIAL = erratum(
    "initial-discretisation",
    "The initial densities differ by at most 3/k",
    2023,
    label="eq:boundinitftofk",
    printed=r"A cell is occupied with the chance $p_k$, and the norm is that of a function of $x$ "
    r"on the half-line. Then $\|k^2 p_k^2 e^{(\lceil kx \rceil - 1)/k} - e^{-x}\|_1 \le 3/k$.",
    fix={"e^{(": "e^{-("},
    change="Give the exponent (⌈kx⌉ − 1)/k a minus sign, in both lines of Eq. (33).",
    severity=Severity.MISPRINT,
    holds_for="all k ≥ 1",
    subject="the integral up to x = 40",
    method=on_instances(
        grid(k=[1, 2, 10, 50]),
        {"x": places, "p_": lambda v, k: occupied(k)},
        subject="the integral up to x = 40",
    ),
    controls={"3/k": "3/k^2"},
    slack=7,
    use=enough(
        "Grönwall's lemma starts from the distance between f̃_k and f at the time 0, so the "
        "corrected integral has to be that distance",
        r"At the time zero, $\tilde f$ is the step function $k f_k(\lceil kx \rceil)$. A cell is "
        r"occupied with the chance $p_k$, and the norm is that of a function of $x$. Then "
        r"$\|\tilde f - e^{-x}\|_1 = \|k^2 p_k^2 e^{-(\lceil kx \rceil - 1)/k} - e^{-x}\|_1 \le "
        r"3/k$.",
        on_instances(
            grid(k=[1, 4]),
            {"x": places, "p_": lambda v, k: occupied(k), r"\tilde f": initial_steps},
        ),
        {"e^{-(": "e^{(", r"\rceil - 1)": r"\rceil)"},
    ),
    also_at=[2021, 2022],
    reading=[
        "The integral is taken up to x = 40. Beyond that, the corrected integrand is negligible."
    ],
)

OPERATOR = Claim(
    id="operator-discretisation",
    title="The grid's equation is within O(1/k) of f's",
    label="eq:bounddiffAB",
    line=2097,
    statement=(
        r"At a time $\tau$ between zero and one, the step function $\tilde f_k$ is $k f_k(\lceil "
        r"kx \rceil)$. The right side of the equation for $f_k$ is $B_k$, and that for $f$ is $A$. "
        r"Then $\|B_k(\tilde f_k) - A(\tilde f_k)\|_1 \le (2c + 3 + 4c e^{6c})/k$."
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
            # The bound is so loose that it holds in every case with any one constant set to 0.
            slack=math.inf,
        )
    ],
    expected=Verdict.SUPPORTED,
)
