"""The proof kernel on top of z3 refuses every unsound way of making a theorem."""

from copy import copy

import pytest
import z3

from proofs_checks.context import Context, Profile
from proofs_checks.proving import solver
from proofs_checks.proving.kernel import Theorem, Theory, UnprovedError, variable
from proofs_checks.proving.reading import read
from proofs_checks.proving.smt import by_solver

n, e, u = variable("n"), variable("e"), variable("u")
x, y = z3.Ints("x y")
f = z3.Function("f", z3.IntSort(), z3.IntSort())
ZERO = z3.IntVal(0)


@pytest.fixture
def theory():
    return Theory()


def test_a_false_step_is_refused_with_a_model(theory):
    with pytest.raises(UnprovedError) as refused:
        theory.prove("false", x > 1, theory.assume("positive", x > 0))
    assert refused.value.has_model


def test_a_step_false_only_at_one_large_number_is_refused(theory):
    with pytest.raises(UnprovedError):
        theory.prove("nearly always", n != 70_000)


@pytest.mark.parametrize("used", [True, False])
def test_contradictory_hypotheses_are_refused_even_if_unused(theory, used):
    both = [theory.assume("positive", x > 0), theory.assume("negative", x < 0)]
    with pytest.raises(UnprovedError, match="contradict"):
        theory.prove("anything", y == y, *(both if used else []))


def test_an_impossible_condition_or_path_is_refused(theory):
    with pytest.raises(UnprovedError, match="contradict"):
        theory.prove("vacuous", x == 1, given=x != x)
    with pytest.raises(UnprovedError, match="contradict"):
        theory.prove("one way", x >= 0, given=x > 0, paths=[x > 5, x < 0])


def test_a_condition_stays_in_the_theorem(theory):
    conditional = theory.prove("if positive", x >= 1, given=x > 0)
    with pytest.raises(UnprovedError):
        theory.prove("always", x >= 1, conditional)


def test_an_induction_without_its_base_is_refused(theory):
    with pytest.raises(UnprovedError, match="base"):
        theory.induction("all are large", n > 5, n)


def test_an_induction_without_its_step_is_refused(theory):
    with pytest.raises(UnprovedError, match="step"):
        theory.induction("all are small", n < 70_000, n)


def test_an_induction_cannot_assume_its_conclusion(theory):
    with pytest.raises(UnprovedError, match="only at"):
        theory.induction("circular", n < 1, n, also_at=[{"n": n + 1}])


@pytest.mark.parametrize("on", [x, n + 1, variable("r", z3.RealSort())])
def test_an_induction_runs_on_an_integer_variable(theory, on):
    with pytest.raises(UnprovedError):
        theory.induction("true", on == on, on)


def test_an_induction_says_nothing_below_zero(theory):
    whole = theory.induction("not negative", n >= 0, n)
    with pytest.raises(UnprovedError):
        theory.prove("absurd", ZERO > 1, whole(n=-1))


def test_only_the_rules_make_theorems(theory):
    true = theory.assume("positive", x > 0)
    foreign = Theory().assume("large", x > 5)
    for forged in (Theorem(x > 5, theory), copy(true), foreign):
        with pytest.raises(UnprovedError, match="did not assume, define or prove"):
            theory.prove("positive", x > 0, forged)
    with pytest.raises(UnprovedError, match="did not assume, define or prove"):
        Theorem(x > n, theory)(n=5)


def test_a_parameter_cannot_be_instantiated(theory):
    with pytest.raises(UnprovedError):
        theory.prove("another", y > 0, theory.assume("positive", x > 0)(x=y))


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({variable("f"): (ZERO, f(n + 1) + 1)}, "already in use"),
        ({u: (e, u)}, "depends on the variable"),
        ({u: (u + 1, u)}, "depends on the variable"),
        ({u: (n, u)}, "depends on the variable"),
        ({n: (ZERO, n)}, "must differ"),
        ({x: (ZERO, x)}, "not a variable"),
    ],
)
def test_a_definition_that_could_be_inconsistent_is_refused(theory, rules, reason):
    with pytest.raises(UnprovedError, match=reason):
        theory.define(n, rules)


def test_a_name_is_defined_once_and_before_it_is_constrained(theory):
    theory.define(n, {u: (ZERO, u + f(n))})
    for name in ("u", "f"):
        with pytest.raises(UnprovedError, match="already in use"):
            theory.define(n, {variable(name): (ZERO + 1, ZERO)})


def test_too_little_work_is_undecided_and_rejects_nothing(monkeypatch):
    said = read("", "If $a > 0$ and $b > 0$, then $a^3 + b^3 \\ge a b (a + b)$.")
    context = Context(Profile.QUICK, 0)
    assert by_solver()(said, context).outcome == "proves"
    monkeypatch.setattr(solver, "WORK", 10)
    evidence = by_solver()(said, context)
    assert (evidence.outcome, evidence.rejects) == ("undecided", False)
    assert evidence.queries[-1].answer == "unknown"


def test_a_definition_cannot_use_one_variable_twice(theory):
    with pytest.raises(UnprovedError, match="must differ from each other"):
        theory.define(n, {u: (ZERO, u + 1)}, parameters=[n])


def test_a_theorem_cannot_be_altered(theory):
    with pytest.raises(AttributeError):
        theory.prove("trivial", x == x).formula = x > x


@pytest.mark.parametrize(("formula", "logic"), [(x + y > 0, "QF_LIA"), (x * y > 0, "QF_NIA")])
def test_a_query_names_the_narrowest_logic(formula, logic):
    assert f"(set-logic {logic})" in solver.ask("", [formula]).text
