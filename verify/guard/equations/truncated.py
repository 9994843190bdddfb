"""Imitate a solver that wrongly stops the equation's integrals at the end of its finite domain."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

from geomatch.arguments import Floats
from geomatch.cells import Cells, convolution
from geomatch.equations import Space, cardinality_rate, metric_rate
from verify.guard.equations.problem import Problem

MOST_POINTS = 20_000
"""The most grid intervals on which we solve the gap-density equation with a cut-off range of x, to
test whether that mistake explains a user's error. If more are needed, this test is skipped.
"""
MOST_STIFFNESS = 200
"""We solve the gap-density equation with a cut-off range of x, to test whether that mistake
explains a user's error, only if the decay rate min(x, 2c) stays at or below this. A stiffer
equation would take too long.
"""


@dataclass(frozen=True, eq=False)
class _Trapezoid:
    """Integrals and convolutions by the trapezoid rule, on evenly spaced points that start at 0."""

    weight: Floats
    step: float

    def weigh(self, density: Floats) -> Floats:
        return self.weight * density

    def total(self, density: Floats) -> float:
        return float(self.step * (density.sum() - (density[0] + density[-1]) / 2))

    def convolve(self, first: Floats, second: Floats) -> Floats:
        full = convolution(first, second)
        return np.asarray(self.step * (full - (first[0] * second + first * second[0]) / 2))


def truncated_solutions(problem: Problem, end: float) -> Iterator[Callable[[Floats], Floats]]:
    """Yield, as functions of x, two gap densities f that a solver would find if it wrongly stopped
    the equation's integrals at x = ``end``.

    For the first, the solver gets N = ∫f by summing over its domain. For the second, it evolves N
    by N′ = −∫ min(x, 2c) f. Nothing is yielded if the computation would be slow.
    """
    k = problem.k
    intervals = round(end * k) if k else max(200, int(20 * end))
    if intervals > MOST_POINTS or min(end, 2 * problem.c) > MOST_STIFFNESS:
        return
    x = np.linspace(0, end, intervals + 1)
    for tracked in (False, True):
        if k:
            values = np.append(0, _solve(problem, x[1:], tracked))
        else:  # Richardson extrapolation removes the trapezoid rule's second-order error
            finer = _solve(problem, np.linspace(0, end, 2 * intervals + 1), tracked)
            values = (4 * finer[::2] - _solve(problem, x, tracked)) / 3
        if np.isfinite(values).all():
            yield CubicSpline(x, values)


def _solve(problem: Problem, x: Floats, tracked: bool) -> Floats:
    k, c = problem.k, problem.c
    rule: Space = Cells(k, c) if k else _Trapezoid(np.minimum(x, 2 * c), x[1])
    start = Problem(c, 0, k)

    def rate(_: float, state: Floats) -> Floats:
        f, loss = state[:-1], rule.total(rule.weigh(state[:-1]))
        if not tracked:
            return np.append(cardinality_rate(rule, f), 0)
        return np.append(metric_rate(rule, f, state[-1]) + f * (1 - loss) / state[-1], -loss)

    with np.errstate(all="ignore"):
        solution = solve_ivp(
            rate, (0, problem.tau), np.append(start.exactly(x), start.mass), rtol=1e-8, atol=1e-12
        )
    return np.asarray(solution.y[:-1, -1] if solution.success else x * np.nan)
