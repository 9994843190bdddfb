"""Worker processes on this machine."""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

import psutil
from pebble import ProcessPool

from verify.errors import InputError
from verify.process import collect_garbage_rarely, use_one_thread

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


def jobs_that_fit(jobs: int, bytes_each: int, what: str) -> int:
    """At most ``jobs``. If not even one fits, ``what`` is refused."""
    available = int(psutil.virtual_memory().available)
    with suppress(OSError, ValueError):  # a container's limit; the file is missing, or says "max"
        available = min(available, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    if bytes_each > available:
        raise InputError(
            f"{what} needs {bytes_each / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB are "
            "available"
        )
    return min(jobs, available // bytes_each)


def new_pool(jobs: int) -> ProcessPool:
    use_one_thread()
    context = multiprocessing.get_context("spawn")
    return ProcessPool(jobs, initializer=collect_garbage_rarely, context=context)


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
