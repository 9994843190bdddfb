"""What users stored, and the keys that their programs read, must keep working.

The files in each folder ``stored_by_…`` are that release's own output for these commands.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from examples import pivot_solver
from geomatch import gap_density

STORED = Path(__file__).with_name("stored_by_d16b87e")
SOLVER = Path(__file__).parents[2] / "examples/trapezoid_solver.py"


def keys(value, way=()):
    """The way to each key. Details and values are free in form."""
    if isinstance(value, list):
        return {found for entry in value for found in keys(entry, way)}
    if not isinstance(value, dict) or way[-1:] in [("details",), ("values",)]:
        return {way}
    return {way}.union(*(keys(entry, (*way, key)) for key, entry in value.items()))


@pytest.mark.parametrize(
    "command",
    [
        "verify --profile quick maximum-matching wrapping-gap",
        "simulate --n 100",
        "guard doubled.txt --c inf --tau 0.5",
    ],
    ids=lambda command: command.split()[0],
)
def test_format_1_keeps_its_keys(geomatch, tmp_path, command):
    x = np.linspace(0, 40, 400)
    np.savetxt(tmp_path / "doubled.txt", np.column_stack([x, 2 * gap_density(x, 0.5)]))
    geomatch(*command.split(), "--json", "report.json")
    report = json.loads((tmp_path / "report.json").read_text())
    released = json.loads((STORED / f"{command.split()[0]}.json").read_text())
    assert report["format"] == released["format"] == 1
    assert len(keys(released)) > 15
    assert keys(released) - keys(report) == set()


def test_a_baseline_keeps_its_meaning(geomatch, tmp_path):
    def guard(baseline, *more):
        return geomatch(
            "guard", "--solver", f"{SOLVER}:solve", "--c", 1, "--baseline", baseline, *more
        )

    assert "no error has grown" in guard(STORED / "baseline.json").stdout
    coarser = [part for resolution in (300, 600, 1200) for part in ("--resolution", resolution)]
    assert "has grown from the baseline's" in guard(STORED / "baseline.json", *coarser).stdout
    assert guard("today.json", "--update-baseline").returncode == 0
    then, now = (
        json.loads(path.read_text()) for path in (STORED / "baseline.json", tmp_path / "today.json")
    )
    assert now == then | {
        "results": [pytest.approx(errors, rel=1e-6) for errors in then["results"]]
    }


def test_a_baseline_of_golovin_keeps_its_meaning_and_its_report_its_keys(geomatch, tmp_path):
    stored = Path(__file__).with_name("stored_by_5afe061")

    def golovin(*bins):
        for count in bins:
            edges, numbers = pivot_solver.solve(count)
            np.savez(tmp_path / f"{count}.npz", edges=edges, number=numbers)
        case = "--b 1500 --n0 8388608 --r0 30.531e-6 --time 1200 --size radius --json report.json"
        files = [f"{count}.npz" for count in bins]
        return geomatch(
            "golovin", *files, *case.split(), "--baseline", stored / "golovin-baseline.json"
        )

    assert "has grown from the baseline's" in golovin(50, 100).stdout
    assert golovin(60, 120).returncode == 0
    now, then = (
        json.loads(path.read_text()) for path in (tmp_path / "report.json", stored / "golovin.json")
    )
    assert keys(then) - keys(now) == set()
    for key in "errors", "observed_orders":
        assert now[key] == pytest.approx(then[key], rel=1e-4)


def save_the_inputs(folder):
    """Files whose numbers depend on no random generator."""
    edges, numbers = pivot_solver.solve(240)
    np.savez(folder / "one.npz", edges=edges, number=numbers)
    scatter = 1 + 0.05 * np.sin(np.outer(np.arange(1, 17), np.arange(240)) ** 2)
    np.savez(folder / "runs.npz", edges=edges, number=numbers * scatter, replica=np.arange(16))
    x = np.linspace(0, 40, 400)
    np.savez(folder / "gaps.npz", x=x, f=gap_density(x, 0.5, 1) * (1 + 1e-4 * np.cos(x)))


SHIMA = "--b 1500 --n0 8388608 --r0 30.531e-6 --time 1200 --size radius"
COMMANDS = {
    "one": f"golovin one.npz {SHIMA} --tol 0.02",
    "runs": f"golovin runs.npz {SHIMA} --tol 0.02",
    "gaps": "guard gaps.npz --c 1 --tau 0.5",
}


@pytest.mark.parametrize("name", COMMANDS)
def test_what_5afe061_stored_opens_unchanged_and_is_written_alike(geomatch, tmp_path, name):
    stored = Path(__file__).with_name("stored_by_5afe061") / f"{name}-baseline.json"
    save_the_inputs(tmp_path)
    for command in (COMMANDS[name], COMMANDS[name].replace("golovin", "coagulation")):
        done = geomatch(*command.split(), "--baseline", stored, "--json", "report.json")
        assert (done.returncode, "no error has grown" in done.stdout) == (0, True)
        geomatch(*command.split(), "--baseline", "today.json", "--update-baseline")
        then, now = (json.loads(path.read_text()) for path in (stored, tmp_path / "today.json"))
        assert now == then | {
            "results": [pytest.approx(errors, rel=1e-4) for errors in then["results"]]
        }
    reports = stored.with_name(f"{name}.json"), tmp_path / "report.json"
    then, now = (json.loads(path.read_text()) for path in reports)
    assert keys(then) - keys(now) == set()
    assert (now["format"], now["status"]) == (then["format"], then["status"])
