"""Prove the statement of a proof step with z3.

Whichever lemmas are proved first, the final queries are built from the step's own formulas.
"""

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
"""A function that binds a statement's names to z3 terms, and returns lemmas for its proof."""
Values = Mapping[str, Node]

SHORTEST_QUOTATION = 3
"""The fewest words of a step's description that a proof script must quote to assume something."""


def by_solver(*points: str, at: Sequence[Mapping[str, str]] = ()) -> Method:
    r"""Return a method that proves a step with z3, from its hypotheses and the steps that it uses.

    ``points`` are further exponentials or logarithms, in LaTeX, with which z3 may compare those in
    the statement. ``at`` gives further values at which to apply a used step or a ∀, such as
    ``[{"x": "2c"}]``. Neither adds an assumption.

    The evidence is undecided if z3 finds no proof, or cannot show that each operation is defined,
    as when a divisor may be 0. The method raises ``UnreadableError`` if the statement has no
    conclusion, or has an operation that cannot be translated for z3.

    >>> from proofs_checks.context import Profile
    >>> from proofs_checks.proving.reading import read
    >>> method, context = by_solver(), Context(Profile.QUICK, seed=0)
    >>> print(method(read(r"If $x > 0$, then $\ln x \le x - 1$."), context).outcome)
    proves
    >>> print(method(read("$x/x = 1$."), context).outcome)
    undecided
    """

    def run(said: Said, context: Context) -> Evidence:
        terms = SolverTerms()
        for point in points:
            terms(point)
        values = [{key(name): parse(value) for name, value in point.items()} for point in at]
        return conclude(said, Theory(), terms, [], values)

    return run


def follows(said: Said) -> Evidence:
    """Derive a statement with z3, without checking that its divisions and the like are defined."""
    return conclude(said, Theory(), SolverTerms(), [], checks_domains=False)


@cache
def implied(
    said: Said, assumed: tuple[Node, ...], goals: tuple[Node, ...], bound: frozenset[str]
) -> Query:
    """Ask z3 whether the formulas in ``goals`` follow from those in ``assumed``, and return the
    query with its answer, which is "unsat" if they do.

    z3 may also use the earlier proof steps on which the statement ``said`` rests. What those say of
    a variable x is applied as well to x~, the fresh name of x inside a sum, integral or limit, if
    ``bound`` holds that name.
    """
    terms, conclusions = SolverTerms(), tuple(Conclusion(goal, "", 1) for goal in goals)
    values = [{name.rstrip("~"): node("name", name) for name in sorted(bound)}]
    query = replace(said, setting=assumed)
    given, wanted = _query(query, Sentence((), conclusions), terms, values, False)
    laws = list(terms.exponential_laws())
    return ask("a side condition", [*given, *laws, *terms.definitions, z3.Not(every(*wanted))])


def in_kernel(script: Script) -> Method:
    """Return a method that proves a statement with z3, from lemmas that a Python script proves.

    The script may assume only what the statement describes in words: the name of each
    ``theory.assume`` must quote those words. It may give a special meaning only to a name that the
    statement describes. The script runs once, for the statement and its false variants alike.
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
    """Raise ``UnreadableError`` if the Python script that proves a step's lemmas with z3 makes an
    assumption, or gives a name a special meaning, that the step's text does not describe.
    """
    for words, _ in theory.hypotheses:
        is_quoted = any(words in description for description in said.descriptions)
        if not is_quoted or len(words.split()) < SHORTEST_QUOTATION:
            raise UnreadableError(
                f"the proof script assumes “{words}”, which is not a quotation of at least "
                f"{SHORTEST_QUOTATION} words from the step's setting. A script may assume only "
                "what the text of its proof step describes"
            )
    described = {name.removesuffix("_") for name in said.described} | {"sim"}
    symbols: set[str] = set()
    for name, value in terms.names.items():
        if name.endswith("_") or name in described:
            continue
        if not (symbol := _free_symbol(value, name, said)) or symbol in symbols | theory.defined:
            raise UnreadableError(
                f"the script that proves this step with z3 gives {name} a meaning, but the step's "
                f"setting does not describe {name}. Describe that name in words before the "
                "conclusions"
            )
        symbols.add(symbol)


def _free_symbol(value: Term, name: str, said: Said) -> str | None:
    """Return the name of the z3 symbol by which a proof script represents a statement's variable,
    or None if that choice would smuggle in an assumption about the variable.

    The symbol must be an uninterpreted constant or function, and must be real unless the hypotheses
    declare the variable an integer.
    """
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
    """Prove each sentence of a step with z3, from lemmas, its hypotheses and earlier steps."""
    if not said.sentences:
        raise UnreadableError("the statement has no formula to prove")
    uses_laws = False
    for sentence in said.sentences:
        own = terms.copy()
        given, goals = _query(said, sentence, own, values, checks_domains)
        laws = list(own.exponential_laws())
        uses_laws |= bool(laws)
        numbers = " and ".join(str(conclusion.number) for conclusion in sentence.conclusions)
        name = f"formula {numbers}" if said.sentences[1:] else "the statement"
        try:
            theory.prove(name, every(*goals), *lemmas, given=every(*given, *laws, *own.definitions))
        except UnprovedError as error:
            return unproved(error, theory)
    answers = [query.answer for query in theory.queries]
    proofs, models = answers.count("unsat"), answers.count("sat")
    summary = (
        f"z3 proves the statement in {proofs} {'query' if proofs == 1 else 'queries'}, and finds "
        f"{counted(models, 'example')} to show that the hypotheses can be met"
    )
    assumed = [name for name, _ in theory.hypotheses]
    if uses_laws:
        assumed.append(EXPONENTIAL_LAWS)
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
    """Translate one sentence of a proof step into two lists of z3 formulas: the facts that z3 may
    assume, and the goals that it must derive from them.
    """
    hypotheses, goals = [*said.setting, *sentence.hypotheses], sentence.formulas
    if checks_domains:
        defined = (
            condition
            for formula in (*hypotheses, *goals)
            for condition in domains.conditions(formula)
        )
        goals += [*dict.fromkeys(defined), *terms_exist(goals, terms)]
    facts = list(premises.facts(said))
    wanted = [*links(goals), *(formula for fact in facts for formula in fact.hypotheses)]
    witnesses = _witnesses(formula for formula in wanted if formula not in hypotheses)
    values = [{**chosen, **more} for chosen in ({}, *values) for more in ({}, *witnesses.values())]

    given = [terms(formula) for formula in (*hypotheses, *_existence(hypotheses, terms))]
    for fact in dict.fromkeys(fact.at(chosen) for fact in facts for chosen in values):
        # A fact that cannot be translated is left out, which can lose a proof but not fake one.
        with suppress(UnreadableError):
            guard = every(
                *(terms(formula) for formula in fact.hypotheses if formula not in hypotheses)
            )
            for conclusion in (*fact.conclusions, *_existence(fact.conclusions, terms)):
                with suppress(UnreadableError):
                    given.append(z3.Implies(guard, terms(conclusion)))
    wanted_terms = [_translated(goal, sentence, terms) for goal in goals]
    for universal, witness in witnesses.items():
        given.append(z3.Implies(terms(_instance(universal, witness)), terms(universal)))
    for universal in list(terms.universals.values()):
        for special in dict.fromkeys(_instance(universal, chosen) for chosen in values):
            with suppress(UnreadableError):
                given.append(
                    z3.Implies(terms(universal), every(*map(terms, _with_existence(special))))
                )
    return given, wanted_terms


def _translated(goal: Node, sentence: Sentence, terms: SolverTerms) -> Term:
    try:
        return terms(goal)
    except UnreadableError as error:
        latex = next(
            (conclusion.latex for conclusion in sentence.conclusions if conclusion.formula == goal),
            "",
        )
        raise UnreadableError(f"cannot prove ${latex}$: {error}") from None


def _witnesses(formulas: Iterable[Node]) -> dict[Node, Values]:
    """Map each formula "for all x, …" that z3 must prove to fresh names for its variables.

    The names stand for arbitrary values, so proving the formula at them proves it for all values.
    """
    found: dict[Node, Values] = {}
    for formula in formulas:
        if formula.operation == "forall" and formula not in found:
            names, body = [], formula
            while body.operation == "forall":
                name, body = body.operands
                names.append(name)
            found[formula] = {name: node("name", unused(f"{name}.{len(found)}")) for name in names}
    return found


def _instance(universal: Node, values: Values) -> Node:
    """Strip the leading ∀s off a formula, and substitute the given values for their variables.

    A variable that is given no value stays in the formula as a free one.
    """
    names = []
    while universal.operation == "forall":
        name, universal = universal.operands
        names.append(name)
    return substituted(universal, {name: values[name] for name in names if name in values})


def terms_exist(formulas: Iterable[Node], terms: SolverTerms) -> Iterator[Node]:
    """Yield the assertion "this term exists" for each outermost sum, integral, limit or derivative
    in the formulas that z3 treats as an unknown number.

    For terms in a conclusion, z3 must prove these assertions. For terms in a hypothesis, it may
    assume them.
    """
    for formula in formulas:
        if formula.operation in BINDERS and not hasattr(terms, f"_{formula.operation}"):
            yield node("exists", formula)
        elif formula.operation not in OPAQUE | BINDERS:
            yield from terms_exist(children(formula), terms)


def _existence(formulas: Iterable[Node], terms: SolverTerms) -> Iterator[Node]:
    """Yield facts that z3 may assume, which say that the integrals, sums, limits and derivatives in
    some equations and inequalities exist. Those relations must be known to hold.
    """
    return terms_exist((formula for formula in formulas if formula.operation in COMPARISONS), terms)


def _with_existence(formula: Node) -> list[Node]:
    guards, body = ((), formula)
    if formula.operation == "implies":
        guards, body = formula.operands[:1], formula.operands[1]
    exist = _existence(links([body]), SolverTerms())
    return [formula, *(node("implies", node("and", *guards), exists) for exists in exist)]
