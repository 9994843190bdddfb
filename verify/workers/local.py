"""Worker processes on this machine."""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from pebble import ProcessPool

Result = TypeVar("Result")

MOST_DEFAULT_JOBS = 8


class Executor(Protocol):
    """``concurrent.futures``' submit, with a time limit in seconds, as Pebble's pool has it."""

    def submit(
        self, function: Callable[..., Result], timeout: float | None, /, *arguments: Any
    ) -> Future[Result]: ...


def default_jobs() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_DEFAULT_JOBS)


def new_pool(jobs: int) -> ProcessPool:
    # One thread each: the workers share the cores, and sums must not depend on how many there are.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    return ProcessPool(jobs, context=multiprocessing.get_context("spawn"))


def close_pool(pool: ProcessPool) -> None:
    pool.stop()  # type: ignore[no-untyped-call]
    pool.join()


@contextmanager
def started(jobs: int) -> Iterator[Executor]:
    pool = new_pool(jobs)
    try:
        yield pool
    finally:
        close_pool(pool)
