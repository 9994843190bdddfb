"""Test a limit in probability, written X → x, against the median of simulated replicas of X."""

from collections.abc import Callable, Iterator
from typing import Any

from proofs_checks.context import Context
from proofs_checks.evidence.arithmetic import precision
from proofs_checks.evidence.cases import Cases
from proofs_checks.evidence.instances import admitted
from proofs_checks.evidence.meanings import Meanings, indexed
from proofs_checks.evidence.numbers import CaseView, Numbers
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.findings import Evidence, Outcome
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.reading import Method, Said

REPLICAS = 100


def one_percent_off(simulation: Callable[..., Method]) -> dict[str, Method]:
    """Controls for ``simulated``: every case must reject a limit that is 1% too high or low."""
    return {
        "1% high in any setting": simulation(off_by=1.01),
        "1% low in any": simulation(off_by=0.99),
    }


def simulated(
    subject: str, cases: Cases, meanings: Meanings, bias: Callable[[Any], float], off_by: float = 1
) -> Method:
    """The left side of each → is an array of replicas, and the right side a number.

    ``bias`` says how far the median in a case may lie from its limit. ``off_by`` makes a control:
    it multiplies the limit, and the check then fails only if every case rejects that value.
    """
    known = indexed(meanings)

    def experiments(said: Said, context: Context) -> Iterator[Experiment]:
        for case in cases(context):
            numbers = Numbers(case, known, context)
            for sentence in admitted(said, numbers):
                for formula, latex, _ in sentence.conclusions:
                    sides = (
                        list(map(numbers, formula.operands)) if formula.operation == "to" else []
                    )
                    if [isinstance(side, Outcomes) for side in sides] != [True, False]:
                        raise UnreadableError(
                            f"no check reads ${latex}$: it is no limit of a random variable"
                        )
                    limit, allowed = off_by * float(sides[1]), bias(CaseView(numbers))
                    yield Experiment(vars(case), limit, sides[0].values, allowed)

    def run(said: Said, context: Context) -> Evidence:
        with precision():
            found = list(experiments(said, context))
        if off_by == 1:
            return limits_hold(subject, found)
        separately = (limits_hold(subject, [each]) for each in found)
        return min(separately, key=lambda evidence: evidence.outcome is Outcome.REFUTES)

    return run
