"""Runs PySDM on Golovin's case, and prints the number in each bin for 16 seeds.

python examples/pysdm_replicas.py [FACTOR_ON_B] > replicas.csv
"""

import sys

import numpy as np
from PySDM import Formulae, Particulator
from PySDM.backends import CPU
from PySDM.dynamics import Coalescence
from PySDM.dynamics.collisions.collision_kernels import Golovin
from PySDM.environments import Box
from PySDM.initialisation.sampling.spectral_sampling import ConstantMultiplicity
from PySDM.initialisation.spectra import Exponential

B, N0, R0, TIME = 1500, 2**23, 30.531e-6, 1200
V0, BOX = 4 / 3 * np.pi * R0**3, 1e6
DROPLETS = 8192
EDGES = V0 * np.geomspace(1e-3, 1e4, 57)


def replicas(b=B, count=16):
    """For each seed, the droplets in each bin of a cubic metre."""
    backend, runs = CPU(Formulae()), []
    for seed in range(1, count + 1):
        backend.formulae.seed = seed  # a new backend would compile everything again
        start = ConstantMultiplicity(Exponential(norm_factor=N0 * BOX, scale=V0))
        volume, multiplicity = start.sample_deterministic(DROPLETS)
        run = Particulator(
            DROPLETS,
            environment=Box(dt=1, dv=BOX, backend=backend),
            attributes={"volume": volume, "multiplicity": multiplicity},
            dynamics=[Coalescence(collision_kernel=Golovin(b=b))],
        )
        run.advance(TIME)
        volume, multiplicity = (
            run.attributes[it].to_ndarray() for it in ("volume", "multiplicity")
        )
        runs.append(np.histogram(volume, EDGES, weights=multiplicity / BOX)[0])
    return np.array(runs)


if __name__ == "__main__":
    print("replica,left,right,number")
    for replica, numbers in enumerate(replicas(B * float(sys.argv[1]) if sys.argv[1:] else B)):
        for row in zip(EDGES, EDGES[1:], numbers, strict=False):
            print(replica, *row, sep=",")
