"""Import a user's Python solver by its name, and run it at several resolutions."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from functools import reduce
from importlib import import_module, util
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from geomatch import arguments
from verify.errors import InputError
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import Sample, make_sample
from verify.guard.files.variables import from_arrays

Solver = Callable[..., Any]

RESOLUTIONS = (400, 800, 1600)


def checked_resolutions(resolutions: object) -> list[int]:
    if not isinstance(resolutions, Iterable) or not np.iterable(resolutions):
        raise InputError(f"resolutions must be a sequence of integers, got {resolutions!r:.60}")
    if not (whole := [arguments.whole_number("resolutions", value) for value in resolutions]):
        raise InputError("resolutions must not be empty")
    return whole


def run_solver(
    solver: Solver, problem: Problem, resolutions: Sequence[int], cell_averages: bool
) -> list[Sample]:
    """Call a user's solver once for each resolution, and return its results.

    Raise InputError if it does not take the required keywords, or does not return a pair (x,
    values).
    """
    given = {"c": problem.c, "tau": problem.tau} | ({"k": problem.k} if problem.k else {})
    try:
        inspect.signature(solver).bind(**given, resolution=0)
    except TypeError as error:
        raise InputError(
            f"solver must take the keywords {', '.join(given)} and resolution: {error}"
        ) from None
    samples = []
    for resolution in resolutions:
        name, returned = f"resolution {resolution}", solver(**given, resolution=resolution)
        try:  # copied, in case the solver reuses its arrays
            x, values = (np.array(array) for array in returned)
        except (TypeError, ValueError):
            raise InputError(
                f"solver must return two arrays (x, values), got {returned!r:.60}"
            ) from None
        table = from_arrays({"x": x, "f": values, "h": 1 / resolution}, name)
        samples.append(replace(make_sample(table, problem, cell_averages), judged=""))
    return samples


def find_solver(name: str) -> Solver:
    """Import and return the function that is named as "module:function" or "file.py:function".

    Raise InputError if it cannot be loaded.
    """
    source, _, function = name.rpartition(":")
    if not source or not function:
        raise InputError(f"--solver must be MODULE:FUNCTION, got {name!r}")
    with explained(f"cannot load {name}"):
        sys.path.insert(
            0, str(Path(source).resolve().parent if source.endswith(".py") else Path.cwd())
        )
        namespace = vars(
            _imported(Path(source)) if source.endswith(".py") else import_module(source)
        )
        first, *rest = function.split(".")
        if not callable(solver := reduce(getattr, rest, namespace.get(first))):
            raise InputError(f"{source} has no function {function!r}")
    found: Solver = solver
    return found


def _imported(path: Path) -> ModuleType:
    """Import a Python file under its own name if that name is free, as Numba's cache and process
    pools import it again by name.
    """
    known = sys.modules.get(path.stem)
    is_free = known is None and "." not in path.stem
    if known and Path(getattr(known, "__file__", None) or "").resolve() == path.resolve():
        return known
    name = path.stem if is_free else f"{path.stem.replace('.', '_')}_solver"
    spec = util.spec_from_file_location(name, path.resolve())
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[name] = util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@contextmanager
def explained(what: str) -> Iterator[None]:
    """Run a user's code with its printing sent to standard error, and turn its exceptions into
    InputError.

    The message begins with ``what``. A call of ``sys.exit`` is caught too, so that it cannot be
    mistaken for a pass.
    """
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
