"""The baseline of a coagulation solver: which options it is tied to."""

from collections.abc import Callable, Sequence

import numpy as np

from verify.guard.baseline import Baseline, Results, growth
from verify.guard.coagulation.setup import GOLOVIN, Setup


def baseline_for(
    setup: Setup, mode: str, results: Results, regressions: Callable[[Results], list[str]]
) -> Baseline:
    """A baseline for Golovin's case is stored as one of ``golovin``, which implies that case."""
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
    """A baseline that holds the errors of each named result to the stored ones.

    ``noise(result, error)`` is what rounding or chance may add to the error at those positions.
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
