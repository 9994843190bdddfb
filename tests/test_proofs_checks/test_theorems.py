"""Our proofs of the main theorems use no erratum, and the tools that only they need work."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from proofs_checks.beyond.proofs.gap_moments import exact_moment
from proofs_checks.catalogue import all_claims, with_premises
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.findings import Outcome
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.reading import read
from proofs_checks.systems.exact_circle import mean_cost, mean_size

QUICK = Context(Profile.QUICK, seed=0)
MAIN = [claim for claim in all_claims().values() if claim.is_main_theorem]


@pytest.mark.parametrize("theorem", MAIN, ids=lambda claim: claim.id)
def test_a_main_theorem_has_a_proof_that_uses_no_erratum(theorem):
    assert theorem.proof
    assert not [claim.id for claim in with_premises([theorem]) if claim.correction]


def test_the_lattice_counts_give_the_known_fractions():
    assert [mean_cost(2, 2), mean_cost(3, 3)] == [Fraction(5, 12), Fraction(11, 20)]
    assert exact_moment(5, 2, 2, 2) == Fraction(127, 378)
    assert mean_size(3, 3, Fraction(1)) == Fraction(1018, 405)


@pytest.mark.parametrize(
    ("statement", "is_proved", "is_rejected"),
    [
        (r"If $0 \le x \le 1$, then $x\, (1 - x) < 0.2501$.", True, False),
        (r"If $0 \le x \le 1$, then $x\, (1 - x) < 0.2499$.", False, True),
        (r"If $0 \le x \le 0.9$, then $x\, (1 - x) \le 0.25$.", False, False),
        (r"$\sqrt 2 < 1.4142136$.", True, False),
        (r"$\sqrt 2 < 1.4142135$.", False, True),
        (r"$\sqrt{0 - 1} < 1$.", False, False),
    ],
)
def test_balls(statement, is_proved, is_rejected):
    evidence = by_balls()(read(statement), QUICK)
    assert (evidence.outcome is Outcome.PROVES, evidence.rejects) == (is_proved, is_rejected)


def test_balls_take_only_a_range():
    with pytest.raises(UnreadableError, match="a range between two numbers"):
        by_balls()(read(r"If $x \le y$, then $x < 2$."), QUICK)


def test_the_interval_for_a_mean_covers_a_rare_event_that_was_not_seen():
    low, high = mean_interval(np.zeros(1000), 0, 1)
    assert low == 0
    assert (1 - high) ** 1000 < 1e-7
    with pytest.raises(ValueError, match="outside"):
        mean_interval(np.array([0.0, 2.0]), 0, 1)


def test_a_premise_is_used_only_in_its_own_direction():
    def follows(premise, statement):
        said = replace(read(statement), premises=(read(premise),))
        return by_sympy()(said, QUICK).outcome is Outcome.PROVES

    assert follows(r"$x \le 2$", r"$3x \le 6$")
    assert not follows(r"$x \ge 2$", r"$3x \le 6$")
    assert not follows(r"If $y > 0$, then $x \le 2$", r"$3x \le 6$")
