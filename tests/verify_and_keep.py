"""Run ``geomatch verify`` with the given options, and keep its results for the tests that follow.

Several tests need the result of every claim in the standard profile. tox's ``full`` environment has
just computed those, so it hands them over in the file that the variable KEPT_RESULTS names.
"""

import os
import pickle
import sys
from pathlib import Path

from verify.audit import runner
from verify.cli import main

run_claims = runner.run_claims


def run_and_keep(*arguments, **options):
    verification = run_claims(*arguments, **options)
    results = {(claim.id, verification.context): result for claim, result in verification.results}
    Path(os.environ["KEPT_RESULTS"]).write_bytes(pickle.dumps(results))
    return verification


if __name__ == "__main__":
    runner.run_claims = run_and_keep
    sys.argv.insert(1, "verify")
    main()
