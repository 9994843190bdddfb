"""Refute and correct two terms of the paper's Eq. (37), in which the weight min(x, 2c) of a gap of
length x is wrongly replaced, once by x and once by 2c.
"""

import numpy as np

from geomatch.cells import Cells
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import fixed
from proofs_checks.evidence.vectors import Vector, on_vectors
from proofs_checks.paper.fluid.operator_domain import (
    NAMES,
    PAPERS_WEIGHT,
    WEIGHED,
    WITH_A,
    by_the_papers_route,
    derived,
)
from proofs_checks.proving.reading import shown

MOMENTS = r"$(\int x a) (\int a) \le 1$ and $\int (x a) \ast a \le 1$."
WITH_LENGTHS = WEIGHED + "The function $x$ is the length of a gap."
UNIT_CELLS = 20


def on_the_tenth_cell(v: Case) -> Vector:
    return Vector(np.eye(UNIT_CELLS)[9])


MASS = Claim(
    id="weighted-mass",
    title="The weighted mass in Eq. (37)",
    label="sec:finiteelements",
    line=2056,
    also_at=[2028, 2058, 2060],
    statement=shown(WITH_LENGTHS.text, MOMENTS),
    assumptions=[
        NAMES,
        PAPERS_WEIGHT,
        "The solutions f and f̃_k do have a first moment of at most 1. But Eq. (37) is stated for "
        "all of L_c, which does not bound that moment.",
    ],
    parts=[
        Tested(
            "the two double integrals",
            on_instances(
                grid(c=[1], **{"f₁": ["1 on [9, 10] and 0 elsewhere"]}),
                {
                    "a": on_the_tenth_cell,
                    "b": on_the_tenth_cell,
                    "x": lambda v: Vector(np.linspace(0.5, UNIT_CELLS - 0.5, UNIT_CELLS)),
                },
                subject="the double integral of x′ f₁(x′) f₁(x)",
            ),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "In both double integrals write min(x′, 2c) for x′, as A has it, and bound them by 2c, not "
        "by 1. With the corrected Eq. (34), lip_c becomes 2c (1 + 4 exp(4c) + 2 exp(8c)).",
        Severity.FAULTY_STEP,
        "all c > 0, and every f₁ in L_c",
        Verdict.PROVED,
        use=by_the_papers_route({r"2 e^{8c})": r"e^{8c}/c)"}),
        proof=derived(
            "capped",
            WITH_LENGTHS,
            fixed(MOMENTS, {"x a": "m a", r"\le 1": r"\le 2c"}),
            {r"(\int a) \le 2c": r"(\int a) \le 1.9c", r"\ast a \le 2c": r"\ast a \le 1.9c"},
        ),
    ),
)

CELLS_PER_UNIT, NEAR, FAR = 100, 1, 300
"""The grid of a counterexample made of two narrow peaks: the cells per unit of gap length, and the
cells of the peaks, which lie at x = 0.01 and x = 3.
"""


def peaks(v: Case, moved: float) -> Vector:
    """Return a density of two narrow peaks with the total mass exp(−4c), the least that the paper's
    domain allows. The share ``moved`` of the mass lies at x = 0.01, and the rest at x = 3.
    """
    masses = np.zeros(2 * FAR)
    masses[[NEAR - 1, FAR - 1]] = moved, 1 - moved
    return Vector(masses * np.exp(-4 * v.c))


FIVE_TERMS = (
    r"$\|A(a) - A(b)\|_1 \le \|m a - m b\|_1 + R\, (\int m a) (\int a) + e^{4c} \|(\int 2c\, a)\, "
    r"a - (\int 2c\, b)\, b\|_1 + R\, (\int (m a) \ast a) + e^{4c} \|(m a) \ast a - (m b) \ast "
    r"b\|_1$."
)
WITH_R = WITH_A + r"Let $R = \left| \frac{1}{\int a} - \frac{1}{\int b} \right|$."
PRINTED = shown(WITH_R.text, FIVE_TERMS)
TWO_PEAKS = on_instances(
    grid(
        c=[1],
        **{
            "f₁": ["a narrow peak of the mass exp(−4) at x = 3"],
            "f₂": ["the same with a tenth of that mass moved to x = 0.01"],
        },
    ),
    {
        "a": lambda v: peaks(v, 0),
        "b": lambda v: peaks(v, 0.1),
        "m": lambda v: Vector(Cells(CELLS_PER_UNIT, v.M / 2).weigh(np.ones(2 * FAR))),
    },
    subject="‖A(f₁) − A(f₂)‖₁",
)
MASSES = [*(f"{share} e^{{-4c}}" for share in (0.5, 0.85, 1, 1.1)), "1"]
"""The total masses (L₁ norms), as LaTeX, of the gap densities on which our correction of the
paper's Eq. (37) is tested. The paper assumes a mass of at least exp(−4c), and the first two break
that assumption on purpose.
"""

LOSS = Claim(
    id="loss-weight",
    title="The weight in the loss term of Eq. (37)",
    label="sec:finiteelements",
    line=2057,
    also_at=[2048],
    statement=PRINTED,
    assumptions=[
        NAMES,
        PAPERS_WEIGHT,
        "The two terms with R have the weight m for the printed x′. They vanish in the "
        "counterexample, whose two functions have the same mass.",
        "The peaks are computed as point masses. Narrow enough peaks in L_c come arbitrarily near.",
    ],
    parts=[
        Tested("two peaks", TWO_PEAKS, is_erratum=True),
        Tested(
            "the edges of the domain",
            on_vectors(grid(c=[1, 0.05]), MASSES),
            {r"+ R\, (\int m a) (\int a)": "", r"+ R\, (\int (m a) \ast a)": ""},
            reads=Text.CORRECTED,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        fixed(PRINTED, {r"\int 2c\,": r"\int m"}),
        "The weight min(x′, 2c) cannot be replaced by 2c inside a difference. Leave it in place, "
        "in Eq. (36) and in the third term of Eq. (37). The bound of Eq. (36) stays the same.",
        Severity.FAULTY_STEP,
        "all c > 0, and all f₁ and f₂ in L_c",
        use=by_the_papers_route({"1 + 4 e": "1 + 3 e"}),
    ),
)
