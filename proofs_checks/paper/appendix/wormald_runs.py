"""Simulate a random process with a linear trend, on which the steps in the proof of Theorem 4
(Wormald's theorem) are tested.

The process has a variables, each with the trend F(t, y) = L (y + t/a) on the domain |y| < 1, and
the solution y starts at 0. A run starts λn too high, exceeds its trend by δ, and adds ±``noise`` to
one variable in each step. So the errors add up, and some runs come near the proof's bounds.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from geomatch.arguments import Floats
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, grid
from proofs_checks.evidence.meanings import Meanings

REPLICAS = 2000
SOME_RUNS = range(0, REPLICAS, 50)


class Runs(NamedTuple):
    """Simulated runs of the test process for Wormald's theorem. They are sorted by their final
    distance from the solution, so that evenly spaced indices cover the whole range of that
    distance.
    """

    distance: Floats
    """The L1 distance between the simulated process and n times the solution of its differential
    equation, indexed by time and run.
    """
    martingale: Floats
    """The running sum of the noise that was added to the simulated process, indexed by time, run
    and variable.
    """


def solution(rate: float, count: int, time: Floats | float) -> Floats:
    """Return the solution of y′ = rate · (y + t/count) with y(0) = 0, at the given time. All
    ``count`` coordinates of the test process have this solution.
    """
    return np.asarray((np.expm1(rate * time) / rate - time) / count)


@cache
def _runs(n: int, count: int, rate: float, *errors: float, context: Context) -> Runs:
    delta, start, noise = errors
    rng, shape = context.rng("linear trend", n, count), (n, REPLICAS, 1)
    kicks = noise * rng.choice([-1, 1], shape) * (rng.integers(count, size=shape) == range(count))
    states = [np.full((REPLICAS, count), start * n / count)]
    for time, kick in enumerate(kicks):
        states.append(states[-1] + rate * (states[-1] + time / count) / n + delta / count + kick)
    path = np.array(states)
    if abs(path).max() >= n:
        raise ValueError(
            "a simulated test process for Wormald's theorem (Theorem 4) has left the domain |y| < "
            "1 that the theorem assumes; choose a smaller trend, offset or noise for this test "
            "case"
        )
    exact = n * solution(rate, count, np.arange(n + 1) / n)
    distance = abs(path - exact[:, None, None]).sum(axis=2)
    order = distance[-1].argsort()
    return Runs(distance[:, order], kicks.cumsum(axis=0)[:, order])


def runs(v: Case) -> Runs:
    return _runs(v.n, v.a, v.L, v.delta, v.lam, v.noise, context=v.context)


def largest_norm(v: Case) -> Floats:
    """Return, for each simulated run, the largest L1 norm that its accumulated noise reaches."""
    return np.asarray(abs(runs(v).martingale).sum(axis=2).max(axis=0))


def first_time(v: Case) -> int:
    """Return the first step at which a simulated random process breaks the error bound of Wormald's
    theorem, or n if it never does.

    That is the first step at which the process is 3 exp(LT) λn or further from the solution of its
    differential equation.
    """
    strays = runs(v).distance[:, v.run] >= float(v(r"3 e^{LT} \lambda n"))
    return int(strays.argmax()) if strays.any() else int(v.n)


def cases(noise: float, beta: float, **axes: Sequence[float]) -> Cases:
    """Return the test cases of Wormald's theorem for every combination of the values in ``axes``.

    ``beta`` must bound the L1 norm of a step, which within the domain is at most L (a + 1) + δ +
    ``noise``.
    """
    return grid(n=[100], T=[1], sigma=[1], d=[0.7], noise=[noise], beta=[beta], **axes)


IN_ALL_REPLICAS: Meanings = {
    "W": largest_norm,
    "S": lambda v: runs(v).martingale.sum(axis=2).max(axis=0),
    "E": lambda v: runs(v).distance.max(axis=0),
}
IN_ONE_RUN: Meanings = {
    "W": lambda v: float(largest_norm(v)[v.run]),
    "E": lambda v: float(runs(v).distance[:, v.run].max()),
    "J": first_time,
    "x_": lambda v, time: float(runs(v).distance[time, v.run]),
}


def _step_of_the_solution(v: Case) -> tuple[float, float]:
    here, there = solution(v.L, v.a, np.array([v.t, v.t + v.u], float))
    return float(here), float(there)


def moved(v: Case) -> float:
    """Return the L1 distance that the solution of the differential equation moves between the times
    t and t + u.
    """
    here, there = _step_of_the_solution(v)
    return float(v.a * abs(there - here))


def euler_error(v: Case) -> float:
    """Return the L1 error of one step of Euler's method, from the time t to t + u, for the
    differential equation of the process on which Wormald's theorem is tested. The step starts on
    the exact solution.
    """
    here, there = _step_of_the_solution(v)
    return float(v.a * abs(there - here - v.u * v.L * (here + v.t / v.a)))
