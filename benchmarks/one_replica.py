"""Run one replica of ``simulate`` at a given n, and print its seconds and its peak bytes."""

import sys
import time

from benchmarks.measure import peak_memory
from geomatch.simulation import replica

if __name__ == "__main__":
    n = int(sys.argv[1])
    replica(1000, 1000, 1.0, 0, 0)  # compiles
    before, times = peak_memory(), []
    for index in range(2):
        started = time.perf_counter()
        replica(n, n, 1.0, 0, index)
        times.append(time.perf_counter() - started)
    print(min(times), peak_memory() - before)
