"""Test that ``geomatch try`` gives a verdict on an edited statement, or says why it cannot."""

import pytest

from proofs_checks.catalogue import all_claims
from proofs_checks.judge import lost
from verify.audit import edits
from verify.audit.legend import CHECKER_FAILURE


@pytest.fixture
def tried(geomatch):
    return lambda *words: geomatch("try", *words, "--profile", "quick")


def test_a_place_alone_prints_the_latex(tried):
    assert tried("Lemma", "21").stdout == all_claims()["poisson-concentration"].statement + "\n"
    assert (
        tried("walk-norm", "--corrected").stdout
        == all_claims()["walk-tail"].correction.statement + "\n"
    )


@pytest.mark.parametrize(
    ("words", "status", "shown"),
    [
        (["Lemma 21", "2/n", "3/n"], 0, "proved"),
        (["Lemma", "21", "2/n", "2/n^9"], 3, "undecided"),
        (["Theorem 1", "c + 1/2", "c + 1"], 1, "refuted"),
        (["survivor", "j + 1", "j + 2"], 1, "Counterexample"),
        (["long-edges-arrivals", "(t - 1)", r"(\tau n - 1)"], 0, "supported"),
        (["cost-deviation", "64", "60", "--corrected"], 1, "refuted"),
        (["Lemma 22", r"-\frac{a^2}{2m}", r"-\frac{a^2}{m}"], 1, "refuted"),
        (["Lemma 22", r"< 2 e^2 e^{-\frac{a^2}{2m}}", r"\le 5"], 3, "1 or more"),
    ],
)
def test_the_verdict_is_that_of_the_edited_statement(tried, words, status, shown):
    done = tried(*words)
    assert (done.returncode, done.stderr) == (status, "")
    assert shown in done.stdout


@pytest.mark.parametrize("failing", ["maximum-matching", "fixed-counts"])
def test_a_checker_failure_is_not_a_verdict_on_the_edit(tried, monkeypatch, failing):
    judge = edits._judge

    def dying(edited_id, text, corrected, claim_id, context):
        if claim_id == failing:
            return lost(all_claims()[claim_id], "the process died")
        return judge(edited_id, text, corrected, claim_id, context)

    monkeypatch.setattr(edits, "_judge", dying)
    done = tried("Theorem 1", "2/n", "3/n")
    assert done.returncode == 3
    assert done.stdout.splitlines()[-1] == CHECKER_FAILURE


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["Lemma 21", "absent", "x"], "occurs 0 times"),
        (["Lemma 21", "n", "m"], "must occur once"),
        (["Lemma 21", "", "m"], "must occur once"),
        (["Lemma 21", "2/n"], "PLACE OLD NEW"),
        (["Lemma 21", "2/n", "1/2n"], "cannot read"),
        (["Lemma 21", "2/n", "__import__('os').system('true')"], "cannot read"),
        (["Lemma 21", "2/n", "\x1b[2J"], "control character"),
        (["Lemma 21", "2/n", "(" * 300 + "1" + ")" * 300], "cannot read"),
        (["Lemma 21", "Poisson", "binomial"], "no check reads"),
        (["Lemma 21", "2/n", "3/n", "--corrected"], "no erratum"),
        (["walk-leftover", "5/n", "q/n"], "no check gives a value to q"),
        (["walk-leftover", "r = c/n", "r = |c|/n"], "no check reads"),
        (["Lemma 2*", "2", "3"], "Name one"),
        (["Lemma 99"], "no claim matches"),
    ],
)
def test_an_edit_that_cannot_be_judged_is_refused(tried, words, reason):
    done = tried(*words)
    assert (done.returncode, done.stdout) == (2, "")
    assert reason in done.stderr
