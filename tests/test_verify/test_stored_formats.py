"""What users stored, and the keys that their programs read, must keep working.

The files in ``stored_by_d16b87e`` are that release's own output for these commands.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from geomatch import gap_density

STORED = Path(__file__).with_name("stored_by_d16b87e")
SOLVER = Path(__file__).parents[2] / "examples/trapezoid_solver.py"


def keys(value, way=()):
    """The way to each key. Details and values are free in form."""
    if isinstance(value, list):
        return {found for each in value for found in keys(each, way)}
    if not isinstance(value, dict) or way[-1:] in [("details",), ("values",)]:
        return {way}
    return {way}.union(*(keys(each, (*way, key)) for key, each in value.items()))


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
    coarser = [part for each in (300, 600, 1200) for part in ("--resolution", each)]
    assert "has grown from the baseline's" in guard(STORED / "baseline.json", *coarser).stdout
    assert guard("today.json", "--update-baseline").returncode == 0
    then, now = (
        json.loads(it.read_text()) for it in (STORED / "baseline.json", tmp_path / "today.json")
    )
    assert now == then | {"results": [pytest.approx(each, rel=1e-6) for each in then["results"]]}
