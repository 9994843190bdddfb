"""A Python solver: found by its name, and run at several resolutions."""

import inspect
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from geomatch import arguments
from verify.errors import InputError
from verify.guard.files.arrays import from_arrays
from verify.guard.problem import Problem
from verify.guard.sample import Sample, make_sample

Solver = Callable[..., Any]

RESOLUTIONS = (400, 800, 1600)


def run_solver(
    solver: Solver, problem: Problem, resolutions: Sequence[int], cell_averages: bool
) -> list[Sample]:
    given = {"c": problem.c, "tau": problem.tau} | ({"k": problem.k} if problem.k else {})
    try:
        inspect.signature(solver).bind(**given, resolution=0)
    except TypeError as error:
        raise InputError(
            f"solver must take the keywords {', '.join(given)} and resolution: {error}"
        ) from None
    if not len(resolutions):
        raise InputError("resolutions must not be empty")
    samples = []
    for resolution in [arguments.whole_number("resolutions", each) for each in resolutions]:
        name, returned = f"resolution {resolution}", solver(**given, resolution=resolution)
        try:  # copied, in case the solver reuses its arrays
            x, values = (np.array(each) for each in returned)
        except (TypeError, ValueError):
            raise InputError(
                f"solver must return two arrays (x, values), got {returned!r:.60}"
            ) from None
        table = from_arrays({"x": x, "f": values, "h": 1 / resolution}, name)
        samples.append(make_sample(table, problem, cell_averages))
    return samples


def find_solver(name: str) -> Solver:
    """From "module:function" or "file.py:function"."""
    source, _, function = name.rpartition(":")
    if not source or not function:
        raise InputError(f"--solver must be MODULE:FUNCTION, got {name!r}")
    with explained(f"cannot load {name}"):
        if source.endswith(".py"):
            sys.path.insert(0, str(Path(source).resolve().parent))
            namespace = runpy.run_path(source)
        else:
            sys.path.insert(0, str(Path.cwd()))
            namespace = vars(import_module(source))
        first, *rest = function.split(".")
        if not callable(solver := reduce(getattr, rest, namespace.get(first))):
            raise InputError(f"{source} has no function {function!r}")
    found: Solver = solver
    return found


@contextmanager
def explained(what: str) -> Iterator[None]:
    """Around a user's code: its printing goes to standard error, and no exit passes for success."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = (
            ""
            if frame.filename.startswith("<")
            else f" at {Path(frame.filename).name}:{frame.lineno}"
        )
        raise InputError(f"{what}: {type(error).__name__}{place}: {error}") from None
