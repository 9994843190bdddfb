"""The baseline of a coagulation solver: which options it is tied to."""

from collections.abc import Callable

from verify.guard.baseline import Baseline, Results
from verify.guard.coagulation.setup import GOLOVIN, Setup


def baseline_for(
    setup: Setup, mode: str, results: Results, regressions: Callable[[Results], list[str]]
) -> Baseline:
    """A baseline for Golovin's case is stored as one of ``golovin``, which implies that case."""
    numbers = {name: float(f"{getattr(setup, name):.6g}") for name in ("b", "n0", "v0", "time")}
    parameters = setup.case | numbers | {"mode": mode}
    return Baseline("coagulation", parameters, results, regressions, {"golovin": GOLOVIN})
