"""Claims on the exact coagulation solution for the kernel x y and gamma-distributed volumes.

The solution holds until a gel, a particle of infinite volume, forms.
"""

from proofs_checks.beyond.coagulation.accuracy import accuracy
from proofs_checks.beyond.coagulation.problem import CoagulationProblem
from proofs_checks.beyond.coagulation.solving import solving

PROBLEM = CoagulationProblem(
    kernel="multiplicative",
    rate="x y",
    density=r"\sum_{j=1}^\infty e^{-T x} \frac{(T x)^{j - 1}}{j!\, x}\, p(j \nu + j, x)",
    controls={"e^{-T x}": "e^{-1.000001 T x}"},
    number="1 - T/2",
    second_moment=r"\frac{m}{1 - m T}",
    exponential=r"e^{-(1 + T)\, x} \sum_{j=0}^\infty \frac{(T x^3)^j}{(j + 1)!\, (2j + 1)!}",
    before_gelation="m T",
)
CLAIM = solving(PROBLEM, times=[0.08, 0.6])
VALUES = accuracy(PROBLEM, until=None, modest=0.6, late=0.99)
