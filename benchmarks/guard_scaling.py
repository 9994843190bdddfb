"""Measure how the time and the memory of ``geomatch guard`` grow with the rows of a text file."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import command_cost
from geomatch import gap_density


def main():
    with tempfile.TemporaryDirectory() as folder:
        costs = {}
        for rows in (10**3, 10**5, 10**6):
            path, x = Path(folder, f"{rows}.csv"), np.linspace(0, 60, rows)
            np.savetxt(path, np.column_stack([x, gap_density(x, 1, 1)]), delimiter=",")
            costs[rows] = np.array(command_cost("guard", path, "--c", 1))
            print(f"{rows:>9,} rows: {costs[rows][0]:5.1f} s, {costs[rows][1] / 1e6:5.0f} MB")
    time, memory = (costs[10**6] - costs[10**3]) / (costs[10**5] - costs[10**3])
    print(f"ten times the rows, start-up aside: {time:.1f}× the time, {memory:.1f}× the memory")


if __name__ == "__main__":
    sys.exit(main())
