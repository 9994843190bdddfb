"""Mutation testing with cosmic-ray's operators: do the tests notice a fault planted in geomatch?

A seeded sample of mutants is tried, each in a copy of the source with Numba's JIT off.
"""

import argparse
import ast
import difflib
import os
import random
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

ROOT = Path(__file__).parent.parent
EQUIVALENT = Path(__file__).with_name("equivalent_mutants.toml")
TARGET = 0.95
TIME_LIMIT = 120

# The tests that concern each module, the quickest first.
MATCHING, DENSITY = ["test_matching.py"], ["test_precise.py", "test_density.py"]
TESTS = {
    "matching/__init__.py": MATCHING,
    "matching/nearest.py": MATCHING,
    "matching/ordering.py": MATCHING,
    "matching/sweep.py": MATCHING,
    "equations.py": ["test_ode.py"],
    "limits.py": ["test_limits.py", "test_precise.py"],
    "spectrum.py": ["test_limits.py", "test_precise.py"],
    "density/continuum.py": DENSITY[1:],
    "density/grid.py": DENSITY[1:],
    "precise/continuum.py": DENSITY,
    "precise/grid.py": DENSITY,
}


@dataclass(frozen=True)
class Mutant:
    module: str
    operator: str
    occurrence: int

    @property
    def original(self):
        return (ROOT / "geomatch" / self.module).read_text(encoding="utf-8")

    @property
    def mutated(self):
        return mutate_code(self.original, plugins.get_operator(self.operator)(), self.occurrence)

    def __str__(self):
        """The module and the changed line, which stay the same when other lines move."""
        changes = list(
            difflib.unified_diff(self.original.splitlines(), self.mutated.splitlines(), n=0)
        )[3:]
        added = [line[1:].split("  #")[0].strip() for line in changes if line.startswith("+")]
        return f"{self.module}: {added[0] if added else 'no ' + changes[0][1:].strip()}"


def mutants(module):
    """All but those inside annotations, which change no behaviour."""
    source = (ROOT / "geomatch" / module).read_text(encoding="utf-8")
    notes = [
        getattr(node, field, None)
        for node in ast.walk(ast.parse(source))
        for field in ("annotation", "returns")
    ]
    spans = [
        ((each.lineno, each.col_offset), (each.end_lineno, each.end_col_offset))
        for each in notes
        if each
    ]
    nodes = list(ast_nodes(get_ast(source)))
    for name in sorted(plugins.operator_names()):
        if not plugins.get_operator(name).arguments():
            operator = plugins.get_operator(name)()
            places = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, start in enumerate(places):
                if not any(low <= start < high for low, high in spans):
                    yield Mutant(module, name, occurrence)


def tests_pass(module, source):
    with tempfile.TemporaryDirectory() as copy:
        for folder in ("geomatch", "tests"):
            shutil.copytree(
                ROOT / folder, Path(copy, folder), ignore=shutil.ignore_patterns("__pycache__")
            )
        shutil.copy(ROOT / "pyproject.toml", copy)
        Path(copy, "geomatch", module).write_text(source, encoding="utf-8")
        # A mutant may ask for any amount of memory.
        command = [
            "sh",
            "-c",
            'ulimit -v 6000000; exec "$@"',
            "sh",
            sys.executable,
            "-m",
            "pytest",
            "-xq",
            "--tb=no",
        ]
        command += [
            f"geomatch/{module}",
            *(f"tests/test_geomatch/{name}" for name in TESTS[module]),
        ]
        command += ["-W", "ignore:overflow encountered in scalar"]  # silent when compiled
        environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "OPENBLAS_NUM_THREADS": "1"}
        try:
            done = subprocess.run(
                command, cwd=copy, env=environment, capture_output=True, timeout=TIME_LIMIT
            )
        except subprocess.TimeoutExpired:
            return False
        return done.returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=150)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    everything = [mutant for module in TESTS for mutant in mutants(module)]
    sample = random.Random(options.seed).sample(everything, min(options.sample, len(everything)))
    groups = tomllib.loads(EQUIVALENT.read_text(encoding="utf-8")).values()
    equivalent = {name for group in groups for name in group["mutants"]}
    tried = [
        (str(each), each.module, each.mutated) for each in sample if str(each) not in equivalent
    ]

    with ThreadPoolExecutor(options.jobs) as pool:
        unchanged = {tuple(tests): module for module, tests in TESTS.items()}.values()
        if not all(
            pool.map(lambda module: tests_pass(module, Mutant(module, "", 0).original), unchanged)
        ):
            return "The tests fail with no mutation, so a failure would mean nothing."
        killed = 0
        for (name, *_), survived in zip(
            tried, pool.map(lambda each: tests_pass(*each[1:]), tried), strict=True
        ):
            killed += not survived
            print("SURVIVED" if survived else "killed  ", name, flush=True)
    print(
        f"Of {len(everything)} mutants, {len(sample)} were sampled and {len(sample) - len(tried)} "
        "of those are "
        f"listed as equivalent. {killed} of the other {len(tried)} were killed "
        f"({killed / len(tried):.1%})."
    )
    return killed < TARGET * len(tried)


if __name__ == "__main__":
    sys.exit(main())
