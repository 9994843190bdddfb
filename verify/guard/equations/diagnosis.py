"""Find the likely cause of a solver's error, by making each known mistake on purpose."""

from verify.guard.equations.measurement import Measurement
from verify.guard.equations.mistakes import known_mistakes
from verify.guard.equations.problem import Problem
from verify.guard.fitting import EXPLAINS, FIT_EXPLAINS
from verify.guard.judgement import FailureCause


def diagnose(result: Measurement, problem: Problem, tol: float) -> FailureCause | None:
    """Return the known mistake that best reproduces a solver's result, if any comes close."""
    if result.error <= result.noise:
        return FailureCause(
            "few-digits",
            "the solver's values were saved with too few digits, so rounding alone could cause "
            "their error; save more digits",
            0.0,
        )
    found, before = [], min(result.error, 1)  # an error above 1 makes no fit more convincing
    for mistake in known_mistakes(result, problem):
        error = result.sample.error(mistake.values)
        gain = EXPLAINS if mistake.fitted is None else FIT_EXPLAINS
        if error <= before / gain and error <= max(tol, before / 25):
            found.append(FailureCause(mistake.id, mistake.message, error, mistake.fitted))
    # A mistake with a fitted parameter can imitate one without, and absorb some of the solver's own
    # error too, so it must fit 4 times as well to be preferred.
    return min(
        found,
        key=lambda cause: max(cause.error or 0, result.noise) * (1 if cause.fitted is None else 4),
        default=None,
    )
