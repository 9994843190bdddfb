"""Prove identities, and inequalities that follow from the ranges of the variables, with SymPy."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import ClassVar

import sympy

from proofs_checks.context import Context
from proofs_checks.findings import Evidence, Kind, Outcome, Query
from proofs_checks.proving import pieces, special_values
from proofs_checks.proving.algebra import ARITHMETIC, Algebra, Value
from proofs_checks.proving.definitions import name_definitions
from proofs_checks.proving.formulas import (
    Node,
    UnreadableError,
    free_names,
    function_names,
    links,
    node,
    substituted,
    subterms,
)
from proofs_checks.proving.kernel import UnprovedError
from proofs_checks.proving.notation import parse
from proofs_checks.proving.pieces import Preparer, UndeterminedError
from proofs_checks.proving.reading import Method, Said
from proofs_checks.proving.symbolic import Expr, is_zero

_MOST_SPLITS = 6
"""How many case distinctions, each inside the last, a proof by SymPy may make."""
_UNSETTLED = (
    sympy.oo,
    -sympy.oo,
    sympy.zoo,
    sympy.nan,
    sympy.I,
    sympy.AccumBounds,
    sympy.Piecewise,
)
"""What SymPy's answer must not contain if it is to count as one finite real value."""


class Expressions(Algebra):
    """Translate formulas to SymPy, building the bounds on each variable into its symbol.

    SymPy knows only signs, so a variable x > 3 can be written as 3 plus a positive symbol.
    """

    tool = "SymPy"
    operations: ClassVar = {
        **ARITHMETIC,
        "/": lambda top, bottom: top / bottom,
        "^": sympy.Pow,
        "number": sympy.Rational,
        "abs": sympy.Abs,
        "min": sympy.Min,
        "max": sympy.Max,
        "sqrt": sympy.sqrt,
        "exp": sympy.exp,
        "ln": sympy.log,
        "cos": sympy.cos,
        "sin": sympy.sin,
        "factorial": sympy.factorial,
        "binom": sympy.binomial,
        "infinity": lambda: sympy.oo,
        "pi": lambda: sympy.pi,
        "euler": lambda: sympy.EulerGamma,
        "bessel": sympy.besseli,
        "clifford": lambda order, z: sympy.hyper([], [order + 1], z) / sympy.factorial(order),
    }

    def __init__(self, hypotheses: Sequence[Node] = (), *, by_ranges: bool = False) -> None:
        """Set up a translator of formulas to SymPy, whose symbols carry the signs that the
        hypotheses give their variables.

        With ``by_ranges``, the translation of a variable also builds in its lower and upper bounds.
        """
        super().__init__()
        self._hypotheses, self._by_ranges = hypotheses, by_ranges
        self._open: set[str] = set()
        self.integrals: list[tuple[Expr, Expr, Expr, Expr, Expr]] = []
        """The definite integrals whose values the proof has been given, so that SymPy need not
        compute them. Each entry is (variable, integrand, lower limit, upper limit, value).
        """

    def __call__(self, formula: Node | str) -> Expr:
        match formula:
            case Node("slack", (term,)):
                name = self.shapes.setdefault(formula, f"slack.{len(self.shapes)}")
                return sympy.Symbol(name, nonnegative=True)
            case Node("given that", (term, *pairs)):
                return self(term).xreplace(
                    {self(pair.operands[0]): self(pair.operands[1]) for pair in pairs}
                )
            case Node("known", (term,)):
                return self._integral(term, is_given=True)
        return super().__call__(formula)

    def unknown(self, name: str, *arguments: Value) -> Expr:
        if arguments:
            return _function(name)(*arguments)
        self._open.add(name)
        self.names[name] = value = self._covering(name)
        self._open.remove(name)
        return value

    def _covering(self, name: str) -> Expr:
        """Return a SymPy expression that covers all values that the hypotheses allow a variable."""
        is_integer = node("integer", node("name", name)) in self._hypotheses
        lows, highs = ([*self._bounds(name, below=below)] for below in (True, False))
        signs = [is_strict or low > 0 for low, is_strict in lows if low.is_number and low >= 0]
        traits = {"integer": True} if is_integer else {"real": True}
        if not self._by_ranges or not (lows or highs):
            sign = {"positive" if any(signs) else "nonnegative": True} if signs else {}
            return sympy.Symbol(name, **traits, **sign)
        (end, is_strict), direction = (lows[-1], 1) if lows else (highs[-1], -1)
        traits = traits if end.is_integer else {"real": True}
        if lows and highs and highs[-1][1] and not is_integer:
            odds = sympy.Symbol(
                f"{name}.odds", **{"positive" if is_strict else "nonnegative": True}
            )
            return end + (highs[-1][0] - end) * odds / (1 + odds)
        sign = {"positive" if is_strict else "nonnegative": True}
        return end + direction * sympy.Symbol(f"{name}.excess", **traits, **sign)

    def _bounds(self, name: str, *, below: bool) -> Iterator[tuple[Expr, bool]]:
        """Yield each lower or each upper bound that the hypotheses put on a variable, and if it is
        strict.

        A bound may contain only numbers and variables that the hypotheses mention earlier, so that
        no two variables are written in terms of each other.
        """
        order = [
            term.operands[0] for term in subterms(*self._hypotheses) if term.operation == "name"
        ]
        for relation, sides in self._hypotheses:
            if relation in ("<", "le", ">", "ge"):
                bound, own = sides if (relation in ("<", "le")) == below else sides[::-1]
                if own != node("name", name) or function_names(bound):
                    continue
                earlier = set(order[: order.index(name)]) - self._open if self._by_ranges else set()
                if free_names(bound) <= earlier:
                    outer, self.bound, found = self.bound, {}, []
                    with suppress(UnreadableError, UnprovedError):
                        found.append((self(bound), relation in "<>"))
                    self.bound = outer
                    yield from found

    def learn(self, integral: Node, value: Node) -> None:
        """Record the known value of a definite integral, so that the translation to SymPy can
        substitute it for any constant multiple of that integral.
        """
        self.integrals.append((*self._parts(integral), self(value)))

    def _parts(self, formula: Node) -> tuple[Expr, Expr, Expr, Expr]:
        """Translate a sum or an integral to SymPy: its variable, its body and its two limits."""
        name, body, *limits = formula.operands
        low, high = map(self, limits)
        traits = {"integer": True, "nonnegative": low.is_nonnegative or None}
        if formula.operation == "integral":
            is_positive = low.is_nonnegative and high.is_extended_nonnegative
            traits = {"real": True, "positive": is_positive or None}
        variable = sympy.Symbol(f"bound.{len(self.bound)}.{name}", **traits)
        with self.scope(name, variable):
            return variable, self(body), low, high

    def _integral(self, formula: Node, *, is_given: bool = False) -> Expr:
        variable, integrand, low, high = self._parts(formula)
        for other, known, *ends, value in self.integrals:
            if ends == [low, high]:
                ratio = sympy.powsimp(sympy.factor(integrand / known.xreplace({other: variable})))
                ratio = ratio.replace(sympy.exp, lambda power: sympy.exp(sympy.expand(power)))
                if not ratio.has(variable):
                    return ratio * value
        # Over a finite range, a formula that is defined throughout has an integral, so an unknown
        # can stand for its value.
        is_special = integrand.has(sympy.hyper, sympy.besseli)
        if is_given or (is_special and (high - low).is_finite and _is_plain(formula)):
            value = _function(f"integral.{len(self.integrals)}")(*self.bound.values(), 0)
            self.integrals.append((variable, integrand, low, high, value))
            return value
        if function_names(formula) or is_special:
            raise UnprovedError(
                "SymPy cannot evaluate an integral, and no step that is used gives its value"
            )
        value = special_values.total(sympy.Integral, integrand, variable, low, high)
        return _settled(value, "an integral")

    def _sum(self, formula: Node) -> Expr:
        is_finite = formula.operands[3].operation != "infinity"
        if is_finite and any(term.operation == "binom" for term in subterms(formula)):
            return self.opaque(formula)  # SymPy is slow on sums of binomials, and mostly fails
        variable, term, low, high = self._parts(formula)
        return _settled(special_values.total(sympy.Sum, term, variable, low, high), "a sum")

    def _derivative(self, formula: Node) -> Expr:
        name, body, point = formula.operands
        at = self(point)
        variable = sympy.Dummy(name, real=True, positive=at.is_positive or None)
        with self.scope(name, variable):
            return self(body).diff(variable).subs(variable, at)

    def _limit(self, formula: Node) -> Expr:
        name, body, limit = formula.operands
        point, found = self(limit), []
        small = sympy.Symbol(f"bound.{len(self.bound)}", positive=True)
        is_two_sided = formula.operation == "limit"
        places = [point + small, point - small] if is_two_sided else [point + small]
        for place in [sympy.sign(point) * small] if point.is_infinite else places:
            with self.scope(name, place):
                if (term := self(body)).atoms(_Unknown):
                    raise UnprovedError(
                        "SymPy cannot take this limit, because the formula holds an unknown "
                        "function, which may not be continuous"
                    )
            value = special_values.limit(term, small, sympy.oo if point.is_infinite else 0)
            found.append(_settled(value, "a limit"))
        if not is_zero(found[0] - found[-1]):
            raise UnprovedError("SymPy finds different limits from the two sides")
        return found[0]

    _limit_above = _limit


class _Unknown(sympy.Function):  # type: ignore[misc]
    """A SymPy function that stands for an arbitrary real function in a proof. Its derivatives are
    further arbitrary functions.
    """

    is_real = True

    def fdiff(self, argindex: int = 1) -> Expr:
        return _function(f"{type(self).__name__}.d{argindex}")(*self.args)


@cache
def _function(name: str) -> Value:
    return type(name, (_Unknown,), {})


def _is_plain(integral: Node) -> bool:
    """Tell whether an integral depends on a parameter and holds no unknown function.

    Only for such an integral has the module ``pieces`` already shown the integrand to be defined at
    the two ends of the range, as well as between them.
    """
    return bool(free_names(integral)) and not function_names(integral)


def _settled(value: Expr, what: str) -> Expr:
    """Return a SymPy value if it is finite, real and evaluated, or raise ``UnprovedError``."""
    if value.has(*_UNSETTLED, sympy.Integral, sympy.Sum, sympy.Limit):
        raise UnprovedError(f"SymPy finds no finite value for {what}")
    return value


def by_sympy(
    names: Mapping[str, Value] | None = None, *, premises: bool = True, cuts: Sequence[str] = ()
) -> Method:
    """Return a method that proves equations and inequalities with SymPy, calculus included.

    An equation in a hypothesis, or in a proof step that is used, replaces its left side wherever z3
    can show that the equation applies. ``cuts`` are the places at which an integrand has a corner
    or a jump. ``names`` and ``premises`` are accepted for older programs, and have no effect: a
    substitution given beside the text could assume what the text does not say.
    """

    def run(said: Said, context: Context) -> Evidence:
        if not said.sentences:
            raise UnreadableError("the statement has no formula to prove")
        queries: list[Query] = []
        for sentence in said.sentences:
            hypotheses = (*said.setting, *sentence.hypotheses)
            defined = name_definitions(hypotheses)
            found = (_with_values(rule, defined) for rule in pieces.rules(said, hypotheses))
            rules = tuple(rule for rule in found if rule.term != rule.value)
            prepare = Preparer(said, hypotheses, rules, tuple(map(parse, cuts)), queries)
            for conclusion in sentence.conclusions:
                try:
                    prepare.require_defined(*hypotheses)
                    for link in links([substituted(conclusion.formula, defined)]):
                        usable = (
                            rule for rule in rules if rule.relation == "=" or link.operation != "="
                        )
                        _prove_by_cases(link, replace(prepare, rules=tuple(usable)), defined)
                except UnprovedError as error:
                    reason = f"formula {conclusion.number}: {error}"
                    return Evidence(Kind.SYMBOLIC, Outcome.UNDECIDED, reason)
                except UnreadableError as error:
                    raise UnreadableError(f"cannot prove ${conclusion.latex}$: {error}") from None
        relied_on = list(
            {query.text: query for query in queries if query.answer == "unsat"}.values()
        )
        summary = "SymPy establishes the statement for all parameters"
        return Evidence(Kind.SYMBOLIC, Outcome.PROVES, summary, queries=relied_on)

    return run


def _with_values(rule: pieces.Rule, defined: Mapping[str, Node]) -> pieces.Rule:
    """Return a known equation or bound, which a SymPy proof uses to rewrite terms, with each name
    that the proof step defines replaced by its definition. Variables for which the equation holds
    at all values are not replaced.
    """
    values = {name: value for name, value in defined.items() if name not in rule.arbitrary}
    fixed = frozenset().union(
        *(
            free_names(values[name])
            for name in free_names(node("=", rule.term, rule.value)) & values.keys()
        )
    )
    term, value = (substituted(side, values) for side in (rule.term, rule.value))
    return rule._replace(term=term, value=value, arbitrary=rule.arbitrary - fixed)


def _prove_by_cases(
    link: Node, prepare: Preparer, defined: Mapping[str, Node], splits: int = 0
) -> None:
    """Prove one comparison with SymPy, or raise ``UnprovedError``.

    Where the hypotheses leave a condition open, such as the sign inside an absolute value, both
    cases are proved in turn.
    """
    if link.operation not in ("=", "le", "ge", "<", ">"):
        raise UnreadableError("SymPy proves equations and inequalities only")
    try:
        prepared = substituted(prepare(link), defined)
    except UndeterminedError as open_condition:
        if splits == _MOST_SPLITS:
            raise UnprovedError(
                f"the proof needs more than {_MOST_SPLITS} nested case distinctions"
            ) from None
        relation, sides = condition = open_condition.condition
        opposite = (
            node(">", *sides) if relation == "le" else node("implies", condition, parse("0 = 1"))
        )
        for case in (condition, opposite):
            _prove_by_cases(link, prepare.given(case), defined, splits + 1)
        return
    prepare.require_defined(prepared)
    hypotheses = [substituted(formula, defined) for formula in prepare.assumed]
    has_series = any(term.operation == "sum" for term in subterms(prepared))
    # A series converges only within a range, so the signs of its variables are not enough.
    for by_ranges in (True,) if has_series else (False, True):
        try:
            if _is_shown(prepared, Expressions(hypotheses, by_ranges=by_ranges), prepare, defined):
                return
        except UnprovedError:
            if by_ranges:
                raise
    raise UnprovedError("SymPy could not establish the formula")


def _is_shown(
    link: Node, expressions: Expressions, prepare: Preparer, defined: Mapping[str, Node]
) -> bool:
    """Tell whether SymPy proves a comparison, from the sign of the difference of its sides."""
    for rule in prepare.rules:
        is_integral = rule.term.operation == "integral" and rule.relation == "="
        if is_integral and prepare.holds(*rule.guards):
            with suppress(UnreadableError, UnprovedError, UndeterminedError):
                value = replace(prepare, rules=())(rule.value)
                expressions.learn(substituted(rule.term, defined), substituted(value, defined))
    for part in subterms(link):
        if part.operation == "known" and not any(name.endswith("~") for name in free_names(part)):
            expressions(part)
    left, right = map(expressions, link.operands)
    excess = left - right if link.operation in (">", "ge") else right - left
    difference = _settled(excess, "a side of the formula")
    if link.operation == "=":
        return is_zero(difference)
    factored = sympy.factor(difference)
    return bool(factored.is_positive if link.operation in "<>" else factored.is_nonnegative)
