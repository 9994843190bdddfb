import json
import multiprocessing
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import pytest

from proofs_checks.context import Context, Profile
from tests.test_verify.tasks import CLAIMS, USER, misbehave, worker_id
from verify.audit import json_report, junit_report, summary, terminal
from verify.audit.runner import run_claims


@pytest.fixture(scope="module")
def run():
    return run_claims(CLAIMS, Context(Profile.QUICK, 0), jobs=2, time_limit=5, task=misbehave)


def test_a_fault_costs_only_its_own_claim(run):
    assert [result.verdict for _, result in run.results] == [*["error"] * 3, "refuted", "proved"]
    assert "time limit of 5 s" in run.results[0][1].problems[0]
    assert "died" in run.results[1][1].problems[0]
    assert multiprocessing.active_children() == []


def test_a_claim_that_a_proof_uses_is_judged_though_not_chosen():
    run = run_claims([USER], Context(Profile.QUICK, 0), jobs=1, time_limit=60, task=misbehave)
    [(_, result)] = run.results
    assert result.verdict == "undecided"
    assert result.problems == ["its proof uses false, which came out refuted"]


def test_json(run):
    report = json.loads(json_report.render(run))
    assert report["passed"] is False
    assert report["claims"][3]["counterexample"]["summary"] == "x < 1 & [bold]y"


def test_junit(run):
    suite = ElementTree.fromstring(junit_report.render(run)).find("testsuite")
    assert [suite.get(key) for key in ("tests", "errors", "failures")] == ["5", "3", "1"]
    assert "[/red] <b>" in suite.find("testcase[@name='crashes']/error").text


@pytest.mark.parametrize("report", [terminal, summary])
def test_terminal_keeps_text_as_text(run, report, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    report.show(run)
    shown = capsys.readouterr().out
    assert "[/red] <b>" in shown
    assert "FAILED: hangs, dies, crashes, false" in shown


def test_claims_that_share_a_computation_share_a_worker(tmp_path):
    shares = {"first": "it", "second": "it", "third": "it", "other": None}
    claims = [replace(CLAIMS[0], id=name, shares=what) for name, what in shares.items()]
    task = partial(worker_id, tmp_path)
    run = run_claims(claims, Context(Profile.QUICK, 0), jobs=2, time_limit=120, task=task)
    first, second, third, other = (result.problems[0] for _, result in run.results)
    assert isinstance(first, int)
    assert first == second == third != other
