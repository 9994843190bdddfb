"""Refute and correct the paper's Eq. (32), which bounds the right side Γ of the equation for the
grid density g_k on a domain D₂. Also prove that Γ is Lipschitz on the corrected domain.
"""

import numpy as np

from geomatch.cells import Cells
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough
from proofs_checks.evidence.vectors import Vector, on_vectors
from proofs_checks.proving.norms import FUNCTIONS, WEIGHT, by_norms
from proofs_checks.proving.reading import shown
from proofs_checks.step import Setting

RIGHT_SIDE = Setting(
    rf"{FUNCTIONS} {WEIGHT} Let $\eta > 0$, $M = \eta$, $0 \le t \le \tau < 1$ and $\Gamma(s, u) = "
    r"-m u + \frac{(m u) \ast u - u}{1 - s}$."
)
IN_THE_DOMAIN = RIGHT_SIDE + r"Let $\|a\|_1 \le 2$ and $\|m a\|_1 \le 2$."
BOUND = r"$\|\Gamma(t, a)\|_1 \le 2 + \frac{6}{1 - \tau}$."
ON_VECTORS = on_vectors(grid(eta=[1, 4], tau=[0.9], t=[0, 0.9], r=[0.89]), ["0.5", "2"])

SIZE = IN_THE_DOMAIN.machine(
    "size",
    rf"{BOUND} If $0 \le r \le \tau$, then $\|\Gamma(t, a) - \Gamma(r, a)\|_1 \le \frac{{6\, |t - "
    r"r|}{(1 - \tau)^2}$.",
    by_norms(),
    {"{6}": "{5}", r"{6\,": r"{5\,"},
    tested_by=ON_VECTORS,
)

LIPSCHITZ = (IN_THE_DOMAIN + r"Let $\|b\|_1 \le 2$.").machine(
    "lipschitz",
    r"$\|\Gamma(t, a) - \Gamma(t, b)\|_1 \le \left( \eta + \frac{4\eta + 1}{1 - \tau} \right) \|a "
    r"- b\|_1$.",
    by_norms(),
    {r"4\eta + 1": r"\eta"},
    tested_by=ON_VECTORS,
)

MARGIN = Setting(
    rf"{FUNCTIONS} {WEIGHT} Let $\eta > 0$, $M = \eta$, $\|a\|_1 \le 1$ and $\|m a\|_1 \le 1$."
).machine(
    "margin",
    r"If $\|b\|_1 \le \min(1, 1/\eta)$, then $\|a + b\|_1 \le 2$ and $\|m a + m b\|_1 \le 2$.",
    by_norms(),
    {r"\min(1, 1/\eta)": "1"},
    tested_by=on_vectors(grid(eta=[0.5, 1, 4]), ["0.25", "1"]),
)

CLAIM = Claim(
    id="metric-rate-bound",
    title="The size of the right side for g_k",
    label="eq:boundphimetric",
    line=1596,
    also_at=[1561, 1578, 1592],
    statement=shown((RIGHT_SIDE + r"Let $\sum a \le 2$ and $\sum m a \le 2$.").text, BOUND),
    assumptions=["The paper's y is written a, and its weight ℓ/k is written m."],
    parts=[
        Tested(
            "Σ|Γ|",
            on_instances(
                grid(k=[2], eta=[1], tau=[0.5], t=[0.5], y=[(0, -8)]),
                {
                    "a": lambda v: Vector(np.array(v.y, float)),
                    "m": lambda v: Vector(Cells(v.k).lengths(v.y)),
                },
                subject="Σ|Γ|",
            ),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Write |y_ℓ| for y_ℓ in both sums that define the domain D₂. As printed, D₂ is unbounded "
        "in the negative direction. On the new D₂, the derivative of Γ in the time is at most "
        "6/(1 − t)² too.",
        Severity.EDGE_CASE,
        "t ≤ τ < 1",
        Verdict.PROVED,
        use=enough(
            "Theorem 4 needs Γ to be Lipschitz on D₂, and g_k to keep a distance from its boundary",
            f"{LIPSCHITZ.text} If $\\|a\\|_1 \\le 1$, $\\|m a\\|_1 \\le 1$ and "
            r"$\|b\|_1 \le \min(1, 1/\eta)$, then $\|a + b\|_1 \le 2$ and $\|m a + m b\|_1 \le 2$.",
            by_norms(),
            {r"4\eta + 1": r"\eta", r"\min(1, 1/\eta)": "1"},
        ),
        proof=[SIZE],
    ),
)
