"""Edit the claims' statements to make them false, and report the edits that the checks accept.

An accepted edit counts as missed, unless a file in the folder ``reasons`` says why it leaves the
statement true. Those reasons are model-labelled. The run fails if a false edit to a proved claim is
missed, if under 95% of all false edits are noticed, if an accepted edit has no reason, or if a
reason belongs to no accepted edit.
"""

import argparse
import sys
import tomllib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.falsification.attempts import Fate, attempts
from proofs_checks.catalogue import all_claims
from proofs_checks.claim import Verdict
from proofs_checks.context import Context, Profile
from verify.audit.selection import select
from verify.errors import InputError
from verify.process import use_one_thread

TARGET = 0.95
UNEXPLAINED = (
    "The checks accept this edit. Sharpen them, or record under this key in benchmarks/"
    'falsification/reasons either "true: why it still holds" or "missed: why no check can see it".'
)
CONTEXT = Context(Profile.QUICK, seed=0)


def reasons():
    """Return the recorded reasons why the checks accept certain edits, by claim id and then by
    edit.

    A reason reads "true: why the statement still holds", or "missed: why no check sees the error".
    """
    files = sorted(Path(__file__).with_name("reasons").glob("*.toml"))
    return {
        name: by_edit
        for file in files
        for name, by_edit in tomllib.loads(file.read_text("utf-8")).items()
    }


def tallied(claim, found, known):
    """Print the possibly false edits that one claim's checks accepted, and count all edits by
    outcome.
    """
    tally, known = Counter(), dict(known.get(claim.id, {}))
    for key, description, fate in found:
        reason = known.pop(key, "") if fate is Fate.ACCEPTED else ""
        kind = (
            reason.partition(":")[0] if reason.startswith(("true:", "missed:")) else "unexplained"
        )
        tally[kind if fate is Fate.ACCEPTED else fate] += 1
        if fate is Fate.ACCEPTED and kind != "true":
            print(f"{claim.id} {key}: {description}\n    {reason or UNEXPLAINED}")
    for key in known:
        print(f"{claim.id} {key}: the checks accept no edit with this key; delete its reason")
    return tally + Counter(stale=len(known))


def attempts_by_id(claim_id):
    return list(attempts(all_claims()[claim_id], CONTEXT))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("patterns", nargs="*", help="the claims, as for geomatch verify")
    use_one_thread()
    try:
        claims, known = select(all_claims().values(), parser.parse_args().patterns), reasons()
    except InputError as error:
        parser.error(str(error))
    proved, everything = Counter(), Counter()
    with ProcessPoolExecutor() as pool:
        for claim, found in zip(
            claims, pool.map(attempts_by_id, [claim.id for claim in claims]), strict=True
        ):
            everything += (tally := tallied(claim, found, known))
            if (claim.correction or claim).expected is Verdict.PROVED:
                proved += tally
    shares = []
    for name, tally in [("Proved claims", proved), ("All claims", everything)]:
        false = tally[Fate.NOTICED] + tally["missed"] + tally["unexplained"]
        shares.append(tally[Fate.NOTICED] / false if false else 1)
        print(
            f"{name}: {tally[Fate.NOTICED]} of {false} false edits noticed ({shares[-1]:.1%}). "
            f"{tally[Fate.DERIVED]} more were derived again, and {tally['true']} are labelled true."
        )
    is_explained = not everything["unexplained"] + everything["stale"]
    return int(not (shares[0] == 1 and shares[1] >= TARGET and is_explained))


if __name__ == "__main__":
    sys.exit(main())
