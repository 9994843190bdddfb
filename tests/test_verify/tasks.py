"""What the runner's tests give to workers. It is apart from them, so that workers import little."""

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


def misbehave(claim_id, context):
    if claim_id == "hangs":
        time.sleep(3600)
    if claim_id == "dies":
        os.kill(os.getpid(), signal.SIGKILL)
    return judge(next(each for each in [*CLAIMS, USER] if each.id == claim_id), context)


def worker_id(folder, claim_id, context):
    """The claim "other" keeps one worker busy from the first shared claim to the last."""
    (folder / claim_id).touch()
    while not (folder / ("third" if claim_id == "other" else "other")).exists():
        time.sleep(0.01)
    return Result(problems=[os.getpid()])
