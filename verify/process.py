"""Tune the threads and the garbage collection of the ``geomatch`` process and its workers."""

import atexit
import gc
import os


def use_one_thread() -> None:
    """Limit OpenMP and the BLAS libraries to one thread per process.

    Worker processes already share the cores, and the rounding of a sum must not depend on the
    number of threads. The limit applies to processes that are started later, and to the current
    process if it has not yet loaded NumPy.
    """
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"


def collect_garbage_rarely() -> None:
    """Make Python's garbage collector run less often, and skip its search at exit.

    SymPy and Numba keep so many objects alive that searching them would take a tenth of a run.
    """
    gc.set_threshold(30_000)
    atexit.register(gc.freeze)
