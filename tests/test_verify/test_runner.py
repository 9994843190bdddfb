"""Test that a claim whose checks hang, die or crash stops no other, and is reported honestly."""

import json
import multiprocessing
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import pytest

from proofs_checks.context import Context, Profile
from tests.test_verify.tasks import CLAIMS, USER, USER_OF_CRASH, misbehave, worker_id
from verify.audit import explanation, html, json_report, junit_report, summary, terminal
from verify.audit.legend import CHECKER_FAILURE
from verify.audit.runner import run_claims


@pytest.fixture(scope="module")
def verification():
    return run_claims(CLAIMS, Context(Profile.QUICK, 0), jobs=2, time_limit=5, task=misbehave)


def test_a_checker_failure_costs_only_its_own_claim(verification):
    assert [result.verdict for _, result in verification.results] == [
        *["error"] * 3,
        "refuted",
        "proved",
    ]
    assert "time limit of 5 s" in verification.results[0][1].problems[0]
    assert "died" in verification.results[1][1].problems[0]
    assert multiprocessing.active_children() == []


def test_a_claim_that_a_proof_uses_is_judged_though_not_chosen():
    verification = run_claims(
        [USER], Context(Profile.QUICK, 0), jobs=1, time_limit=60, task=misbehave
    )
    [(_, result)] = verification.results
    assert result.verdict == "undecided"
    assert result.problems == [
        "the proof of this claim uses the claim false, which came out refuted, worse than expected"
    ]
    assert (verification.unexpected, verification.unjudged) == (["user"], [])


def test_a_crash_under_a_proof_is_a_checker_failure_too():
    context = Context(Profile.QUICK, 0)
    verification = run_claims([USER_OF_CRASH], context, jobs=1, time_limit=60, task=misbehave)
    assert (verification.unexpected, verification.unjudged) == ([], ["user-of-crash"])


def test_json(verification):
    report = json.loads(json_report.render(verification))
    assert report["passed"] is False
    assert report["claims"][3]["counterexample"]["summary"] == "x < 1 & [bold]y"


def test_junit(verification):
    suite = ElementTree.fromstring(junit_report.render(verification)).find("testsuite")
    assert [suite.get(key) for key in ("tests", "errors", "failures")] == ["5", "3", "1"]
    assert "[/red] <b>" in suite.find("testcase[@name='crashes']/error").text


@pytest.mark.parametrize("report", [terminal, summary])
def test_terminal_keeps_text_as_text(verification, report, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    report.show(verification)
    shown = capsys.readouterr().out
    assert "[/red] <b>" in shown
    assert shown.splitlines()[-3:] == [
        "FAILED: false did not come out as on record.",
        "FAILED: hangs, dies, crashes could not be judged in full.",
        CHECKER_FAILURE,
    ]


def test_explain_and_the_page_blame_the_checker(verification, capsys):
    explanation.show(verification)
    assert capsys.readouterr().out.splitlines()[-1] == CHECKER_FAILURE
    assert CHECKER_FAILURE in html.render(verification).split("</header>")[0]


def test_claims_that_share_a_computation_share_a_worker(tmp_path):
    shares = {"first": "it", "second": "it", "third": "it", "other": None}
    claims = [replace(CLAIMS[0], id=name, shares=what) for name, what in shares.items()]
    task = partial(worker_id, tmp_path)
    verification = run_claims(claims, Context(Profile.QUICK, 0), jobs=2, time_limit=120, task=task)
    first, second, third, other = (result.problems[0] for _, result in verification.results)
    assert isinstance(first, int)
    assert first == second == third != other
