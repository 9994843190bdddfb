"""Test a bound whose constant is unknown, by checking that the error falls as fast as the bound."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy

from proofs_checks.context import Context
from proofs_checks.evidence.arithmetic import precision
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.evidence.instances import admitted
from proofs_checks.evidence.meanings import Meanings, indexed
from proofs_checks.evidence.numbers import Numbers
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.statistical import FALSE_ALARM, median_interval
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, describe, refutation
from proofs_checks.proving.formulas import Node, UnreadableError, links
from proofs_checks.proving.reading import Conclusion, Method, Said

GROWTH = 1.2
"""The factor by which the ratio of an error to its claimed bound may grow between the two largest
problem sizes tested. Faster growth refutes the claimed rate of convergence.
"""
SIMULATED_GROWTH = 2.0
"""The factor by which the ratio of a simulated median error to its claimed bound may grow between
the two largest problem sizes, before the claimed rate of convergence is refuted.

It is generous because the simulated sizes lie far apart.
"""

Bound = Callable[..., float]
"""A function that evaluates a statement's bound at parameter values given as keywords."""


def rate(
    subject: str,
    size: str,
    sizes: Callable[[Context], Sequence[int]],
    cases: Cases,
    meanings: Meanings,
    note: Callable[[Bound], str] | None = None,
) -> Method:
    """Return a method that tests a rate: error/bound must not grow with the parameter ``size``.

    A conclusion has the form "error ≤ bound", "error = O(bound)" or "P(error > bound) ≤ …". The
    error may be an array of random samples, whose median is then used. A constant that the paper
    does not name counts as 1. ``note`` adds a computed remark, such as the size from which the
    bound is better than a trivial one.
    """
    known = indexed(meanings)

    def measured(said: Said, case: Case, context: Context) -> Iterator[tuple[Any, float]]:
        for value in sizes(context):
            numbers = Numbers(SimpleNamespace(**vars(case), **{size: value}), known, context)
            with precision():
                if not next(admitted(said, numbers), None):
                    return
                error, bound = map(numbers, _sides(said.conclusions[0]))
            yield (
                np.abs(error.values if isinstance(error, Outcomes) else float(error)),
                float(bound),
            )

    def bound_of(said: Said, context: Context) -> Bound:
        def bound(**values: float) -> float:
            numbers = Numbers(SimpleNamespace(**values), known, context)
            numbers.conditions([*said.setting, *said.sentences[0].hypotheses])
            with precision():
                return float(numbers(_sides(said.conclusions[0])[1]))

        return bound

    def run_one(said: Said, context: Context) -> Evidence:
        steps, records, constant, is_simulated = sizes(context), [], 0.0, False
        for case in cases(context):
            if len(found := list(measured(said, case, context))) < len(steps):
                continue
            errors, bounds = zip(*found, strict=True)
            if not all(np.isfinite(error).all() for error in errors):
                raise ArithmeticError(
                    "a rate of convergence cannot be tested, because a computed value of the "
                    "bounded error is not finite"
                )
            is_simulated = np.ndim(errors[0]) > 0
            typical = [float(np.median(error)) for error in errors]
            record: dict[str, object] = {"where": shown(case), size: list(steps), "errors": typical}
            before, after = typical[-2:]
            if is_simulated:
                before, after = median_interval(errors[-2])[1], median_interval(errors[-1])[0]
                record["replicas"] = len(errors[-1])
            allowed = SIMULATED_GROWTH if is_simulated else GROWTH
            if min(bounds) <= 0 or after * bounds[-2] > allowed * before * bounds[-1]:
                trend = ", ".join(
                    f"{error:.5g} at {size} = {step}"
                    for error, step in zip(typical, steps, strict=True)
                )
                summary = (
                    f"at {describe(shown(case))}, {subject} is {trend}, so it does not fall as "
                    "fast as its bound"
                )
                kind = Kind.STATISTICAL if is_simulated else Kind.NUMERIC
                return refutation(kind, Counterexample(summary, record))
            records.append(record)
            constant = max(
                constant, *(error / bound for error, bound in zip(typical, bounds, strict=True))
            )
        if not records:
            return Evidence(Kind.NUMERIC, Outcome.UNDECIDED, "no case meets the hypotheses")
        in_the_median = " in the median" if is_simulated else ""
        summary = (
            f"{subject} stays within {constant:.3g} times its bound for {size} from {steps[0]:,} "
            f"to {steps[-1]:,}{in_the_median}, and falls as fast as that bound"
        )
        summary += f". {note(bound_of(said, context))}" if note else ""
        details: dict[str, object] = {"constant": constant, "runs": records}
        details["order"] = math.log(bounds[-2] / bounds[-1]) / math.log(steps[-1] / steps[-2])
        if is_simulated:
            details["false_alarm"] = 2 * FALSE_ALARM * len(records)
        kind = Kind.STATISTICAL if is_simulated else Kind.NUMERIC
        return Evidence(kind, Outcome.SUPPORTS, summary, details)

    def run(said: Said, context: Context) -> Evidence:
        found = [run_one(single, context) for single in _single_links(said)]
        return next(
            (evidence for evidence in found if evidence.outcome is not Outcome.SUPPORTS), found[0]
        )

    return run


def _single_links(said: Said) -> Iterator[Said]:
    """Yield a copy of a statement for each single comparison among its conclusions."""
    for sentence in said.sentences:
        for conclusion in sentence.conclusions:
            for link in links([conclusion.formula]):
                alone = sentence._replace(conclusions=(conclusion._replace(formula=link),))
                yield replace(said, sentences=(alone,))


def _sides(conclusion: Conclusion) -> tuple[Node, Node]:
    """Return the two formulas that a conclusion compares: an error, and the upper bound on it."""
    match conclusion.formula:
        case Node("le" | "<", (Node("probability", (Node(">" | "ge", (error, bound)),)), _)):
            return error, bound
        case Node("=", (error, Node("order", (bound,)))) | Node("le" | "<", (error, bound)):
            return error, bound
    raise UnreadableError(
        f"no check reads ${conclusion.latex}$: a rate is tested only for an upper bound on an error"
    )


def first_informative(bound: Callable[[float], float], trivial: float) -> str:
    """Return the size n from which a decreasing bound says something, because it has dropped below
    the value ``trivial`` (1 for a probability, say). The size is written as a power of ten.

    >>> first_informative(lambda n: 1000 / n, trivial=0.5)
    '10^3.3'
    """
    exponent = scipy.optimize.brentq(lambda power: math.log(bound(10.0**power) / trivial), 1, 300)
    return f"10^{exponent:.1f}"
