"""The two ways to test a statement about the gaps: on every small history, and on longer ones."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from proofs_checks.claim import Check
from proofs_checks.context import Context
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.generated import search
from proofs_checks.findings import Counterexample, Evidence
from proofs_checks.systems.gap_process import History, all_histories, long_histories

Statement = TypeVar("Statement")
Violation = Callable[[Statement, History], Counterexample | None]


def on_every_history(
    violation: Violation[Statement], controls: Mapping[str, Statement]
) -> Check[Statement]:
    def run(statement: Statement, context: Context) -> Evidence:
        cells = context.pick(6, 7, 9)
        return exhaust(
            f"histories on circles of up to {cells} cells, at radii in quarters of a cell",
            (violation(statement, history) or history.count for history in all_histories(cells)),
        )

    return Check(run, controls)


def on_longer_histories(
    violation: Violation[Statement], controls: Mapping[str, Statement]
) -> Check[Statement]:
    def run(statement: Statement, context: Context) -> Evidence:
        return search(
            "histories of up to 5 vertices on up to 45 cells",
            long_histories(),
            lambda path: next(filter(None, (violation(statement, step) for step in path)), None),
            context,
            count=context.pick(15, 60, 1000),
        )

    return Check(run, controls)
