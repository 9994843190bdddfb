"""Assertions for the test suites of people who write solvers and matchers."""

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
    """Judge ``solver(c=, tau=, resolution=) -> (x, values)`` as ``geomatch guard`` does.

    With ``k`` it is passed on too, and x holds the cells ℓ. The solver's step must be inversely
    proportional to the resolution. An inconclusive result raises AssertionError as well.

    >>> import numpy as np
    >>> def start(c, tau, resolution):
    ...     x = np.linspace(0, 30, resolution)
    ...     return x, np.exp(-x)
    >>> assert_solver(start, c=1, tau=0)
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
    """Judge a coagulation solver's results as ``geomatch coagulation`` does, with its options.

    A result is a path, a mapping of names to arrays, or a pair ``(x, values)``, in which a matrix
    of values has a row for each replica. Particles may be one array, and so may values whose x is
    in ``sizes``: a path or an array, or a list with one for each result. Several results are a
    refinement study unless ``replicas`` is set, and ``resolutions`` says how fine each is where its
    bins do not show that. An inconclusive judgement raises AssertionError as well.

    >>> import numpy as np
    >>> sizes = np.arange(1, 41)
    >>> assert_coagulation(
    ...     (sizes, 0.5 ** (sizes + 1)), kernel="constant", start="monodisperse", time=2
    ... )
    """
    __tracebackhide__ = True
    if not results:
        raise ValueError("results must not be empty")
    is_several = isinstance(sizes, list | tuple) and not any(isinstance(it, Real) for it in sizes)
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
"""Another name for ``assert_coagulation``, whose defaults are Golovin's case."""


def assert_matcher(
    matcher: Callable[..., Any],
    algorithm: Literal["closest", "maximum"] = "closest",
    *,
    circle: bool = False,
    size: int = 3,
) -> None:
    """Run ``matcher(offline, online, radius)`` on all small instances; show a smallest failure.

    It gets float arrays with up to ``size`` points each, and ``circle=True`` if that is set. It
    returns, for each arrival, an index into ``offline``, or −1 or None; or an object with those as
    its ``partner``. CLOSEST must break ties to the left, and may take any of several equal points.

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
        raise ValueError(f"size must be an integer in [1, 4], got {size}")
    universe = Universe(8 if circle else 5, size, size, (1, 2, 3, math.inf), circle)
    if failure := smallest_failure(matcher, algorithm == "closest", universe):
        raise AssertionError(failure)


def _require_a_pass(judgement: Judgement, report: str) -> None:
    __tracebackhide__ = True
    if judgement.status is not Status.PASSED:
        raise AssertionError(f"{judgement.status}: {judgement.reasons[0]}\n\n{report}")
