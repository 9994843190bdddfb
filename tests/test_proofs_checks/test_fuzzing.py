"""Fuzz with random formulas: each is evaluated rightly, and whatever is proved of it is true.

Each formula is built as LaTeX and as a Python function side by side, so the truth comes from code
that the product does not share. Set FUZZ_EXAMPLES for a longer run, as ``tox -e fuzzing`` does.
"""

import math
import os
from contextlib import suppress
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import mpmath
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from proofs_checks.context import Context, Profile
from proofs_checks.evidence.arithmetic import precision
from proofs_checks.evidence.numbers import Numbers
from proofs_checks.evidence.uncertain import UndefinedError, UnsettledError
from proofs_checks.findings import Outcome
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.notation import parse
from proofs_checks.proving.reading import read
from proofs_checks.proving.smt import by_solver

QUICK = Context(Profile.QUICK, 0)
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "60"))
fuzzed = settings(max_examples=EXAMPLES, suppress_health_check=list(HealthCheck))
mp = mpmath.mp.clone()
mp.dps = 60
TINY = mp.mpf(10) ** -40
POINTS = [mp.mpf(point) for point in (-2, -1, -0.5, 0, 0.25, 1, 2, 3)]


def real(value):
    """Return a finite real value, with noise rounded to 0, or raise ``ArithmeticError``."""
    if isinstance(value, mp.mpc) or not mp.isfinite(value):
        raise ArithmeticError
    return mp.zero if abs(value) < TINY else value


UNARY = {
    r"(-{})": lambda a: -a,
    r"\left|{}\right|": abs,
    r"\sqrt{{{}}}": mp.sqrt,
    r"\ln({})": mp.log,
    r"\exp({}/9)": lambda a: mp.exp(a / 9),
    r"({})^2": lambda a: a**2,
    r"({})^{{-1}}": lambda a: 1 / a,
    r"({})^{{1/2}}": mp.sqrt,
    r"\sqrt[3]{{{}}}": lambda a: a ** (mp.one / 3),
    r"({})_+": lambda a: max(a, mp.zero),
    r"\lfloor {} \rfloor": lambda a: mp.floor(a + TINY),
    r"\mathbf 1_{{{} > 0}}": lambda a: mp.mpf(a > 0),
}
BINARY = {
    "({} + {})": lambda a, b: a + b,
    "({} - {})": lambda a, b: a - b,
    r"({} \cdot {})": lambda a, b: a * b,
    r"\frac{{{}}}{{{}}}": lambda a, b: a / b,
    r"\min({}, {})": min,
}
RELATIONS = {
    "=": lambda gap: gap == 0,
    "<": lambda gap: gap < 0,
    r"\le": lambda gap: gap <= 0,
    r"\geq": lambda gap: gap >= 0,
}
RANGES = {
    "": lambda x: True,
    "Let $x > 0$.": lambda x: x > 0,
    r"Let $x \ge 0$.": lambda x: x >= 0,
    r"Let $x \in \mathbb N$.": lambda x: x >= 0 and x == int(x),
    r"Let $0 \le x < 1$.": lambda x: 0 <= x < 1,
    r"Let $1 \le x \le 2$.": lambda x: 1 <= x <= 2,
    r"Let $0 \le x \le 1$.": lambda x: 0 <= x <= 1,
}


def applied(table, key, *parts):
    return key.format(*(part[0] for part in parts)), lambda at: real(
        table[key](*(part[1](at) for part in parts))
    )


def summed(body):
    """Wrap a random formula in a sum over x = 0, 1, 2, as LaTeX and as a Python function.

    The sum binds x on purpose, because x may also be free around it.
    """
    return rf"(\sum_{{x=0}}^{{2}} {body[0]})", lambda at: real(
        sum(body[1](at | {"x": mp.mpf(index)}) for index in range(3))
    )


def terms(names, with_sums=False):
    leaves = [(name, lambda at, name=name: at[name]) for name in names] * 2
    leaves += [(str(digit), lambda at, digit=digit: mp.mpf(digit)) for digit in (0, 1, 2)]

    def grown(inner):
        ways = [
            st.builds(applied, st.just(UNARY), st.sampled_from(list(UNARY)), inner),
            st.builds(applied, st.just(BINARY), st.sampled_from(list(BINARY)), inner, inner),
        ]
        if with_sums:
            ways.append(inner.map(summed))
        return st.one_of(*ways)

    return st.recursive(st.sampled_from(leaves), grown, max_leaves=4)


def value(term, **at):
    with suppress(ArithmeticError):
        return term[1](at)
    return None


@fuzzed
@given(terms("xy", with_sums=True), st.sampled_from(POINTS), st.sampled_from(POINTS))
def test_a_formula_has_the_value_that_it_shows(term, x, y):
    numbers = Numbers(SimpleNamespace(x=Fraction(float(x)), y=Fraction(float(y))), {}, QUICK)
    expected = value(term, x=x, y=y)
    try:
        with precision():
            found = float(numbers(parse(term[0])))
    except UndefinedError:
        found = None
    assert found == (expected if expected is None else pytest.approx(float(expected), abs=1e-30))


PIECES = [*"xy2e()[]{}|^_+-/=<!,$.", "10", "If", "then", "and", r"\le", r"\frac", r"\sqrt", r"\ln"]
PIECES += [r"\sum_{j=0}^", r"\int_0^", r"\,dx", r"\infty"]


@settings(fuzzed, max_examples=5 * EXAMPLES)
@given(st.lists(st.sampled_from([*PIECES, " ", " "]), max_size=12).map("".join))
def test_any_text_is_read_or_refused_with_its_place(text):
    try:
        said = read(f"Then ${text}$.")
    except UnreadableError as error:
        assert str(error).startswith("cannot read")  # noqa: PT017
    else:
        assert said.conclusions


def proves(method, setting, statement):
    with suppress(UnreadableError):
        return method(read(setting, statement), QUICK).outcome is Outcome.PROVES
    return False


@pytest.mark.parametrize(
    ("method", "names", "with_sums"),
    [(by_solver(), "xy", False), (by_sympy(), "xy", True), (by_balls(), "x", False)],
    ids=["z3", "SymPy", "balls"],
)
def test_whatever_is_proved_is_true(method, names, with_sums, monkeypatch):
    monkeypatch.setattr("proofs_checks.proving.balls.MOST_CELLS", 16)  # to give up sooner
    proved = []

    @fuzzed
    @given(
        terms(names, with_sums),
        terms(names) | st.none(),
        st.sampled_from(list(RELATIONS)),
        st.sampled_from(list(RANGES)),
    )
    def holds(left, right, relation, setting):
        right = right or left  # a term that equals itself still has to be defined
        setting = r"Let $0 \le x \le 1$." if names == "x" else setting
        if proves(method, setting, f"${left[0]} {relation} {right[0]}$."):
            proved.append(left)
            for x, y in product(filter(RANGES[setting], POINTS), POINTS):
                sides = [value(side, x=x, y=y) for side in (left, right)]
                assert None not in sides
                assert RELATIONS[relation](real(sides[0] - sides[1]))

    holds()
    assert proved, "the test is empty unless something is proved"


@settings(fuzzed, max_examples=EXAMPLES // 3)
@given(st.integers(-2, 1), st.integers(-2, 2), st.integers(-2, 2), st.integers(-3, 2))
def test_an_integral_by_its_antiderivative_is_proved_only_where_it_converges(
    pole, low, high, power
):
    assume(power != -1 and (power >= 0 or pole not in (low, high)))
    exact = (Fraction(high - pole) ** (power + 1) - Fraction(low - pole) ** (power + 1)) / (
        power + 1
    )
    statement = rf"$\int_{{{low}}}^{{{high}}} (x - ({pole}))^{{{power}}}\,dx = {exact}$."
    converges = power >= 0 or not min(low, high) < pole < max(low, high)
    assert proves(by_sympy(), "", statement) == converges


@settings(fuzzed, max_examples=EXAMPLES // 3)
@given(st.integers(0, 3000), st.sampled_from(["1/2", "9/10", "-1/2"]))
def test_a_series_is_never_ended_before_a_late_term(late, ratio):
    series = (
        rf"\sum_{{j=0}}^{{\infty}} ({ratio})^j (1 + \mathbf 1_{{j = {late}}}/({ratio})^{{{late}}})"
    )
    with suppress(UnsettledError), precision():
        found = Numbers(SimpleNamespace(), {}, QUICK)(parse(series))
        assert math.isclose(float(found), 1 / (1 - Fraction(ratio)) + 1)
