"""State and prove the paper's Lemma 2, which gives the stationary density of the random walk ψ, the
scaled difference between the two points that SMALL-FIRST compares.
"""

from functools import cache
from types import SimpleNamespace

import numpy as np

from geomatch.arguments import Floats
from geomatch.walk import small_first_generative
from proofs_checks.claim import Claim, Tested, Text, Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.limits import simulated
from proofs_checks.evidence.numbers import Numbers
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.reading import read
from proofs_checks.step import Setting

DENSITIES = (
    r"$\Pi(y, w) = \mathbf 1_{y \le -c \land w > y}\, e^{y - w} + \mathbf 1_{|y| < c}\, "
    r"e^{-|w - y|}/2 + \mathbf 1_{y \ge c \land w < y}\, e^{w - y}$ and $\pi(y) = "
    r"\frac{e^{-(|y| - c)_+}}{2c + 2}$"
)
KERNEL = Setting(
    r"The walk $\psi$ moves from $y$ to $w$ with the density $\Pi(y, w)$. "
    f"Let $c > 0$, {DENSITIES}."
)
CUTS = ["x", "-c", "c"]

INVARIANT = KERNEL.machine(
    "invariant",
    r"$\int_{-\infty}^{\infty} \pi(z)\,dz = 1$ and $\int_{-\infty}^{\infty} \pi(z)\, \Pi(z, "
    r"x)\,dz = \pi(x)$.",
    by_sympy(cuts=CUTS),
    {"{2c + 2}": "{2c + 1}", "e^{-|w - y|}/2": "e^{-2 |w - y|}"},
)


def density_at(x: float, c: float) -> float:
    """Return the stationary density π(x) of the walk ψ, evaluated from the formula in the statement
    of Lemma 2. The HTML report plots it.
    """
    numbers = Numbers(SimpleNamespace(x=float(x), c=c), {}, Context(Profile.QUICK, 0))
    return float(numbers(read(KERNEL.text).expand(r"\pi(x)")))


@cache
def occupation(c: float, n: int, context: Context) -> Floats:
    """Simulate 50 runs of the random walk ψ, and return one row for each: the share of its steps
    spent below −c, and the share spent between −c and c.
    """
    rng = context.rng("walk", c)
    walks = (small_first_generative(n, c, rng).psi for _ in range(50))
    return np.array([[np.mean(psi < -c), np.mean(abs(psi) <= c)] for psi in walks])


def bias(v: Case) -> float:
    """Return 10 (1 + c)/n, the tolerance for finite n when the share of its steps that the
    simulated random walk of offline matching spends in an interval is compared with the stationary
    law.
    """
    return float(10 * (1 + v.c) / v.n)


CLAIM = Claim(
    id="stationary-density",
    title="Stationary density of the walk ψ",
    label="lem:stationnarydistrib",
    number="Lemma 2",
    line=385,
    wording=r"That is, $\pi$ is a stationary density. In a long run, the walk spends the share "
    r"$S$ of its time below $-c$, and the share $S'$ between that and $c$. Then $S \to "
    r"\int_{-\infty}^{-c} \pi(z)\,dz$ and $S' \to \int_{-c}^{c} \pi(z)\,dz$.",
    assumptions=[
        "Π is the kernel of Algorithm 1, whose steps have rate 1. The display before the lemma "
        "gives them rate n; read that way the lemma is false, as one of the controls shows."
    ],
    rests_on=["walk-steps"],
    parts=[
        Tested(
            "density",
            simulated(
                "the walk's share of time",
                grid(
                    c=lambda context: context.pick([1.0], [0.5, 2.0], [0.25, 1.0, 4.0]),
                    n=lambda context: [context.pick(10_000, 50_000, 1_000_000)],
                ),
                {
                    "S": lambda v: occupation(v.c, v.n, v.context)[:, 0],
                    "S'": lambda v: occupation(v.c, v.n, v.context)[:, 1],
                },
                bias,
            ),
            {"{2c + 2}": "{2c + 1}"},
            reads=Text.WORDING,
        )
    ],
    proof=[INVARIANT],
    expected=Verdict.PROVED,
    effort=4,
)
