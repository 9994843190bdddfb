"""Measure speed and memory as ratios within one run, and fail if a ratio misses its target.

The arguments choose what to measure, from matchers, formula, scale, jobs and proofs; by default
all.
"""

import itertools
import json
import operator
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import geomatch
from benchmarks import peers
from benchmarks.measure import best_time, command_cost
from proofs_checks.catalogue import all_claims, source_file

N = 10**6
AT_LEAST, AT_MOST = ("at least", operator.ge), ("at most", operator.le)


def matchers():
    rng = np.random.default_rng(0)
    graph = offline, online, _ = rng.random(N), rng.random(N), 1 / N
    clustered = offline**8, online**8
    assert geomatch.closest(*graph).size == peers.closest_size(*graph)
    assert geomatch.small_first(*graph).size == peers.maximum_size(*graph)
    ours = best_time(lambda: geomatch.closest(*graph), 9)
    yield (
        "SortedList over closest",
        best_time(lambda: peers.closest_size(*graph), 1) / ours,
        AT_LEAST,
        50,
    )
    floor = best_time(lambda: (np.sort(offline), np.sort(online)), 9)
    yield "closest over two sorts", ours / floor, AT_MOST, 2
    uniform = best_time(lambda: geomatch.closest(offline, online), 9)
    yield (
        "closest, clustered over uniform",
        best_time(lambda: geomatch.closest(*clustered), 9) / uniform,
        AT_MOST,
        3,
    )
    ours = best_time(lambda: geomatch.small_first(*graph), 9)
    yield "small_first over two sorts", ours / floor, AT_MOST, 2
    yield (
        "SciPy over small_first",
        best_time(lambda: peers.maximum_size(*graph)) / ours,
        AT_LEAST,
        3,
    )


def formula():
    widths = (1 + step * 1e-7 for step in itertools.count())
    assert abs(peers.matched_fraction(1) - geomatch.matched_fraction(1)) < 1e-12
    ours = (
        best_time(lambda: [geomatch.matched_fraction(next(widths)) for _ in range(1000)], 9) / 1000
    )
    yield (
        "solve_ivp over matched_fraction",
        best_time(lambda: peers.matched_fraction(next(widths)), 9) / ours,
        AT_LEAST,
        1000,
    )


def scale():
    """Compare one replica of ``simulate`` at n = 10⁸ with one at 10⁷, leaving out the start-up
    time.
    """
    costs = {}
    for n in (10**7, 10**8):
        done = subprocess.run(
            [sys.executable, "-m", "benchmarks.one_replica", str(n)],
            capture_output=True,
            check=True,
        )
        costs[n] = [float(figure) for figure in done.stdout.split()]
        yield f"simulate, bytes for each unit of n = {n:.0e}", costs[n][1] / n, AT_MOST, 48
    yield "simulate, time at 1e8 over 1e7", costs[10**8][0] / costs[10**7][0], AT_MOST, 15


def jobs():
    command_cost("verify", "--profile", "quick")  # compiles
    one, two = (command_cost("verify", "--jobs", count)[0] for count in (1, 2))
    yield "verify, --jobs 1 over --jobs 2", one / two, AT_LEAST, 1.7


def proofs():
    command_cost("verify", "--profile", "quick")  # compiles
    ours, rest, solver = split_seconds("quick")
    yield (
        "quick, the lemmas' solver steps over the rest",
        solver / (ours + rest - solver),
        AT_MOST,
        0.1,
    )
    ours, rest, _ = split_seconds("standard")
    yield "standard, our own theorems over the rest", ours / rest, AT_MOST, 0.2


def split_seconds(profile):
    """Run the verification on one worker, and return three parts of its time in seconds.

    The parts are the time for our own theorems, the time for everything else, and the part of the
    latter that goes to z3 steps.
    """
    with tempfile.TemporaryDirectory() as folder:
        command_cost("verify", "--profile", profile, "--jobs", 1, "--json", f"{folder}/run.json")
        run = json.loads(Path(folder, "run.json").read_text())
    ours = solver = 0
    for report in run["claims"]:
        claim, holder = all_claims()[report["id"]], report["correction"] or report
        kinds = {evidence["part"]: evidence["kind"] for evidence in holder["evidence"]}
        steps = holder["proof"]["steps"] if holder["proof"] else []
        if claim.is_main_theorem:
            ours += sum(step["seconds"] for step in steps)
        elif "/beyond/proofs/" in source_file(claim) or claim.id.startswith("ratio-"):
            ours += report["seconds"]
        else:
            solver += sum(step["seconds"] for step in steps if kinds[step["id"]] == "smt")
    return ours, run["seconds"] - ours, solver


def main(names):
    missed = False
    for group in (matchers, formula, scale, jobs, proofs):
        for name, ratio, (side, meets), target in (
            group() if group.__name__ in names or not names else ()
        ):
            missed |= not meets(ratio, target)
            print(
                f"{name:46}{ratio:9.2f}   {side} "
                f"{target}{'' if meets(ratio, target) else '   MISSED'}",
                flush=True,
            )
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
