"""Test that the commands refuse input past a stated limit before the work starts, and answer input
within the limit.
"""

import resource
import sys
from fractions import Fraction

import pytest

from verify.latex import blocks, source
from verify.latex.definitions import Macro


def test_one_vertex_takes_any_number_of_arrivals(geomatch):
    size = ("value", "expected-size", "--n", 1, "--arrivals")
    assert geomatch(*size, 300_000_000, "--c", "0.2").stdout == "1.00000000000000\n"
    exact = 1 - Fraction(4999, 5000) ** 1500
    done = geomatch(*size, 1500, "--c", "1/10000", "--digits", 12)
    assert done.stdout == f"{float(exact):.12f}\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_simulate_heeds_a_cap_on_its_memory(geomatch, monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda _: (10**8, 10**8))
    done = geomatch("simulate", "--n", 3_000_000)
    assert done.returncode == 2
    assert "needs 0.1 GB of memory" in done.stderr


@pytest.mark.parametrize(
    ("inputs", "size", "message"), [(3, 7 * 10**6, "20 MB"), (2000, 1, "limit of 2000")]
)
def test_too_much_latex_is_refused_before_any_is_parsed(
    geomatch, paper, monkeypatch, inputs, size, message
):
    paper.write_text(paper.read_text().replace(r"\end{document}", "\\input{part}\n" * inputs))
    paper.with_name("part.tex").write_text("x" * size)
    monkeypatch.delattr(source, "tokenise")
    for command in ("coverage", "patch"):
        done = geomatch(command, paper)
        assert done.returncode == 2
        assert message in done.stderr


@pytest.mark.parametrize("definition", [r"\def\a{x\a}", r"\def\a#1{\a{#1#1}}", r"\def\a{\a\a}"])
def test_an_endless_macro_is_refused_early(geomatch, paper, monkeypatch, definition):
    calls, expand = [], Macro.expand
    monkeypatch.setattr(Macro, "expand", lambda *given: calls.append(1) or expand(*given))
    monkeypatch.setattr(source, "MOST_TOKENS_OF_ONE_CALL", 1000)
    paper.write_text(paper.read_text().replace(r"\end{document}", definition + r"\a{y}"))
    assert "expands without end" in geomatch("coverage", paper).stderr
    assert len(calls) < 1000


def test_many_calls_of_a_macro_are_not_taken_for_an_endless_one(geomatch, paper, monkeypatch):
    monkeypatch.setattr(source, "MOST_TOKENS_OF_ONE_CALL", 100)
    paper.write_text(paper.read_text().replace(r"\end{document}", r"\def\a{x y}" + r"\a" * 500))
    assert geomatch("patch", paper).returncode == 0


def test_unclosed_environments_are_refused_before_the_text_is_added_to_each(
    geomatch, paper, monkeypatch
):
    depths, add = [], blocks._add
    monkeypatch.setattr(blocks, "_add", lambda *given: depths.append(len(given[2])) or add(*given))
    paper.write_text(paper.read_text().replace(r"\end{document}", r"\begin{equation} x " * 500))
    assert "is not closed" in geomatch("coverage", paper).stderr
    assert max(depths) < 50
