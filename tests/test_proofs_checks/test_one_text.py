"""Each claim shows the very text that its checks read, and a proof fails if a link is cut."""

from dataclasses import replace

import pytest

from proofs_checks.catalogue import all_claims
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.editing import restated
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.judge import HOLDS, judge
from proofs_checks.step import Basis
from proofs_checks.step_checks import HOLDING, check_step
from proofs_checks.trials import unread

QUICK = Context(Profile.QUICK, seed=0)
CLAIMS = all_claims()
STEPS = list(dict.fromkeys(step for claim in CLAIMS.values() for step in claim.steps))


def test_every_part_reads_its_claims_text_and_every_formula_is_read():
    for claim in CLAIMS.values():
        assert all(isinstance(part, Tested) for part in claim.parts), claim.id
        assert list(unread(claim)) == [], claim.id


def test_a_proof_ends_in_the_statement_and_if_it_is_proved_in_a_machine_step():
    for shown in (claim.correction or claim for claim in CLAIMS.values() if claim.steps):
        [last] = shown.proof
        assert shown.statement == last.text
        assert shown.expected is not Verdict.PROVED or last.basis is Basis.MACHINE, last.id


def test_each_label_comes_with_what_it_asks_for():
    for step in STEPS:
        assert bool(step.cites) == (step.basis is Basis.CITED), step.id
        if step.basis is Basis.CITED:
            assert step.needs or not step.uses, step.id
        if step.basis is Basis.ARGUED:
            assert all(f"“{premise.id}”" in step.because for premise in step.uses), step.id


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("maximum-matching", "c + 1/2", "c + 1"),
        ("poisson-concentration", "2/n", "2/n^9"),
        ("stationary-density", "(|y| - c)_+", "(c - |y|)_+"),
        ("offline-rate", "r = c/n", "r = 9c/n"),
        ("fixed-counts", r"\beta \le 1", r"\beta \le 2"),
        ("cost-integral", r"\frac{x^2}{4}", r"\frac{x^2}{2}"),
        ("g-closed-form", r"g(x, 0) = e^{-x}", r"g(x, 0) = e^{-2x}"),
    ],
)
def test_a_false_statement_is_not_its_proofs_last_step(name, old, new):
    claim = CLAIMS[name]
    assert claim.statement.count(old) == 1
    [last] = restated(claim, claim.statement.replace(old, new)).proof
    assert check_step(last, QUICK).outcome not in HOLDING


@pytest.mark.parametrize(
    ("name", "deleted"),
    [
        ("small-first-optimal", "optimal"),
        ("ratio-bound", "up-to-seven"),
        ("offline-rate", "poisson-equation"),
        ("offline-rate", "increments"),
    ],
)
def test_a_proof_fails_without_a_step_that_it_needs(name, deleted):
    [user] = [
        step for step in CLAIMS[name].steps if deleted in [premise.id for premise in step.uses]
    ]
    without = replace(user, uses=[premise for premise in user.uses if premise.id != deleted])
    assert check_step(without, QUICK).outcome not in HOLDING


def square(statement, **more):
    part = Tested("square", on_instances(grid(n=[1, 2, 3], m=[0])), {"n^2": "n/2"}, **more)
    return judge(
        Claim(id="it", title="", statement=statement, parts=[part], expected=Verdict.SUPPORTED),
        QUICK,
    )


def test_a_tested_claim_falls_with_its_text():
    assert square(r"$n \le n^2$.").passed
    assert square(r"$2n \le n^2$.").verdict is Verdict.REFUTED


@pytest.mark.parametrize("statement", [r"$n \le n^2$ and $m = 7$.", "It is plain."])
def test_a_formula_that_no_part_reads_is_an_error(statement):
    result = square(statement, about="n")
    assert result.verdict not in HOLDS
    assert "no check reads" in result.problems[0]


def test_a_program_for_the_first_release_still_runs():
    def loses_at_most(share):
        return AtMost(lambda v: 1 / (v.k + 1), lambda v: share / v.k)

    lost = relation(
        "the share lost",
        loses_at_most(0.25),
        grid(k=[1, 1000]),
        {"0.9": loses_at_most(0.9)},
        loses_at_most(1),
    )
    claim = Claim(
        id="loss", title="", statement="Few are lost.", parts=[lost], expected=Verdict.REFUTED,
        correction=Correction("More are.", "Write 1.", Severity.MISPRINT, "k ≥ 1"),
    )  # fmt: skip
    result = judge(claim, QUICK)
    assert (result.verdict, result.correction_verdict, result.passed) == (
        "refuted",
        "supported",
        True,
    )
    summary = result.counterexamples["the share lost"].summary
    assert summary == "at k = 1, the share lost is 0.5, above the bound 0.25"
