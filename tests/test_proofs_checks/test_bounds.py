"""The shared ways of checking bounds, and the exact laws that they are given."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from geomatch.rounding import occupied
from proofs_checks.catalogue import all_claims
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.relations import AtMost, Equal, relation
from proofs_checks.evidence.tails import binomial, mp, poisson
from proofs_checks.paper.gaps import renewal_law
from proofs_checks.paper.metric.short_edges import Formula

ONCE = grid(n=[1])


def outcome(part):
    return part.checks[0].run(part.printed, Context(Profile.QUICK, 0)).outcome


@pytest.mark.parametrize(
    ("kind", "left", "right", "expected"),
    [
        (AtMost, Fraction(1, 2), Fraction(1, 2), "supports"),
        (AtMost, 1 + Fraction(1, 10**30), 1, "refutes"),
        (AtMost, 1 + 1e-12, 1, "supports"),
        (AtMost, mp.mpf("2e-9999"), mp.mpf("1e-9999"), "refutes"),
        (AtMost, (0.1, 0.3), 0.2, "undecided"),
        (AtMost, (0.3, 0.9), 0.2, "refutes"),
        (Equal, 1, 2, "refutes"),
    ],
)
def test_relations(kind, left, right, expected):
    assert outcome(relation("it", kind(lambda v: left, lambda v: right), ONCE, {})) == expected


def test_empty_evidence_is_undecided():
    vacuous = AtMost(lambda v: 0, lambda v: 1)
    assert outcome(relation("it", vacuous, ONCE, {}, probability=True)) == "undecided"
    unmet = AtMost(lambda v: 2, lambda v: 1, given=lambda v: False)
    assert outcome(relation("it", unmet, ONCE, {})) == "undecided"


def test_exceeding_a_constant_of_our_own_refutes_nothing():
    ours = AtMost(lambda v: 2, lambda v: 1, our_constant=True)
    assert outcome(relation("it", ours, ONCE, {})) == "undecided"
    assert outcome(relation("it", ours.over(2), ONCE, {})) == "refutes"


def test_nan_is_no_pass():
    with pytest.raises(ArithmeticError):
        outcome(relation("it", AtMost(lambda v: math.nan, lambda v: 1), ONCE, {}))


@pytest.mark.parametrize(
    ("order", "expected"), [(0.5, "supports"), (1, "supports"), (1.5, "refutes")]
)
@pytest.mark.parametrize("noise", [1, np.linspace(0.9, 1.1, 50)])
def test_rates(order, expected, noise):
    claimed = Rate(order, lambda v, size, context: noise * 3 / size)
    assert outcome(rate("it", claimed, "n", lambda _: [10, 1000], ONCE, {})) == expected


@pytest.mark.parametrize(
    ("hits", "bound", "expected"),
    [(3, 0.01, "supports"), (15, 0.01, "refutes"), (99, 1, "undecided")],
)
def test_frequencies(hits, bound, expected):
    claimed = Rarely(lambda v, _: -2.0 * (np.arange(100) < hits), lambda v: 1, lambda v: bound)
    assert outcome(frequency("it", claimed, ONCE, {})) == expected


@pytest.mark.parametrize("least", [1000.5, 1100, 1900, 2000])
def test_tails_keep_their_digits_past_underflow(least):
    exact = mp.mpf(sum(math.comb(2000, j) for j in range(math.ceil(least), 2001))) / 2**2000
    assert abs(binomial(2000, 0.5).at_least(least) / exact - 1) < 1e-10
    assert abs(binomial(2000, 0.5).at_most(2000 - least) / exact - 1) < 1e-10


def test_impossible_tails():
    assert binomial(5, 0.5).at_least(6) == poisson(3).at_most(-1) == 0


@pytest.mark.parametrize(("n", "k", "ell"), [(4, 2, 1), (3, 3, 2), (7, 1, 7)])
def test_the_law_of_the_initial_counts_against_enumeration(n, k, ell):
    expected = Counter()
    for gaps, chance in renewal_law.occupancies(n * k, occupied(k)):
        expected[gaps.count(ell)] += chance
    law = renewal_law.count_law(n, k, ell)
    assert law == pytest.approx([expected[count] for count in range(len(law))], abs=1e-15)


def test_the_limits_of_short_edges():
    assert Formula(False, True).limit(2, 1, 0.5) == pytest.approx(0.021485, abs=1e-6)
    assert Formula(True, False).limit(2, 1, 0.5) == pytest.approx(0.122411, abs=1e-6)


def test_every_numbered_statement_has_one_claim_in_order():
    numbers = [claim.number for claim in all_claims().values() if claim.number]
    for kind, count in [("Theorem", 4), ("Proposition", 3), ("Lemma", 25)]:
        assert [each for each in numbers if kind in each] == [
            f"{kind} {j + 1}" for j in range(count)
        ]
