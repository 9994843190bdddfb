"""Worker processes. Pebble's pool can stop one task without breaking the others."""

import multiprocessing
import os
from collections.abc import Iterator
from contextlib import contextmanager

from pebble import ProcessPool

MOST_DEFAULT_JOBS = 8


def default_jobs() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_DEFAULT_JOBS)


@contextmanager
def worker_pool(jobs: int) -> Iterator[ProcessPool]:
    """On leaving, for whatever reason, no worker is left running."""
    # One thread each: the workers share the cores, and sums must not depend on how many there are.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    pool = ProcessPool(jobs, context=multiprocessing.get_context("spawn"))
    try:
        yield pool
    finally:
        pool.stop()  # type: ignore[no-untyped-call]
        pool.join()
