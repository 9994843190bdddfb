"""Runs the verification on an edited copy of ``geomatch``, in a process that has not loaded it."""

import io
import multiprocessing
import sys
from contextlib import redirect_stdout

from tests import in_process

SLOW_IMPORTS = ["hypothesis", "numba", "scipy.signal", "scipy.stats", "sympy", "z3", "pytest"]


def verify_with(folder, claim):
    """The exit status and the output."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(SLOW_IMPORTS)
    with context.Pool(1) as pool:
        return pool.apply(_verify, [str(folder), claim])


def _verify(folder, claim):
    import numba

    numba.config.DISABLE_JIT = True
    sys.path.insert(0, folder)
    from verify.audit import runner
    from verify.cli import app

    runner.executor = in_process.executor
    with redirect_stdout(io.StringIO()) as shown:
        status = app(["verify", "--profile", "quick", claim], standalone_mode=False)
    return status, shown.getvalue()
