"""With only NumPy, SciPy and Typer, solvers are judged, and all else names what it needs.

``tox -e light`` runs this file in such an installation, and without tests/conftest.py.
"""

import json
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import geomatch
from examples import pivot_solver, trapezoid_solver
from verify.testing import assert_coagulation, assert_solver

SIZES = np.arange(1.0, 41)
CLUSTERS = {"size": SIZES, "n": 0.5 ** (SIZES + 1)}
CONSTANT_KERNEL = "--kernel constant --start monodisperse --time 2"
GOLOVIN = "--b 1500 --n0 8388608 --r0 30.531e-6 --time 1200 --size radius"


@pytest.fixture
def run(tmp_path):
    def run_command(line):
        command = [Path(sys.executable).with_name("geomatch"), *line.split()]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    np.savez(tmp_path / "result.npz", **CLUSTERS)
    return run_command


def test_the_installation_is_light():
    heavy = ["h5py", "matplotlib", "mpmath", "numba", "psutil", "sympy", "z3", "flint"]
    assert [module for module in heavy if find_spec(module)] == []


def test_a_solver_is_passed_stored_and_failed_with_its_cause(run, tmp_path):
    with (tmp_path / "a.csv").open("w") as file:
        subprocess.run([sys.executable, pivot_solver.__file__, "240"], stdout=file, check=True)
    assert run(f"golovin a.csv {GOLOVIN} --baseline kept --update-baseline").returncode == 0
    assert run(f"coagulation a.csv {GOLOVIN} --baseline kept").returncode == 0
    assert run(f"golovin a.csv {GOLOVIN} --b 1700 --json report").returncode == 1
    assert "--b 150" in json.loads((tmp_path / "report").read_text())["cause"]["message"]


def test_guard_and_the_assertions(run):
    assert run(f"guard --solver {trapezoid_solver.__file__}:solve --c 1 --order 2").returncode == 0
    assert_solver(trapezoid_solver.solve, c=1, order=2)
    assert_coagulation(CLUSTERS, kernel="constant", start="monodisperse", time=2)
    with pytest.raises(AssertionError, match="failed"):
        assert_solver(lambda c, tau, resolution: trapezoid_solver.solve(2, tau, resolution), c=1)
    assert geomatch.matched_fraction(1) == pytest.approx(0.636754, abs=1e-6)


def test_the_formats_that_numpy_and_scipy_read(run, tmp_path):
    scipy.io.savemat(tmp_path / "result.mat", CLUSTERS)
    with scipy.io.netcdf_file(tmp_path / "result.nc", "w") as file:
        file.createDimension("size", len(SIZES))
        for name, values in CLUSTERS.items():
            file.createVariable(name, "d", ("size",))[:] = values
    for suffix in ("npz", "mat", "nc"):
        done = run(f"coagulation result.{suffix} {CONSTANT_KERNEL}")
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("line", "packages"),
    [
        (f"coagulation result.h5 {CONSTANT_KERNEL}", "h5py"),
        ("guard result.h5 --c 1", "h5py"),
        (f"golovin result.npz {CONSTANT_KERNEL} --plot new.png --json new.json", "matplotlib"),
        ("verify --json new.json", "sympy z3-solver pebble"),
        ("verify --html new.html", "jinja2 matplotlib"),
        ("explain Lemma 3", "sympy z3-solver"),
        ("try Lemma 21", "sympy z3-solver"),
        ("coverage paper.tex", "sympy z3-solver"),
        ("value offline-fraction --c 1", "python-flint mpmath"),
        ("simulate --n 100", "numba psutil"),
    ],
)
def test_what_needs_more_names_it_and_writes_nothing(run, tmp_path, line, packages):
    (tmp_path / "result.h5").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(100))
    done = run(line)
    assert (done.returncode, done.stdout) == (2, "")
    _, command = done.stderr.split("pip install")
    assert all(re.search(f"{package}[<>]", command) for package in packages.split())
    assert list(tmp_path.glob("new.*")) == []
