import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest


@pytest.fixture
def start(tmp_path):
    """Start a command, and return it with its workers once they are at work."""
    started = []

    def run(command, jobs=2):
        process = subprocess.Popen(
            [sys.executable, "-m", "verify", *command.split(), f"--jobs={jobs}", "--json=out.json"],
            cwd=tmp_path,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A shell that starts the tests in the background has them ignore Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
        started.append(process)
        while process.poll() is None:
            workers = [
                child
                for child in psutil.Process(process.pid).children()
                if child.cpu_times().user > 0.5
            ]
            if len(workers) == jobs:
                return process, workers
            time.sleep(0.1)
        return pytest.fail(process.communicate()[1])

    yield run
    for process in started:
        process.kill()


@pytest.mark.parametrize(
    "command", ["verify --profile deep", "simulate --n 1000000 --replicas 9999"]
)
@pytest.mark.parametrize(
    ("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)]
)
def test_stopping_leaves_no_process_and_no_file(start, tmp_path, command, send, number):
    process, workers = start(command)
    send(process.pid, number)
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 128 + number
    assert "Traceback" not in errors
    assert not any(worker.is_running() for worker in workers)
    assert list(tmp_path.iterdir()) == []


def test_a_killed_worker_costs_one_claim_and_the_report_is_written(start, tmp_path):
    process, [worker] = start("verify --profile quick Lemma 21 Lemma 22 Lemma 23", jobs=1)
    worker.kill()
    process.communicate(timeout=600)
    claims = json.loads((tmp_path / "out.json").read_text())["claims"]
    lost = [claim for claim in claims if not claim["passed"]]
    # Between two claims, a worker's death costs none.
    assert [claim["verdict"] for claim in lost] == ["error"] * process.returncode
