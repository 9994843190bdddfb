"""Provide assertions with which users test their own solvers and matching algorithms in pytest."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, Literal

from geomatch import arguments
from verify.guard.coagulation import call
from verify.guard.equations.judgement import judge
from verify.guard.equations.problem import Problem
from verify.guard.equations.report import describe
from verify.guard.equations.solvers import RESOLUTIONS, checked_resolutions, run_solver
from verify.guard.judgement import Judgement, Status, require_settings

__all__ = ["assert_coagulation", "assert_golovin", "assert_matcher", "assert_solver"]


def assert_solver(
    solver: Callable[..., Any],
    *,
    c: float,
    tau: float = 1,
    k: int | None = None,
    tol: float = 1e-3,
    order: float | None = None,
    resolutions: Sequence[int] = RESOLUTIONS,
    cell_averages: bool = False,
) -> None:
    """Assert that a solver for the paper's gap density converges to the exact solution, as the
    command ``geomatch guard`` judges it.

    The gap density f(x, τ) describes the distances between unmatched vertices after τn arrivals, at
    the matching radius c/n. The solver is called as ``solver(c=, tau=, resolution=)`` for each of
    ``resolutions``, and returns the arrays ``(x, values)``. Its step must be inversely proportional
    to the resolution. If ``k`` is given, the solver receives it too and solves the paper's system
    on a grid, where x holds gap lengths in cells. ``tol`` is the largest error that passes, and
    ``order`` is an order of convergence to require. Set ``cell_averages`` if the values are means
    over cells rather than values at points.

    Raise AssertionError, with a report, if the solver fails or the test is inconclusive. Raise
    ValueError if an argument is invalid, or if the solver does not return two arrays.

    At τ = 0 the exact density is e^{−x}, so this solver passes:

    >>> import numpy as np
    >>> def initial_density(c, tau, resolution):
    ...     x = np.linspace(0, 30, resolution)
    ...     return x, np.exp(-x)
    >>> assert_solver(initial_density, c=1, tau=0)
    """
    __tracebackhide__ = True
    resolutions = checked_resolutions(resolutions)
    require_settings(tol, order, len(resolutions))
    grid = None if k is None else arguments.whole_number("k", k)
    problem = Problem(arguments.positive_number("c", c), float(arguments.time(tau)), grid)
    problem.require_gaps()
    judgement = judge(run_solver(solver, problem, resolutions, cell_averages), problem, tol, order)
    _require_a_pass(judgement, describe(judgement))


def assert_coagulation(
    *results: Any,
    kernel: str = "additive",
    start: str = "exponential",
    shape: float | None = None,
    b: float = 1,
    n0: float = 1,
    v0: float | None = None,
    r0: float | None = None,
    time: float | None = None,
    size: str = "volume",
    values: str = "dN",
    density: float | None = None,
    weight: float | None = None,
    x: str | None = None,
    y: str | None = None,
    x_at: str | None = None,
    sizes: Any = None,
    time_from: str | None = None,
    replicas: bool = False,
    tol: float | None = None,
    order: float | None = None,
    resolutions: Sequence[float] | None = None,
) -> None:
    """Assert that a coagulation solver's output agrees with an exact solution of Smoluchowski's
    equation. The keywords are the options of the command ``geomatch coagulation``.

    Each result is one output of the solver: a file's path, a mapping of names to arrays, or a pair
    ``(x, values)`` of sizes and amounts. A matrix of values has one row for each replica, an
    independent random repeat. A list of particles may be a single array. So may binned values, if
    ``sizes`` gives their bins: as a path or an array, or as a list with one of those per result.

    Several results are taken as runs at different resolutions, unless ``replicas`` is set.
    ``resolutions`` says how fine each run is, where its bins do not show that.

    Raise AssertionError, with a report, if the solver fails or the test is inconclusive. Raise
    ValueError if an option is invalid or a result cannot be read.

    With the constant kernel and equal initial particles, the exact number of particles of size k at
    the time 2 is 2^{−(k+1)}:

    >>> import numpy as np
    >>> sizes = np.arange(1, 41)
    >>> assert_coagulation(
    ...     (sizes, 0.5 ** (sizes + 1)), kernel="constant", start="monodisperse", time=2
    ... )
    """
    __tracebackhide__ = True
    if not results:
        raise ValueError(
            "results must not be empty: pass at least one output of the solver, such as a file's "
            "path or a pair (x, values)"
        )
    is_several = isinstance(sizes, list | tuple) and not any(
        isinstance(entry, Real) for entry in sizes
    )
    judgement = call.judge_results(
        results,
        kernel=kernel,
        start=start,
        shape=shape,
        b=b,
        n0=n0,
        v0=v0,
        r0=r0,
        time=time,
        size=size,
        values=values,
        density=density,
        weight=weight,
        x=None if x is None else str(x),
        y=y and str(y),
        x_at=x_at,
        sizes=sizes if is_several else [] if sizes is None else [sizes],
        time_from=time_from and str(time_from),
        replicas=replicas,
        resolutions=resolutions,
        tol=tol,
        order=order,
    )
    _require_a_pass(judgement, call.as_text(judgement))


assert_golovin = assert_coagulation
"""Another name for ``assert_coagulation``, with the same arguments, example and exceptions.

Its defaults are Golovin's case: the additive kernel, with exponentially distributed initial
volumes.
"""


def assert_matcher(
    matcher: Callable[..., Any],
    algorithm: Literal["closest", "maximum"] = "closest",
    *,
    circle: bool = False,
    size: int = 3,
) -> None:
    """Assert that a matching algorithm is right on all small instances on a line or a circle.

    It is called as ``matcher(offline, online, radius)``, with two float arrays of up to ``size``
    points each, and with ``circle=True`` if ``circle`` is set. For each online point it must return
    an index into ``offline``, or −1 or None for no match. It may instead return an object whose
    attribute ``partner`` holds those indices.

    With ``algorithm="closest"``, each online point in turn must get the nearest free offline point
    within the radius. Ties go to the left, and any of several points at one position will do. With
    ``"maximum"``, any matching of maximum size is right.

    Raise AssertionError, with a smallest failing instance, if the matcher is wrong or raises an
    exception. Raise ValueError for an unknown algorithm, or a size outside 1 to 4.

    >>> import geomatch
    >>> assert_matcher(geomatch.closest, "maximum", size=2)  # doctest: +NORMALIZE_WHITESPACE
    Traceback (most recent call last):
    AssertionError: on the line with offline [1, 0], online [1, 2], radius 2: the matching has
    size 1, but the maximum is 2
    """
    __tracebackhide__ = True
    from proofs_checks.evidence.matchings import Universe
    from verify.matchers import smallest_failure

    if algorithm not in ("closest", "maximum"):
        raise ValueError(f"algorithm must be 'closest' or 'maximum', got {algorithm!r}")
    if arguments.whole_number("size", size) > 4:
        raise ValueError(
            f"size must be an integer in [1, 4], got {size}: larger sizes have too many instances "
            "to try them all"
        )
    universe = Universe(8 if circle else 5, size, size, (1, 2, 3, math.inf), circle)
    if failure := smallest_failure(matcher, algorithm == "closest", universe):
        raise AssertionError(failure)


def _require_a_pass(judgement: Judgement, report: str) -> None:
    __tracebackhide__ = True
    if judgement.status is not Status.PASSED:
        raise AssertionError(f"{judgement.status}: {judgement.reasons[0]}\n\n{report}")
