"""Steps that z3 proves. The last queries are always built from the step's own formulas."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import z3

from proofs_checks.context import Context
from proofs_checks.findings import Evidence, Kind, Outcome, Query, counted
from proofs_checks.proving import domains, premises
from proofs_checks.proving.formulas import (
    BINDERS,
    COMPARISONS,
    OPAQUE,
    Node,
    UnreadableError,
    children,
    links,
    node,
    substituted,
    unused,
)
from proofs_checks.proving.kernel import Theorem, Theory, UnprovedError
from proofs_checks.proving.notation import key, parse
from proofs_checks.proving.reading import Conclusion, Method, Said, Sentence
from proofs_checks.proving.solver import Term, ask, every
from proofs_checks.proving.terms import EXPONENTIAL_LAWS, SolverTerms

Script = Callable[[Theory, SolverTerms], Iterable[Theorem]]
"""Says what the statement's names stand for, and gives the facts from which it follows."""
Values = Mapping[str, Node]

SHORTEST_QUOTATION = 3
"""In words."""


def by_solver(*points: str, at: Sequence[Mapping[str, str]] = ()) -> Method:
    r"""Derive each sentence in real arithmetic, from the setting and the steps that are used.

    ``points`` are further exponentials or logarithms, to compare those in the statement with.
    ``at`` gives other values for the names of a premise or of a ∀, as ``[{"x": "2c"}]`` does.
    Neither adds an assumption. The step is left undecided if it divides by what may be 0, or the
    like.
    """

    def run(said: Said, context: Context) -> Evidence:
        terms = SolverTerms()
        for point in points:
            terms(point)
        values = [{key(name): parse(value) for name, value in each.items()} for each in at]
        return conclude(said, Theory(), terms, [], values)

    return run


def follows(said: Said) -> Evidence:
    """Derive what a text says from its premises, and take its operations to be defined."""
    return conclude(said, Theory(), SolverTerms(), [], checks_domains=False)


@cache
def implied(
    said: Said, assumed: tuple[Node, ...], goals: tuple[Node, ...], bound: frozenset[str]
) -> Query:
    """Ask if the goals can fail. The answer is "unsat" if they follow from what is assumed.

    The premises of the text are used, also at the bound names, each of which ends in "~".
    """
    terms, conclusions = SolverTerms(), tuple(Conclusion(goal, "", 1) for goal in goals)
    values = [{name.rstrip("~"): node("name", name) for name in sorted(bound)}]
    query = replace(said, setting=assumed)
    given, wanted = _query(query, Sentence((), conclusions), terms, values, False)
    laws = list(terms.exponential_laws())
    return ask("a side condition", [*given, *laws, *terms.definitions, z3.Not(every(*wanted))])


def in_kernel(script: Script) -> Method:
    """Derive a statement from the lemmas that a script proves about what the setting describes.

    Each ``theory.assume`` in the script is named by the words of the setting that it formalises,
    and a name that the script binds must be one that the setting describes. The script runs once,
    for the statement and its controls alike.
    """

    @cache
    def lemmas() -> tuple[Theory, SolverTerms, list[Theorem] | UnprovedError, list[Query]]:
        theory, terms = Theory(), SolverTerms()
        try:
            return theory, terms, list(script(theory, terms)), list(theory.queries)
        except UnprovedError as error:
            return theory, terms, error, theory.queries

    def run(said: Said, context: Context) -> Evidence:
        theory, terms, facts, queries = lemmas()
        if isinstance(facts, UnprovedError):
            return unproved(facts, theory)
        _check_script(said, theory, terms)
        theory.queries = list(queries)
        return conclude(said, theory, terms, facts)

    return run


def _check_script(said: Said, theory: Theory, terms: SolverTerms) -> None:
    for words, _ in theory.hypotheses:
        is_quoted = any(words in description for description in said.descriptions)
        if not is_quoted or len(words.split()) < SHORTEST_QUOTATION:
            raise UnreadableError(f"its script assumes “{words}”, which its setting does not say")
    described = {name.removesuffix("_") for name in said.described} | {"sim"}
    symbols: set[str] = set()
    for name, value in terms.names.items():
        if name.endswith("_") or name in described:
            continue
        if not (symbol := _free_symbol(value, name, said)) or symbol in symbols | theory.defined:
            raise UnreadableError(
                f"its script gives {name} a meaning, and its setting does not describe {name}"
            )
        symbols.add(symbol)


def _free_symbol(value: Term, name: str, said: Said) -> str | None:
    """The name of a z3 constant or function that is as general as the setting says."""
    declaration = value.decl() if z3.is_const(value) else value
    if not z3.is_func_decl(declaration) or declaration.kind() != z3.Z3_OP_UNINTERPRETED:
        return None
    is_integer = node("integer", node("name", name)) in said.setting
    is_general = declaration.range() == z3.RealSort() or is_integer
    return str(declaration.name()).removeprefix("any.") if is_general else None


def conclude(
    said: Said,
    theory: Theory,
    terms: SolverTerms,
    lemmas: list[Theorem],
    values: Sequence[Values] = (),
    *,
    checks_domains: bool = True,
) -> Evidence:
    """Prove each sentence from the lemmas, the setting and the premises."""
    if not said.sentences:
        raise UnreadableError("the statement has no formula to prove")
    uses_laws = False
    for sentence in said.sentences:
        own = terms.copy()
        given, goals = _query(said, sentence, own, values, checks_domains)
        laws = list(own.exponential_laws())
        uses_laws |= bool(laws)
        numbers = " and ".join(str(each.number) for each in sentence.conclusions)
        name = f"formula {numbers}" if said.sentences[1:] else "the statement"
        try:
            theory.prove(name, every(*goals), *lemmas, given=every(*given, *laws, *own.definitions))
        except UnprovedError as error:
            return unproved(error, theory)
    answers = [query.answer for query in theory.queries]
    proofs, models = answers.count("unsat"), answers.count("sat")
    summary = (
        f"z3 proves it in {proofs} quer{'y' if proofs == 1 else 'ies'}, and finds "
        f"{counted(models, 'model')} of the hypotheses"
    )
    assumed = [name for name, _ in theory.hypotheses] + [EXPONENTIAL_LAWS] * uses_laws
    details = {"assumptions": list(dict.fromkeys(assumed)), "queries": len(answers)}
    return Evidence(Kind.SMT, Outcome.PROVES, summary, details, queries=theory.queries)


def unproved(error: UnprovedError, theory: Theory) -> Evidence:
    details = {"has_model": error.has_model}
    return Evidence(Kind.SMT, Outcome.UNDECIDED, str(error), details, queries=theory.queries)


def _query(
    said: Said,
    sentence: Sentence,
    terms: SolverTerms,
    values: Sequence[Values],
    checks_domains: bool,
) -> tuple[list[Term], list[Term]]:
    """What is given for a sentence, and what has to follow."""
    hypotheses, goals = [*said.setting, *sentence.hypotheses], sentence.formulas
    if checks_domains:
        defined = (it for each in (*hypotheses, *goals) for it in domains.conditions(each))
        goals += [*dict.fromkeys(defined), *terms_exist(goals, terms)]
    facts = list(premises.facts(said))
    wanted = [*links(goals), *(it for fact in facts for it in fact.hypotheses)]
    witnesses = _witnesses(each for each in wanted if each not in hypotheses)
    values = [{**each, **more} for each in ({}, *values) for more in ({}, *witnesses.values())]

    given = [terms(each) for each in (*hypotheses, *_existence(hypotheses, terms))]
    for fact in dict.fromkeys(fact.at(each) for fact in facts for each in values):
        # To leave out what the solver cannot read only loses facts.
        with suppress(UnreadableError):
            guard = every(*(terms(each) for each in fact.hypotheses if each not in hypotheses))
            for conclusion in (*fact.conclusions, *_existence(fact.conclusions, terms)):
                with suppress(UnreadableError):
                    given.append(z3.Implies(guard, terms(conclusion)))
    wanted_terms = [_translated(goal, sentence, terms) for goal in goals]
    for universal, witness in witnesses.items():
        given.append(z3.Implies(terms(_instance(universal, witness)), terms(universal)))
    for universal in list(terms.universals.values()):
        for each in dict.fromkeys(_instance(universal, each) for each in values):
            with suppress(UnreadableError):
                given.append(
                    z3.Implies(terms(universal), every(*map(terms, _with_existence(each))))
                )
    return given, wanted_terms


def _translated(goal: Node, sentence: Sentence, terms: SolverTerms) -> Term:
    try:
        return terms(goal)
    except UnreadableError as error:
        latex = next((it.latex for it in sentence.conclusions if it.formula == goal), "")
        raise UnreadableError(f"cannot prove ${latex}$: {error}") from None


def _witnesses(formulas: Iterable[Node]) -> dict[Node, Values]:
    """For each ∀ that has to be shown, new names for values at which it fails if it ever does."""
    found: dict[Node, Values] = {}
    for formula in formulas:
        if formula.operation == "forall" and formula not in found:
            names, body = [], formula
            while body.operation == "forall":
                name, body = body.operands
                names.append(name)
            found[formula] = {it: node("name", unused(f"{it}.{len(found)}")) for it in names}
    return found


def _instance(universal: Node, values: Values) -> Node:
    """Take off the leading ∀s. A name with no value here is put for itself."""
    names = []
    while universal.operation == "forall":
        name, universal = universal.operands
        names.append(name)
    return substituted(universal, {name: values[name] for name in names if name in values})


def terms_exist(formulas: Iterable[Node], terms: SolverTerms) -> Iterator[Node]:
    """Say that each integral, series, limit and derivative that z3 takes by name has a value."""
    for formula in formulas:
        if formula.operation in BINDERS and not hasattr(terms, f"_{formula.operation}"):
            yield node("exists", formula)
        elif formula.operation not in OPAQUE | BINDERS:
            yield from terms_exist(children(formula), terms)


def _existence(formulas: Iterable[Node], terms: SolverTerms) -> Iterator[Node]:
    """A comparison that holds has a value on each side."""
    return terms_exist((each for each in formulas if each.operation in COMPARISONS), terms)


def _with_existence(formula: Node) -> list[Node]:
    guards, body = ((), formula)
    if formula.operation == "implies":
        guards, body = formula.operands[:1], formula.operands[1]
    exist = _existence(links([body]), SolverTerms())
    return [formula, *(node("implies", node("and", *guards), each) for each in exist)]
