"""Runs the verification on an edited copy of ``geomatch``, in a process that has not loaded it."""

import io
import multiprocessing
import os
import sys
from contextlib import redirect_stdout
from dataclasses import replace

from tests import in_process
from verify.process import collect_garbage_rarely

SLOW_IMPORTS = [
    *["flint", "hypothesis", "numba", "pebble", "pytest", "rich.progress", "typer", "z3"],
    *["scipy.integrate", "scipy.sparse.csgraph", "sympy", "sympy.physics.units"],
]


def verify_with(folder, claim, only=None, *, home=None):
    """The exit status and the output, from the whole claim, or only from one part or the "proof".

    Nothing is compiled, unless there is a ``home`` for the user.
    """
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(SLOW_IMPORTS)
    with context.Pool(1) as pool:
        return pool.apply(_verify, [str(folder), claim, only, home])


def _verify(folder, claim, only, home):
    import numba

    collect_garbage_rarely()
    if home:
        os.environ.update(HOME=str(home), XDG_CACHE_HOME=str(home))
    else:
        numba.config.DISABLE_JIT = True
    sys.path.insert(0, folder)
    from proofs_checks import judge
    from proofs_checks.catalogue import all_claims
    from proofs_checks.claim import Verdict
    from verify.audit import runner
    from verify.cli import app

    runner.executor = in_process.executor
    whole = all_claims()[claim]
    if only == "proof":
        all_claims()[claim] = replace(whole, parts=[])
    elif only:
        [part] = [candidate for candidate in whole.parts if candidate.name == only]
        all_claims()[claim] = replace(whole, parts=[part], proof=[], expected=Verdict.SUPPORTED)
        judge.unread = lambda claim: []  # the parts that were taken out read the other formulas
    with redirect_stdout(io.StringIO()) as shown:
        status = app(["verify", "--profile", "quick", claim], standalone_mode=False)
    return status, shown.getvalue()
