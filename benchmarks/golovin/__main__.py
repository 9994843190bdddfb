"""Scores every case: as a study or as replicas, and then each of its results alone."""

import sys
from dataclasses import replace

import numpy as np

from benchmarks.golovin.cases import BUGS, CORRECT
from verify.guard.verdict import Status


def score(case, seed=0):
    """The whole's judgement, and those of its results or first replicas, one at a time."""
    results = case.results(np.random.default_rng([seed, *str(case).encode()]))
    alone = [replace(each, values=row[None]) for each in results for row in each.values[:3]]
    return case.judged(results), [case.judged([each]) for each in alone]


def wrong_causes(case, judgements):
    return [it.cause.id for it in judgements if it.cause and it.cause.id not in case.causes.split()]


def main(seed=0):
    scores = {}
    for case in BUGS + CORRECT:
        whole, alone = scores[case] = score(case, seed)
        is_right = whole.status is (Status.PASSED if case in CORRECT else Status.FAILED)
        in_b = f"b ±{whole.unnoticed_error_in_b:.1%}" if whole.status is Status.PASSED else ""
        print(
            f"{'ok' if is_right else 'WRONG':6}{case!s:56}{whole.status:13}"
            f"{whole.spectra[-1].error:8.1e}  {in_b:9}"
            f"{whole.cause.id if whole.cause else '':14}"
            + " ".join(it.status[0] + (f":{it.cause.id}" if it.cause else "") for it in alone),
            flush=True,
        )
    caught = sum(scores[case][0].status is Status.FAILED for case in BUGS)
    with_causes = [scores[case][0] for case in BUGS if case.causes]
    wrong = sum(len(wrong_causes(case, [whole, *alone])) for case, (whole, alone) in scores.items())
    alarms = sum(scores[case][0].status is not Status.PASSED for case in CORRECT)
    singles = [each for case in CORRECT for each in scores[case][1]]
    failed = sum(each.status is Status.FAILED for each in singles)
    print(
        f"\n{caught} of {len(BUGS)} bugs caught; a cause named for "
        f"{sum(bool(each.cause) for each in with_causes)} of {len(with_causes)}; {wrong} wrong "
        f"causes; {alarms} of {len(CORRECT)} correct solvers not passed; {failed} of their "
        f"{len(singles)} results failed alone"
    )
    return bool(wrong or alarms or failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
