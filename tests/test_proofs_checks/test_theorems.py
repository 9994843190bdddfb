"""Our own theorems: what their proofs use, and that no constant in them can be made false."""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from proofs_checks.beyond.proofs.gap_moments import BELOW_ONE, exact_moment
from proofs_checks.catalogue import all_claims, with_premises
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.samples import on_samples
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.findings import Outcome
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.notation import formulas, read
from proofs_checks.step import Basis
from proofs_checks.systems.exact_circle import mean_cost, mean_size

QUICK = Context(Profile.QUICK, seed=0)
CLAIMS = all_claims()
MAIN = [claim for claim in CLAIMS.values() if claim.is_main_theorem]
OURS = (
    "offline-rate offline-variance expected-cost cost-rate size-rate expected-size ratio-bound "
    "ratio-ends"
)
THEOREMS = [CLAIMS[name] for name in OURS.split()]
# The ½ in Wallis's bound has room to spare. It is tested at n = 1, where it has least.
NOT_SHARP = (r"\pi\, (n + ", r"\pi\, (n + 1/")
HOLDS = (Outcome.PROVES, Outcome.SUPPORTS)


@pytest.mark.parametrize("theorem", MAIN, ids=lambda claim: claim.id)
def test_a_main_theorem_has_a_proof_that_uses_no_erratum(theorem):
    assert theorem.proof
    assert not [claim.id for claim in with_premises([theorem]) if claim.correction]


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda claim: claim.id)
def test_every_formula_of_a_theorem_is_one_that_a_check_reads(theorem):
    said = [step.said() for step in theorem.conclusions] + [part.printed for part in theorem.parts]
    known = {it for each in said if isinstance(each, tuple) for side in each[:3] for it in side}
    assert set(formulas(theorem.statement)) <= known


def altered_constants(text):
    """For each number in a conclusion, the texts in which it is a little more and less."""
    start = re.search(r"\b[Tt]hen\b|^(?!.*\b[Tt]hen\b)", text).end()
    for number in re.compile(r"(?<![\d._])(?<!frac)(?<!frac\d)\d+(\.\d+)?(?!_\{)").finditer(
        text, start
    ):
        value, before = Fraction(number[0]), text[: number.start()]
        if before.count("$") % 2 and value and not before.endswith("_"):
            is_whole = re.search(
                r"(\^\{?[^}$]{0,6}|(w|F|binom)[({][^)$]*|[jd]=|min\(t, n - )$", before
            )
            change = 1 if is_whole else value / 50
            yield (
                before,
                [
                    f"{before}{{{float(value + it):.14g}}}{text[number.end() :]}"
                    for it in (change, -change)
                ],
            )


@pytest.mark.parametrize("theorem", THEOREMS + MAIN, ids=lambda claim: claim.id)
def test_a_changed_constant_is_rejected_or_only_weakens_the_theorem(theorem):
    """What a machine step accepts is true. Any other must be sharp enough to reject one side."""
    tried = 0
    for step in theorem.conclusions:
        for before, texts in altered_constants(step.statement):
            accepted = [holds(replace(step, statement=text)) for text in texts]
            is_slack = step.id == "exists" or before.endswith(NOT_SHARP)
            assert step.basis is Basis.MACHINE or is_slack or not all(accepted), (step.id, before)
            tried += not all(accepted)
    assert tried


def holds(step):
    said = step.said()
    try:
        return step.method(said, QUICK).outcome in HOLDS
    except (ValueError, ArithmeticError, LookupError):  # a run reports this as an error
        return False


def test_the_lattice_counts_give_the_known_fractions():
    assert [mean_cost(2, 2), mean_cost(3, 3)] == [Fraction(5, 12), Fraction(11, 20)]
    assert exact_moment(5, 2, 2, 2) == Fraction(127, 378)
    assert mean_size(3, 3, Fraction(1)) == Fraction(1018, 405)


@pytest.mark.parametrize(
    ("statement", "outcome"),
    [
        (r"If $0 \le x \le 1$, then $x\, (1 - x) < 0.2501$.", Outcome.PROVES),
        (r"If $0 \le x \le 1$, then $x\, (1 - x) < 0.2499$.", Outcome.REFUTES),
        (r"If $0 \le x \le 0.9$, then $x\, (1 - x) \le 0.25$.", Outcome.UNDECIDED),
        (r"$\sqrt 2 < 1.4142136$.", Outcome.PROVES),
        (r"$\sqrt 2 < 1.4142135$.", Outcome.REFUTES),
        (r"$\sqrt{0 - 1} < 1$.", Outcome.UNDECIDED),
    ],
)
def test_balls(statement, outcome):
    assert by_balls()(read("", statement), QUICK).outcome is outcome


def test_balls_take_only_a_range():
    with pytest.raises(ValueError, match="one range"):
        by_balls({"y": arb(1)})(read("", r"If $x \le y$, then $x < 2$."), QUICK)


@pytest.mark.parametrize(
    ("statement", "holds"),
    [
        ("$m = 1.5$", True),
        ("$m = 2.1$", False),
        (r"$m \le 1$", True),
        (r"$m \le 0.9$", False),
        (r"$m - k \ge 2$", True),
        (r"$m - k \ge 2.1$", False),
    ],
)
def test_samples_reject_only_what_no_point_of_the_intervals_meets(statement, holds):
    method = on_samples(grid(n=[1]), {"m": lambda *_: (1, 2), "k": lambda *_: (0, 1)})
    assert (method(read("", statement), QUICK).outcome is Outcome.SUPPORTS) == holds


def test_the_interval_for_a_mean_covers_a_rare_event_that_was_not_seen():
    low, high = mean_interval(np.zeros(1000), 0, 1)
    assert low == 0
    assert (1 - high) ** 1000 < 1e-7
    with pytest.raises(ValueError, match="outside"):
        mean_interval(np.array([0.0, 2.0]), 0, 1)


def test_a_premise_is_used_only_in_its_own_direction():
    def follows(premise, statement):
        said = read("", statement, (read("", premise),))
        return by_sympy(premises=True)(said, QUICK).outcome is Outcome.PROVES

    assert follows(r"$x \le 2$", r"$3x \le 6$")
    assert not follows(r"$x \ge 2$", r"$3x \le 6$")
    assert not follows(r"If $y > 0$, then $x \le 2$", r"$3x \le 6$")


def test_a_geometric_series_is_summed_only_where_it_converges():
    said = read("Let $u > 0$.", r"$\sum_{d=0}^{\infty} d\, u^d = u/(1 - u)^2$")
    assert by_sympy({"u": BELOW_ONE})(said, QUICK).outcome is Outcome.PROVES
    assert by_sympy()(said, QUICK).outcome is Outcome.UNDECIDED
