"""Worker processes, here or on a Dask cluster. Either can stop one task and keep the others."""

from contextlib import AbstractContextManager

from verify.errors import InputError
from verify.workers.local import Executor, default_jobs, jobs_that_fit, started

__all__ = ["default_jobs", "executor", "jobs_that_fit"]


def executor(jobs: int, scheduler: str | None = None) -> AbstractContextManager[Executor]:
    """On leaving it, for whatever reason, no task is left running."""
    if scheduler is None:
        return started(jobs)
    try:
        from verify.workers.cluster import connected
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install this package with its extra, as '.[dask]'"
        ) from None
    return connected(scheduler)
