"""Property evidence: Hypothesis searches beyond the exhaustive sizes, and shrinks what it finds."""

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
    """In a checkout, Hypothesis draws on the literals of whichever modules happen to be loaded.

    Then the seed would not fix the examples. There is no setting against it.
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
    """Evaluate a text in the cases that each generated example gives.

    ``reach`` describes the examples, and ``counts`` says how many each profile draws.
    """
    known = indexed(meanings)

    def run(said: Said, context: Context) -> Evidence:
        tally = Tally(said, Kind.PROPERTY)

        def violation(example: Example) -> Counterexample | None:
            found = (tally.counterexample(it, Numbers(it, known, context)) for it in cases(example))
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
    tried = 0

    @hypothesis.seed(int(context.rng("hypothesis", reach).integers(2**63)))
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,  # Hypothesis turns this on when it sees CI, and then ignores the seed
        phases=[hypothesis.Phase.generate] + [hypothesis.Phase.shrink] * context.shrinks,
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
