"""Refute the law that the paper prints for the steps of SMALL-FIRST's random walk ψ, and check its
correction.
"""

from functools import cache

import numpy as np

from geomatch.arguments import Floats
from geomatch.walk import small_first_generative
from proofs_checks.beyond.proofs import walk
from proofs_checks.claim import Claim, Correction, Severity, Tested, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import fixed


@cache
def steps(n: int, c: float, context: Context) -> list[Floats]:
    """Simulate the random walk ψ, and return three samples of up to 15,000 steps: those that start
    below −c, those that start above c, and those that start in between.
    """
    psi = small_first_generative(n, c, context.rng("walk steps", n, c)).psi
    before, moves = psi[:-1], np.diff(psi)
    return [moves[region][:15_000] for region in (before <= -c, before >= c, abs(before) < c)]


ON_THE_LIBRARY = on_instances(
    grid(n=[60_000], c=[1], z=[-0.1, 0.1, 1, 2]),
    {
        name: lambda v, region=region: steps(v.n, float(v.n * v.r), v.context)[region]
        for region, name in enumerate(["U", "D", "B"])
    },
)
MOVING = walk.WALK + (
    r"A step changes $\psi$ by $U$ if it passes only the first point, by $D$ if only the second, "
    "and by $B$ if both."
)
PRINTED_STEPS = (
    r"If $z \ge 0$, then $\mathbb P(U > z) = e^{-n z}$, $\mathbb P(-D > z) = e^{-n z}$ and "
    r"$\mathbb P(B > z) = \mathbb P(-B > z) = e^{-n z}/2$."
)
RATE_ONE = fixed(PRINTED_STEPS, {"-n z": "-z"})

MOVES = MOVING.argued(
    "moves",
    RATE_ONE,
    ON_THE_LIBRARY,
    {"(U > z) = e^{-z}": "(U > z) = e^{-2z}"},
    uses=[walk.MEMORYLESS, walk.LAPLACE],
    because="ψ is n times a difference of two points, so the three steps are ξ, −η and ξ − η, "
    "whose laws are in “memoryless” and “laplace”.",
)

STEPS = Claim(
    id="walk-steps",
    title="The law of the walk's steps",
    label="alg:leftfirstgenerative",
    line=377,
    also_at=[349],
    statement=f"{MOVING.text} {PRINTED_STEPS}",
    assumptions=["The paper names these laws: Exp(n), −Exp(n) and Laplace(0, 1/n)."],
    parts=[Tested("the law of a step", ON_THE_LIBRARY, {"e^{-z}/2": "e^{-z}/3"}, is_erratum=True)],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Write 1 for n in the three laws of a step, since ψ is already scaled by n.",
        Severity.MISPRINT,
        "all c and n",
        use=Use(
            "Lemma 2 must hold for the walk with the corrected steps", "stationary-density", True
        ),
        proof=[MOVES],
    ),
)
