"""Claims on the exact coagulation solution for the kernel x + y and gamma-distributed volumes.

The shape 1 gives exponentially distributed initial volumes, which is Golovin's case.
"""

from proofs_checks.beyond.coagulation.accuracy import accuracy
from proofs_checks.beyond.coagulation.problem import CoagulationProblem
from proofs_checks.beyond.coagulation.solving import solving

PROBLEM = CoagulationProblem(
    kernel="additive",
    rate="x + y",
    density=r"\sum_{j=1}^\infty e^{-T - (1 - e^{-T})\, x} \frac{((1 - e^{-T})\, x)^{j - 1}}{j!}\, "
    r"p(j \nu, x)",
    controls={"e^{-T - (1": "e^{-1.000001 T - (1"},
    number="e^{-T}",
    second_moment=r"m\, e^{2T}",
    exponential=r"\frac{e^{-T - (2 - e^{-T})\, x}}{x \sqrt{1 - e^{-T}}}\, "
    r"\mathrm I_1(2x \sqrt{1 - e^{-T}})",
)
CLAIM = solving(PROBLEM, times=[0.04, 0.5])
VALUES = accuracy(PROBLEM, until="20", modest=0.5, late=4)
