"""Test the symbolic integration, the confidence intervals and the random search that checks use."""

import math
from importlib import import_module

import numpy as np
import pytest
import sympy
from hypothesis import strategies as st

from proofs_checks.context import Context, Profile
from proofs_checks.evidence.generated import search
from proofs_checks.evidence.statistical import FALSE_ALARM, Experiment, limits_hold, median_interval
from proofs_checks.findings import Counterexample
from proofs_checks.proving import symbolic

c, x = sympy.symbols("c x", positive=True)


@pytest.mark.parametrize("integrand", [x**2 * sympy.exp(1 - c * x), (x + c) ** 3, sympy.sin(x)])
def test_integration_by_parts_agrees_with_sympy(integrand):
    integral = sympy.Integral(integrand, (x, 1, c))
    assert sympy.simplify(symbolic.evaluated(integral) - integral.doit()) == 0


def test_a_divergent_integral_gets_no_value():
    assert symbolic.evaluated(sympy.Integral(sympy.exp(c * x), (x, 0, sympy.oo))) == sympy.oo


def test_agreement_at_the_samples_is_no_proof():
    assert not symbolic.is_zero(sympy.Abs(c - 5) - (5 - c))
    assert symbolic.is_zero((c + 1) ** 2 - (c**2 + 2 * c + 1))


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
    assert limits_hold("", []).outcome == "undecided"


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
