"""Test formulas about L₁ norms and operators: their proofs by z3, and their values on arrays."""

from fractions import Fraction
from types import SimpleNamespace

import hypothesis
import hypothesis.strategies as st
import numpy as np
import pytest

from geomatch.cells import Cells
from geomatch.equations import cardinality_rate, metric_rate
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.vectors import Vector, on_vectors
from proofs_checks.findings import Outcome
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.norms import FUNCTIONS, NON_NEGATIVE, NORM_RULES, WEIGHT, by_norms
from proofs_checks.proving.reading import read
from proofs_checks.systems.written_equation import equation

QUICK = Context(Profile.QUICK, 0)
SIGNED = f"{FUNCTIONS} {WEIGHT} Let $M > 0$."
POSITIVE = f"{SIGNED} {NON_NEGATIVE}"
RATE = r"Let $A(u) = -m u - \frac{\int m u}{\int u} u + \frac{(m u) \ast u}{\int u}$."
LIPSCHITZ = r"If $\|a\|_1 > 0$ and $\|b\|_1 > 0$, then $\|A(a) - A(b)\|_1 \le 7M \|a - b\|_1$."
ON_VECTORS = on_vectors(grid(c=[-2, 0.5], M=[1.5]))


@pytest.mark.parametrize(
    ("setting", "statement"),
    [
        (f"{POSITIVE} {RATE}", LIPSCHITZ),
        (SIGNED, r"$\|c a - c b\|_1 \le |c| \|a - b\|_1$."),
        (SIGNED, r"$\|(m a) \ast a - (m b) \ast b\|_1 \le M (\|a\|_1 + \|b\|_1) \|a - b\|_1$."),
        (SIGNED, r"$\|(m + c) a\|_1 \le (M + |c|) \|a\|_1$ and $|\int m a| \le M \|a\|_1$."),
        (SIGNED, r"If $\|m a\|_1 \le 1$, then $\|(m a) \ast b\|_1 \le \|b\|_1$."),
        (POSITIVE, r"$\sum a = \|a\|_1$."),
        (POSITIVE, r"$\sum m a = \|m a\|_1$."),
    ],
)
def test_a_true_bound_is_proved_and_holds_on_vectors(setting, statement):
    said = read(setting, statement)
    found = by_norms()(said, QUICK)
    assert found.outcome is Outcome.PROVES
    assert NORM_RULES in found.details["assumptions"]
    assert ON_VECTORS(said, QUICK).outcome is Outcome.SUPPORTS


@pytest.mark.parametrize(
    ("setting", "statement"),
    [
        (SIGNED, r"$\|c a - c b\|_1 \le c \|a - b\|_1$."),
        (SIGNED, r"$\sum a = \|a\|_1$."),
        (SIGNED, r"$\sum m a = \|m a\|_1$."),
        (f"{SIGNED} {RATE}", LIPSCHITZ),
        (SIGNED, r"If $c \ne 0$, then $\|a/c\|_1 \le \|a\|_1/c$."),
        (SIGNED, r"$\|a/(c + 2)\|_1 \ge 0$."),
        (SIGNED, r"$\|\sqrt{c}\, a\|_1 \ge 0$."),
        (POSITIVE, r"$\|m a\|_1 \ge M \|a\|_1$."),
        (POSITIVE, r"$\|a \ast a - b \ast b\|_1 \le \|a\|_1 \|a - b\|_1$."),
    ],
)
def test_a_false_bound_is_not_proved_and_fails_on_vectors(setting, statement):
    said = read(setting, statement)
    assert by_norms()(said, QUICK).outcome is Outcome.UNDECIDED
    assert ON_VECTORS(said, QUICK).outcome is Outcome.REFUTES


@pytest.mark.parametrize(
    "term",
    [
        *["a", "m", r"\|a b\|_1", r"\|a + 1\|_1", r"\|a\|_2", r"\|m\|_1", r"\int c", r"\|1/a\|_1"],
        *[r"\|a/m\|_1", r"\|e^a\|_1", r"\|m \ast a\|_1", r"\int_0^1 \|t a\|_1\,dt", "h(a)"],
    ],
)
def test_what_the_rules_do_not_cover_is_refused(term):
    with pytest.raises(UnreadableError, match="no meaning"):
        by_norms()(read(SIGNED, f"${term} = {term}$."), QUICK)


def test_functions_must_be_described():
    with pytest.raises(UnreadableError, match="needs a setting"):
        by_norms()(read(r"$\|a\|_1 \ge 0$."), QUICK)


def test_the_cap_is_not_taken_to_be_positive():
    said = read(FUNCTIONS, WEIGHT, r"$\|m a\|_1 \le M \|a\|_1$.")
    assert by_norms()(said, QUICK).outcome is Outcome.UNDECIDED


def _larger(inner):
    forms = st.sampled_from(
        [
            *["X + Y", "X - Y", "-X", "m X", "c X", r"X \ast Y", r"X \int Y", "(m - c) X", "X/c"],
            *[r"\frac{X}{\int Y}", r"\frac{X}{1 + \|Y\|_1}", r"\frac{X}{c + \int u}"],
        ]
    )
    return st.builds(
        lambda form, x, y: form.replace("X", f"({x})").replace("Y", f"({y})"), forms, inner, inner
    )


OPERATORS = st.recursive(st.sampled_from(["u", "u", "b"]), _larger, max_leaves=3)
LEFT_SIDES = [
    *[r"\|A(a) - A(b)\|_1", r"\|A(a)\|_1", r"|\int A(a) - \int A(b)|", r"-\int A(a)"],
    r"\|A(a) - b\|_1",
]
HYPOTHESES = ["|c| \\le 1", "c = 1", "c = -1", r"1/2 \le c \le 1"]


def random_vectors(context):
    rng = np.random.default_rng(0)
    for _ in range(40):
        a, b = (rng.normal(size=6) * (rng.random(6) < 0.3) + np.eye(6)[0] / 100 for _ in "ab")
        b = a + b / 20 if rng.random() < 0.5 else b
        sizes = rng.choice([0.5, 0.9, 1], 2)
        yield SimpleNamespace(
            c=float(rng.choice([-1, -0.5, 0, 0.5, 1])),
            _a=a * sizes[0] / abs(a).sum(),
            _b=b * sizes[1] / abs(b).sum(),
            _m=rng.choice([0.0, 1, 1], 6),
        )


def test_whatever_is_proved_holds_on_random_vectors():
    proved = []

    @hypothesis.seed(0)
    @hypothesis.settings(max_examples=60, database=None, deadline=None)
    @hypothesis.given(
        OPERATORS, st.sampled_from(LEFT_SIDES), st.sampled_from(HYPOTHESES), st.booleans()
    )
    def check(operator, left, hypothesis_on_c, is_signed):
        hypothesis.assume("u" in operator)
        setting = (
            rf"{FUNCTIONS} {WEIGHT} {'' if is_signed else NON_NEGATIVE} Let $A(u) = {operator}$, "
            rf"$M = 1$, ${hypothesis_on_c}$, $1/2 \le \|a\|_1 \le 1$ and $1/2 \le \|b\|_1 \le 1$."
        )
        unit = r"\|a - b\|_1" if "A(b)" in left else r"\|a\|_1"
        sign = np.asarray if is_signed else np.abs
        meanings = {
            "a": lambda v: Vector(sign(v.case._a)),
            "b": lambda v: Vector(sign(v.case._b)),
            "m": lambda v: Vector(v.case._m),
        }
        # The least factor that is proved is the likeliest to be false.
        for factor in (0.5, 1, 2, 4, 16):
            said = read(setting, rf"${left} \le {factor} {unit}$.")
            if by_norms()(said, QUICK).outcome is Outcome.PROVES:
                found = on_instances(random_vectors, meanings)(said, QUICK)
                assert found.outcome is Outcome.SUPPORTS, found.summary
                proved.append(said)
                return

    check()
    assert len(proved) >= 15


def test_an_equation_is_read_as_the_library_writes_it():
    space, density = Cells(2, 0.75), np.random.default_rng(0).random(9)
    rate = equation(read(RATE), "A")
    assert rate(space, density) == pytest.approx(cardinality_rate(space, density))
    text = r"Let $\Gamma(t, u) = -(m + \frac{1}{1 - t}) u + \frac{(m u) \ast u}{1 - t}$."
    rate = equation(read(text), r"\Gamma")
    assert rate(space, density, t=0.25) == pytest.approx(metric_rate(space, density, 0.75))


def test_an_equation_keeps_its_numbers_exact_if_asked():
    rate = equation(read(r"Let $A(u) = u/3$."), "A")
    assert rate(Cells(1), Fraction(1), Fraction) == Fraction(1, 3)


@pytest.mark.parametrize("side", ["u u", "u + 1", r"\int u", "e^u", "m m u", "z u", "u/m"])
def test_an_equation_that_is_no_operator_is_refused(side):
    with pytest.raises(UnreadableError):
        equation(read(f"Let $A(u) = {side}$."), "A")(Cells(1), np.ones(3))
