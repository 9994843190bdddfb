"""Theorem A: the maximum matching, with explicit bounds at every n."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import z3

from geomatch.arguments import Floats
from proofs_checks.beyond.proofs import fixed_counts, walk_means
from proofs_checks.beyond.proofs.fixed_counts import TAIL
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.paper.offline import small_first_optimal
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, REAL, one
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import FAR, replicas

HUBER = Setting(
    r"Let $c > 0$. Two independent Poisson processes of rate $1$ have the first unread points $u$ "
    r"and $v$. If these are within $c$, match them and advance both. If not, advance the smaller. "
    r"The difference $\psi$ of $u$ and $v$ is a Markov chain with the kernel $P$. Let $h_0(x) = "
    r"x^2/2$, $h_1(x) = c |x| - c^2/2 + 1$ and $h(x) = \mathbf 1_{|x| < c}\, h_0(x) + "
    r"\mathbf 1_{|x| \ge c}\, h_1(x)$."
)
STOPPED = HUBER + (
    r"Stop when $u$ or $v$ is past $n \ge 1$, by the overshoot $W$. This is SMALL-FIRST on "
    r"the points up to $n$, so the matches number $\mu^\circ$, the size of a maximum matching of "
    r"those points. There were $B$ other steps."
)

POISSON_EQUATION = HUBER.machine(
    "poisson-equation",
    r"Within $c$ of $0$, $P h(x) - h(x) = 1$. Elsewhere, $P h(x) - h(x) = -c$.",
    walk_means.poisson_equation,
    {"= -c": "= -1", "c^2/2 + 1": "c^2/2"},
)

INCREMENTS = HUBER.machine(
    "increments",
    r"The function $h$ is even. If $0 \le y \le x$, then $0 \le h(x) - h(y) \le c\, (x - y) + 1$.",
    by_solver(),
    {"y) + 1": "y) + 0.99"},
)


@cache
def stopped_walks(n: int, c: float, context: Context) -> dict[str, Floats]:
    rng, count = context.rng("stopped walks", n, c), 20 * replicas(context)
    points, (matches, others) = rng.exponential(size=(2, count)), np.zeros((2, count))
    running = np.arange(count)
    while len(running := running[points[:, running].max(axis=0) <= n]):
        psi = points[0, running] - points[1, running]
        points[:, running] += rng.exponential(size=(2, len(running))) * [psi < c, psi > -c]
        matches[running] += abs(psi) < c
        others[running] += abs(psi) >= c
    far = abs(points[0] - points[1])
    return {
        r"\mu^\circ": matches,
        "B": others,
        "h(u - v)": np.where(far < c, far**2 / 2, c * far - c**2 / 2 + 1),
        "u + v": points.sum(axis=0),
        "W": points.max(axis=0) - n,
    }


def mean_at_the_stop(name: str, v: Case, context: Context) -> Interval:
    return mean_interval(stopped_walks(v.n, v.c, context)[name], 0, 2 * FAR)


ON_WALKS = on_samples(
    grid(n=[2], c=by_profile([0.5], [1.5])),
    {
        rf"\mathbb E[{name}]": partial(mean_at_the_stop, name)
        for name in (r"\mu^\circ", "B", "h(u - v)", "u + v", "W")
    },
)

STOPPING = STOPPED.cited(
    "optional-stopping",
    r"$\mathbb E[\mu^\circ] - c\, \mathbb E[B] = \mathbb E[h(u - v)] - 1$ and "
    r"$2\, \mathbb E[\mu^\circ] + \mathbb E[B] = \mathbb E[u + v] - 2$.",
    ON_WALKS,
    {"] - 1": "] - 1.2", "] - 2": "] - 1.7"},
    uses=[POISSON_EQUATION, INCREMENTS, small_first_optimal.CLAIM],
    because="Doob's optional stopping theorem, for the martingales h(ψ) − μ° + cB and u + v − 2μ° "
    "− B. They start with the means Ph(0) = 1 and 2. Their increments have bounded conditional "
    "means in size, and the number of steps is at most that of the points up to n, which has a "
    "mean.",
)

OVERSHOT = STOPPED + r"So $W = \max(u, v) - n$."

REMAINDER = OVERSHOT.machine(
    "remainder",
    r"$-c^2/2 \le h(u - v) + c\, (u + v) - 2c\, (n + W) \le 1$.",
    by_solver(),
    {r"\le 1": r"\le 0.99", r"-c^2/2 \le": r"-c^2/3 \le"},
)


def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
    t, low, n = variable("t"), variable("low"), z3.Real("n")
    sides = [
        (z3.Function(it, INT, REAL), z3.Int(f"past_{it}"), variable(f"at_{it}")) for it in "xy"
    ]
    running = z3.And(*(points(at) <= n for points, _, at in sides))
    moves = [z3.Function(f"moves_{it}", INT, z3.BoolSort())(t) for it in "xy"]
    rules = {
        at: (z3.IntVal(0), at + one(z3.And(running, moved)))
        for (_, _, at), moved in zip(sides, moves, strict=True)
    }
    counters, start, step = theory.define(t, rules)
    for (points, past, _), at, name in zip(sides, counters, "uv", strict=True):
        first = theory.assume(
            "each side has a first point past n",
            *[past >= 0, points(past) > n],
            z3.Implies(z3.And(low >= 0, low < past), points(low) <= n),
        )
        within = z3.And(at(t) >= 0, at(t) <= past)
        yield theory.induction("never beyond it", within, t, start, step, first)
        yield first(low=at(t))
        terms.bind(**{name: points(at(t)), name.upper(): points(past) - n})
    terms.bind(t=t)


FIRST_PAST = (OVERSHOT + r"The first points past $n$ are at the distances $U$ and $V$.").machine(
    "first-past",
    r"If $\max(u, v) > n$ after $t \ge 0$ steps, then $\min(U, V) \le W \le \max(U, V)$.",
    in_kernel(script),
    {r"\le \max(U, V)": r"\le U"},
    because="By induction on the steps, neither side is read beyond its first point past n.",
)

EXTREMES = Setting().machine(
    "extremes",
    r"The smaller and the larger of two independent standard exponentials have the means "
    r"$\int_0^\infty e^{-2x}\,dx = \frac12$ and $\int_0^\infty (1 - (1 - e^{-x})^2)\,dx = "
    r"\frac32$.",
    by_sympy(),
    {r"\frac32": r"\frac43"},
)

OVERSHOOT = STOPPED.cited(
    "overshoot",
    r"$\frac12 \le \mathbb E[W] \le \frac32$, and $-c^2/2 \le \mathbb E[h(u - v)] + c\, \mathbb "
    r"E[u + v] - 2c\, (n + \mathbb E[W]) \le 1$.",
    ON_WALKS,
    {r"\frac32": "1", r"\le 1$": r"\le 0.5$"},
    uses=[REMAINDER, FIRST_PAST, EXTREMES],
    because="A Poisson process has no memory, so U and V are independent standard exponentials. "
    "Expectation is linear and monotone.",
)

POISSON_SIZE = STOPPED.machine(
    "poisson-size",
    r"$|\mathbb E[\mu^\circ] - \frac{c}{c + 1/2} n| \le 1 + c/4$.",
    by_solver(),
    {"c/4": "c/5", r"\le 1 +": r"\le 0.99 +"},
    uses=[STOPPING, OVERSHOOT],
)

THETA = r"\frac{c}{c + 1/2}"
GRAPH = Setting(
    rf"Let $c > 0$ and $\theta = {THETA}$. A maximum matching of $n \ge 1$ offline and $t "
    r"= n$ online uniform points, with the radius $c/n$, has the size $\mu$."
)

BOUNDS = GRAPH.machine(
    "theorem-a",
    rf"$|\mathbb E[\mu] - \theta n| \le \sqrt n + 1 + c/4$, and $\lambda > 0 \Rightarrow {TAIL} "
    r"\le 2 \exp(-\lambda^2/n)$.",
    by_solver(),
    {r"\sqrt n +": r"0.99 \sqrt n +", r"-\lambda^2/n": r"-2 \lambda^2/n"},
    uses=[POISSON_SIZE, fixed_counts.CLAIM],
)

CLAIM = Claim(
    id="offline-rate",
    title="Theorem A: the maximum matching, with bounds at every n",
    statement=f"{GRAPH.text} Then {BOUNDS.statement}",
    proof=[BOUNDS],
    expected=Verdict.PROVED,
)
