import math
from importlib import import_module

import numpy as np
import pytest
import sympy
from hypothesis import strategies as st

from geomatch.multiprecision import working_precision
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.generated import search
from proofs_checks.evidence.numeric import Comparison, agreement
from proofs_checks.evidence.statistical import FALSE_ALARM, Experiment, limits_hold, median_interval
from proofs_checks.findings import Counterexample
from proofs_checks.proving import symbolic
from proofs_checks.proving.symbolic import Proof, c, x

mp = working_precision(50)


def outcome_of_identity(found, claimed, **options):
    proof = Proof()
    proof.identity("step", found, claimed, **options)
    return proof.evidence("").outcome


def test_symbolic_outcomes():
    assert outcome_of_identity((c + 1) ** 2, c**2 + 2 * c + 1) == "proves"
    assert outcome_of_identity(c, 1.01 * c) == "refutes"
    assert outcome_of_identity(c, 2 * c, refutes=False) == "undecided"
    assert Proof().evidence("").outcome == "undecided"


def test_what_takes_a_step_for_granted_proves_nothing():
    proof = Proof(assuming=["the limit exists"])
    proof.identity("step", c, c)
    assert proof.evidence("").outcome == "supports"


@pytest.mark.parametrize("integrand", [x**2 * sympy.exp(1 - c * x), (x + c) ** 3, sympy.sin(x)])
def test_integration_by_parts_agrees_with_sympy(integrand):
    integral = sympy.Integral(integrand, (x, 1, c))
    assert sympy.simplify(symbolic.evaluated(integral) - integral.doit()) == 0


def test_a_divergent_integral_gets_no_value():
    assert symbolic.evaluated(sympy.Integral(sympy.exp(c * x), (x, 0, sympy.oo))) == sympy.oo


def test_agreement_at_the_samples_is_no_proof():
    assert outcome_of_identity(sympy.Abs(c - 5), 5 - c) == "undecided"


def test_a_wrong_simplification_is_caught_by_quadrature(monkeypatch):
    monkeypatch.setattr(symbolic, "evaluated", lambda _: c)
    assert outcome_of_identity(sympy.Integral(x, (x, 0, c)), c) == "refutes"
    with pytest.raises(ArithmeticError):
        symbolic.closed_form(sympy.Integral(x, (x, 0, c)))


@pytest.mark.parametrize(
    ("claim_error", "coarse_error", "outcome"),
    [
        (1e-35, 1e-33, "supports"),
        (1e-29, 1e-33, "refutes"),
        (0, 1e-20, "undecided"),
        (1e-20, 1e-20, "undecided"),
        (1e-5, 1e-20, "refutes"),
        (math.nan, 1e-33, "refutes"),
    ],
)
def test_only_established_digits_count(claim_error, coarse_error, outcome):
    comparison = Comparison({}, mp.one + claim_error, mp.one + coarse_error, mp.one)
    assert agreement("it", [comparison], digits=30).outcome == outcome


@pytest.mark.parametrize("count", [25, 50, 100, 1000])
def test_the_median_interval_is_the_narrowest_within_the_false_alarm_rate(count):
    low, high = median_interval(np.arange(count, dtype=float))
    assert high == count - 1 - low
    miss, narrower = (
        2 * sum(math.comb(count, below) for below in range(int(low) + more)) / 2**count
        for more in (1, 2)
    )
    assert miss <= FALSE_ALARM < narrower


def test_too_few_replicas():
    with pytest.raises(ValueError, match="too few"):
        median_interval(np.arange(24.0))


@pytest.mark.parametrize(("bias", "outcome"), [(0.4, "refutes"), (0.6, "supports")])
def test_the_allowance_for_bias(bias, outcome):
    assert limits_hold("it", [Experiment({}, 1.5, np.ones(30), bias)]).outcome == outcome


def test_checking_nothing_supports_nothing():
    for evidence in (exhaust("", [0]), agreement("", [], 1), limits_hold("", [])):
        assert evidence.outcome == "undecided"


def test_search_shrinks_and_leaves_no_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    evidence = search(
        "integers",
        st.integers(0, 10**6),
        lambda value: Counterexample(str(value)) if value >= 17 else None,
        Context(Profile.QUICK, 0),
        count=100,
    )
    assert evidence.counterexample.summary == "17"
    assert list(tmp_path.iterdir()) == []


def test_a_search_that_need_not_shrink_stops_at_the_first_failure():
    seen = []

    def violation(value):
        seen.append(value)
        return Counterexample(str(value)) if value >= 17 else None

    context = Context(Profile.QUICK, 0, shrinks=False)
    evidence = search("integers", st.integers(0, 10**6), violation, context, count=100)
    assert {str(value) for value in seen if value >= 17} == {evidence.counterexample.summary}


def test_search_follows_the_seed_and_not_the_modules_that_are_loaded(tmp_path, monkeypatch):
    def examples(seed):
        seen = []
        search("integers", st.integers(), seen.append, Context(Profile.QUICK, seed), count=100)
        return seen

    before = examples(1)
    (tmp_path / "with_constants.py").write_text(f"NUMBERS = {list(range(1000, 1500))}")
    monkeypatch.syspath_prepend(tmp_path)
    import_module("with_constants")
    assert before == examples(1) != examples(2)


@pytest.mark.parametrize(
    ("term", "total"),
    [
        (lambda j: j / 2**j, 2),
        (lambda j: 1 / j**2, sympy.pi**2 / 6),
        # Terms that vanish, or that start tiny, do not end the sum.
        (lambda j: (1 - (-1) ** j) / 2**j, sympy.Rational(4, 3)),
        (lambda j: (j - 10) / 2**j, -8),
        (lambda j: sympy.exp(-200) * 200**j / sympy.factorial(j), 1 - sympy.exp(-200)),
    ],
)
def test_quick_and_slow_series_are_both_summed(term, total):
    j, proof = sympy.Symbol("j", positive=True, integer=True), Proof()
    series = sympy.Sum(term(j), (j, 1, sympy.oo))
    proof.not_contradicted("right", series, total)
    assert not proof.refuted
    proof.not_contradicted("a little off", series, total + sympy.Rational(1, 10**8))
    assert proof.refuted
