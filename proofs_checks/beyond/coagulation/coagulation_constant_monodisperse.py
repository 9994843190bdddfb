"""Claims on the exact coagulation solution for a constant kernel and equal initial volumes.

The solution, which Smoluchowski found, is geometric in the volume.
"""

from proofs_checks.beyond.coagulation.accuracy import accuracy
from proofs_checks.beyond.coagulation.problem import CoagulationProblem
from proofs_checks.beyond.coagulation.solving import solving

PROBLEM = CoagulationProblem(
    kernel="constant",
    rate="1",
    density=r"\frac{4 T^{x - 1}}{(2 + T)^{x + 1}}",
    controls={"4 T": "4.000001 T"},
    number=r"\frac{2}{2 + T}",
    second_moment="1 + T",
)
CLAIM = solving(PROBLEM, times=[0.04, 3, 40])
VALUES = accuracy(PROBLEM, until="10^{12}", modest=3.3, late=1e4)
