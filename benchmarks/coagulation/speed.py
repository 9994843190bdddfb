"""The time of a verdict: for each case against Golovin's, and for ten times the bins.

Each time is that of reading a text file and judging it, with no exact solution cached, and
without the start of Python.
"""

import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.measure import best_time
from geomatch.coagulation import solution
from verify.guard.coagulation.call import as_text, judge_results
from verify.guard.coagulation.setup import checked_setup
from verify.guard.verdict import Status

TIMES = {"additive": 1.8, "constant": 10, "multiplicative": 0.3}
STARTS = {"exponential": None, "gamma": 2.5, "monodisperse": None}
BINS = (1000, 10_000, 100_000)


def seconds(path, bins, case):
    exact = checked_setup(**case).solution
    edges = np.arange(bins + 1) + 0.5
    if not exact.start.is_discrete:
        edges = np.geomspace(1e-4, exact.end / 5, bins + 1)
    rows = np.column_stack([edges[:-1], edges[1:], exact.between(edges[:-1], edges[1:], 0)])
    if exact.start.is_discrete:
        np.savetxt(path, np.column_stack([edges[1:] - 0.5, rows[:, 2]]), header="x n")
    else:
        np.savetxt(path, rows, header="left right n")

    def verdict():
        solution._integrals.cache_clear()
        solution._sums.cache_clear()
        judgement = judge_results([path], **case)
        assert judgement.status is Status.PASSED, as_text(judgement)
        return as_text(judgement)

    return best_time(verdict, repeats=7)


def main():
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        for (kernel, time), (start, shape) in product(TIMES.items(), STARTS.items()):
            case = {"kernel": kernel, "start": start, "shape": shape, "time": time}
            own = times[kernel, start] = [seconds(Path(folder, "n.txt"), it, case) for it in BINS]
            print(
                f"{kernel:15}{start:13}{1000 * own[0]:4.0f} ms on 1,000 bins, "
                f"{own[0] / times['additive', 'exponential'][0]:.2f} times Golovin's; ten times "
                f"the bins take {own[1] / own[0]:.1f}, then {own[2] / own[1]:.1f} times as long"
            )
    table = np.array([*times.values()])
    return bool(table[:, 0].max() > 1.5 * table[0, 0] or (table[:, 1:] > 12 * table[:, :-1]).any())


if __name__ == "__main__":
    sys.exit(main())
