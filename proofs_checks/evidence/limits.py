"""Test a statement that a random quantity X converges in probability to a number x, by comparing x
with the median of simulated values of X.
"""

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
    """Return two false variants of a simulated test of a limit: with the limit 1% high and 1% low.

    Every simulated case must reject each variant.
    """
    return {
        "a limit 1% too high, in every case": simulation(off_by=1.01),
        "a limit 1% too low, in every case": simulation(off_by=0.99),
    }


def simulated(
    subject: str, cases: Cases, meanings: Meanings, bias: Callable[[Any], float], off_by: float = 1
) -> Method:
    """Return a method that tests each limit in probability X → x by simulation.

    ``meanings`` must give X as an array of independent replicas, and x as a number. ``bias`` says
    how far the median of X in a case may lie from its limit. An ``off_by`` other than 1 multiplies
    the limit to make it deliberately false; the method then refutes only if every case rejects that
    value.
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
                            f"no check reads ${latex}$: the simulation tests only a limit X → x, "
                            "of a random X and a number x"
                        )
                    limit, allowed = off_by * float(sides[1]), bias(CaseView(numbers))
                    yield Experiment(vars(case), limit, sides[0].values, allowed)

    def run(said: Said, context: Context) -> Evidence:
        with precision():
            found = list(experiments(said, context))
        if off_by == 1:
            return limits_hold(subject, found)
        separately = (limits_hold(subject, [experiment]) for experiment in found)
        return min(separately, key=lambda evidence: evidence.outcome is Outcome.REFUTES)

    return run
