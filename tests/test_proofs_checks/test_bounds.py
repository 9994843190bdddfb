"""Test the shared methods that check bounds and rates, and the exact tails that they use."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from geomatch.rounding import occupied
from proofs_checks.catalogue import all_claims
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.rates import rate
from proofs_checks.evidence.relations import AtMost, Equal, relation
from proofs_checks.evidence.tails import binomial, mp, poisson
from proofs_checks.evidence.uncertain import estimated, refined
from proofs_checks.paper.gaps import renewal_law
from proofs_checks.proving.reading import read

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


def of_text(text, method):
    return method(read(text), Context(Profile.QUICK, 0)).outcome


@pytest.mark.parametrize(
    ("order", "expected"), [(0.5, "supports"), (1, "supports"), (1.5, "refutes")]
)
@pytest.mark.parametrize("noise", [1, np.linspace(0.9, 1.1, 50)])
def test_rates(order, expected, noise):
    method = rate("it", "m", lambda _: [10, 1000], ONCE, {"E": lambda v: noise * 3 / v.m})
    assert of_text(rf"$E = O(m^{{-{order}}})$.", method) == expected


@pytest.mark.parametrize(
    ("hits", "bound", "expected"),
    [(3, 0.01, "supports"), (15, 0.01, "refutes"), (99, 1, "undecided")],
)
def test_frequencies(hits, bound, expected):
    method = on_instances(ONCE, {"D": lambda v: -2.0 * (np.arange(100) < hits)})
    assert of_text(rf"$\mathbb P(|D| > 1) \le {bound}$.", method) == expected


@pytest.mark.parametrize(
    ("event", "chance"),
    [
        (r"X \ge 3", "5/16"),
        ("X > 3", "1/16"),
        (r"X - 1 \le 0", "5/16"),
        ("X < 1", "1/16"),
        (r"|X - 2| \ge 1", "5/8"),
        ("|X - 2| > 1", "1/8"),
        (r"|X - 2| \ge 0", "1"),
    ],
)
def test_an_event_of_a_known_law_has_its_exact_chance(event, chance):
    method = on_instances(ONCE, {"X": lambda v: binomial(4, 0.5)})
    assert of_text(rf"$\mathbb P({event}) = {chance}$.", method) == "supports"


@pytest.mark.parametrize(
    ("statement", "holds"),
    [
        ("$m = 1.5$", True),
        ("$m = 2.1$", False),
        (r"$m \le 1$", True),
        (r"$m \le 0.9$", False),
        (r"$m - k \ge 2$", True),
        (r"$m - k \ge 2.1$", False),
        (r"$|m - 1.5| \le 0$", True),
    ],
)
def test_estimates_reject_only_what_no_point_of_the_intervals_meets(statement, holds):
    method = on_instances(ONCE, {"m": lambda v: estimated(1, 2), "k": lambda v: estimated(0, 1)})
    assert (of_text(statement, method) == "supports") == holds


@pytest.mark.parametrize(
    ("digit", "coarse_error", "expected"),
    [
        (35, 1e-33, "supports"),
        (29, 1e-33, "refutes"),
        (99, 1e-20, "undecided"),
        (20, 1e-20, "undecided"),
        (5, 1e-20, "refutes"),
    ],
)
def test_only_established_digits_count(digit, coarse_error, expected):
    method = on_instances(ONCE, {"x": lambda v: refined(1 + Fraction(coarse_error), 1, digits=30)})
    assert of_text(f"$x = 1 + 10^{{-{digit}}}$.", method) == expected


@pytest.mark.parametrize(
    ("term", "total"),
    [
        ("j/2^j", "2"),
        # Terms that vanish, or that start tiny, do not end the sum.
        ("(1 - (-1)^j)/2^j", "4/3"),
        ("(j - 10)/2^j", "-8"),
        (r"e^{-200} \cdot 200^j/j!", "1 - e^{-200}"),
    ],
)
def test_a_series_is_summed_until_its_tail_is_bounded(term, total):
    texts = (rf"$\sum_{{j=1}}^{{\infty}} {term} = {total}{error}$." for error in ("", " + 10^{-8}"))
    assert [of_text(text, on_instances(ONCE)) for text in texts] == ["supports", "refutes"]


def test_a_series_with_no_bound_on_its_tail_is_undecided():
    assert of_text(r"$\sum_{j=1}^{\infty} 1/j^2 < 2$.", on_instances(ONCE)) == "undecided"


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


def test_every_numbered_statement_has_one_claim_in_order():
    numbers = [claim.number for claim in all_claims().values() if claim.number]
    for kind, count in [("Theorem", 4), ("Proposition", 3), ("Lemma", 25)]:
        assert [number for number in numbers if kind in number] == [
            f"{kind} {j + 1}" for j in range(count)
        ]
