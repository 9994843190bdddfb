"""Test ``geomatch verify``: how it selects claims, what it writes, and that it notices bugs planted
in the library.
"""

import json
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
import z3

import verify
from proofs_checks.catalogue import all_claims
from tests.sabotage import verify_with
from verify import output
from verify.audit.selection import select
from verify.errors import InputError

OPTIMAL = "small-first-optimal"
QUICK = ("verify", "--profile", "quick")


def without_seconds(path):
    """Load a JSON report without its timings, which differ from one run to the next."""
    return json.loads(
        path.read_text(),
        object_hook=lambda item: {key: value for key, value in item.items() if key != "seconds"},
    )


def test_reports_depend_on_the_seed_and_not_on_the_workers(geomatch, geomatch_process, tmp_path):
    patterns = ("poisson-coupling", "rounding-sum", "Lemma 23", "gap-orders")
    in_ascii = partial(geomatch_process, PYTHONIOENCODING="ascii")
    for name, seed, command in [("a", 5, geomatch), ("b", 5, in_ascii), ("c", 0, geomatch)]:
        done = command(
            *QUICK,
            *patterns,
            "--seed",
            seed,
            "--jobs",
            2,
            "--json",
            name,
            "--smtlib",
            f"{name}.smt",
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert "PASSED" in done.stdout
    a, b, c = (without_seconds(tmp_path / name) for name in "abc")
    assert a == b
    assert a["claims"] != c["claims"]
    assert {path.name.removesuffix(".smt") for path in tmp_path.iterdir()} == {"a", "b", "c"}
    one, two = (
        {path.name: path.read_text() for path in tmp_path.glob(f"{name}.smt/*")} for name in "ab"
    )
    assert one == two != {}

    assert (a["format"], a["seed"], a["profile"], a["passed"]) == (1, 5, "quick", True)


def test_an_erratum_in_the_json_report(geomatch, tmp_path):
    assert geomatch(*QUICK, "lem:gaps_repartition_aux", "--json", "report").returncode == 0
    [erratum] = without_seconds(tmp_path / "report")["claims"]
    assert erratum["label"] == "lem:gaps_repartition_aux"
    assert erratum["verdict"] == "refuted"
    assert "is 2/3, not 1/3" in erratum["counterexample"]["summary"]
    assert erratum["correction"]["verdict"] == "supported"
    assert erratum["controls"]["planted"] == erratum["controls"]["caught"] > 0


@pytest.mark.parametrize(
    ("patterns", "ids"),
    [
        (["lem:addvertex", "add-v*"], ["add-vertex"]),
        (["lemma 18", "Lemma3"], ["gap-pairs", "gap-orders"]),
        (["thm:online0/1"], ["online-matching"]),
        (["Eq. (34)", "(34)", "eq34", "Equation", "34", "Eq.~(34)"], ["reciprocal-mass"]),
        (["Thm 1", "theorem", "1"], ["maximum-matching"]),
        (["Prop. 3", "Lemma", "18"], ["grid-limit", "gap-orders"]),
        (["(1)", "(16)"], ["arrivals-per-interval", "poisson-concentration"]),
        (["Theorem A'", "Theorem", "B"], ["cost-rate", "offline-variance"]),
        (["tie-rule", "arrivals-constant"], ["add-vertex", "interval-counts"]),
    ],
)
def test_selection(patterns, ids):
    assert [claim.id for claim in select(all_claims().values(), patterns)] == ids


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["add-vertex", "lem:adverteks"], "Nearest ids: add-vertex"),
        (["Eq. (45)"], "numbered from 1 to 44"),
        (["Lemma"], "numbered from 1 to 25"),
        (["[/x]"], "no claim matches '[/x]'"),
        (["--json", "missing/report.json"], "its directory does not exist"),
        (["--junit", "."], "it is a directory"),
        (["--json", "same", "--junit", "./same"], "name the same file"),
        (["--smtlib", "missing/queries"], "its directory does not exist"),
        (["--smtlib", sys.executable], "it is not a directory"),
        (["--smtlib", "same", "--json", "./same"], "have the same path"),
        (["--time-limit", "nan"], "--time-limit must be"),
        (["--jobs", "0"], "jobs"),
        (["--seed", "-1"], "seed"),
    ],
)
def test_bad_usage(geomatch, tmp_path, arguments, message):
    done = geomatch("verify", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_proof_is_shown_step_by_step_and_its_queries_are_written(geomatch, tmp_path):
    options = ("--smtlib", "queries", "--json", "report.json", "--html", "page.html")
    assert geomatch(*QUICK, "Lemma 21", "Lemma 23", "Lemma 3", *options).returncode == 0
    for text in map(Path.read_text, (tmp_path / "queries").iterdir()):
        (solver := z3.Solver()).from_string(text)
        assert f"(set-info :status {solver.check()})" in text

    pairs, tail, _ = json.loads((tmp_path / "report.json").read_text())["claims"]
    assert (tail["verdict"], pairs["proof"]) == ("proved", None)
    assert [(step["basis"], step["uses"]) for step in tail["proof"]["steps"]] == [
        ("cited", []),
        ("machine", []),
        ("machine", ["chernoff", "exponent"]),
    ]
    assert [evidence["kind"] for evidence in tail["evidence"]] == ["numeric", "smt", "smt"]
    assert any("gap-orders" in step["uses"] for step in pairs["correction"]["proof"]["steps"])
    assert pairs["correction"]["verdict"] == "supported"
    for shown in ((tmp_path / "page.html").read_text(), geomatch("explain", "Lemma 3").stdout):
        assert "written proof of the correction in 3 steps (2 by machine, 1" in shown
        assert "uniform-pair" in shown


def test_a_deep_run_checks_its_memory_first(geomatch, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=10**9))
    done = geomatch("verify", "--profile", "deep")
    assert (done.returncode, done.stdout) == (2, "")
    assert "--profile deep needs 3.0 GB of memory, and 1.0 GB" in done.stderr


@pytest.mark.parametrize(
    "command", ["value", "explain", "coverage", "simulate", "guard", "golovin"]
)
def test_a_missing_argument_and_the_help(geomatch, command):
    done = geomatch(command)
    assert (done.returncode, "Missing" in done.stderr) == (2, True)
    assert "Usage" in geomatch(command, "--help").stdout


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "report").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        output.write(tmp_path / "report", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_start_up_loads_nothing_heavy():
    script = "import sys, geomatch, verify.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"sympy", "numba", "matplotlib", "z3"} & set(loaded)


@pytest.fixture
def copy(tmp_path):
    """Copy the ``geomatch`` package into a temporary folder, where a test may edit it, and return
    that folder.
    """
    source = Path(verify.__file__).parent.parent / "geomatch"
    shutil.copytree(source, tmp_path / "geomatch", ignore=shutil.ignore_patterns("*.nb?"))
    return tmp_path


# For these claims a test runs only the named part, which must notice the planted bug by itself.
ENOUGH = {
    "closest-definition": "line",
    "f-closed-form": "the integrated f",
    "g-closed-form": "the integrated g",
    "random-points": "n times a Poisson spacing",
}


@pytest.mark.parametrize(
    ("file", "old", "new", "claim"),
    [
        (
            "matching/nearest.py",
            "(to_left <= to_right)",
            "(to_left < to_right)",
            "closest-definition",
        ),
        ("matching/sweep.py", "distance < radius", "distance <= radius", "small-first-optimal"),
        # These two bugs need a larger graph than any that is tested, so only the proof sees them.
        (
            "matching/sweep.py",
            "if distance < radius",
            "if j != 70_000 and distance < radius",
            OPTIMAL,
        ),
        (
            "matching/sweep.py",
            "size += 1",
            "size += 1\n            if size == 70_000: i += 1",
            OPTIMAL,
        ),
        (
            "equations.py",
            "(space.total(weighted) / mass)",
            "space.total(weighted)",
            "f-closed-form",
        ),
        ("equations.py", "- g) / free", "- g * free) / free", "g-closed-form"),
        ("models.py", "exponential(1 / n, n)", "exponential(1.02 / n, n)", "random-points"),
        ("rounding.py", "np.floor(", "np.rint(", "rounding-definition"),
        (
            "rounding.py",
            "discarded, glue(discarded)",
            "discarded, discarded",
            "rounding-definition",
        ),
        ("matching/least_cost.py", "height <= excess", "height < excess", "least-cost-definition"),
    ],
)
def test_sabotage_fails_the_run_and_names_the_claim(copy, file, old, new, claim):
    path = copy / "geomatch" / file
    source = path.read_text(encoding="utf-8")
    assert source.count(old) == 1
    path.write_text(source.replace(old, new), encoding="utf-8")
    status, shown = verify_with(copy, claim, "proof" if "70_000" in new else ENOUGH.get(claim))
    assert status == 1
    assert f"FAILED: {claim}" in shown
    assert "a check crashed with" not in shown.split("Not as expected")[1]


def test_with_nowhere_to_keep_compiled_code(copy):
    # A file in place of each cache folder stops even root from writing there; permissions do not.
    for blocked in ("geomatch/matching/__pycache__", "geomatch/__pycache__", "home"):
        shutil.rmtree(copy / blocked, ignore_errors=True)
        (copy / blocked).touch()
    status, shown = verify_with(copy, "least-cost-definition", home=copy / "home")
    assert status == 0, shown
    assert list(copy.rglob("*.nbi")) == []
