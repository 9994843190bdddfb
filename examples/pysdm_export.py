"""Simulate droplet coagulation with PySDM, and save one NetCDF file for each random seed.

The files are written by PySDM's own exporter, and ``geomatch coagulation`` reads them as they are.

    python examples/pysdm_export.py FOLDER [additive|constant]
"""

import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from PySDM import Formulae, Particulator
from PySDM.backends import CPU
from PySDM.dynamics import Coalescence
from PySDM.dynamics.collisions.collision_kernels import ConstantK, Golovin
from PySDM.environments import Box
from PySDM.exporters import NetCDFExporter
from PySDM.initialisation.sampling.spectral_sampling import ConstantMultiplicity
from PySDM.initialisation.spectra import Exponential
from PySDM.products import NumberSizeSpectrum, ParticleVolumeVersusRadiusLogarithmSpectrum

B = {"additive": 1500, "constant": 1e-9}
N0, R0, TIME = 2**23, 30.531e-6, 1200
V0, BOX = 4 / 3 * np.pi * R0**3, 1e6
DROPLETS = 8192
RADII = R0 * np.geomspace(0.1, 22, 57)


class Settings:
    """The grid and the output times that PySDM's NetCDF exporter asks of a simulation.

    The exporter stores whatever ``dir`` lists as attributes of the file.
    """

    grid, size, dt, output_steps = (1, 1), (1, 1), 1, (0, TIME // 2, TIME)

    def __dir__(self):
        return ["dt"]


class Controller(nullcontext):
    """A stand-in for the progress display that PySDM's exporter reports to. It shows nothing."""

    panic = False

    def set_percent(self, _):
        pass


def export(folder, kernel="additive", factor_on_b=1, count=16):
    """Run ``count`` simulations, write one NetCDF file for each, and return the paths.

    ``factor_on_b`` multiplies the kernel's constant, to imitate a solver with a wrong rate.
    """
    backend = CPU(Formulae())
    paths = [Path(folder, f"seed{seed}.nc") for seed in range(1, count + 1)]
    collisions = {"additive": Golovin, "constant": ConstantK}[kernel]
    for seed, path in enumerate(paths, 1):
        backend.formulae.seed = seed  # a new backend would compile everything again
        _save(_box(backend, collisions(B[kernel] * factor_on_b)), path)
    return paths


def _box(backend, kernel):
    """Return a PySDM simulation of one well-mixed box, with exponentially distributed volumes."""
    start = ConstantMultiplicity(Exponential(norm_factor=N0 * BOX, scale=V0))
    volume, multiplicity = start.sample_deterministic(DROPLETS)
    return Particulator(
        DROPLETS,
        environment=Box(dt=Settings.dt, dv=BOX, backend=backend),
        attributes={"volume": volume, "multiplicity": multiplicity},
        dynamics=[Coalescence(collision_kernel=kernel)],
        products=[
            NumberSizeSpectrum(RADII, name="number"),
            ParticleVolumeVersusRadiusLogarithmSpectrum(RADII, name="dv_dlnr"),
        ],
    )


def _save(run, path):
    """Advance a PySDM simulation through its output times, and export its spectra to ``path``."""
    stored = {}
    for step in Settings.output_steps:
        run.advance(step - run.n_steps)
        for name, product in run.products.items():
            stored[name, step] = product.get().copy()
    for product in run.products.values():  # the exporter knows only grids with two dimensions
        product.shape = (*Settings.grid, len(RADII) - 1)
    storage = SimpleNamespace(load=lambda name, step: stored[name, step])
    NetCDFExporter(storage, Settings(), run, str(path)).run(Controller())


if __name__ == "__main__":
    print(*export(*sys.argv[1:]), sep="\n")
