"""Test a coagulation claim case by case, with a special evaluator for its series and integrals."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, partial

from geomatch.multiprecision import working_precision
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.uncertain import UndefinedError, Value
from proofs_checks.findings import Evidence
from proofs_checks.proving.formulas import Node, free_names, mapped, node
from proofs_checks.proving.notation import key
from proofs_checks.proving.reading import Method, Said

Evaluation = Callable[[Node, Mapping[str, Fraction]], Value]
"""A function that computes a parsed formula's value from the exact values of its variables."""

_TERM = r"\mathrm{handedover}"
_MP = working_precision(30)


def handing_over(
    evaluation: Evaluation, cases: Cases, meanings: Meanings, *, subject: str | None = None
) -> Method:
    """Return a check that tests a statement about a coagulation solution numerically, at each of
    the parameter ``cases``.

    The function ``evaluation`` computes the statement's costly terms: the density n(x, T) and every
    sum, integral and derivative. The general checker ``on_instances`` evaluates the rest. The terms
    are taken from the statement's text, so an edit to the text changes what is computed.
    """

    def run(said: Said, context: Context) -> Evidence:
        density, terms = said.expand("n(x, T)"), list[Node]()

        def as_calls(formula: Node) -> Node:
            if formula != density and formula.operation not in ("sum", "integral", "derivative"):
                return mapped(formula, as_calls)
            terms.append(formula)
            names = (node("name", name) for name in sorted(free_names(formula)))
            return node("call", key(_TERM), node("number", Fraction(len(terms) - 1)), *names)

        known: Meanings = {**meanings, r"\Gamma": _gamma, _TERM: partial(_term, evaluation, terms)}
        check = on_instances(cases, known, subject=subject, tolerance=1e-15)
        return check(said.changed(as_calls), context)

    return run


def _gamma(_: Case, argument: Fraction) -> Value:
    try:
        return _MP.gamma(float(argument))
    except ValueError:
        raise UndefinedError(
            "the coagulation formula needs the gamma function at 0 or a negative integer, where "
            "that function has a pole"
        ) from None


def _term(evaluation: Evaluation, terms: list[Node], _: Case, at: int, *values: Fraction) -> Value:
    return _remembered(evaluation, terms[at], values)


@lru_cache(maxsize=4096)
def _remembered(evaluation: Evaluation, term: Node, values: tuple[Fraction, ...]) -> Value:
    """Return the value of one sum, integral, derivative or density in a coagulation claim.

    The value is cached, because the deliberately false variants of the claim, which the check must
    reject, repeat most of the claim's terms.
    """
    return evaluation(term, dict(zip(sorted(free_names(term)), map(Fraction, values), strict=True)))
