"""Test a proof step at random points that satisfy its hypotheses, boundary points included.

Every step that is derived by machine gets this independent check by default. The points are found
by trial and by solving numerically for the boundaries, so that they do not depend on what z3 or
SymPy make of the text.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from types import SimpleNamespace

import gmpy2
from gmpy2 import mpfr, mpq

from proofs_checks.context import Context
from proofs_checks.evidence.arithmetic import order, precision
from proofs_checks.evidence.instances import Tally, written
from proofs_checks.evidence.numbers import EVERY, Numbers
from proofs_checks.evidence.uncertain import UndefinedError, UnsettledError, Value, middle
from proofs_checks.findings import Evidence, Kind, Outcome, counted
from proofs_checks.proving import premises
from proofs_checks.proving.formulas import (
    BINDERS,
    COMPARISONS,
    OPAQUE,
    Node,
    canonical,
    children,
    free_names,
    function_names,
    links,
    node,
    substituted,
    subterms,
)
from proofs_checks.proving.reading import Said, Sentence

_SMALL = [
    *map(mpq, (0, 0, 1, 1, 2, 3, 4, -1, -2, "1/2", "1/3", "3/4", "1/10", "-1/2", "3/2", "7/3"))
]
_FIRST = [mpq(0), mpq(1), mpq(-1)]
"""The values that the search for test points of a proof step tries first, giving the same one to
every variable. False formulas often fail at 0, 1 or −1.
"""
_WIDE = [*_SMALL, *map(mpq, (7, 10, -10, 100, "1/100"))]
_STEPS = [*map(mpq, ("1/100", "1/10", "1/2", 1, 3))]
_WHOLE_TERMS = BINDERS | OPAQUE
_FEWEST_POINTS, _MOST_ATTEMPTS = 3, 400


def at_points(said: Said, context: Context) -> Evidence:
    """Test each sentence of a proof step at random points that satisfy its hypotheses.

    A failing point refutes the step only if the step describes nothing in words and has no unknown
    function, mean or the like. Otherwise the random values may be impossible ones, and the point
    shows just that the step does not follow from the steps that it uses.
    """
    evaluated = set()
    for sentence in said.sentences:
        part = Said((), said.setting, (sentence,))
        tally, search = (
            Tally(part, Kind.NUMERIC, counts_vacuous=True),
            _Search(said, sentence, context),
        )
        for point in search.points(*context.pick((25, 500), (40, 800), (400, 20_000))):
            point.definitions, before = {}, tally.count
            found = tally.counterexample(SimpleNamespace(**point.shown()), point)
            if tally.count > before:
                evaluated.add((sentence, frozenset(point.values.items())))
            if found:
                if said.descriptions or not all(
                    isinstance(unknown, str) for unknown in point.values
                ):
                    summary = (
                        "the step does not follow from its hypotheses and the steps that it uses: "
                        f"{found.summary}"
                    )
                    return Evidence(Kind.NUMERIC, Outcome.UNDECIDED, summary, {"has_model": True})
                return tally.refutation(found)
        if tally.untested() or tally.unconfirmed:
            number = [*tally.untested(), sentence.conclusions[0].number][0]
            reason = tally.unsettled or "no point was found that satisfies its hypotheses"
            summary = f"formula {number} could not be evaluated: {reason}"
            return Evidence(Kind.NUMERIC, Outcome.UNDECIDED, summary)
    count = len(evaluated)
    summary = f"holds at {counted(count, 'point')}"
    return Evidence(Kind.NUMERIC, Outcome.SUPPORTS, summary, {"count": count})


class _Point(Numbers):
    """One random point at which a proof step is tested. It evaluates formulas, and draws a value
    for each variable or unknown term when that value is first needed.
    """

    def __init__(self, search: "_Search") -> None:
        super().__init__(SimpleNamespace(), {}, search.context)
        self.search, self.rng = search, search.rng
        self.values: dict[object, Value] = {}
        self.touched: dict[object, None] = {}

    def shown(self) -> dict[str, str]:
        named = {name: value for name, value in self.values.items() if isinstance(name, str)}
        return {name: written([value, mpq(-1, 7)])[0] for name, value in sorted(named.items())}

    def __call__(self, formula: Node) -> Value:
        if formula.operation in _WHOLE_TERMS and self.search.is_unknown(formula):
            match formula:
                case Node("probability", (Node(relation, (left, threshold)),)) if (
                    relation in COMPARISONS
                ):
                    return self.unknown(node("tail", relation, left), self(threshold))
            return self.unknown(canonical(formula), *self.bound.values())
        return super().__call__(formula)

    def unknown(self, formula: Node, *arguments: Value) -> Value:
        name = formula.operands[0] if formula.operation in ("name", "call", "indexed") else formula
        if arguments and name not in self.search.constrained and isinstance(name, str):
            # No hypothesis constrains this function, so a random smooth one stands for it.
            height, rate = (abs(self._value((name, letter))) + 1 for letter in "hr")
            place = sum(middle(argument) / count for count, argument in enumerate(arguments, 1))
            return (height - 2 * place) * gmpy2.exp(-((place - 1) ** 2) / rate)
        places = tuple(f"{mpfr(middle(argument)):.12g}" for argument in arguments)
        return self._value(name if formula.operation == "name" else (name, places))

    def is_member(self, member: Node, group: Node) -> bool:
        return bool(self.unknown(node("in", group), self(member)) > 0)

    def _value(self, unknown: object) -> Value:
        self.touched[unknown] = None
        if unknown not in self.values:
            self.values[unknown] = self.search.number()
        return self.values[unknown]

    def satisfies(self, constraint: Node) -> bool:
        self.search.work += 1
        self.known = {}
        try:
            return self.holds(constraint)
        except (UndefinedError, UnsettledError):
            return False

    def put(self, unknown: object, value: Value) -> None:
        self.values[unknown], self.known = value, {}


class _Search:
    """A random search for points that satisfy the hypotheses of one sentence of a proof step."""

    def __init__(self, said: Said, sentence: Sentence, context: Context) -> None:
        self.context, self.work = context, 0
        self.rng = random.Random(
            int(context.rng("points", sentence.conclusions[0].latex).integers(2**62))
        )
        self.hypotheses = [*said.setting, *sentence.hypotheses]
        self.facts = [
            node("implies", node("and", *guards), conclusion) if guards else conclusion
            for fact in premises.facts(said)
            for guards in [
                [formula for formula in fact.hypotheses if formula not in self.hypotheses]
            ]
            for conclusion in fact.conclusions
            if self._can_matter(conclusion)
        ]
        everything = list(subterms(*self.hypotheses, *self.facts, *sentence.formulas))
        self.names = frozenset().union(*map(free_names, sentence.formulas))
        self.constrained = frozenset().union(*map(function_names, self.hypotheses + self.facts))
        self.is_costly = any(
            term.operation in ("integral", "infinity", "derivative") for term in everything
        )
        self.palette = _SMALL if any(term.operation in BINDERS for term in everything) else _WIDE
        self._unknown: dict[Node, bool] = {}

    def _can_matter(self, conclusion: Node) -> bool:
        """Tell whether a conclusion of an earlier proof step must be imposed on the random points
        at which a later step is tested.

        An equation that only gives the value of an explicit integral is left out: it rules out no
        point, and is slow to evaluate.
        """
        has_integral = any(term.operation == "integral" for term in subterms(conclusion))
        has_unknowns = function_names(conclusion) or any(
            term.operation in OPAQUE
            or (term.operation == "=" and term.operands[0].operation == "name")
            for term in subterms(conclusion)
        )
        return bool(has_unknowns or not has_integral or conclusion.operation != "=")

    def number(self) -> Value:
        """Draw a rational: mostly a simple one, since those often lie on a boundary of a
        hypothesis.
        """
        if self.rng.random() < 0.7:
            return self.rng.choice(self.palette)
        return mpq(self.rng.randint(-100, 300), self.rng.choice([61, 97, 307]))

    def is_unknown(self, formula: Node) -> bool:
        """Tell whether the random-point test of a proof step must draw a value for a term, such as
        a mean or the integral of an unknown function, because it cannot compute the term.
        """
        if formula not in self._unknown:
            is_finite = (
                formula.operation in ("sum", "prod") and formula.operands[3].operation != "infinity"
            )
            has_unknowns = function_names(formula) & self.constrained or any(
                term.operation in OPAQUE for term in subterms(formula)
            )
            self._unknown[formula] = bool(has_unknowns) and not is_finite
        return self._unknown[formula]

    def points(self, most: int, budget: int) -> Iterator[_Point]:
        """Yield points that satisfy the hypotheses, until ``most`` differ or the work runs out.

        ``budget`` counts evaluations of the hypotheses, and is exceeded while very few points are
        found.
        """
        found, seen = 0, set()
        for attempt in range(max(_MOST_ATTEMPTS, 4 * most)):
            is_tired = self.work > budget or attempt >= 2 * most
            if found >= (most // 5 if self.is_costly else most) or (
                is_tired and found >= _FEWEST_POINTS
            ):
                return
            if self.work > 40 * budget:
                return
            with precision():
                point = self._attempt(_FIRST[attempt] if attempt < len(_FIRST) else None)
            if point:
                yield point
                found += (values := frozenset(point.values.items())) not in seen
                seen.add(values)
                if not values or (attempt > 20 and len(seen) == 1):
                    return

    def _attempt(self, start: Value | None) -> _Point | None:
        """Try to build a point that satisfies every hypothesis, and return None on failure.

        The hypotheses are satisfied one at a time, and one that a later change breaks is queued
        again. Every variable begins at ``start``, if that is given.
        """
        point, met = _Point(self), dict[Node, set[object]]()
        own = _instances(point.conditions(self.hypotheses))
        for name in sorted(self.names - set(point.definitions)):
            point.unknown(node("name", name))
            if start is not None:
                point.put(name, start)
        pending = [*own, *self.rng.sample(self.facts, len(self.facts))]
        repairs = len(pending) // 2 + 2
        while pending:
            constraint, point.touched = pending.pop(0), {}
            holds, touched = point.satisfies(constraint), set(point.touched)
            # Now and then a point that satisfies the constraint is moved too, to reach a boundary.
            if not holds or self.rng.random() < 0.3:
                unknowns = self.rng.sample(list(point.touched), len(point.touched))
                unknowns.sort(key=lambda unknown: sum(unknown in used for used in met.values()))
                tried = unknowns[: 1 if holds else 3]
                holds |= any(self._move(point, unknown, constraint, met) for unknown in tried)
            if not holds:
                moves = (
                    unknown
                    for unknown in self.rng.sample(tried, len(tried))
                    if self._move(point, unknown, constraint, {})
                )
                if not (repairs := repairs - 1) or (moved := next(moves, None)) is None:
                    return None
                broken = [
                    earlier
                    for earlier in met
                    if moved in met[earlier] and not point.satisfies(earlier)
                ]
                pending, met = (
                    broken + pending,
                    {earlier: met[earlier] for earlier in met if earlier not in broken},
                )
            met[constraint] = touched
        return point if all(map(point.satisfies, met)) else None

    def _move(
        self, point: _Point, unknown: object, constraint: Node, met: dict[Node, set[object]]
    ) -> bool:
        """Try to change one variable of a random test point so that the point satisfies a further
        hypothesis, ``constraint``, and still satisfies those in ``met``.

        Return whether that succeeded. Values on and near the boundary of the new hypothesis are
        tried first.
        """
        before = point.values[unknown]
        affected = [constraint, *(earlier for earlier in met if unknown in met[earlier])]
        comparisons = list(_comparisons(constraint))
        values = []
        for comparison in self.rng.sample(comparisons, min(2, len(comparisons))):
            if (edge := _root(self._difference(point, unknown, comparison), before)) is not None:
                step = self.rng.choice(_STEPS) * mpq(self.rng.randint(4, 8), 8)
                near = [
                    edge + step,
                    edge - step,
                    mpq(int(gmpy2.ceil(mpfr(edge)))),
                    edge * (1 + step),
                ]
                values += [edge, *near] if self.rng.random() < 0.5 else [*near, edge]
        for value in (*values, *(self.number() for _ in range(4))):
            point.put(unknown, value)
            if abs(value) < 10**6 and all(map(point.satisfies, affected)):
                return True
        point.put(unknown, before)
        return False

    def _difference(
        self, point: _Point, unknown: object, comparison: Node
    ) -> Callable[[Value], Value]:
        def at(value: Value) -> Value:
            self.work += 1
            point.put(unknown, value)
            return middle(point(node("-", *comparison.operands)))

        return at


def _instances(constraints: Iterable[Node]) -> Iterator[Node]:
    """Yield the constraints with each ∀ replaced by its instances at a few small integers."""
    for constraint in links(constraints):
        if constraint.operation != "forall":
            yield constraint
            continue
        name, body = constraint.operands
        values = (node("number", Fraction(int(value))) for value in sorted(EVERY, key=abs))
        yield from _instances(substituted(body, {name: value}) for value in values)


def _comparisons(formula: Node) -> Iterator[Node]:
    """Yield the equations and inequalities within a hypothesis. The search for test points solves
    them to find where the hypothesis turns from false to true.

    For A ⇒ B only those of B are yielded, so that the search does not satisfy it by making A false.
    """
    if formula.operation in COMPARISONS:
        yield formula
    elif formula.operation in ("and", "or", "implies", "iff"):
        parts = children(formula)
        for part in parts[1:] if formula.operation == "implies" else parts:
            yield from _comparisons(part)


def _root(function: Callable[[Value], Value], start: Value) -> Value | None:
    """Find a zero of a function by the secant method, exactly if it is linear, or return None."""
    try:
        one, other = start, start + mpq(1, 8)
        at_one = function(one)
        for step in range(20):
            at_other = function(other)
            if not at_other:
                return other
            if not order(at_one, at_other) or abs(other) > 10**6:
                return None
            one, other = other, other - at_other * (other - one) / (at_other - at_one)
            at_one, other = at_other, mpfr(other) if step > 1 else other
    except (UndefinedError, UnsettledError):
        return None
    return other
