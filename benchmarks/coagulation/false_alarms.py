"""Measure how often ``geomatch coagulation`` rejects the replicas of a correct random solver.

Also measure how often it detects an error in the merging rate b of the size that it promises to.
"""

import sys
from dataclasses import replace

import numpy as np
from scipy.stats import binomtest

from benchmarks.coagulation.case import Case
from benchmarks.coagulation.monte_carlo import DirectSimulation, SuperDroplets
from verify.guard.coagulation.binning import compare
from verify.guard.coagulation.replicas import FALSE_ALARM, run_tests
from verify.guard.coagulation.results import Bins
from verify.guard.coagulation.setup import Setup

CASES_AND_COUNTS = [
    (Case("16 replicas of 8,192", DirectSimulation()), 10_000),
    (Case("8 replicas of 2,048", DirectSimulation(particles=2048), replicas=8), 20_000),
    (Case("16 replicas of 512", SuperDroplets(particles=512)), 5_000),
]


def sets_of_replicas(case, count, rng):
    for _ in range(count):
        edges, runs = case.solver(case.time, case.replicas, rng)
        result = Bins("", "", (edges[1:] + edges[:-1]) / 2, runs, (edges[:-1], edges[1:]), None)
        yield run_tests(compare(result, Setup(time=case.time)), None)


def main(seed=2):
    """Print the rates of false alarms and of detection, and return whether false alarms are too
    common.

    The default seed is 2 because the statistical tests' margins were tuned on the seeds 0 and 1.
    """
    missed = False
    for number, (case, count) in enumerate(CASES_AND_COUNTS):
        rng = np.random.default_rng([seed, number])
        sets = list(sets_of_replicas(case, count, rng))
        rejected = sum(tests.excess > 1 for tests in sets)
        bound = binomtest(rejected, count, alternative="less").proportion_ci(0.95).high
        regressed = sum(
            bool(now.regressions(was.stored))
            for was, now in zip(sets[::2], sets[1::2], strict=True)
        )
        promised = np.median([tests.noticed for tests in sets]) / case.time
        seen = [
            np.mean([tests.excess > 1 for tests in sets_of_replicas(biased, 200, rng)])
            for biased in (
                replace(case, solver=replace(case.solver, b=1 + side * promised))
                for side in (-1, 1)
            )
        ]
        print(
            f"{case}: {rejected} of {count:,} correct sets rejected (at most {bound:.1e}, with 95% "
            f"confidence); {regressed} of {count // 2:,} failed another's baseline; "
            f"b {promised:.1%} low is noticed in {seen[0]:.0%}, and high in {seen[1]:.0%}",
            flush=True,
        )
        missed |= rejected > FALSE_ALARM * count
    return missed


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
