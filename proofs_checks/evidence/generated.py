"""Test a statement on random examples from Hypothesis, which also shrinks any counterexample."""

import tempfile
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar
from unittest.mock import patch

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.strategies import SearchStrategy

from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import Tally
from proofs_checks.evidence.meanings import Meanings, indexed
from proofs_checks.evidence.numbers import Numbers
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, refutation
from proofs_checks.proving.reading import Method, Said

Example = TypeVar("Example")


class _FalsifiedError(Exception):
    pass


def _without_local_constants() -> AbstractContextManager[object]:
    """Return a context in which Hypothesis does not draw on the literals in loaded modules.

    In a source checkout it does so by default, with no option against it, and then the seed would
    not fix the examples.
    """
    try:
        from hypothesis.internal.conjecture import providers
        from hypothesis.internal.constants_ast import Constants
    except ImportError:
        return nullcontext()
    return patch.object(providers, "_get_local_constants", Constants, create=True)


def on_generated(
    reach: str,
    examples: SearchStrategy[Example],
    cases: Callable[[Example], Iterable[Case]],
    counts: tuple[int, int, int],
    meanings: Meanings | None = None,
) -> Method:
    """Return a method that tests a statement on random examples from a Hypothesis strategy.

    ``cases`` turns an example into the parameter values to test. ``reach`` describes the examples
    for the report, and ``counts`` says how many the quick, standard and deep profiles draw.
    """
    known = indexed(meanings)

    def run(said: Said, context: Context) -> Evidence:
        tally = Tally(said, Kind.PROPERTY)

        def violation(example: Example) -> Counterexample | None:
            found = (
                tally.counterexample(case, Numbers(case, known, context)) for case in cases(example)
            )
            return next(filter(None, found), None)

        found = search(reach, examples, violation, context, context.pick(*counts))
        is_empty = (
            found.outcome is Outcome.SUPPORTS and tally.evidence().outcome is Outcome.UNDECIDED
        )
        return tally.evidence() if is_empty else found

    return run


def search(
    reach: str,
    examples: SearchStrategy[Example],
    violation: Callable[[Example], Counterexample | None],
    context: Context,
    count: int,
) -> Evidence:
    """Search up to ``count`` random examples from the Hypothesis library for a counterexample to a
    statement, and return the evidence.

    ``violation`` returns a counterexample if the statement fails on an example, and otherwise None.
    ``reach`` describes the examples in words for the report, and also seeds the search.
    """
    tried, phases = 0, [hypothesis.Phase.generate]
    if context.shrinks:
        phases.append(hypothesis.Phase.shrink)

    @hypothesis.seed(int(context.rng("hypothesis", reach).integers(2**63)))
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,  # Hypothesis turns this on when it sees CI, and then ignores the seed
        phases=phases,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(examples)
    def holds(example: Example) -> None:
        nonlocal tried
        tried += 1
        if counterexample := violation(example):
            raise _FalsifiedError(counterexample)

    # Hypothesis would otherwise leave a cache in the user's working directory.
    with tempfile.TemporaryDirectory() as scratch, _without_local_constants():
        set_hypothesis_home_dir(scratch)
        try:
            holds()
        except _FalsifiedError as falsified:
            return refutation(Kind.PROPERTY, falsified.args[0], size=reach)
        finally:
            set_hypothesis_home_dir(None)
    summary = f"holds on {tried:,} generated {reach}"
    return Evidence(Kind.PROPERTY, Outcome.SUPPORTS, summary, {"size": reach, "count": tried})
