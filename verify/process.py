"""Settings of a process that does our work."""

import atexit
import gc
import os


def use_one_thread() -> None:
    """Workers share the cores, and sums must not depend on how many there are.

    It holds for processes started later, and for this one if NumPy is not yet loaded.
    """
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"


def collect_garbage_rarely() -> None:
    """SymPy and Numba keep so many objects that searching them takes a tenth of a run."""
    gc.set_threshold(30_000)
    atexit.register(gc.freeze)
