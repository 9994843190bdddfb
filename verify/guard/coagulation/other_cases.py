"""Whether a result is the solution for another kernel or another start."""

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
"""No other kernel or start is tried on a smaller error."""

Misfit = Callable[[Setup], float]
"""A result's error against the solution for other options."""


def other_case(setup: Setup, misfit: Misfit, error: float, noise: float = 0) -> FailureCause | None:
    """Name the case that fits best, if it accounts for the ``error``, apart from the ``noise``."""

    def in_reach(other: Setup) -> float:
        try:
            left = misfit(other) if other.scaled_time <= other.latest else math.inf
        except NotImplementedError:  # not every start has a solution for every kernel
            return math.inf
        return left if left >= 0 else math.inf

    fits = []
    for kernel in kernels().values():
        with_kernel, is_another = replace(setup, kernel=kernel()), kernel() != setup.kernel
        # In physical units, another kernel can be so slow that it fits a solver at rest.
        if is_another and with_kernel.scaled_time < min(0.01, setup.scaled_time / 100):
            continue
        for other, is_fitted in _with_each_start(with_kernel, in_reach):
            changed = {it: now for it, now in other.case.items() if now != setup.case[it]}
            gain = FIT_EXPLAINS if is_fitted else EXPLAINS
            enough = min(error / 2, min(error, 1) / gain + noise)
            if changed and (left := in_reach(other)) <= enough:
                # A fitted shape can imitate a start with a name, and soak up the solver's error.
                handicap = (4 if is_fitted else 1) * (1.5 if is_another else 1)
                shape = other.shape if is_fitted else None
                cause = FailureCause("other-case", f"this fits {_options(changed)}", left, shape)
                fits.append(((left + 0.002) * handicap, cause))
    return min(fits, key=lambda each: each[0])[1] if fits else None


def _with_each_start(setup: Setup, misfit: Misfit) -> Iterator[tuple[Setup, bool]]:
    """Yield the options with each start, and whether a shape was fitted for it."""
    yield setup, False
    for start in starts().values():
        if not has_shape(start):
            yield replace(setup, start=start()), False
        elif (shape := _fitted_shape(setup, start, misfit)) is not None:
            yield replace(setup, start=with_shape(start, shape)), True


def _fitted_shape(setup: Setup, start: type[Start], misfit: Misfit) -> float | None:
    def at(log_shape: float) -> float:
        return min(misfit(replace(setup, start=with_shape(start, math.exp(log_shape)))), 1e9)

    # Each try needs a new exact solution, so a search starts only if a usual shape comes near.
    best, usual = min((at(math.log(shape)), shape) for shape in (0.5, 2, 8))
    if best > 0.5:
        return None
    low, high = SHAPES[0] if usual < 1 else usual / 4, SHAPES[1] if usual > 4 else usual * 4
    found = minimize_scalar(at, bounds=(math.log(low), math.log(high)), options={"xatol": 0.004})
    rounded = [float(f"{math.exp(found.x):.{digits}g}") for digits in (1, 2, 3)]
    return next(it for it in rounded if it == rounded[-1] or at(math.log(it)) <= 1.5 * found.fun)


def _options(changed: dict[str, object]) -> str:
    given = [
        f"--{name} {value:g}" if isinstance(value, float) else f"--{name} {value}"
        for name, value in changed.items()
        if value is not None
    ]
    return " ".join(given) + " without --shape" * (None in changed.values())
