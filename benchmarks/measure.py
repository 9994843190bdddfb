"""Timing and peak memory, for the benchmarks. The memory figures need Linux."""

import subprocess
import sys
import time

# The child reports its own peak: the one that wait4 gives can be the parent's, from before exec.
_REPORTING = """
import atexit, re, sys
from verify.cli import main

def report():
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr)

atexit.register(report)
main()
"""


def best_time(job, repeats=3):
    """After one call that is not timed, so that compilation is left out."""
    job()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        job()
        times.append(time.perf_counter() - started)
    return min(times)


def command_cost(*arguments):
    """The seconds and the peak bytes of one ``geomatch`` command."""
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _REPORTING, *map(str, arguments)],
        capture_output=True,
        text=True,
        check=True,
    )
    return time.perf_counter() - started, 1024 * int(done.stderr.split()[-1])
