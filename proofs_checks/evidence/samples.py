"""Steps that are tested by simulation: a mean in their formulas is known only as an interval."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import product

from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.evidence.instances import Meanings, Numbers
from proofs_checks.evidence.statistical import FALSE_ALARM
from proofs_checks.findings import (
    Counterexample,
    Evidence,
    Kind,
    Outcome,
    counted,
    describe,
    refutation,
)
from proofs_checks.proving.algebra import Value
from proofs_checks.proving.notation import Node, Said, key, links
from proofs_checks.step import Method

Interval = tuple[float, float]
Estimates = Mapping[str, Callable[..., Interval]]
"""For a name in a statement: its interval, from the case, the context and any arguments."""


class _Corners:
    """A formula is monotone in each estimate, so its range is found at the intervals' ends."""

    def __init__(self, case: Case, context: Context, estimates: Estimates, known: Meanings) -> None:
        self.used: dict[tuple[object, ...], Interval] = {}
        self._ends: dict[str, int] = {}
        self._estimate = cache(lambda name, *more: estimates[name](case, context, *more))
        self.numbers = Numbers(case, {**known, **{it: partial(self._end, it) for it in estimates}})

    def _end(self, name: str, _: Case, *arguments: Value) -> float:
        interval = self.used[name, *arguments] = self._estimate(name, *arguments)
        return interval[self._ends.setdefault(name, 0)]

    def failure(self, formula: Node) -> str:
        self._ends = {}
        sides = [[float(self.numbers(each)) for each in formula.operands]]
        for ends in list(product((0, 1), repeat=len(self._ends)))[1:]:
            self._ends = dict(zip(self._ends, ends, strict=True))
            sides.append([float(self.numbers(each)) for each in formula.operands])
        excess = [left - right for left, right in sides]
        above, below = min(excess) > 0, max(excess) < 0
        if not {"=": above or below, "le": above, "ge": below}[formula.operation]:
            return ""
        ranges = (f"[{min(each):.5g}, {max(each):.5g}]" for each in zip(*sides, strict=True))
        return "simulation puts the sides in {} and {}".format(*ranges)


def on_samples(
    cases: Cases, estimates: Estimates, meanings: Meanings | None = None, *, premises: bool = False
) -> Method:
    """With ``premises``, the equations of the steps used define names too."""
    simulated = {key(name): estimate for name, estimate in estimates.items()}
    known = {key(name): meaning for name, meaning in (meanings or {}).items()}

    def run(said: Said, context: Context) -> Evidence:
        count = intervals = 0
        if premises:
            given = (it for each in said.premises for it in each.conclusions if it.operation == "=")
            said = said._replace(setting=(*said.setting, *given))
        for case in cases(context):
            corners = _Corners(case, context, simulated, known)
            if not all(map(corners.numbers, corners.numbers.conditions(said))):
                continue
            for number, formula in enumerate(links(said.conclusions), 1):
                if failure := corners.failure(formula):
                    summary = f"at {describe(shown(case))}, formula {number} fails: {failure}"
                    found = Counterexample(summary, {"where": shown(case)})
                    return refutation(Kind.STATISTICAL, found, false_alarm=FALSE_ALARM)
            count, intervals = count + 1, intervals + len(corners.used)
        if not intervals:
            return Evidence(Kind.STATISTICAL, Outcome.UNDECIDED, "nothing was simulated")
        summary = f"agrees with simulation in {counted(count, 'setting')}"
        details = {"count": count, "false_alarm": FALSE_ALARM * intervals}
        return Evidence(Kind.STATISTICAL, Outcome.SUPPORTS, summary, details)

    return run
