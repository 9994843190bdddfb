"""Name a known mistake, but only when making it on purpose reproduces the result."""

from verify.guard.equations.measurement import Measurement
from verify.guard.equations.mistakes import known_mistakes
from verify.guard.equations.problem import Problem
from verify.guard.fitting import EXPLAINS, FIT_EXPLAINS
from verify.guard.judgement import FailureCause


def diagnose(result: Measurement, problem: Problem, tol: float) -> FailureCause | None:
    if result.error <= result.noise:
        return FailureCause("few-digits", "the values were saved with too few digits", 0.0)
    found, before = [], min(result.error, 1)  # a larger error makes no fit more convincing
    for mistake in known_mistakes(result, problem):
        error = result.sample.error(mistake.values)
        gain = EXPLAINS if mistake.fitted is None else FIT_EXPLAINS
        if error <= before / gain and error <= max(tol, before / 25):
            found.append(FailureCause(mistake.id, mistake.message, error, mistake.fitted))
    # A fit can imitate a named mistake, and soak up some of the solver's own error as well.
    return min(
        found,
        key=lambda cause: max(cause.error or 0, result.noise) * (1 if cause.fitted is None else 4),
        default=None,
    )
