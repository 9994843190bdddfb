"""Start worker processes on this machine, and work out how many its cores and memory allow."""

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
from verify.process import collect_garbage_rarely, reuse_freed_memory, use_one_thread

Result = TypeVar("Result")

MOST_DEFAULT_JOBS = 8


class Executor(Protocol):
    """A pool of workers whose ``submit`` is like that of ``concurrent.futures``, but takes the
    task's time limit in seconds as its second argument. Pebble's process pool is one.
    """

    def submit(
        self, function: Callable[..., Result], timeout: float | None, /, *arguments: Any
    ) -> Future[Result]: ...


def default_jobs() -> int:
    """Return the default number of worker processes: one for each usable core, up to 8.

    This never fails: where the number of cores is unknown, the answer is 1.

    >>> 1 <= default_jobs() <= 8
    True
    """
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_DEFAULT_JOBS)


def jobs_that_fit(jobs: int, bytes_each: int, what: str) -> int:
    """Return how many workers, up to ``jobs``, fit into the available memory if each needs
    ``bytes_each`` bytes.

    Raise InputError if not even one worker fits. ``what`` names the work in that message.

    >>> jobs_that_fit(4, bytes_each=1000, what="a small task")
    4
    >>> jobs_that_fit(4, bytes_each=10**18, what="a huge task")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    verify.errors.InputError: a huge task needs 1,000,000,000.0 GB of memory, and ...
    """
    available = int(psutil.virtual_memory().available)
    # A container may have a lower limit. Where there is none, the file is missing or says "max".
    with suppress(OSError, ValueError):
        available = min(available, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    for_one = min([available, *_limits_of_one_process()])
    if bytes_each > for_one:
        raise InputError(
            f"{what} needs {bytes_each / 1e9:,.1f} GB of memory, and {for_one / 1e9:,.1f} GB are "
            "available. Ask for less, or run it on a larger machine"
        )
    return min(jobs, available // bytes_each)


def _limits_of_one_process() -> Iterator[int]:
    """Yield the bytes of memory that this process may still allocate under ``ulimit -v`` and under
    ``ulimit -d``, for each of those limits that is set on Linux.
    """
    if sys.platform == "linux":
        import resource

        used = psutil.Process().memory_info()
        for kind, taken in [(resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)]:
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield max(0, limit - taken)


def new_pool(jobs: int) -> ProcessPool:
    use_one_thread()
    reuse_freed_memory()
    context = multiprocessing.get_context("spawn")
    return ProcessPool(jobs, initializer=collect_garbage_rarely, context=context)


def close_pool(pool: ProcessPool) -> None:
    pool.stop()  # type: ignore[no-untyped-call]
    pool.join()


@contextmanager
def started(jobs: int) -> Iterator[Executor]:
    """Yield a pool of ``jobs`` local worker processes, and stop them all on leaving."""
    pool = new_pool(jobs)
    try:
        yield pool
    finally:
        close_pool(pool)
