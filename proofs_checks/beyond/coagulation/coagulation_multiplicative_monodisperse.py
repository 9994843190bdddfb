"""Claims on the exact coagulation solution for the kernel x y and equal initial volumes.

The solution holds until a gel, a particle of infinite volume, forms.
"""

from proofs_checks.beyond.coagulation.accuracy import accuracy
from proofs_checks.beyond.coagulation.problem import CoagulationProblem
from proofs_checks.beyond.coagulation.solving import solving

PROBLEM = CoagulationProblem(
    kernel="multiplicative",
    rate="x y",
    density=r"e^{-T x} \frac{(T x)^{x - 1}}{x!\, x}",
    controls={"e^{-T x}": "e^{-1.000001 T x}"},
    number="1 - T/2",
    second_moment=r"\frac{1}{1 - T}",
    before_gelation="T",
)
CLAIM = solving(PROBLEM, times=[0.04, 0.3, 0.75])
VALUES = accuracy(PROBLEM, until=None, modest=0.6, late=0.99)
