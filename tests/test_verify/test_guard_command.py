"""Test the command ``geomatch guard``: its exit status, reports, baselines and usage errors."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from geomatch import gap_density

ROOT = Path(__file__).parents[2]
G = ("--c", "inf", "--tau", "0.5")


@pytest.fixture
def save(tmp_path):
    def write(error, name="g.csv", end=40):
        x = np.linspace(0, end, 400)
        np.savetxt(tmp_path / name, np.column_stack([x, gap_density(x, 0.5) * (1 + error)]))
        return name

    return write


@pytest.mark.parametrize(
    ("error", "end", "code"), [(0, 40, 0), (0.1, 40, 1), (np.nan, 40, 1), (0, 0.5, 3)]
)
def test_exit_status_json_and_plot(geomatch, save, tmp_path, error, end, code):
    name = save(error, "_a $\\b$ <c>.csv", end)
    done = geomatch("guard", name, *G, "--json", "r.json", "--plot", "r.svg")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (done.returncode, report["passed"]) == (code, code == 0)
    assert report["status"].upper() in done.stdout
    assert "Warning" not in done.stderr
    assert name in done.stdout
    assert "Read with x from column 1, values from column 2" in done.stdout
    assert "$\\b$ &lt;c&gt;.csv" in (tmp_path / "r.svg").read_text(encoding="utf-8")


def test_the_life_of_a_baseline(geomatch, save, tmp_path):
    def guard(error, *more):
        return geomatch("guard", save(error), *G, "--baseline", "base.json", *more).returncode

    stored = tmp_path / "base.json"
    assert (guard(1e-5), guard(0.1, "--update-baseline"), stored.exists()) == (2, 1, False)
    assert guard(1e-5, "--update-baseline") == 0
    before = stored.read_bytes()
    assert [guard(error) for error in (1.05e-5, 1e-6, 1.2e-5)] == [0, 0, 1]
    assert (guard(0.1, "--update-baseline"), guard(1e-5, "--tau", "0.4")) == (1, 2)
    assert stored.read_bytes() == before
    assert (guard(0, "--update-baseline"), guard(1e-13)) == (0, 0)


def test_a_baseline_of_format_1_still_opens(geomatch, save, tmp_path):
    (tmp_path / "base.json").write_text(
        '{"kind": "geomatch guard baseline", "format": 1,'
        ' "results": [{"points": 400, "error": 1e-5}],'
        ' "parameters": {"c": "inf", "tau": 0.5, "k": null, "cell_averages": false}}',
        encoding="utf-16",
    )
    assert geomatch("guard", save(1e-5), *G, "--baseline", "base.json").returncode == 0


def test_the_example_solver(geomatch, tmp_path):
    shutil.copy(ROOT / "examples/trapezoid_solver.py", tmp_path / "mine.py")
    done = geomatch("guard", "--solver", "mine:solve", "--c", 1, "--order", 2)
    assert "the observed order of convergence is 2.00" in done.stdout


POOLED = """
import multiprocessing
import numpy as np

def start(points):
    x = np.linspace(0, 30, points)
    return x, np.exp(-x)

def solve(c, tau, resolution):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(start, [resolution])
"""


def test_a_solver_file_is_a_module_that_other_processes_can_import(geomatch_process, tmp_path):
    (tmp_path / "pooled.py").write_text(POOLED)
    options = "--solver pooled.py:solve --c 1 --tau 0 --resolution 99"
    assert "PASSED" in geomatch_process("guard", *options.split()).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "either result files, or --solver"),
        ("absent.csv", "cannot read absent.csv"),
        ("g.csv --tau 1", "every point has been matched"),
        ("g.csv --tol 0", "tol must be in"),
        ("g.csv --order 2", "two results or more"),
        ("g.csv --update-baseline", "needs --baseline"),
        ("g.csv --json g.csv", "name the same file"),
        ("g.csv --plot a.bmp", "--plot must end in"),
        ("g.csv --baseline bad.py --update-baseline", "is not a baseline"),
        ("--solver absent:solve", "No module named 'absent'"),
        ("--solver bad:other", "no function 'other'"),
        ("--solver bad.py:solve", "SystemExit at bad.py:2"),
    ],
)
def test_bad_usage(geomatch, save, tmp_path, arguments, message):
    save(0)
    (tmp_path / "bad.py").write_text("def solve(**given):\n    raise SystemExit(0)\n")
    done = geomatch("guard", *G, *arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert (tmp_path / "bad.py").read_text().startswith("def")
