"""Time ``geomatch coagulation`` for each kernel and initial distribution, on 10³ to 10⁵ size bins.

Each time is that of reading a text file and judging it, with no exact solution cached, and without
the start of Python.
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
from verify.guard.judgement import Status

TIMES = {"additive": 1.8, "constant": 10, "multiplicative": 0.3}
STARTS = {"exponential": None, "gamma": 2.5, "monodisperse": None}
BINS = (1000, 10_000, 100_000)


def job(path, bins, case):
    """Write an exact coagulation solution to a file, and return a function that judges it."""
    exact = checked_setup(**case).solution
    edges = np.arange(bins + 1) + 0.5
    if not exact.start.is_discrete:
        edges = np.geomspace(1e-4, exact.end / 5, bins + 1)
    rows = np.column_stack([edges[:-1], edges[1:], exact.between(edges[:-1], edges[1:], 0)])
    if exact.start.is_discrete:
        np.savetxt(path, np.column_stack([edges[1:] - 0.5, rows[:, 2]]), header="x n")
    else:
        np.savetxt(path, rows, header="left right n")

    def judge_file():
        solution._integrals.cache_clear()
        solution._sums.cache_clear()
        judgement = judge_results([path], **case)
        assert judgement.status is Status.PASSED, as_text(judgement)
        return as_text(judgement)

    return judge_file


def main():
    cases = list(product(TIMES, STARTS))
    with tempfile.TemporaryDirectory() as folder:
        jobs = [
            job(
                Path(folder, f"{kernel} {start} {bins}"),
                bins,
                {"kernel": kernel, "start": start, "shape": STARTS[start], "time": TIMES[kernel]},
            )
            for (kernel, start), bins in product(cases, BINS)
        ]
        # Each round takes every job, so that a busy spell slows no case more than another.
        rounds = [[best_time(timed, repeats=1) for timed in jobs] for _ in range(7)]
    table = np.min(rounds, axis=0).reshape(len(cases), len(BINS))
    for (kernel, start), own in zip(cases, table, strict=True):
        print(
            f"{kernel:15}{start:13}{1000 * own[0]:4.0f} ms on 1,000 bins, "
            f"{own[0] / table[0, 0]:.2f} times Golovin's; ten times the bins take "
            f"{own[1] / own[0]:.1f}, then {own[2] / own[1]:.1f} times as long"
        )
    return bool(table[:, 0].max() > 1.5 * table[0, 0] or (table[:, 1:] > 12 * table[:, :-1]).any())


if __name__ == "__main__":
    sys.exit(main())
