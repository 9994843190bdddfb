"""Timing and peak memory, for the benchmarks. The memory figures need Linux."""

import re
import subprocess
import sys
import time
from pathlib import Path

# The child reports its own peak: the one that wait4 gives can be the parent's, from before exec.
_REPORTING = """
import atexit, sys
from benchmarks.measure import peak_memory
from verify.cli import main
atexit.register(lambda: print(peak_memory(), file=sys.stderr))
main()
"""


def peak_memory():
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def best_time(job, repeats=3):
    """Return the shortest time of several calls, in seconds. An untimed call first does any
    compiling.
    """
    job()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        job()
        times.append(time.perf_counter() - started)
    return min(times)


def command_cost(*arguments):
    """Run one ``geomatch`` command, and return the seconds that it took and its peak memory in
    bytes.
    """
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _REPORTING, *map(str, arguments)],
        capture_output=True,
        text=True,
        check=True,
    )
    return time.perf_counter() - started, int(done.stderr.split()[-1])
