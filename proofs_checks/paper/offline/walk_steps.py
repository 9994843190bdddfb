"""Two statements about the kernel of the walk ψ: the law of its steps, and its norm."""

from functools import cache

import numpy as np
import scipy

from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels
from geomatch.walk import small_first_generative
from proofs_checks.beyond.proofs import walk
from proofs_checks.claim import Claim, Correction, Severity, Tested, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import fixed, too_weak
from proofs_checks.evidence.uncertain import Interval, enclosed
from proofs_checks.paper.offline.stationary_density import CUTS, KERNEL
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver


@cache
def steps(n: int, c: float, context: Context) -> list[Floats]:
    """15,000 steps of the library's walk from below −c, from above c, and from between the two."""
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
    parts=[Tested("rate", ON_THE_LIBRARY, {"e^{-z}/2": "e^{-z}/3"}, is_erratum=True)],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "ψ is already scaled by n, so its steps have rate 1.",
        Severity.MISPRINT,
        "all c and n",
        use=Use("Lemma 2 is about this walk", "stationary-density", True),
        proof=[MOVES],
    ),
)


def norm(v: Case) -> Interval:
    """Between 1, and the most that the kernel keeps of a combination of two odd functions."""
    c = float(v.c)
    x, weights = gauss_panels(np.append(0, c + np.arange(0, 120, 5)))
    weights, is_inside = weights * np.exp(-np.maximum(x - c, 0)), x < c
    before = np.array([x, np.sinh(x / 3)])
    # In the mean a step multiplies exp(sx) by 1/(1 − s²) from inside, by 1/(1 + s) from above c.
    outside = (np.exp(x / 3) * 3 / 4 - np.exp(-x / 3) * 3 / 2) / 2
    after = np.where(is_inside, [x, before[1] * 9 / 8], [x - 1, outside])
    squares = scipy.linalg.eigvalsh(*(each * weights @ each.T for each in (after, before)))
    return enclosed(float(squares[-1]) ** 0.5, 1)


ON_TWO_FUNCTIONS = on_instances(grid(c=[1, 0.1, 5], x=[0]), {r"\rho": norm}, subject="the norm")
NORMED = KERNEL + (
    r"On the functions of mean zero, the kernel has the norm $\rho$ in the Hilbert space of $\pi$."
)
NEXT_MEAN = r"Let $G(y) = y + \mathbf 1_{y \le -c} - \mathbf 1_{y \ge c}$."
LINE = r"\int_{-\infty}^{\infty}"
BEFORE, AFTER = rf"{LINE} z^2 \pi(z)\,dz", rf"{LINE} G(z)^2 \pi(z)\,dz"
RATIO = r"\frac{c^3 + 3c^2 + 3}{c^3 + 3c^2 + 6c + 6}"
IS_THE_MEAN = rf"${LINE} z\, \Pi(x, z)\,dz = G(x)$ and ${LINE} z\, \pi(z)\,dz = 0$."

WITNESS = (KERNEL + NEXT_MEAN).machine(
    "witness", IS_THE_MEAN, by_sympy(cuts=CUTS), {"= G(x)": "= x"}
)

SQUARES = (KERNEL + NEXT_MEAN).machine(
    "squares",
    rf"${BEFORE} = \frac{{c^3 + 3c^2 + 6c + 6}}{{3c + 3}}$ and ${AFTER} = \frac{{c^3 + 3c^2 + "
    "3}{3c + 3}$.",
    by_sympy(cuts=CUTS),
    {"6c + 6": "6c + 7"},
)

OPERATOR_NORM = (NORMED + NEXT_MEAN).cited(
    "operator-norm",
    rf"${AFTER} \le \rho^2 {BEFORE}$.",
    ON_TWO_FUNCTIONS,
    {r"\le \rho^2": r"\le 0.4 \rho^2"},
    uses=[WITNESS],
    needs=IS_THE_MEAN,
    cites="The bound ‖Th‖ ≤ ‖T‖ ‖h‖ for a bounded operator",
    because="The identity function has the mean 0, and the kernel takes it to G.",
)

AT_LEAST = NORMED.machine(
    "at-least",
    rf"$\rho^2 \ge {RATIO}$.",
    by_solver(),
    {"6c + 6": "6c + 5"},
    uses=[OPERATOR_NORM, SQUARES],
    tested_by=ON_TWO_FUNCTIONS,
)

NORM = Claim(
    id="walk-norm",
    title="The norm of the walk's kernel",
    label="sec:proofoffline",
    line=868,
    statement=rf"{NORMED.text} Then $\rho \le \frac12$.",
    assumptions=[
        "It is read on functions of mean 0, as Hoeffding's inequality for chains needs. On all "
        "functions the norm is 1, since Π1 = 1."
    ],
    rests_on=["stationary-density"],
    parts=[Tested("norm", ON_TWO_FUNCTIONS, is_erratum=True)],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The norm tends to 1 as c grows, so the tail bound needs a constant that depends on c, or "
        "another argument. This correction bounds the norm from below; it does not supply that.",
        Severity.FAULTY_STEP,
        "all c > 0",
        Verdict.PROVED,
        use=too_weak(
            "Hoeffding's inequality for chains is applied with the norm ½ for every c",
            rf"${RATIO} \le \frac14$.",
            on_instances(grid(c=[1])),
        ),
        proof=[AT_LEAST],
    ),
)
