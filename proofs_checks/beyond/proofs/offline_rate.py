"""Prove our Theorem A: explicit bounds, at every n, on the size of a maximum matching."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import numpy as np
import z3

from geomatch import small_first
from geomatch.arguments import Floats
from proofs_checks.beyond.proofs import fixed_counts, stability, walk
from proofs_checks.beyond.proofs.fixed_counts import TAIL
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import Universe
from proofs_checks.evidence.oracles import maximum_sizes
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, REAL, one
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.terms import SolverTerms
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import FAR, graphs, replicas

GRAPH = (
    fixed_counts.GRAPH
    + stability.MAXIMUM
    + r"Let $n \in \mathbb N$, $n \ge 1$, $t = n$, $c > 0$, $r = c/n$ and $\theta = \frac{c}{c + "
    "1/2}$."
)
STOP = (
    "SMALL-FIRST stops as soon as an unread point is past the unit segment, which takes $S$ "
    "steps. By then it has made $K$ matches, and its first unread points are $u/n$ and $v/n$. The "
    "two processes have $I$ and $J$ points in the segment, and their first points past it are "
    "$U/n$ and $V/n$ beyond its end. A maximum matching of the points in the segment has the size "
    r"$\nu$."
)
IN_THE_PROOF = (
    Setting(stability.CHANGES)
    + fixed_counts.POISSON
    + walk.PROCESSES
    + walk.HUBER
    + walk.NEXT_MEAN
    + STOP
)
STOPPED = GRAPH + IN_THE_PROOF
POTENTIAL = r"h(u - v) + c\, (u + v)"


@cache
def stopped_walks(n: int, reach: float, context: Context) -> dict[str, Floats]:
    """Simulate SMALL-FIRST on many pairs of Poisson processes, until it passes the segment's end.

    Lengths are in units of 1/n, and ``reach`` is the radius. The result has an array for each
    symbol of the proof: the matches K, the steps S, the first unread points u and v, the sides'
    numbers I and J of points in the segment, and the distances U and V from its end to each side's
    next point.
    """
    rng, count = context.rng("stopped walks", n, reach), 10 * replicas(context)
    points, passed = rng.exponential(size=(2, count)), np.zeros((2, count))
    matches, steps, running = np.zeros(count), np.zeros(count), np.arange(count)
    while len(running := running[points[:, running].max(axis=0) <= n]):
        psi = points[0, running] - points[1, running]
        moves = np.array([psi < reach, psi > -reach])
        points[:, running] += rng.exponential(size=moves.shape) * moves
        passed[:, running] += moves
        matches[running] += abs(psi) < reach
        steps[running] += 1
    beyond = points.copy()
    while (is_inside := beyond <= n).any():
        beyond[is_inside] += rng.exponential(size=is_inside.sum())
        passed += is_inside
    names = ["K", "S", "u", "v", "I", "J", "U", "V"]
    return dict(zip(names, [matches, steps, *points, *passed, *(beyond - n)], strict=True))


def at_the_stop(v: Case) -> dict[str, Floats]:
    return stopped_walks(v.n, float(v.n * v.r), v.context)


def mean_of(quantity: Callable[[Case, dict[str, Floats]], Floats]) -> Callable[[Case], Interval]:
    """Return a function that maps a test case to a confidence interval for the mean of
    ``quantity``, over simulated runs of the offline matching algorithm SMALL-FIRST.
    """
    return lambda v: estimated(*mean_interval(quantity(v, at_the_stop(v)), 0, 2 * FAR))


@cache
def poisson_sizes(n: int, radius: float, context: Context) -> Floats:
    drawn = graphs(n, n, replicas(context), context, poisson=True)
    return np.array([small_first(*graph, radius).size for graph in drawn])


ON_WALKS = on_instances(
    grid(n=[2], t=[2], c=by_profile([0.5], [1.5]), y=[0, 1], z=[0.5]),
    {
        "U": lambda v: at_the_stop(v)["U"],
        "V": lambda v: at_the_stop(v)["V"],
        "M": walk.next_mean,
        r"\mathbb E[K]": mean_of(lambda _, end: end["K"]),
        r"\mathbb E[\nu]": mean_of(lambda _, end: end["K"]),
        r"\mathbb E[S]": mean_of(lambda _, end: end["S"]),
        r"\mathbb E[\min(U, V)]": mean_of(lambda _, end: np.minimum(end["U"], end["V"])),
        r"\mathbb E[\max(U, V)]": mean_of(lambda _, end: np.maximum(end["U"], end["V"])),
        r"\mathbb E[Z]": mean_of(
            lambda v, end: walk.huber(v.c, end["u"] - end["v"]) + v.c * (end["u"] + end["v"])
        ),
        r"\mathbb E[\mu^\circ]": lambda v: estimated(
            *mean_interval(poisson_sizes(v.n, float(v.r), v.context), 0, FAR / 2)
        ),
    },
)
VALUED = STOPPED + f"Let $Z = {POTENTIAL}$."


def single_walks(context: Context) -> Iterator[Case]:
    ends = stopped_walks(2, 0.5, context)
    for replica in range(200):
        values = {name: round(Fraction(column[replica]), 6) for name, column in ends.items()}
        yield SimpleNamespace(n=2, t=2, c=0.5, **values)


def small_graphs(context: Context) -> Iterator[Case]:
    """Yield the sizes of the library's SMALL-FIRST matching and of SciPy's, on small graphs.

    Graphs of one batch that give the same two sizes are merged into one counted case.
    """
    for batch in Universe(4, 3, 3, radii=(1, 2), every_order=False).batches():
        pairs = np.stack([batch.run(small_first)[1], maximum_sizes(batch)]).reshape(2, -1)
        for (matches, best), count in zip(
            *np.unique(pairs.T, axis=0, return_counts=True), strict=True
        ):
            yield SimpleNamespace(n=4, t=4, c=batch.radius, K=matches, nu=best, _count=int(count))


POISSON_POINTS = STOPPED.cited(
    "poisson-points",
    r"$\mathbb E[\mu^\circ] = \mathbb E[\nu]$.",
    ON_WALKS,
    {r"= \mathbb": r"= 1.3\, \mathbb"},
    cites="The representation of a Poisson process by a Poisson number of uniform points",
    because="Each process has n points in the unit segment on average.",
)

GREEDY = STOPPED.cited(
    "greedy",
    r"$K = \nu$.",
    on_instances(small_graphs, every="graphs with up to 3 points a side in 4 cells"),
    {"=": "<"},
    cites="Glover's theorem on maximum matchings in convex bipartite graphs",
    because="The neighbours of a point form an interval, and SMALL-FIRST is Glover's rule. "
    "Proposition 1 proves the same of the library's loop.",
)


def script(theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield the facts from which z3 bounds where SMALL-FIRST stops and how many steps it takes.

    Neither side is read beyond its first point past the segment, and each step passes a point.
    """
    step, low, end = variable("t"), variable("low"), terms("n")
    sides = [
        (z3.Function(side, INT, REAL), z3.Int(f"past_{side}"), variable(f"at_{side}"))
        for side in "xy"
    ]
    running = z3.And(*(points(at) <= end for points, _, at in sides))
    moves = [z3.Function(f"moves_{side}", INT, z3.BoolSort())(step) for side in "xy"]
    moving = theory.assume("and otherwise it passes the smaller", z3.Or(moves))
    rules = {
        at: (z3.IntVal(0), at + one(z3.And(running, moved)))
        for (_, _, at), moved in zip(sides, moves, strict=True)
    }
    rules[variable("steps")] = (z3.IntVal(0), variable("steps") + one(running))
    (*counters, steps), start, then = theory.define(step, rules)
    read = counters[0](step) + counters[1](step)
    stop, facts = (
        z3.Int("stop"),
        [theory.induction("a point a step", steps(step) <= read, step, start, then, moving)],
    )
    for (points, past, _), at, name, total in zip(sides, counters, "uv", "IJ", strict=True):
        first = theory.assume(
            "their first points past it",
            *[past >= 0, points(past) > end],
            z3.Implies(z3.And(low >= 0, low < past), points(low) <= end),
        )
        within = z3.And(at(step) >= 0, at(step) <= past)
        facts += [
            theory.induction("never beyond it", within, step, start, then, first),
            first(low=at(step)),
        ]
        terms.bind(**{name: points(at(stop)), name.upper(): points(past) - end, total: past})
    terms.bind(S=steps(stop))
    yield theory.assume(
        "stops as soon as an unread point is past", stop >= 0, terms(r"\max(u, v) > n")
    )
    yield from (fact(t=stop) for fact in facts)


FIRST_PAST = STOPPED.machine(
    "first-past",
    r"$\min(U, V) \le \max(u, v) - n \le \max(U, V)$ and $S \le I + J$.",
    in_kernel(script),
    {r"\le \max(U, V)": r"\le U", "I + J": "I"},
    because="By induction on the steps: each passes a point, and neither side is read beyond its "
    "first point past the segment.",
    tested_by=on_instances(single_walks),
)

REMAINDER = Setting(f"Let $c > 0$. {walk.HUBER}").machine(
    "remainder",
    rf"$-c^2/2 \le {POTENTIAL} - 2c \max(u, v) \le 1$.",
    by_solver(),
    {r"\le 1": r"\le 0.99", r"-c^2/2 \le": r"-c^2/3 \le"},
)

AVERAGED = VALUED.cited(
    "averaged",
    r"$2c\, (n + \mathbb E[\min(U, V)]) - c^2/2 \le \mathbb E[Z] \le 2c\, (n + \mathbb E[\max(U, "
    r"V)]) + 1$, $\mathbb E[S] \le 2n$ and $\mathbb E[K] = \mathbb E[\nu]$.",
    ON_WALKS,
    {r"V)]) + 1": r"V)]) - 1", r"\le 2n": r"\le n/2"},
    uses=[REMAINDER, FIRST_PAST, GREEDY],
    needs=r"$2c\, (n + \min(U, V)) - c^2/2 \le Z \le 2c\, (n + \max(U, V)) + 1$, $S \le I + J$ "
    r"and $K = \nu$.",
    cites="Monotonicity of expectation",
    because="These relations hold for every outcome. By their definition I and J have the mean n.",
)

DYNKIN = VALUED.cited(
    "dynkin",
    r"$\mathbb E[Z] - M(0) = (2c + 1)\, \mathbb E[K]$.",
    ON_WALKS,
    {"(2c + 1)": "(2c + 1.5)", "r = c/n": "r = 2c/n"},
    uses=[walk.DRIFTS, walk.INCREMENTS, AVERAGED],
    needs=rf"{walk.DRIFT}, {walk.NEARLY_LIPSCHITZ} and $\mathbb E[S] \le 2n$.",
    cites="Dynkin's formula for a Markov chain and a stopping time",
    because="It is applied to Z, whose drift is 2c + 1 at a match and 0 otherwise. A step changes "
    "Z by a bounded amount in the mean, and the number of steps has a mean. The first points are "
    "a step from the origin, so Z starts with the mean M(0).",
)

OVERSHOOTS = r"If $y \ge 0$ and $z \ge 0$, then $\mathbb P(U > y \land V > z) = e^{-y - z}$."

OVERSHOOT = STOPPED.cited(
    "overshoot",
    OVERSHOOTS,
    ON_WALKS,
    {"-y - z": "-y - 1.1 z"},
    cites="The void probability of a Poisson process",
    because="The event says that two independent processes have no point in two given intervals.",
)

EXTREMES = STOPPED.cited(
    "extremes",
    r"$\mathbb E[\min(U, V)] = \frac12$ and $\mathbb E[\max(U, V)] = \frac32$.",
    ON_WALKS,
    {r"\frac32": r"\frac43"},
    uses=[OVERSHOOT],
    needs=OVERSHOOTS,
    cites="Rényi's representation of exponential order statistics",
    because="U and V are independent exponential variables with the mean 1.",
)

POISSON_SIZE = VALUED.machine(
    "poisson-size",
    r"$|\mathbb E[\mu^\circ] - \theta n| \le 1 + c/4$.",
    by_solver(),
    {"c/4": "c/5", r"\le 1 +": r"\le 0.99 +"},
    uses=[POISSON_POINTS, DYNKIN, walk.DRIFTS, AVERAGED, EXTREMES],
    tested_by=ON_WALKS,
)

BOUNDS = GRAPH.machine(
    "theorem-a",
    rf"$|\mathbb E[\mu] - \theta n| \le \sqrt n + 1 + c/4$. If $\lambda > 0$, then ${TAIL} \le 2 "
    r"\exp(-\lambda^2/n)$.",
    by_solver(),
    {r"\sqrt n +": r"0.99 \sqrt n +", r"-\lambda^2/n": r"-2 \lambda^2/n"},
    uses=[POISSON_SIZE, stability.OFFLINE, fixed_counts.CLAIM],
    auxiliary=(IN_THE_PROOF + f"Let $Z = {POTENTIAL}$.").text,
)

CLAIM = Claim(
    id="offline-rate",
    title="Theorem A: the maximum matching, with bounds at every n",
    proof=[BOUNDS],
    expected=Verdict.PROVED,
    effort=4,
)
