"""Test that a run on a Dask cluster gives the same results as a local run, and survives tasks that
hang or crash. The tests start their own cluster on the loopback address.
"""

import socket

import psutil
import pytest
from distributed import LocalCluster

from proofs_checks.context import Context, Profile
from tests.test_verify.test_runner import CLAIMS, misbehave
from tests.test_verify.test_verify_command import without_seconds
from verify.audit.runner import run_claims
from verify.errors import InputError
from verify.workers import executor


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as running:
        yield running


@pytest.mark.parametrize(
    "command", ["verify --profile quick --seed 3", "simulate --n 900000 --seed 3"]
)
def test_identical_results(geomatch_process, cluster, tmp_path, command):
    assert geomatch_process(*command.split(), "--json", "here").returncode == 0
    done = geomatch_process(
        *command.split(), "--json", "there", "--scheduler", cluster.scheduler_address
    )
    assert done.returncode == 0, done.stderr
    assert without_seconds(tmp_path / "there") == without_seconds(tmp_path / "here")


def test_a_hang_or_crash_costs_only_its_own_claim(cluster):
    run = run_claims(
        CLAIMS,
        Context(Profile.QUICK, 0),
        jobs=1,
        time_limit=10,
        scheduler=cluster.scheduler_address,
        task=misbehave,
    )
    assert [result.verdict for _, result in run.results] == [*["error"] * 3, "refuted", "proved"]
    assert "time limit" in run.results[0][1].problems[0]
    assert "died" in run.results[1][1].problems[0]
    assert psutil.Process(cluster.workers[0].pid).children() == []


def test_an_address_with_no_scheduler(monkeypatch):
    monkeypatch.setattr("verify.workers.cluster.PATIENCE", 1)
    with socket.socket() as ours:  # bound but not listening, so nothing else can be there
        ours.bind(("127.0.0.1", 0))
        with (
            pytest.raises(InputError, match="cannot reach"),
            executor(1, f"127.0.0.1:{ours.getsockname()[1]}"),
        ):
            pass
