"""Claims on the exact coagulation solution for a constant kernel and gamma-distributed volumes.

The solution is a mixture of gamma densities with geometric weights.
"""

from proofs_checks.beyond.coagulation.accuracy import accuracy
from proofs_checks.beyond.coagulation.problem import CoagulationProblem
from proofs_checks.beyond.coagulation.solving import solving

PROBLEM = CoagulationProblem(
    kernel="constant",
    rate="1",
    density=r"\sum_{j=1}^\infty \frac{4 T^{j - 1}}{(2 + T)^{j + 1}}\, p(j \nu, x)",
    controls={"4 T": "4.000001 T"},
    number=r"\frac{2}{2 + T}",
    second_moment="m + T",
    exponential=r"\frac{4}{(2 + T)^2} \exp\left( -\frac{2x}{2 + T} \right)",
)
CLAIM = solving(PROBLEM, times=[0.4, 3])
VALUES = accuracy(PROBLEM, until="10^{12}", modest=3.3, late=1e4)
