"""Check the steps in the proof of Lemma 6 which show that the right side A of the differential
equation for the gap density f is bounded and Lipschitz.
"""

import numpy as np

from geomatch.cells import Cells
from proofs_checks.claim import Claim, Correction, Severity, Tested, Use, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import fixed
from proofs_checks.evidence.vectors import Vector
from proofs_checks.paper.fluid.operator_domain import (
    IN_THE_DOMAIN,
    NAMES,
    PAPERS_WEIGHT,
    RATE,
    WEIGHED,
    WITH_A,
    by_the_papers_route,
    derived,
)
from proofs_checks.places import section_label_at
from proofs_checks.proving.norms import FUNCTIONS, NON_NEGATIVE, WEIGHT
from proofs_checks.proving.reading import shown
from proofs_checks.step import Setting
from proofs_checks.systems.float_grid import TAIL, f_k

RECIPROCALS = r"$\left| \frac{1}{\int a} - \frac{1}{\int b} \right| \le e^{4c} \|a - b\|_1$."

RECIPROCAL = Claim(
    id="reciprocal-mass",
    title="The reciprocal of the mass is Lipschitz",
    label="eq:boundf1f2denom",
    line=2037,
    also_at=[2028, 2056, 2058, 2060],
    statement=shown(IN_THE_DOMAIN.text, RECIPROCALS),
    assumptions=[NAMES],
    parts=[
        Tested(
            "the change in 1/∫f",
            on_instances(
                grid(c=[1], **{"∫f₁": [0.02], "∫f₂": [0.03]}),
                {
                    "a": lambda v: Vector(np.array([getattr(v, "∫f₁")])),
                    "b": lambda v: Vector(np.array([getattr(v, "∫f₂")])),
                },
                subject="|1/∫f₁ − 1/∫f₂|",
            ),
            is_erratum=True,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Both masses can be as small as exp(−4c), so write exp(8c) for exp(4c), here and where "
        "Eq. (37) uses it. Then lip_c becomes 2c (1 + 4 exp(4c) + 2 exp(8c)).",
        Severity.FAULTY_STEP,
        "all c > 0",
        Verdict.PROVED,
        use=by_the_papers_route({"2 e^{8c})": "2 e^{4c})"}),
        proof=derived(
            "lipschitz",
            IN_THE_DOMAIN,
            fixed(RECIPROCALS, {"e^{4c}": "e^{8c}"}),
            {"e^{8c}": "e^{7c}"},
        ),
    ),
)

CONVOLUTION = Claim(
    id="convolution-lipschitz",
    title="The gain term is Lipschitz",
    label="eq:boundconvprod",
    line=2044,
    assumptions=[NAMES, PAPERS_WEIGHT],
    proof=derived(
        "lipschitz",
        WEIGHED,
        r"$\|(m a) \ast a - (m b) \ast b\|_1 \le 4c \|a - b\|_1$.",
        {"4c": "3.9c"},
    ),
    expected=Verdict.PROVED,
)

PRODUCT = Claim(
    id="loss-lipschitz",
    title="The loss term is Lipschitz",
    label="eq:f1f2boundsecondterm",
    line=2050,
    assumptions=[
        NAMES,
        PAPERS_WEIGHT,
        "The first formula is the printed one. Eq. (37) needs the second, which keeps the weight.",
    ],
    proof=derived(
        "lipschitz",
        WEIGHED,
        r"$\|2c\, a \int a - 2c\, b \int b\|_1 \le 4c \|a - b\|_1$. Also $\|(\int m a)\, a - (\int "
        r"m b)\, b\|_1 \le 4c \|a - b\|_1$.",
        {r"\int b\|_1 \le 4c": r"\int b\|_1 \le 3.9c", r"\, b\|_1 \le 4c": r"\, b\|_1 \le 3.9c"},
    ),
    expected=Verdict.PROVED,
)

OPERATOR = Claim(
    id="operator-lipschitz",
    title="The equation for f is Lipschitz",
    label="eq:boundALip",
    line=2060,
    assumptions=[
        NAMES,
        PAPERS_WEIGHT,
        "The printed constant holds, by a route other than the paper's. The paper's own route, "
        "once corrected, gives 2c (1 + 4 exp(4c) + 2 exp(8c)).",
    ],
    rests_on=[
        "reciprocal-mass",
        "convolution-lipschitz",
        "loss-lipschitz",
        "weighted-mass",
        "loss-weight",
    ],
    proof=derived(
        "lipschitz",
        WITH_A,
        r"$\|A(a) - A(b)\|_1 \le 2 (c + (4c + 1) e^{4c}) \|a - b\|_1$.",
        {"2 (c + (4c + 1) e^{4c})": "3c"},
    ),
    expected=Verdict.PROVED,
)

ONE_DENSITY = Setting(
    rf"{FUNCTIONS} {NON_NEGATIVE} {WEIGHT} Let $c > 0$, $e^{{-4c}} \le \|a\|_1 \le 1$, $M = 2c$ "
    f"and {RATE}."
)

RANGE = Claim(
    id="operator-range",
    title="The range of the operator A",
    label=section_label_at(2030),
    line=2030,
    also_at=[2063, 2136, 2156],
    statement=shown(ONE_DENSITY.text, r"$\int A(a) \ge e^{-4c}$ and $\int A(a) \le 1$."),
    assumptions=[
        "The paper says that A maps its domain to itself, which would give A(a) such an integral.",
        "The statement is tested on the step functions of f_k, with A taken on their grid.",
    ],
    parts=[
        Tested(
            "formula",
            on_instances(
                grid(c=[1.0, 0.01], k=[16], tau=[0, 1]),
                {
                    "a": lambda v: Vector(f_k(v.k, v.c)(v.tau)),
                    "m": lambda v: Vector(Cells(v.k, v.M / 2).weigh(np.ones(TAIL * v.k))),
                },
                subject="the integral of A(f̃_k)",
            ),
            {"6c": "2c"},
            is_erratum=True,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Write L₁ for the range of A, since a rate of change is not a density. The same goes for "
        "B_k, A₂ and B_(k,2).",
        Severity.MISPRINT,
        "all c, and every f in the domain",
        Verdict.PROVED,
        use=Use("Grönwall's lemma needs only that A is Lipschitz", "operator-lipschitz", True),
        proof=derived("size", ONE_DENSITY, r"$|\int A(a)| \le \|A(a)\|_1 \le 6c$.", {"6c": "5.9c"}),
    ),
)
