"""Simulate the random walk ψ that SMALL-FIRST follows, and integrate over one of its steps, to test
the paper's Eqs. (2) and (4) and their proofs.

ψ is n times the difference between the offline and the online point that the algorithm compares.
The function h is quadratic between −c and c, and linear outside.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import numpy as np

from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels
from geomatch.walk import small_first_generative
from proofs_checks.beyond.proofs import walk
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.systems.small_runs import FAR


def moves(v: Case, start: float) -> Floats:
    """Return a sample of the change in the random walk ψ over one step from the value ``start``."""
    reach = float(v.n * v.r)
    first, second = walk.spacings(v.n, v.context) * [[start < reach], [start > -reach]]
    return np.asarray(first - second)


def changes(c: float, start: float, moved: Floats) -> Floats:
    """Return the change in h(ψ)/(c + 1) when the walk ψ goes from ``start`` to ``start + moved``.
    Here h is the Huber-like function from which the proof builds its martingale.
    """
    return (walk.huber(c, start + moved) - walk.huber(c, np.array(start))) / (c + 1)


def simulated_change(v: Case) -> Interval:
    """Return a confidence interval for the mean change in h(ψ)/(c + 1) over one step of the walk ψ
    from x, where h is the proof's Huber-like function.
    """
    values = changes(float(v.c), float(v.x), moves(v, v.x))
    return estimated(*mean_interval(values, -FAR, FAR))


def step_mean(quantity: Callable[[Case, Floats, Floats], Floats]) -> Callable[[Case], float]:
    """Return a function that computes, by quadrature, the mean of ``quantity`` over one step of the
    walk ψ from the value x of a test case.

    ``quantity`` is given the case, the change in ψ, and the change in h(ψ)/(c + 1), where h is the
    proof's Huber-like function.
    """

    def mean(v: Case) -> float:
        c, start = float(v.c), float(v.x)
        moved, weights = _step_law(c, start)
        return float(weights @ quantity(v, moved, changes(c, start, moved)))

    return mean


@cache
def _step_law(c: float, start: float) -> tuple[Floats, Floats]:
    """Return a quadrature rule for means over one step of the random walk ψ of offline matching,
    from the value ``start``.

    The nodes are possible changes in ψ, and the weights include their probability density.
    """
    kinks = [-c - start, c - start, -2 * start]
    moved, weights = gauss_panels(np.union1d(np.arange(-400.0, 401, 4), kinks))
    if abs(start) < c:
        return moved, weights * np.exp(-abs(moved)) / 2
    return moved, weights * np.exp(-abs(moved)) * (moved * start < 0)


def generating_function(sign: int) -> Callable[[Case], float]:
    """Return a function that computes the moment generating function E[exp(sign · λ (D − E[D]))]
    for a test case.

    D is the change in h(ψ)/(c + 1) over one step of the walk ψ, where h is the proof's Huber-like
    function.
    """
    drift = step_mean(lambda _v, _moved, change: change)
    return step_mean(lambda v, _, change: np.exp(sign * float(v.lam) * (change - drift(v))))


@cache
def _paths(n: int, reach: float, context: Context) -> Floats:
    """Simulate many runs of the walk ψ, and return the first n/2 values of each as a row. For n ≥
    200, a run all but never stops sooner.
    """
    rng, count = context.rng("walk paths", n, reach), context.pick(3000, 5000, 50_000)
    return np.array([small_first_generative(n, reach, rng).psi[: n // 2] for _ in range(count)])


def paths(v: Case) -> Floats:
    return _paths(v.n, float(v.n * v.r), v.context)


def share(v: Case, count: int) -> Floats:
    """Return, for each simulated run of SMALL-FIRST, the share of its first ``count`` iterations
    that make a match.
    """
    return np.asarray(np.mean(abs(paths(v)[:, :count]) < float(v.n * v.r), axis=1))


def martingale(v: Case, count: int) -> Floats:
    """Return the proof's martingale after ``count`` steps, for each simulated run of the walk ψ. It
    adds up the changes in h(ψ)/(c + 1), each less its conditional mean, where h is a Huber-like
    function.
    """
    c, psi = float(v.c), paths(v)
    change = (walk.huber(c, psi[:, count]) - walk.huber(c, psi[:, 0])) / (c + 1)
    return np.asarray(change - count * (share(v, count) - c / (c + 1)))


IN_ALL_REPLICAS: Meanings = {
    r"\mu_": share,
    r"\psi_": lambda v, time: paths(v)[:, time - 1],
    "Z_": martingale,
}


def _integrated_martingale(v: Case, count: int) -> float:
    """Return the martingale Σ (D − E[D | past]) over the first ``count`` steps of one simulated
    random walk ψ of offline matching.

    D is a step's change in h(ψ)/(c + 1), where h is the proof's Huber-like function. Each
    conditional mean is found by quadrature, and not from the formula that is under test.
    """
    c, psi = float(v.c), paths(v)[v.run]
    total = 0.0
    for start, end in pairwise(psi[: count + 1]):
        moved, weights = _step_law(c, start)
        total += float(changes(c, start, end - start) - weights @ changes(c, start, moved))
    return total


IN_ONE_RUN: Meanings = {
    r"\mu_": lambda v, count: float(share(v, count)[v.run]),
    r"\psi_": lambda v, time: float(paths(v)[v.run, time - 1]),
    "Z_": _integrated_martingale,
}


def long_share(v: Case, count: int) -> Floats:
    """Return the share of the first ``count`` iterations that make a match, in each of 100 runs of
    SMALL-FIRST. The runs are long enough for any ``count`` up to 5n/4.
    """
    rng, reach = v.context.rng("long walks", v.n), float(v.n * v.r)
    runs = (small_first_generative(3 * v.n // 2, reach, rng) for _ in range(100))
    return np.array([np.mean(abs(run.psi[:count]) < reach) for run in runs])


@cache
def stopped(n: int, reach: float, context: Context) -> Floats:
    """Run SMALL-FIRST to its end on many Poisson graphs, and return four rows with one entry for
    each run: the numbers of iterations, of matches, of offline points and of online points.
    """
    rng = context.rng("stopped walk counts", n, reach)
    runs = (small_first_generative(n, reach, rng) for _ in range(context.pick(200, 500, 10_000)))
    return np.array([(len(run.psi), run.size, len(run.offline), len(run.online)) for run in runs]).T


def _at_the_stop(v: Case) -> Floats:
    return stopped(v.n, float(v.c), v.context)


AT_THE_STOP: Meanings = {
    r"\tau_n": lambda v: _at_the_stop(v)[0],
    r"\mu_{\tau_n}": lambda v: _at_the_stop(v)[1] / _at_the_stop(v)[0],
    r"\gamma_n": lambda v: _at_the_stop(v)[:2].sum(axis=0),
    "N": lambda v: _at_the_stop(v)[2],
    "N'": lambda v: _at_the_stop(v)[3],
}


def single_stops(context: Context) -> Iterator[Case]:
    """Yield single runs of SMALL-FIRST as test cases, with their numbers of points and of
    iterations. The graphs are so small that a side is often empty.
    """
    for n, c in [(2, 1), (5, 0.1), (5, 10)]:
        for steps, _, first, second in np.unique(stopped(n, c, context).T, axis=0).tolist():
            yield SimpleNamespace(n=n, c=c, N=first, **{"N'": second}, _steps=steps)
