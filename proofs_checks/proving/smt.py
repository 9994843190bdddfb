"""Steps that the kernel proves. The last query is always built from the step's own formulas."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache

import z3

from proofs_checks.context import Context
from proofs_checks.findings import Evidence, Kind, Outcome, Query, counted
from proofs_checks.proving.algebra import UnreadableError
from proofs_checks.proving.kernel import Theorem, Theory, UnprovedError
from proofs_checks.proving.notation import Node, Said
from proofs_checks.proving.solver import Term, every
from proofs_checks.proving.terms import EXPONENTIAL_LAWS, Terms
from proofs_checks.step import Method

Script = Callable[[Theory, Terms], Iterable[Theorem]]
"""Says what the statement's names stand for, and gives the facts from which it follows."""


def by_solver(*points: str) -> Method:
    """One query in real arithmetic, from the statements of the steps used.

    ``points`` are further exponentials or logarithms, to compare those in the statement with.
    """

    def run(said: Said, context: Context) -> Evidence:
        terms = Terms()
        for each in points:
            terms(each)
        return conclude(said, Theory(), terms, [], premises=True)

    return run


def in_kernel(script: Script, *, premises: bool = False) -> Method:
    """The script proves its lemmas once, for the statement and its near misses alike."""

    @cache
    def lemmas() -> tuple[Theory, Terms, list[Theorem] | UnprovedError, list[Query]]:
        theory, terms = Theory(), Terms()
        try:
            return theory, terms, list(script(theory, terms)), list(theory.queries)
        except UnprovedError as error:
            return theory, terms, error, theory.queries

    def run(said: Said, context: Context) -> Evidence:
        theory, terms, facts, queries = lemmas()
        if isinstance(facts, UnprovedError):
            return unproved(facts, theory)
        theory.queries = list(queries)
        return conclude(said, theory, terms.copy(), facts, premises=premises)

    return run


def conclude(
    said: Said, theory: Theory, terms: Terms, facts: list[Theorem], *, premises: bool = False
) -> Evidence:
    """With ``premises``, the statements of the steps used are given too."""
    if not said.conclusions:
        raise ValueError("the statement has no formula to prove")
    conditions = terms.conditions(said)
    given = list(_readable(terms, conditions))
    if premises:
        given += _premises(terms, said, conditions)
    goal = every(*map(terms, said.conclusions))
    laws = list(terms.exponential_laws())
    try:
        theory.prove("the statement", goal, *facts, given=every(*given, *laws, *terms.definitions))
    except UnprovedError as error:
        return unproved(error, theory)
    answers = [query.answer for query in theory.queries]
    proofs, models = answers.count("unsat"), answers.count("sat")
    summary = (
        f"z3 proves it in {proofs} quer{'y' if proofs == 1 else 'ies'}, and finds "
        f"{counted(models, 'model')} of the hypotheses"
    )
    assumed = [name for name, _ in theory.hypotheses] + [EXPONENTIAL_LAWS] * bool(laws)
    details = {"assumptions": list(dict.fromkeys(assumed)), "queries": len(answers)}
    return Evidence(Kind.SMT, Outcome.PROVES, summary, details, queries=theory.queries)


def unproved(error: UnprovedError, theory: Theory) -> Evidence:
    details = {"has_model": error.has_model}
    return Evidence(Kind.SMT, Outcome.UNDECIDED, str(error), details, queries=theory.queries)


def _premises(terms: Terms, said: Said, known: list[Node]) -> Iterator[Term]:
    for premise in said.premises:
        with suppress(UnreadableError), terms.scope({}):
            given = every(*(terms(it) for it in terms.conditions(premise) if it not in known))
            yield from (z3.Implies(given, it) for it in _readable(terms, premise.conclusions))


def _readable(terms: Terms, facts: Iterable[Node]) -> Iterator[Term]:
    """Leaving out what the solver cannot read, such as an integral, only loses facts."""
    for each in facts:
        with suppress(UnreadableError):
            yield terms(each)
