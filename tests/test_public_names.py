"""The public names keep their arguments, have examples, and each class name means one thing."""

import ast
import inspect
from collections import Counter
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from geomatch.ode import integrate_f_k
from proofs_checks.claim import Tested
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

ROOT = Path(__file__).parent.parent
SOURCES = {
    path.relative_to(ROOT): path.read_text(encoding="utf-8")
    for package in ("geomatch", "proofs_checks", "verify")
    for path in sorted((ROOT / package).rglob("*.py"))
}


def test_no_two_classes_share_a_name():
    classes = Counter(
        node.name
        for source in SOURCES.values()
        for node in ast.parse(source).body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in classes.items() if count > 1] == []


@pytest.mark.parametrize(
    "path", [path for path in SOURCES if "\n__all__ = " in SOURCES[path]], ids=str
)
def test_each_public_name_has_an_example(path):
    module = import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
    docstrings = {name: inspect.getdoc(getattr(module, name)) or "" for name in module.__all__}
    assert [name for name, docstring in docstrings.items() if ">>>" not in docstring] == []


def test_the_former_names_of_controls_keep_working():
    edit, faulty = {r"\le 1": r"\le 0.5"}, {"a faulty model": by_solver()}
    part = Tested("part", by_solver(), near_misses=edit, faults=faulty)
    assert (part.controls, part.model_controls) == (part.near_misses, part.faults) == (edit, faulty)
    assert replace(part, near_misses={}).controls == {}
    step = Setting().machine("step", r"$1 \le 1$.", by_solver(), edit, faults=faulty)
    assert (step.near_misses, step.model_controls) == (edit, faulty)


def test_a_solution_keeps_the_name_basis():
    [solution] = integrate_f_k(1, 1, [0], 10)
    assert solution.basis is solution.representation
    assert replace(solution, basis=None).representation is None
