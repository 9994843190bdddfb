"""Worker processes, here or on a Dask cluster. Either can stop one task and keep the others."""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Protocol, TypeVar

from pebble import ProcessPool

from verify.errors import InputError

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


def executor(jobs: int, scheduler: str | None = None) -> AbstractContextManager[Executor]:
    """On leaving it, for whatever reason, no task is left running."""
    if scheduler is None:
        return _local(jobs)
    try:
        from verify.cluster import connected
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install this package with its extra, as '.[dask]'"
        ) from None
    return connected(scheduler)


def new_pool(jobs: int) -> ProcessPool:
    # One thread each: the workers share the cores, and sums must not depend on how many there are.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    return ProcessPool(jobs, context=multiprocessing.get_context("spawn"))


def close_pool(pool: ProcessPool) -> None:
    pool.stop()  # type: ignore[no-untyped-call]
    pool.join()


@contextmanager
def _local(jobs: int) -> Iterator[Executor]:
    pool = new_pool(jobs)
    try:
        yield pool
    finally:
        close_pool(pool)
