"""Programs read the JSON reports, so a key that format 1 was released with must stay."""

import json

import numpy as np
import pytest

from geomatch import gap_density

EVIDENCE = "part kind outcome summary details counterexample"
ESTIMATE = "mean interval limit"

# For each command: the keys of each object, by the way to it.
FORMAT_1 = {
    "verify --profile quick maximum-matching wrapping-gap": {
        (): "format seed profile passed false_alarm paper versions seconds main_theorems claims",
        ("paper",): "arxiv sha256 note",
        ("main_theorems", 0): "id verdict corrected unrepaired unchecked",
        ("claims", 1): "id label number restated_by line title statement assumptions reach "
        "rests_on verdict expected passed problems evidence controls counterexample correction "
        "seconds",
        ("claims", 1, "evidence", 0): EVIDENCE,
        ("claims", 1, "controls"): "planted caught each",
        ("claims", 1, "controls", "each", 0): "part name kind caught",
        ("claims", 1, "counterexample"): "part summary values",
        ("claims", 1, "correction"): "statement change severity repairs_the_proof verdict "
        "expected evidence",
        ("claims", 1, "correction", "evidence", 0): EVIDENCE,
    },
    "simulate --n 100": {
        (): "format n c tau replicas seed arrivals quantity confidence closest offline_optimum",
        ("closest",): ESTIMATE,
        ("offline_optimum",): ESTIMATE,
    },
    "guard doubled.txt --c inf --tau 0.5": {
        (): "format status passed parameters tol error observed_order orders reasons notes cause "
        "results",
        ("parameters",): "c tau k cell_averages",
        ("cause",): "id message error fitted",
        ("results", 0): "name points range step error noise covered largest_error "
        "largest_error_at mass reference_mass length reference_length negative_values "
        "not_finite_values",
    },
}


@pytest.mark.parametrize("command", FORMAT_1, ids=lambda command: command.split()[0])
def test_format_1_keeps_its_keys(geomatch, tmp_path, command):
    x = np.linspace(0, 40, 400)
    np.savetxt(tmp_path / "doubled.txt", np.column_stack([x, 2 * gap_density(x, 0.5)]))
    geomatch(*command.split(), "--json", "report.json")
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["format"] == 1
    for way, keys in FORMAT_1[command].items():
        found = report
        for step in way:
            found = found[step]
        assert set(keys.split()) <= found.keys(), way
