"""Tasks on a Dask cluster.

Dask cannot stop a task that hangs, and reruns one that kills its worker. So each of its threads
hands its tasks to a process of its own, which also keeps FLINT's and Hypothesis's global state
apart.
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
"""Seconds to wait for the scheduler, and then for a first worker."""

# On each Dask worker: the pools by run and thread. A run that has ended maps to None.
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
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except Exception as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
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
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise InputError(f"the scheduler at {address} has no worker") from None
    ours = version("geomatch-verify")
    for worker, theirs in client.run(version, "geomatch-verify", on_error="return").items():
        if theirs != ours:
            raise InputError(f"the worker {worker} needs geomatch-verify {ours}, and has: {theirs}")


def _in_a_process(
    run: str, function: Callable[..., Result], timeout: float | None, *arguments: Any
) -> Result:
    # Dask's workers are daemons, which Python forbids to have children; ``_end`` stops ours.
    multiprocessing.current_process().daemon = False
    with _lock:
        if (pools := _pools.setdefault(run, {})) is None:
            raise RuntimeError("the run has ended")
        if (thread := threading.get_ident()) not in pools:
            pools[thread] = new_pool(1)
        future = pools[thread].submit(function, timeout, *arguments)
    while not wait([future], timeout=1).done:
        if _pools[run] is None:
            raise RuntimeError("the run has ended")
    result: Result = future.result()
    return result


def _end(run: str) -> None:
    with _lock:
        pools, _pools[run] = _pools.get(run) or {}, None
    for pool in pools.values():
        close_pool(pool)
