"""Judge many refinement studies of coagulation solvers, first correct and then with a wrong rate b.

Errors that cancel by chance are rare, so only many studies show how they affect a judgement.

    python -m benchmarks.coagulation.sweep [SET [SEED]]

SET is "golovin" (the default) or "kernels".
"""

import math
import sys
from collections import Counter
from functools import cache
from itertools import product

import numpy as np

from benchmarks.coagulation.__main__ import wrong_causes
from benchmarks.coagulation.case import Case
from benchmarks.coagulation.discrete import Discrete
from benchmarks.coagulation.moment_method import Quadrature
from benchmarks.coagulation.sectional import (
    CellAverage,
    FiniteVolume,
    FixedPivot,
    SemiImplicit,
    Sequential,
)
from verify.guard.judgement import Status

TIMES = (0.1, 0.5, 1, 1.8, 3, 5.4)
GRIDS = [(1, 2), (2, 4), (4, 8), (3, 4), (2, 8), (1, 2, 4), (2, 4, 8), (2, 3, 4), (3, 4, 8)]
"""The resolutions of each refinement study, in size bins to a doubling of the volume."""
TIME_STEPS = {
    **dict.fromkeys([FixedPivot, CellAverage, FiniteVolume], (0.004, 0.01)),
    **dict.fromkeys([Sequential, SemiImplicit], (0.01, 0.03, 0.08)),  # stable with long steps too
}


OTHER_TIMES = {
    "additive": (0.3, 2.5),
    "constant": (0.5, 5, 200),
    "multiplicative": (0.2, 0.6, 0.85),  # as shares of the time to gelation
}
OTHER_GRIDS = [(2, 4), (1, 2, 4), (2, 4, 8), (2, 3, 4)]


@cache
def run(solver, time, per_octave, steps):
    with np.errstate(all="ignore"):
        return solver.columns(time, per_octave, steps) | {"dt": time / steps}


def refinements(grids, steps):
    """Yield studies, as lists of (bins per octave, time steps), that refine the bins, the step or
    both.
    """
    for resolutions in grids:
        yield [(per_octave, steps) for per_octave in resolutions]
        yield [(per_octave, -(-steps // 8) * per_octave) for per_octave in resolutions]
    yield [(4, -(-steps // 8) * factor) for factor in (2, 4, 8)]


def golovin():
    """Yield the solver, end time and resolutions of each study of the kernel x + y, from an
    exponential.
    """
    for (scheme, time_steps), time in product(TIME_STEPS.items(), TIMES):
        for steps in (max(2, round(time / time_step)) for time_step in time_steps):
            yield from ((scheme(), time, runs) for runs in refinements(GRIDS, steps))


def kernels():
    """Yield the solver, end time and resolutions of each study of a problem other than Golovin's.

    Golovin's is the kernel x + y from exponentially distributed volumes. These studies include a
    discrete solver and a moment method.
    """
    for (kernel, times), shape in product(OTHER_TIMES.items(), (0.5, 1, 4, math.inf)):
        for time in [] if (kernel, shape) == ("additive", 1) else times:
            time /= 1 + 1 / shape if kernel == "multiplicative" else 1
            for scheme, steps in ((FixedPivot, 800), (CellAverage, 800), (SemiImplicit, 200)):
                for runs in refinements(OTHER_GRIDS, steps):
                    yield scheme(kernel, shape), time, runs
            for method, steps, count in product(("euler", "heun"), (20, 60, 300), (2, 3)):
                runs = [(1, steps * 2**at) for at in range(count)]
                yield Quadrature(kernel, shape, method=method), time, runs
                if shape == math.inf and Discrete(kernel).far_enough(time) < 700:
                    yield Discrete(kernel, method=method), time, runs


def main(name="golovin", seed=0):
    rng, correct, wrong = np.random.default_rng(int(seed)), Counter(), Counter()
    for solver, time, runs in {"golovin": golovin, "kernels": kernels}[name]():
        results = [run(solver, time, *resolution) for resolution in runs]
        # An explicit step that is too long for the largest sizes blows up, and deserves to fail.
        if not all(np.all(column > -1e-3) for result in results for column in result.values()):
            correct["unstable"] += 1
            continue
        case = Case("", solver, time=time)
        judgement = case.judged(results)
        correct[judgement.status] += 1
        if judgement.status is Status.FAILED or wrong_causes(case, [judgement]):
            correct["blamed"] += 1
            print("blamed:", case, time, runs, judgement.reasons, judgement.cause, flush=True)
        # The rate b only scales time, so a correct result given another time has a wrong b.
        error = rng.choice([-1, 1]) * 10 ** rng.uniform(-2.6, -1)
        rescaled = [
            result | {name: result[name] / (1 + error) for name in result.keys() & {"time"}}
            for result in results
        ]
        judgement = Case("", solver, time=time / (1 + error)).judged(rescaled)
        wrong[judgement.status] += 1
        if judgement.status is Status.PASSED and abs(error) > judgement.unnoticed_error_in_b:
            refines_time = len({steps for _, steps in runs}) > 1
            wrong["understated" if refines_time else "cancelled"] += 1
    for name, counts in {"correct": correct, "with b 0.25% to 10% off": wrong}.items():
        print(f"{name}:", ", ".join(f"{counts[status]} {status}" for status in Status))
    print(f"left out, as an explicit step was unstable: {correct['unstable']}")
    print(
        f"passed with a larger error in b than was stated: {wrong['cancelled']} with a fixed time "
        f"step, {wrong['understated']} with a refined one"
    )
    return bool(correct["blamed"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
