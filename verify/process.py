"""Tune the threads and the memory management of the ``geomatch`` process and its workers."""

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


def reuse_freed_memory() -> None:
    """Make glibc keep freed blocks of up to 32 MB for reuse, in processes that are started later.

    By default it hands them back to the system, so that each z3 query and each simulated graph
    pays for fresh pages. Other C libraries ignore these variables.
    """
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 * 2**20))


def collect_garbage_rarely() -> None:
    """Make Python's garbage collector run less often, and skip its search at exit.

    SymPy and Numba keep so many objects alive that searching them would take a tenth of a run.
    """
    gc.set_threshold(30_000)
    atexit.register(gc.freeze)
