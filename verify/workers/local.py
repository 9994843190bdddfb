"""Worker processes on this machine."""

import multiprocessing
import os
import sys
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
    """Return how many of ``jobs`` workers fit into memory, or refuse the work if not one does."""
    available = int(psutil.virtual_memory().available)
    with suppress(OSError, ValueError):  # a container's limit; the file is missing, or says "max"
        available = min(available, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    for_one = min([available, *_limits_of_one_process()])
    if bytes_each > for_one:
        raise InputError(
            f"{what} needs {bytes_each / 1e9:,.1f} GB of memory, and {for_one / 1e9:,.1f} GB are "
            "available. Ask for less, or run it on a larger machine"
        )
    return min(jobs, available // bytes_each)


def _limits_of_one_process() -> Iterator[int]:
    """Yield the bytes that are left under ``ulimit -v`` and ``ulimit -d``, where they are set."""
    if sys.platform == "linux":
        import resource

        used = psutil.Process().memory_info()
        for kind, taken in [(resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)]:
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield max(0, limit - taken)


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
