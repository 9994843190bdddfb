"""Run tasks in worker processes, on this machine or on a Dask cluster.

A task that passes its time limit or crashes is stopped without harm to the other tasks.
"""

from contextlib import AbstractContextManager

from verify.errors import InputError
from verify.workers.local import Executor, default_jobs, jobs_that_fit, started

__all__ = ["default_jobs", "executor", "jobs_that_fit"]


def executor(jobs: int, scheduler: str | None = None) -> AbstractContextManager[Executor]:
    """Return a context manager that gives a pool of ``jobs`` local worker processes or, if
    ``scheduler`` is an address, the workers of that Dask cluster.

    Submit a task as ``submit(function, time_limit_in_seconds, *arguments)``. Leaving the ``with``
    block, for whatever reason, stops every task that is still running.

    >>> with executor(jobs=1) as pool:
    ...     pool.submit(pow, 60, 2, 10).result()
    1024

    With a scheduler, raise InputError if Dask is not installed, if the scheduler cannot be reached
    or has no worker, or if a worker has another version of geomatch-verify.
    """
    if scheduler is None:
        return started(jobs)
    try:
        from verify.workers.cluster import connected
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is not installed. In a clone of geomatch-verify, run: "
            "pip install '.[dask]'"
        ) from None
    return connected(scheduler)
