"""Mutation testing with cosmic-ray's operators: do the tests notice a small change to the code?

A seeded sample of mutants is tried, each in a copy of the source and a process of its own.
"""

import argparse
import ast
import difflib
import multiprocessing
import os
import random
import resource
import shutil
import sys
import tempfile
import time
import tomllib
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numba
import pytest
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from pebble import ProcessExpired, ProcessPool

ROOT = Path(__file__).parent.parent
EQUIVALENT = Path(__file__).with_name("equivalent_mutants.toml")
TARGET = 0.95
PATIENCE = 3
"""A mutant has hung once it takes this many times as long as the original, plus ten seconds."""
MOST_MEMORY = 6 * 10**9
SLOW_IMPORTS = ["flint", "hypothesis", "mpmath", "scipy.optimize", "scipy.stats", "sympy", "z3"]
PYTEST_OPTIONS = [
    *("-xq", "--tb=no", "-p", "no:faulthandler", "--assert=plain"),
    *("-W", "ignore:overflow encountered in scalar"),  # silent when compiled
]

MATCHING, MODELS, ODE, LIMITS, PRECISE, DENSITY = (
    f"tests/test_geomatch/test_{name}.py"
    for name in ("matching", "models", "ode", "limits", "precise", "density")
)
KERNEL = [f"tests/test_proofs_checks/test_{name}.py" for name in ("kernel", "loops", "sweep_proof")]
CLAIM = "tests/test_proofs_checks/test_claims.py::test_model_quickly[{}]".format

# By group: each module and the tests that concern it, the quickest first.
GROUPS = {
    "matchers": {
        f"geomatch/matching/{name}.py": [MATCHING]
        for name in ("__init__", "nearest", "ordering", "sweep", "least_cost")
    },
    "closed forms": {
        "geomatch/equations.py": [ODE],
        "geomatch/limits.py": [LIMITS, PRECISE],
        "geomatch/spectrum.py": [LIMITS, PRECISE],
        "geomatch/density/continuum.py": [DENSITY],
        "geomatch/density/grid.py": [DENSITY],
        "geomatch/precise/continuum.py": [PRECISE, DENSITY],
        "geomatch/precise/grid.py": [PRECISE, DENSITY],
    },
    "models": {
        "geomatch/models.py": [MODELS, CLAIM("random-points")],
        "geomatch/rounding.py": [MODELS, CLAIM("rounding-definition")],
        "geomatch/gaps.py": [MODELS, CLAIM("rounding-definition")],
        "geomatch/walk.py": [MODELS, CLAIM("walk-definition")],
    },
    "integrator": {
        f"geomatch/ode/{name}.py": [ODE, DENSITY]
        for name in ("representations", "solutions", "stepper", "vectors")
    },
    "inversions": {
        "geomatch/density/fourier.py": [DENSITY],
        "geomatch/density/kinks.py": [DENSITY],
        "geomatch/precise/layers.py": [PRECISE, DENSITY],
    },
    "proof kernel": {
        f"proofs_checks/proving/{name}.py": KERNEL for name in ("kernel", "solver", "loops")
    },
}
TESTS = {module: tests for group in GROUPS.values() for module, tests in group.items()}


@cache
def source_of(module):
    return (ROOT / module).read_text(encoding="utf-8")


@dataclass(frozen=True)
class Mutant:
    module: str
    operator: str
    occurrence: int

    @cached_property
    def mutated(self):
        operator = plugins.get_operator(self.operator)()
        return mutate_code(source_of(self.module), operator, self.occurrence)

    @property
    def configuration(self):
        """Return the module to test, and whether Numba must compile it.

        The JIT is off for speed, except where a decorator is removed, which would then change
        nothing.
        """
        return self.module, self.operator == "core/RemoveDecorator"

    def __str__(self):
        """Name the mutant by its module and its changed line, which survive edits elsewhere in the
        file.
        """
        before, after = source_of(self.module).splitlines(), self.mutated.splitlines()
        changes = list(difflib.unified_diff(before, after, n=0))[3:]
        added, removed = (
            "".join(line[1:].split("  #")[0].strip() for line in changes if line.startswith(sign))
            for sign in "+-"
        )
        return f"{self.module}: {added or 'no ' + removed}"


def mutants(module):
    """Yield every mutant of a module, except those in type annotations, which do nothing."""
    source = source_of(module)
    notes = [
        getattr(node, field, None)
        for node in ast.walk(ast.parse(source))
        for field in ("annotation", "returns")
    ]
    spans = [
        ((note.lineno, note.col_offset), (note.end_lineno, note.end_col_offset))
        for note in notes
        if note
    ]
    nodes = list(ast_nodes(get_ast(source)))
    for name in sorted(plugins.operator_names()):
        if not plugins.get_operator(name).arguments():
            operator = plugins.get_operator(name)()
            places = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, start in enumerate(places):
                if not any(low <= start < high for low, high in spans):
                    yield Mutant(module, name, occurrence)


def run_tests(module, compiled, source, copy):
    """Test a module with this source in a fresh process. Return the seconds taken, or None on
    failure.
    """
    for folder in ("geomatch", "proofs_checks", "tests"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    (copy / module).write_text(source, encoding="utf-8")
    numba.config.DISABLE_JIT = not compiled
    os.chdir(copy)
    sys.path.insert(0, str(copy))
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    started = time.perf_counter()
    status = pytest.main([*PYTEST_OPTIONS, module, *TESTS[module]])
    return time.perf_counter() - started if status == 0 else None


def outcome(future):
    try:
        return "killed" if future.result() is None else "SURVIVED"
    except TimeoutError:
        return "hung"
    except ProcessExpired:
        return "crashed"


def outcomes(sample, jobs):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["__main__", *SLOW_IMPORTS])
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPool(jobs, max_tasks=1, context=context) as pool,
    ):

        def start(configuration, source, limit=None):
            copy = Path(tempfile.mkdtemp(dir=scratch))
            future = pool.submit(run_tests, limit, *configuration, source, copy)
            future.add_done_callback(lambda _: shutil.rmtree(copy, ignore_errors=True))
            return future

        configurations = {mutant.configuration for mutant in sample}
        unchanged = {
            configuration: start(configuration, source_of(configuration[0]))
            for configuration in configurations
        }
        seconds = {each: future.result() for each, future in unchanged.items()}
        if failing := sorted(
            {configuration[0] for configuration in configurations if seconds[configuration] is None}
        ):
            sys.exit(f"The tests of {', '.join(failing)} fail with no mutation.")
        futures = [
            start(
                mutant.configuration, mutant.mutated, 10 + PATIENCE * seconds[mutant.configuration]
            )
            for mutant in sample
        ]
        yield from map(outcome, futures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=152)
    parser.add_argument("--seed", type=int, default=7)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--only", choices=GROUPS, help="sample one group")
    options = parser.parse_args()
    modules = GROUPS.get(options.only, TESTS)
    everything = [mutant for module in modules for mutant in mutants(module)]
    sample = random.Random(options.seed).sample(everything, min(options.sample, len(everything)))
    groups = tomllib.loads(EQUIVALENT.read_text(encoding="utf-8")).values()
    equivalent = {name for group in groups for name in group["mutants"]}
    tried = [mutant for mutant in sample if str(mutant) not in equivalent]
    tally, survivors = Counter(), Counter()
    for found, mutant in zip(outcomes(tried, options.jobs), tried, strict=True):
        tally[found] += 1
        survivors[mutant.module] += found == "SURVIVED"
        print(f"{found:9}{mutant}", flush=True)
    for name, group in GROUPS.items():
        count = sum(mutant.module in group for mutant in tried)
        if count:
            print(f"{name}: {count - sum(survivors[module] for module in group)} of {count} killed")
    killed = len(tried) - tally["SURVIVED"]
    print(
        f"Of {len(everything)} mutants, {len(sample)} were sampled, and {len(sample) - len(tried)} "
        f"of those are listed as equivalent. {killed} of the other {len(tried)} were killed "
        f"({killed / len(tried):.1%}), {tally['hung']} of them by the time limit."
    )
    return killed < TARGET * len(tried)


if __name__ == "__main__":
    sys.exit(main())
