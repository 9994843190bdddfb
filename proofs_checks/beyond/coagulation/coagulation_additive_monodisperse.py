"""Claims on the exact coagulation solution for the kernel x + y and equal initial volumes.

The solution is Borel's distribution, times the number of particles that are left.
"""

from proofs_checks.beyond.coagulation.accuracy import accuracy
from proofs_checks.beyond.coagulation.problem import CoagulationProblem
from proofs_checks.beyond.coagulation.solving import solving

PROBLEM = CoagulationProblem(
    kernel="additive",
    rate="x + y",
    density=r"e^{-T - (1 - e^{-T})\, x} \frac{((1 - e^{-T})\, x)^{x - 1}}{x!}",
    controls={"e^{-T - (": "e^{-1.000001 T - ("},
    number="e^{-T}",
    second_moment="e^{2T}",
)
CLAIM = solving(PROBLEM, times=[0.04, 0.5, 1.2])
VALUES = accuracy(PROBLEM, until="20", modest=0.5, late=4)
