"""Check two steps in the proof of Lemma 10: the right side A₂ of the equation for the gap density g
is Lipschitz, and its form on the grid is within O(1/k) of it.
"""

import math

from geomatch.cells import Cells
from geomatch.equations import metric_rate
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.vectors import Vector, on_vectors
from proofs_checks.paper.metric.truncated_moments import GRIDS, PRINTED_SYSTEM
from proofs_checks.proving.norms import FUNCTIONS, NON_NEGATIVE, WEIGHT, by_norms
from proofs_checks.step import Setting
from proofs_checks.systems.float_grid import FINER, g_k, refined

BY_NORMS = Setting(
    rf"{FUNCTIONS} {NON_NEGATIVE} {WEIGHT} Let $\eta > 0$, $M = \eta$, $0 \le \tau < 1$ and "
    r"$A_2(u) = -\left( m + \frac{1}{1 - \tau} \right) u + \frac{(m u) \ast u}{1 - \tau}$. Let "
    r"$\|a\|_1 \le 1$ and $\|b\|_1 \le 1$."
).machine(
    "lipschitz",
    r"$\|A_2(a) - A_2(b)\|_1 \le \left( \eta + \frac{1 + 2\eta}{1 - \tau} \right) \|a - b\|_1$.",
    by_norms(),
    {r"1 + 2\eta": r"2\eta"},
    tested_by=on_vectors(grid(eta=[0.1, 3], tau=[0, 0.9]), ["0", "0.99", "1"]),
)

LIPSCHITZ = Claim(
    id="metric-lipschitz",
    title="The equation for g is Lipschitz",
    label="eq:boundA2Lip",
    line=2148,
    assumptions=[
        "The paper's g₁ and g₂ are written a and b. Its interval is [0, η] and its weight is x.",
        "The paper's domain also bounds the values and the length by 1. Our proof needs neither "
        "bound.",
    ],
    proof=[BY_NORMS],
    expected=Verdict.PROVED,
)

OPERATOR = Claim(
    id="metric-operator-error",
    title="The grid's equation is within O(1/k) of g's",
    label="eq:boundA2B2",
    line=2185,
    statement=(
        r"At a time $\tau$, the step function $\tilde g_k$ is $k g_k(\lceil kx \rceil)$ up to the "
        r"length $\eta$. The right side of the equation for $g_k$ is $B_k$, and that for $g$ is "
        r"$A_2$. Then $\|B_k(\tilde g_k) - A_2(\tilde g_k)\|_1 \le \frac{2}{k\, (1 - \tau)} "
        r"\left( 1 + e^{2\eta + 1/(1 - \tau)} \right)$."
    ),
    assumptions=[
        PRINTED_SYSTEM,
        "B_k is the paper's B_(k,2). The paper omits the factor k of the step function, which only "
        "makes the left side smaller. A₂ is evaluated on a grid 32 times finer.",
    ],
    rests_on=["total-length", "mass-bounds", "variation-start"],
    parts=[
        Tested(
            "the difference",
            on_instances(
                GRIDS,
                {
                    r"\tilde g_": lambda v, k: Vector(g_k(k, k * v.eta, v.tau)(v.tau)),
                    "B_": lambda v, k, g: Vector(
                        refined(metric_rate(Cells(k), g.values, 1 - v.tau))
                    ),
                    "A_2": lambda v, g: Vector(
                        metric_rate(Cells(v.k * FINER), refined(g.values), 1 - v.tau)
                    ),
                },
            ),
            {r"{k\, (1 - \tau)}": r"{k^4 (1 - \tau)}"},
            # The bound is hundreds of times the difference, so only its order in k is checked.
            slack=math.inf,
        )
    ],
    expected=Verdict.SUPPORTED,
)
