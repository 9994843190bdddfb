"""Check a limit by simulation in several settings, each shown to reject a value that is 1% off."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from geomatch.arguments import Floats
from proofs_checks.claim import Check
from proofs_checks.context import Context
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.findings import Evidence, Outcome

REPLICAS = 100

Setting = Mapping[str, float]


@dataclass(frozen=True)
class Limit:
    value: Callable[[Setting], float]
    somewhere: bool = False
    """Weakens the statement to "in at least one setting", so a control must fail in all."""


def simulated(
    subject: str,
    limit: Limit,
    settings: Callable[[Context], Sequence[Setting]],
    replicas: Callable[[Setting, Context], Floats],
    bias: Callable[[Setting], float],
) -> Check[Limit]:
    def run(statement: Limit, context: Context) -> Evidence:
        experiments = [
            Experiment(setting, statement.value(setting), replicas(setting, context), bias(setting))
            for setting in settings(context)
        ]
        if statement.somewhere:
            separately = [limits_hold(subject, [each]) for each in experiments]
            return min(separately, key=lambda evidence: evidence.outcome is Outcome.REFUTES)
        return limits_hold(subject, experiments)

    def off_by(factor: float) -> Limit:
        return Limit(lambda setting: factor * limit.value(setting), somewhere=True)

    return Check(run, {"1% high in any setting": off_by(1.01), "1% low in any": off_by(0.99)})
