"""Five schemes on many times, time steps and sets of grids: first as it is, then with a wrong b.

Errors that cancel by chance are rare, so only many studies show what they do to a verdict.
"""

import sys
from collections import Counter
from functools import cache
from itertools import product

import numpy as np

from benchmarks.coagulation.__main__ import wrong_causes
from benchmarks.coagulation.case import Case
from benchmarks.coagulation.sectional import (
    CellAverage,
    FiniteVolume,
    FixedPivot,
    SemiImplicit,
    Sequential,
)
from verify.guard.refinement import Refined
from verify.guard.verdict import Status

TIMES = (0.1, 0.5, 1, 1.8, 3, 5.4)
GRIDS = [(1, 2), (2, 4), (4, 8), (3, 4), (2, 8), (1, 2, 4), (2, 4, 8), (2, 3, 4), (3, 4, 8)]
"""In bins to an octave."""
TIME_STEPS = {
    **dict.fromkeys([FixedPivot, CellAverage, FiniteVolume], (0.004, 0.01)),
    **dict.fromkeys([Sequential, SemiImplicit], (0.01, 0.03, 0.08)),  # these are stable with any
}


@cache
def run(scheme, time, per_octave, steps):
    edges, values = scheme()(time, per_octave, steps)
    return {"left": edges[:-1], "right": edges[1:], "value": values, "dt": time / steps}


def studies():
    """Each study's scheme, time and runs. It refines the bins, the time step, or both."""
    for (scheme, time_steps), time in product(TIME_STEPS.items(), TIMES):
        for steps in (max(2, round(time / each)) for each in time_steps):
            for grids in GRIDS:
                yield scheme, time, [(each, steps) for each in grids]
                yield scheme, time, [(each, -(-steps // 8) * each) for each in grids]
            yield scheme, time, [(4, -(-steps // 8) * each) for each in (2, 4, 8)]


def main(seed=0):
    rng, correct, wrong = np.random.default_rng(seed), Counter(), Counter()
    for scheme, time, runs in studies():
        results = [run(scheme, time, *each) for each in runs]
        case = Case("", scheme(), time=time)
        judgement = case.judged(results)
        correct[judgement.status] += 1
        if judgement.status is Status.FAILED or wrong_causes(case, [judgement]):
            correct["blamed"] += 1
            print("blamed:", scheme.__name__, time, runs, judgement.reasons, flush=True)
        # A right solver's result at one time is that of a wrong b at another.
        error = rng.choice([-1, 1]) * 10 ** rng.uniform(-2.6, -1)
        judgement = Case("", scheme(), time=time / (1 + error)).judged(results)
        wrong[judgement.status] += 1
        if judgement.status is Status.PASSED and abs(error) > judgement.unnoticed_error_in_b:
            refines_time = judgement.comparison.refined is not Refined.GRID
            wrong["understated" if refines_time else "cancelled"] += 1
    for name, counts in {"correct": correct, "with b 0.25% to 10% off": wrong}.items():
        print(f"{name}:", ", ".join(f"{counts[status]} {status}" for status in Status))
    print(
        f"passed with a larger error in b than was stated: {wrong['cancelled']} with a fixed time "
        f"step, {wrong['understated']} with a refined one"
    )
    return bool(correct["blamed"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
