"""Build a coagulation solver's baseline: the stored errors that later runs must not exceed."""

from collections.abc import Callable, Sequence

import numpy as np

from verify.guard.baseline import Baseline, Results, growth
from verify.guard.coagulation.setup import GOLOVIN, Setup


def baseline_for(
    setup: Setup, mode: str, results: Results, regressions: Callable[[Results], list[str]]
) -> Baseline:
    """Return the baseline that this run would store, tied to its kernel, constants and time.

    For the additive kernel with exponential initial volumes (Golovin's case), the file is marked as
    a baseline of ``geomatch golovin``, and leaves those choices out.
    """
    numbers = {name: float(f"{getattr(setup, name):.6g}") for name in ("b", "n0", "v0", "time")}
    parameters = setup.case | numbers | {"mode": mode}
    return Baseline("coagulation", parameters, results, regressions, {"golovin": GOLOVIN})


def baseline_of_errors(
    setup: Setup,
    mode: str,
    names: Sequence[str],
    errors: Results,
    noise: Callable[[int, int], float],
) -> Baseline:
    """Return a coagulation solver's present errors as a baseline: a record to store, or to compare
    with a stored one. The comparison fails if an error has grown by over 10% plus its noise.

    ``noise(i, j)`` is how much rounding or chance may add to the j-th error of the i-th result.
    """

    @np.errstate(all="ignore")  # a solver that blew up can overflow the noise
    def regressions(stored: Results) -> list[str]:
        return [
            message
            for result, (name, before, now) in enumerate(zip(names, stored, errors, strict=True))
            for at, what in enumerate(now)
            for message in growth(
                f"error in {what} of {name}", before[what], now[what], noise(result, at)
            )
        ]

    return baseline_for(setup, mode, errors, regressions)
