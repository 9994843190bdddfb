"""Define the toy claims and the tasks that the runner's tests send to worker processes. They are
kept out of the test module so that a worker has little to import.
"""

import os
import signal
import time

from proofs_checks.judge import judge
from proofs_checks.result import Result
from tests.test_proofs_checks.toys import PROVES, REFUTES, claim, part, step

CLAIMS = [
    claim(part(PROVES), name="hangs"),
    claim(part(PROVES), name="dies"),
    claim(part(ValueError("[/red] <b> \x00")), name="crashes"),
    claim(part(REFUTES), name="false"),
    claim(part(PROVES), name="fine"),
]
USER = claim(proof=[step(uses=[CLAIMS[3]])], name="user")
USER_OF_CRASH = claim(proof=[step(uses=[CLAIMS[2]])], name="user-of-crash")


def misbehave(claim_id, context):
    """Judge a toy claim, but hang on the claim "hangs" and kill this process on "dies"."""
    if claim_id == "hangs":
        time.sleep(3600)
    if claim_id == "dies":
        os.kill(os.getpid(), signal.SIGKILL)
    toys = {toy.id: toy for toy in [*CLAIMS, USER, USER_OF_CRASH]}
    return judge(toys[claim_id], context)


def worker_id(folder, claim_id, context):
    """Return a result that holds this worker's process id, so that a test can tell which worker ran
    a claim.

    Marker files in ``folder`` keep the worker of the claim "other" busy until the claim "third"
    starts, and make the other claims wait until "other" has started.
    """
    (folder / claim_id).touch()
    while not (folder / ("third" if claim_id == "other" else "other")).exists():
        time.sleep(0.01)
    return Result(problems=[os.getpid()])
