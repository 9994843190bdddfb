"""Run tasks on a Dask cluster, each with a time limit.

Dask cannot stop a task that hangs, and reruns one that kills its worker. So each Dask thread hands
its tasks to a child process of its own. That also stops the threads from sharing the global state
of the libraries FLINT and Hypothesis.
"""

import logging
import multiprocessing
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from distributed import Client
from pebble import ProcessPool

from verify.errors import InputError
from verify.workers.local import Executor, Result, close_pool, new_pool

PATIENCE = 15
"""The seconds to wait for a Dask scheduler to answer, and again for its first worker to join."""

# Each Dask worker keeps its process pools here, by the id of the run and then of the thread.
# A run that has ended maps to None.
_pools: dict[str, dict[int, ProcessPool] | None] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class _Cluster:
    dask: Any
    run: str

    def submit(
        self, function: Callable[..., Result], timeout: float | None, /, *arguments: Any
    ) -> Future[Result]:
        future: Future[Result] = self.dask.submit(
            _in_a_process, self.run, function, timeout, *arguments
        )
        return future


@contextmanager
def connected(address: str) -> Iterator[Executor]:
    """Connect to a Dask scheduler and yield an executor, whose tasks are all stopped on leaving."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r}: {error}. Check the address, or leave "
            "out --scheduler to run on this machine"
        ) from None
    run = uuid.uuid4().hex
    with client:
        _require_workers(client, address)
        tasks = client.get_executor(pure=False)
        try:
            yield _Cluster(tasks, run)
        finally:
            tasks.shutdown(wait=False)
            with suppress(Exception):  # the cluster may be gone, and its processes with it
                client.run(_end, run, on_error="ignore")


def _require_workers(client: Client, address: str) -> None:
    """Raise InputError unless the Dask cluster has a worker, and all its workers have the same
    version of geomatch-verify as this process.
    """
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise InputError(
            f"the Dask scheduler at {address} has no worker after {PATIENCE} seconds. Start one "
            f"with: dask worker {address}"
        ) from None
    ours = version("geomatch-verify")
    for worker, theirs in client.run(version, "geomatch-verify", on_error="return").items():
        if theirs != ours:
            raise InputError(
                f"the Dask worker {worker} needs geomatch-verify {ours}, and has: {theirs}. "
                f"Install version {ours} on every worker"
            )


def _in_a_process(
    run: str, function: Callable[..., Result], timeout: float | None, *arguments: Any
) -> Result:
    """Run a task in the child process of the current Dask thread, and return the task's result."""
    # Dask's workers are daemon processes, which Python forbids to have children. Lifting the ban is
    # safe, because ``_end`` stops the children.
    multiprocessing.current_process().daemon = False
    with _lock:
        if (pools := _pools.setdefault(run, {})) is None:
            raise RuntimeError("the task was not started, because the run that sent it has ended")
        if (thread := threading.get_ident()) not in pools:
            pools[thread] = new_pool(1)
        future = pools[thread].submit(function, timeout, *arguments)
    while not wait([future], timeout=1).done:
        if _pools[run] is None:
            raise RuntimeError("the task was stopped, because the run that sent it has ended")
    result: Result = future.result()
    return result


def _end(run: str) -> None:
    """On one Dask worker, stop the child processes of a run, and refuse that run's later tasks."""
    with _lock:
        pools, _pools[run] = _pools.get(run) or {}, None
    for pool in pools.values():
        close_pool(pool)
