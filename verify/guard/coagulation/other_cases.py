"""Detect a solver that uses another kernel or initial distribution than the user named."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from scipy.optimize import minimize_scalar

from geomatch.coagulation.solution import kernels, starts
from geomatch.coagulation.start import Start
from verify.guard.coagulation.setup import SHAPES, Setup, has_shape, with_shape
from verify.guard.fitting import EXPLAINS, FIT_EXPLAINS
from verify.guard.judgement import FailureCause

LEAST_OF_ANOTHER_CASE = 0.01
"""A coagulation solver's relative error must be at least this before we test whether it used
another kernel or initial distribution than the user named.
"""

Misfit = Callable[[Setup], float]
"""A function that takes a description of a coagulation problem (kernel, initial distribution and
constants), and returns the error of the user's result against that problem's exact solution.
"""


def other_case(setup: Setup, misfit: Misfit, error: float, noise: float = 0) -> FailureCause | None:
    """Name the other kernel or initial distribution that fits a solver's result best, if any fits.

    ``error`` is the result's error with the user's options. The other choice must remove most of
    it, apart from the part ``noise``.
    """

    def in_reach(other: Setup) -> float:
        try:
            left = misfit(other) if other.scaled_time <= other.latest else math.inf
        except NotImplementedError:  # some initial distributions lack a solution for some kernels
            return math.inf
        return left if left >= 0 else math.inf

    fits = []
    for kernel in kernels().values():
        with_kernel, is_another = replace(setup, kernel=kernel()), kernel() != setup.kernel
        # In physical units, another kernel can be so slow that it fits a solver at rest.
        if is_another and with_kernel.scaled_time < min(0.01, setup.scaled_time / 100):
            continue
        for other, is_fitted in _with_each_start(with_kernel, in_reach):
            changed = {name: now for name, now in other.case.items() if now != setup.case[name]}
            gain = FIT_EXPLAINS if is_fitted else EXPLAINS
            enough = min(error / 2, min(error, 1) / gain + noise)
            if changed and (left := in_reach(other)) <= enough:
                # A fitted gamma shape can imitate another distribution, and absorb the solver's
                # own error, so it must fit better to be preferred.
                handicap = (4 if is_fitted else 1) * (1.5 if is_another else 1)
                shape = other.shape if is_fitted else None
                message = f"the result fits the exact solution with {_options(changed)}"
                cause = FailureCause("other-case", message, left, shape)
                fits.append(((left + 0.002) * handicap, cause))
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _with_each_start(setup: Setup, misfit: Misfit) -> Iterator[tuple[Setup, bool]]:
    """Yield the user's coagulation problem with each known initial distribution in turn, as
    candidates for what the solver really solved. Each comes with a flag that is true if the
    distribution's shape parameter was fitted to the solver's result.
    """
    yield setup, False
    for start in starts().values():
        if not has_shape(start):
            yield replace(setup, start=start()), False
        elif (shape := _fitted_shape(setup, start, misfit)) is not None:
            yield replace(setup, start=with_shape(start, shape)), True


def _fitted_shape(setup: Setup, start: type[Start], misfit: Misfit) -> float | None:
    """Return the shape parameter of an initial distribution, such as the gamma, for which the exact
    solution best fits a solver's result, rounded to few digits.

    Return None if none of the shapes 0.5, 2 and 8 comes near.
    """

    def at(log_shape: float) -> float:
        return min(misfit(replace(setup, start=with_shape(start, math.exp(log_shape)))), 1e9)

    # Each try needs a new exact solution, so a search starts only if a usual shape comes near.
    best, usual = min((at(math.log(shape)), shape) for shape in (0.5, 2, 8))
    if best > 0.5:
        return None
    low, high = SHAPES[0] if usual < 1 else usual / 4, SHAPES[1] if usual > 4 else usual * 4
    found = minimize_scalar(at, bounds=(math.log(low), math.log(high)), options={"xatol": 0.004})
    rounded = [float(f"{math.exp(found.x):.{digits}g}") for digits in (1, 2, 3)]
    return next(
        shape for shape in rounded if shape == rounded[-1] or at(math.log(shape)) <= 1.5 * found.fun
    )


def _options(changed: dict[str, object]) -> str:
    given = [
        f"--{name} {value:g}" if isinstance(value, float) else f"--{name} {value}"
        for name, value in changed.items()
        if value is not None
    ]
    return " ".join(given) + (" without --shape" if None in changed.values() else "")
