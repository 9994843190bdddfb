"""Test that the paper still compiles after ``geomatch patch``, and that every statement and
equation keeps its number.

The environment variable PAPER must name the audited LaTeX source, with the paper's class file and
figures beside it. pdflatex must be on PATH.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# This makes LaTeX log each step of a counter, so that items with no label are compared too.
LOG_NUMBERS = (
    r"\AddToHook{begindocument/end}{\let\unloggedstep\stepcounter"
    r"\def\stepcounter#1{\unloggedstep{#1}\typeout{NUMBER #1 \the\value{#1}}}}"
)
COUNTERS = "theorem|lemma|proposition|definition|equation|section|subsection|figure|algorithm"


def typeset(source, folder):
    """Compile a LaTeX file with pdflatex, and return the log and each label's printed number."""
    shutil.copy(source, folder / "typeset.tex")
    search = os.pathsep.join([str(Path(os.environ["PAPER"]).absolute().parent), ""])
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-jobname=typeset"]
    for _ in range(2):  # the first run only collects the labels
        done = subprocess.run(
            [*command, LOG_NUMBERS + r"\input{typeset.tex}"],
            cwd=folder,
            env=os.environ | {"TEXINPUTS": search, "max_print_line": "10000"},
            capture_output=True,
            encoding="latin-1",
        )
        assert done.returncode == 0, done.stdout[-2000:]
    labels = (folder / "typeset.aux").read_text(encoding="latin-1")
    return done.stdout, dict(re.findall(r"\\newlabel\{([^}@]*)\}\{\{([^}]*)\}", labels))


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """Compile the audited paper and the patched one, and return the log and labels of each."""
    if not (os.environ.get("PAPER") and shutil.which("pdflatex")):
        pytest.fail("Set PAPER to the audited source, and put pdflatex on PATH.", pytrace=False)
    source, folder = Path(os.environ["PAPER"]), tmp_path_factory.mktemp("patched")
    shutil.copyfile(source, copy := folder / source.name)
    command = [sys.executable, "-m", "verify", "patch", copy]
    diff = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    subprocess.run(["patch", "-p1"], input=diff, cwd=folder, check=True)
    assert copy.read_bytes() != source.read_bytes()
    return typeset(source, tmp_path_factory.mktemp("audited")), typeset(copy, folder)


def test_every_label_keeps_its_number(both):
    (_, before), (_, after) = both
    assert len(before) > 77  # the statements and the labelled equations
    assert {label: after.get(label) for label in before} == before


def test_the_numbered_items_come_in_the_same_order(both):
    before, after = (
        list(dict.fromkeys(re.findall(rf"^NUMBER ({COUNTERS}) (\d+)", log, re.M)))
        for log, _ in both
    )
    assert ("lemma", "25") in before
    assert after == before


def test_the_patch_adds_no_warning_about_a_reference(both):
    before, after = (
        set(re.findall(r"(?:Reference|Citation|Label) `([^']*)'", log)) for log, _ in both
    )
    assert after <= before
