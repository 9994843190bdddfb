"""Compute the density of gaps between unmatched points that a solver for the paper's equations
would return if it made each known mistake, for comparison with the user's result.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels
from verify.guard.edges import cells_after, cells_around, cells_before, cells_between
from verify.guard.equations.measurement import Measurement
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import Sample
from verify.guard.equations.truncated import truncated_solutions
from verify.guard.fitting import root


@dataclass(frozen=True, eq=False)
class Mistake:
    """A known mistake in a solver, with its message for the user and the values that it gives."""

    id: str
    message: str
    values: Floats
    """The gap density that the user's solver would return on its own grid if it made this one
    mistake and were otherwise exact.
    """
    fitted: float | None = None
    """The mistake's parameter, such as a wrong time or factor, if one was fitted to the solver's
    result.
    """


def known_mistakes(result: Measurement, problem: Problem) -> Iterator[Mistake]:
    for family in (_other_quantity, _other_sampling, _short_domain, _fitted):
        yield from family(result, problem)


def _other_quantity(result: Measurement, problem: Problem) -> Iterator[Mistake]:
    """Yield the known mistakes in which a solver computes something slightly different from the
    paper's gap density f: f divided by ∫f, f with c in place of 2c, or f with rates that are not
    divided by ∫f. Each comes with the values that it would give.
    """
    sample = result.sample
    yield Mistake(
        "normalised",
        "the values are the normalised density, f divided by its mass ∫f",
        result.expected / problem.mass,
    )
    if math.isfinite(problem.c):
        yield Mistake(
            "c-for-2c",
            "c is used in place of 2c: the equation's weight on a gap of length x is min(x, 2c)",
            sample.expected(replace(problem, c=problem.c / 2)),
        )
    if problem.tau > 0 and (time := _smoluchowski(problem)) is not None:
        yield Mistake(
            "smoluchowski-time",
            "the merging rate is not divided by the mass ∫f, so time runs as in Smoluchowski's "
            f"equation and reaches only τ = {time:.4g}: divide the whole right side by the mass",
            sample.expected(replace(problem, tau=time)),
        )


def _smoluchowski(problem: Problem) -> float | None:
    """Return the time τ of the paper's gap-density equation that a solver really reaches if it
    forgets to divide its rates by N = ∫f, the share of points still unmatched.

    Such a solver's own time s advances τ by dτ = N ds.
    """

    def excess(tau: float) -> float:
        times, weights = gauss_panels(np.array([0, tau]), order=8)
        masses = [max(replace(problem, tau=time).mass, 1e-9) for time in times.tolist()]
        return float(weights @ np.reciprocal(masses)) - problem.tau

    return root(excess, 0, problem.tau)


def _other_sampling(result: Measurement, problem: Problem) -> Iterator[Mistake]:
    """Yield the mistakes in which a solver's file holds a density at points where averages over
    cells were expected, or the reverse. Each comes with the values that it would give.
    """
    sample, x = result.sample, result.sample.x
    if sample.cells:
        for name, places in [
            ("centres", x),
            ("left edges", sample.cells[0]),
            ("right edges", sample.cells[1]),
        ]:
            yield Mistake(
                "point-values",
                f"the values are those at the cells' {name}, and not averages over the cells",
                problem.values(places),
            )
    if sample.on_grid:
        return
    readings = {
        "centres": cells_around(x) if x[0] > 0 else cells_between(x, geometric=False),
        "geometric centres": cells_between(x, geometric=True) if x[0] > 0 else None,
        "left edges": cells_after(x),
        "right edges": cells_before(x) if x[0] > 0 else None,
    }
    for name, cells in readings.items():
        if cells:
            advice = {
                "centres": "pass --cell-averages" if x[0] > 0 else None,
                "left edges": "give --x-at left",
                "right edges": "give --x-at right",
            }.get(name) or "save the cells' edges in columns named left and right"
            yield Mistake(
                "cell-averages",
                f"the values are averages over cells, with x at the cells' {name}: {advice}",
                problem.averages(*cells),
            )


def _short_domain(result: Measurement, problem: Problem) -> Iterator[Mistake]:
    """Yield the mistakes in which a solver's range of gap lengths x ends too early, at its last
    nonzero value. Each comes with the density that such a solver would return.
    """
    sample = result.sample
    filled = np.flatnonzero(sample.values)
    if not len(filled) or filled[-1] == 0:
        return
    inside = np.arange(len(sample.x)) <= filled[-1]
    end = float((sample.cells[1] if sample.cells else sample.x)[filled[-1]])
    message = (
        f"the solver's domain ends too early, at x = {end:.4g}: the density beyond that point "
        "still matters, so extend the domain"
    )
    if not inside.all():
        yield Mistake("short-domain", message, result.expected * inside)
    if not inside.all() or 1 - result.covered > result.error / 100:
        for solution in truncated_solutions(problem, end):
            yield Mistake("short-domain", message, _read_off(solution, sample, end) * inside)


def _read_off(solution: Callable[[Floats], Floats], sample: Sample, end: float) -> Floats:
    """Return a density function in the form of a solver's output: evaluated at its points, or
    averaged over its cells by Simpson's rule. Beyond x = ``end``, the value at ``end`` is used.
    """
    left, right = sample.cells or (sample.x, sample.x)
    places = (left, sample.x, sample.x, sample.x, sample.x, right)
    return np.asarray(np.mean([solution(np.minimum(x, end)) for x in places], axis=0))


def _fitted(result: Measurement, problem: Problem) -> Iterator[Mistake]:
    """Yield the mistakes in which a solver returns the exact gap density times a constant, at a
    wrong time τ, or for a wrong parameter c. The factor, τ or c is fitted to the solver's result,
    and c = ∞ is tried too.
    """
    sample = result.sample
    factor = float(np.divide(*result.moment(0)))
    # Length that leaks out of the domain's end leaves more gaps of every size, almost evenly, and
    # so resembles a constant factor.
    could_leak = 1 < factor < 1 + 10 * (1 - result.length_covered)
    is_exact = sample.error(factor * result.expected) < result.error / 500
    if factor != 0 and math.isfinite(factor) and (is_exact or not could_leak):
        yield Mistake(
            "factor",
            f"the values are {factor:.6g} times the exact solution",
            factor * result.expected,
            factor,
        )

    # The density at small x falls as τ or c grows, so a root search can match it to the solver's.
    short = np.arange(max(2, np.searchsorted(sample.x, sample.x[0] + 1)))
    chosen = short[:: max(1, len(short) // 16)]
    x, total = sample.x[chosen], sample.values[chosen].sum()
    averaging = result.expected[chosen].sum() / max(problem.exactly(x).sum(), 1e-300)

    def excess(other: Problem) -> float:
        return float(averaging * other.exactly(x).sum() - total)

    def is_near(other: Problem) -> bool:
        """Return whether a solver's gap density, for lengths x ≤ 2c, is near the exact one for
        another time τ or parameter c.

        The exact solution is cheap to compute in that range, so this quickly rules out most guesses
        at what the solver really solved.
        """
        cheap = sample.x <= 2 * min(problem.c, other.c)
        places, expected = sample.x[cheap], result.expected[cheap]
        values = other.exactly(places) * expected / np.maximum(problem.exactly(places), 1e-300)
        misfit = sample.weights[cheap] @ abs(values - sample.values[cheap])
        return bool(misfit <= min(result.error, 1) / 10 * (sample.weights @ result.expected))

    tau = root(lambda tau: excess(replace(problem, tau=tau)), 0, 1, slack=total / 200)
    if tau is not None and is_near(replace(problem, tau=tau)):
        values = sample.expected(replace(problem, tau=tau))
        yield Mistake("other-tau", f"the values are the solution at τ = {tau:.5g}", values, tau)

    def excess_at(log_c: float) -> float:
        return excess(replace(problem, c=math.exp(log_c)))

    at_kink = min(max(math.log(x[-1] / 2), -6), 8)  # a smaller c costs far more to try
    log_c = root(excess_at, *((at_kink, 9) if excess_at(at_kink) > 0 else (-7, at_kink)))
    if log_c is not None and is_near(replace(problem, c=math.exp(log_c))):
        c = math.exp(log_c)
        values = sample.expected(replace(problem, c=c))
        yield Mistake("other-c", f"the values are the solution at c = {c:.5g}", values, c)
    if math.isfinite(problem.c):
        message = "the values are the solution at c = inf: the solver uses x in place of min(x, 2c)"
        yield Mistake("other-c", message, sample.expected(replace(problem, c=math.inf)))
