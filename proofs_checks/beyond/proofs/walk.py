"""Proof steps on one move of SMALL-FIRST's walk ψ, the scaled distance between two unread points.

They give the move's distribution, and a function of ψ whose drift counts the matches.
"""

from functools import cache

import numpy as np

from geomatch.arguments import Floats
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import FAR, replicas

PROCESSES = (
    "Two independent Poisson processes on the half-line have the intensity $n$. SMALL-FIRST looks "
    r"at the first unread point of each, and $\psi$ is $n$ times their difference. It matches "
    "them and passes both if their distance is below $r$, and otherwise it passes the smaller. "
    r"Given all steps so far, the next point of the first process is $\xi/n$ further on, and that "
    r"of the second $\eta/n$."
)
WALK = Setting(PROCESSES) + r"Let $c > 0$, $n \ge 1$ and $r = c/n$."
HUBER = r"Let $h(y) = \mathbf 1_{|y| < c}\, y^2/2 + \mathbf 1_{|y| \ge c}\, (c |y| - c^2/2 + 1)$."
NEXT_MEAN = (
    r"In a step from the value $w$ of $\psi$, the next value of $h(\psi)$ plus $c n$ times the "
    "sum of the distances moved has the mean $M(w)$."
)
STEPPING = WALK + HUBER + NEXT_MEAN


@cache
def spacings(n: int, context: Context) -> Floats:
    """Return the spacings of two independent Poisson processes of intensity n, times n, as rows."""
    rng, count = context.rng("spacings", n), 20 * replicas(context)
    # Drawing uniform points, not exponential spacings, avoids assuming the law that is tested.
    points = [np.sort(rng.uniform(0, 1.1 * count / n, rng.poisson(1.1 * count))) for _ in range(2)]
    return np.array([n * np.diff(side)[:count] for side in points])


def huber(c: float, psi: Floats) -> Floats:
    """Return h(ψ), which is ψ²/2 where |ψ| < c, and c |ψ| − c²/2 + 1 elsewhere.

    ψ is the random walk that offline matching follows. The proof counts the matches through the
    expected change of this Huber-like function in each move of the walk.
    """
    return np.where(abs(psi) < c, psi**2 / 2, c * abs(psi) - c**2 / 2 + 1)


def next_mean(v: Case, start: float) -> Interval:
    """Return a confidence interval for the mean of h(ψ′) + c d over one simulated move of the
    random walk of offline matching, from the value ``start`` to ψ′.

    h is the function ``huber``, and d is n times the total distance by which the algorithm advances
    along the offline and the online points in that move.
    """
    reach, c = float(v.n * v.r), float(v.c)
    first, second = spacings(v.n, v.context) * [[start < reach], [start > -reach]]
    values = huber(c, float(start) + first - second) + c * (first + second)
    return estimated(*mean_interval(values, 0, 4 * FAR))


ON_SPACINGS = on_instances(
    grid(n=[3], c=[1], y=[0, 0.7], z=[0, 1.5]),
    {r"\xi": lambda v: spacings(v.n, v.context)[0], r"\eta": lambda v: spacings(v.n, v.context)[1]},
)
ON_STEPS = on_instances(grid(n=[3], c=[1], x=[-2, -1, 0, 0.5, 1, 1.5]), {"M": next_mean})
EXPONENTIAL = r"If $y \ge 0$ and $z \ge 0$, then $\mathbb P(\xi > y \land \eta > z) = e^{-y - z}$."
TWO_SIDED = (
    r"If $z \ge 0$, then $\mathbb P(\xi - \eta > z) = e^{-z}/2$ and $\mathbb P(\eta - \xi > z) = "
    "e^{-z}/2$."
)

MEMORYLESS = WALK.cited(
    "memoryless",
    EXPONENTIAL,
    ON_SPACINGS,
    {"-y - z": "-1.05 y - z"},
    cites="The strong Markov property of the Poisson process",
    because="The steps so far depend only on the points up to the first unread ones.",
)

LAPLACE = WALK.cited(
    "laplace",
    TWO_SIDED,
    ON_SPACINGS,
    {r"\eta > z) = e^{-z}/2": r"\eta > z) = e^{-z}/2.1"},
    uses=[MEMORYLESS],
    needs=EXPONENTIAL,
    cites="The difference of two independent exponential variables has Laplace's law",
    because="Both have the mean 1.",
)

DOWN = r"\int_{-\infty}^{x} e^{z - x} h(z)\,dz + c"
UP = r"\int_x^\infty e^{x - z} h(z)\,dz + c"
EITHER = r"\int_{-\infty}^{\infty} \frac12 e^{-|z - x|} h(z)\,dz + 2c"

ONE_STEP = STEPPING.cited(
    "one-step",
    rf"If $x \ge c$, then $M(x) = {DOWN}$. If $x \le -c$, then $M(x) = {UP}$. If $|x| < c$, then "
    rf"$M(x) = {EITHER}$.",
    ON_STEPS,
    {"+ 2c": "+ 1.9c", "r = c/n": "r = 1.1c/n"},
    uses=[MEMORYLESS, LAPLACE],
    needs=f"{EXPONENTIAL} {TWO_SIDED}",
    cites="The law of the unconscious statistician",
    because="By the rule of SMALL-FIRST, ψ moves by −η, by ξ, or by ξ − η.",
)

POISSON_EQUATION = Setting(f"Let $c > 0$. {HUBER}").machine(
    "poisson-equation",
    rf"If $x \ge c$, then ${DOWN} = h(x)$. If $x \le -c$, then ${UP} = h(x)$. If $|x| < c$, then "
    rf"${EITHER} = h(x) + 2c + 1$.",
    by_sympy(cuts=["x", "-c", "c"]),
    {"c^2/2 + 1": "c^2/2"},
)

DRIFT = r"$M(x) - h(x) = (2c + 1)\, \mathbf 1_{|x| < c}$"

DRIFTS = STEPPING.machine(
    "drift",
    f"{DRIFT} and $M(0) = 2c + 1$.",
    by_solver(at=[{"x": "0"}]),
    {r"(2c + 1)\,": r"2c\,"},
    uses=[ONE_STEP, POISSON_EQUATION],
    tested_by=ON_STEPS,
)

NEARLY_LIPSCHITZ = r"$|h(x) - h(z)| \le c |x - z| + 1$"

INCREMENTS = Setting(f"Let $c > 0$. {HUBER}").machine(
    "increments", f"{NEARLY_LIPSCHITZ}.", by_solver(), {"z| + 1": "z| + 0.99"}
)
