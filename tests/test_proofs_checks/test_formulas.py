"""A LaTeX formula has its usual meaning in the numerical evaluator, in SymPy and in z3."""

import math
from fractions import Fraction
from types import SimpleNamespace

import pytest
import sympy

from proofs_checks.context import Context, Profile
from proofs_checks.evidence.arithmetic import precision
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.numbers import Numbers
from proofs_checks.proving.expressions import Expressions, by_sympy
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.notation import parse
from proofs_checks.proving.reading import read
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

CONTEXT = Context(Profile.QUICK, 0)
a, b = 3, 5


def outcome(method, statement, setting=""):
    return method(read(setting, statement), CONTEXT).outcome


@pytest.mark.parametrize(
    ("latex", "value"),
    [
        (r"a - b - 1", a - b - 1),
        (r"-a^2 b", -(a**2) * b),
        (r"2a/b \cdot 3", 2 * a / b * 3),
        (r"a^2 \cdot 3", a**2 * 3),
        (r"\frac12 a (b + 1)", a * (b + 1) / 2),
        (r"a|1 - b| + ||a - b| - 7|", 17),
        (r"\ln a / b + \ln(a b)^2", math.log(a) / b + math.log(a * b) ** 2),
        (r"e^{-a} \sqrt{b}", math.exp(-a) * b**0.5),
        (r"\binom{b}{a} a! \cdot 0.5", 30),
        (r"\sum_{j=1}^{a} j^2 + 1", 15),
        (r"\int_0^a x^2\,dx\, b", 45),
        (r"\partial_a (a^2 b)", 30),
        (r"\exp\left( a - b \right)", math.exp(-2)),
    ],
)
def test_a_formula_has_its_usual_value(latex, value):
    with precision():
        found = Numbers(SimpleNamespace(a=a, b=b), {}, CONTEXT)(parse(latex))
    assert float(found) == pytest.approx(value)
    (expressions := Expressions()).bind(a=sympy.S(a), b=sympy.S(b))
    assert float(expressions(latex)) == pytest.approx(value)


@pytest.mark.parametrize(
    "latex", ["1/2n", "a^23", "a +", "(a", r"\mystery a", "a, b", r"\int_0^1 x dx"]
)
def test_what_is_unclear_is_refused(latex):
    with pytest.raises(ValueError, match="cannot read"):
        parse(latex)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (r"If $x > 0$, then $\ln x \le x - 1$.", r"If $x > 0$, then $\ln x < x - 1$."),
        (r"If $x > 0$, then $1/x > 0$.", r"If $x \ge 0$, then $x \cdot 1/x = 1$."),
        (r"If $x \ge 0$, then $\sqrt{x}^2 = x$.", r"$\sqrt{x}^2 = x$."),
        (r"$e^{2x} = (e^x)^2$.", r"$e^{2x} = 2 e^x$."),
        (r"$e^{-x} e^x = 1$.", r"$e^{-x} \le e^x$."),
        (r"If $x > 0$, then $e^{\ln x} = x$.", r"$e^{\ln x} = x$."),
        (r"$0.69314 < \ln 2 < 0.69315$.", r"$\ln 2 < 0.693147$."),
        (r"$x - 1 < \lfloor x \rfloor \le \lceil x \rceil$.", r"$\lfloor x \rfloor = x$."),
        (r"If $x = y$, then $f(x) = f(y)$.", r"If $x \le y$, then $f(x) \le f(y)$."),
        (r"$(x)_+ \ge \min(x, y)$.", r"$(x)_+ = |x|$."),
        (r"If $f(a) = 1$, then $f(a) > 0$.", r"If $f(a) = 1$, then $f(b) > 0$."),
    ],
)
def test_z3_knows_true_laws_only(true, false):
    assert (outcome(by_solver(), true), outcome(by_solver(), false)) == ("proves", "undecided")


def test_a_subscript_follows_its_bound_letter():
    assert outcome(by_solver(), "$h(1) = h(2)$.", "Let $h(j) = F_j$.") == "undecided"


def test_a_premise_is_used_only_under_its_hypotheses():
    premise = Setting("Let $x > 0$.").machine("p", "$y > 1$.", by_solver(), {"1": "2"})
    for setting, expected in [("Let $x > 1$.", "proves"), ("Let $x > -1$.", "undecided")]:
        step = Setting(setting).machine("q", "$y > 0$.", by_solver(), {"0": "2"}, uses=[premise])
        assert step.method(step.said(), CONTEXT).outcome == expected


def test_a_control_must_name_one_place():
    step = Setting().machine("p", "$1 + 1 = 2$.", by_solver(), {"1": "2"})
    with pytest.raises(ValueError, match="exactly once"):
        list(step.parsed_controls())


@pytest.mark.parametrize(
    ("method", "outcomes"),
    [
        (by_sympy(), ["proves", "undecided"]),
        (on_instances(grid(c=[Fraction(1, 3), 2])), ["supports", "refutes"]),
    ],
)
def test_sympy_and_instances_take_the_stated_formula(method, outcomes):
    setting = r"Let $c > 0$ and $h(x) = e^{-c x}$."
    statements = (rf"$\int_0^\infty h(y)\,dy = {value}$." for value in ("1/c", "1.01/c"))
    assert [outcome(method, text, setting) for text in statements] == outcomes


def test_instances_outside_the_hypotheses_count_for_nothing():
    assert outcome(on_instances(grid(c=[1])), "If $c > 1$, then $c > 0$.") == "undecided"


@pytest.mark.parametrize(
    ("invariant", "total", "expected"),
    [
        ("j^2", "n^2", "proves"),
        ("j^2", "n^2 + 1", "undecided"),
        ("j^2 + 1", "n^2 + 1", "undecided"),
    ],
)
def test_a_sum_by_induction(invariant, total, expected):
    method = by_induction("", rf"\sum_{{a=0}}^{{j-1}} (2a + 1) = {invariant}", "n")
    statement = rf"$\sum_{{a=0}}^{{n-1}} (2a + 1) = {total}$."
    assert outcome(method, statement, r"Let $n \in \mathbb N$.") == expected
