"""Test that a closed pipe, a full disk, a bug or an odd file name gives a command the right exit
status and a printable message.
"""

import errno
import io
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

import geomatch as library
from verify.endings import BUG

COAGULATION = "--kernel constant --start monodisperse --time 2"
COMMANDS = [
    "--help",
    "--version",
    "verify --profile quick Lemma 21",
    "explain Lemma 21",
    "try Lemma 21",
    "coverage paper.tex",
    "patch paper.tex",
    "value offline-fraction --c 1",
    "simulate --n 100",
    "guard gaps.csv --c 1",
    f"coagulation clusters.csv {COAGULATION}",
]
ESCAPE_CODES = "\x1b[2J\x9b\x07\u202e"


def save(path, command, name_of_values="density"):
    """Write a CSV file of exact values that the command ``guard`` or ``coagulation`` will pass, and
    return the command-line options with which to judge it.
    """
    if command == "guard":
        x = np.linspace(0, 40, 801)
        columns, options = [x, library.gap_density(x, 1, 1)], "--c 1"
    else:
        sizes = np.arange(1.0, 41)
        columns, options = [sizes, 0.5 ** (sizes + 1)], COAGULATION
    rows = [f"x,{name_of_values}", *(f"{x},{y}" for x, y in zip(*columns, strict=True))]
    path.write_text("\n".join(rows), encoding="utf-8")
    return options.split()


class Failing(io.RawIOBase):
    """A binary stream whose first write raises OSError with the given error number."""

    def __init__(self, code):
        self.code = code

    def writable(self):
        return True

    def write(self, data):
        if code := self.code:
            self.code = None  # so that the stream can be closed afterwards
            raise OSError(code, os.strerror(code))
        return len(data)


@pytest.mark.usefixtures("paper")
@pytest.mark.parametrize("command", COMMANDS)
def test_a_closed_pipe_and_a_full_disk(geomatch, tmp_path, command):
    save(tmp_path / "gaps.csv", "guard")
    save(tmp_path / "clusters.csv", "coagulation")
    closed = geomatch(*command.split(), stdout=io.BufferedWriter(Failing(errno.EPIPE)))
    assert (closed.returncode, closed.stderr.strip()) == (141, "")  # an old Rich ends a line
    full = geomatch(*command.split(), stdout=io.BufferedWriter(Failing(errno.ENOSPC)))
    assert full.returncode == 2
    assert "cannot write standard output" in full.stderr
    assert "The disk is full" in full.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_real_streams_leave_nothing_for_pythons_exit_to_fail_on(geomatch_process):
    reader, writer = os.pipe()
    os.close(reader)
    closed = geomatch_process("--version", stdout=writer)
    os.close(writer)
    assert (closed.returncode, closed.stderr) == (141, "")
    with open("/dev/full", "wb") as device:  # noqa: PTH123
        full = geomatch_process("--version", stdout=device)
    assert (full.returncode, full.stderr.count("\n")) == (2, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit and /dev/stdout")
def test_standard_output_that_is_a_file_or_is_closed(tmp_path):
    def shell(line):
        environment = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHON": sys.executable}
        line = line.replace("geomatch", '"$PYTHON" -B -m verify')
        return subprocess.run(["sh", "-c", line], cwd=tmp_path, env=environment).returncode

    assert shell("geomatch --version >&-") == 2
    # The limit lets the start of one long line through, and no later write would fail.
    write = "with honest_exit(): sys.stdout.write('x' * 5000)"
    script = f"import sys; from verify.endings import honest_exit\n{write}"
    assert shell(f'ulimit -f 1; "$PYTHON" -B -c "{script}" > cut') == 2
    save(tmp_path / "gaps.csv", "guard")
    assert shell("geomatch guard gaps.csv --c 1 --json /dev/stdout > both") == 0
    report, end = json.JSONDecoder().raw_decode(both := (tmp_path / "both").read_text())
    assert report["status"] == "passed"
    assert "PASSED" in both[end:]


def test_a_report_that_cannot_be_made_leaves_the_baseline_alone(geomatch, tmp_path, monkeypatch):
    options = save(tmp_path / "gaps.csv", "guard")
    monkeypatch.setattr("verify.guard.equations.plot.picture", None)
    outputs = ("--plot", "a.png", "--baseline", "kept.json", "--update-baseline")
    assert geomatch("guard", "gaps.csv", *options, *outputs, may_crash=True).returncode == 2
    assert not (tmp_path / "kept.json").exists()


def test_a_matplotlibrc_that_matplotlib_cannot_read(geomatch_process, tmp_path):
    (tmp_path / "matplotlibrc").write_bytes(b"# caf\xe9\n")
    done = geomatch_process("verify", "--html", "report.html")
    assert done.returncode == 2
    assert "Save that file as UTF-8" in done.stderr


def test_a_report_on_a_full_disk_keeps_the_old_one(geomatch, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (report := tmp_path / "report.json").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    done = geomatch("simulate", "--n", 100, "--json", report)
    assert (done.returncode, report.read_text(), list(tmp_path.iterdir())) == (2, "old", [report])
    assert "The disk is full" in done.stderr


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (KeyError("x"), BUG),
        (MemoryError(), "the memory ran out"),
        (OSError(errno.EMFILE, "Too many open files"), "Too many open files"),
        (ModuleNotFoundError(name="scipy"), "pip install 'scipy>="),
    ],
)
def test_a_failure_of_ours_is_no_failed_solver(geomatch, tmp_path, monkeypatch, error, message):
    def fail(*_):
        raise error

    options = save(tmp_path / "gaps.csv", "guard")
    monkeypatch.setattr("verify.guard.equations.judgement.judge", fail)
    done = geomatch("guard", "gaps.csv", *options, may_crash=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other file systems refuse such names")
@pytest.mark.parametrize("command", ["guard", "coagulation"])
def test_odd_names_stay_text_whatever_the_users_matplotlibrc(geomatch, tmp_path, command):
    name = f"caf\udce9{ESCAPE_CODES}\nFAILED_$^$.csv"
    options = save(tmp_path / name, command, f"my{ESCAPE_CODES}values")
    with matplotlib.rc_context({"text.usetex": True, "savefig.transparent": True}):
        done = geomatch(command, name, *options, "--plot", "a.svg", "--json", "a.json", PATH="")
    assert done.returncode == 0, done.stderr
    assert r"caf\xe9\x1b[2J\x9b\x07\u202e\nFAILED" in done.stdout
    assert r"my\x1b[2J" in done.stdout
    assert set(done.stdout).isdisjoint(ESCAPE_CODES.replace("[2J", ""))
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("command", ["coverage", "patch", "guard --c 1", "golovin", "explain"])
def test_an_error_is_one_printable_line(geomatch, command):
    done = geomatch(*command.split(), f"a{ESCAPE_CODES}\nb")
    assert done.returncode == 2
    assert done.stderr.removesuffix("\n").isprintable()


def test_coverage_shows_escape_codes_as_text(geomatch, paper):
    renamed = paper.rename(paper.with_name("a\x1b[2J.tex"))
    done = geomatch("coverage", renamed.name)
    assert r"a\x1b[2J.tex" in done.stdout
    assert "\x1b" not in done.stdout
