"""Runs the verification on an edited copy of ``geomatch``, in a process that has not loaded it."""

import io
import multiprocessing
import sys
from contextlib import redirect_stdout
from dataclasses import replace

from tests import in_process
from verify.process import collect_garbage_rarely

SLOW_IMPORTS = [
    *["flint", "hypothesis", "numba", "pebble", "pytest", "rich.progress", "typer", "z3"],
    *["scipy.signal", "scipy.sparse.csgraph", "scipy.stats", "sympy", "sympy.physics.units"],
]


def verify_with(folder, claim, parts=None):
    """The exit status and the output, from the claim's proof and the parts named (or all)."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(SLOW_IMPORTS)
    with context.Pool(1) as pool:
        return pool.apply(_verify, [str(folder), claim, parts])


def _verify(folder, claim, parts):
    import numba

    collect_garbage_rarely()
    numba.config.DISABLE_JIT = True
    sys.path.insert(0, folder)
    from proofs_checks.catalogue import all_claims
    from verify.audit import runner
    from verify.cli import app

    runner.executor = in_process.executor
    if parts is not None:
        by_name = {each.name: each for each in all_claims()[claim].parts}
        all_claims()[claim] = replace(all_claims()[claim], parts=[by_name[it] for it in parts])
    with redirect_stdout(io.StringIO()) as shown:
        status = app(["verify", "--profile", "quick", claim], standalone_mode=False)
    return status, shown.getvalue()
