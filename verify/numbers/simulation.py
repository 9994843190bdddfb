"""Replicas of the random graph, summarised beside the limits."""

import math
from collections.abc import Callable
from concurrent.futures import Future, as_completed
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import scipy

import geomatch
from geomatch.arguments import Floats
from geomatch.simulation import BYTES_PER_VERTEX, replica
from verify.errors import InputError
from verify.workers import executor, jobs_that_fit

CONFIDENCE = 0.95
VERTICES_PER_TASK = 2_000_000
MOST_WAITING_TASKS = 10_000
WORTH_A_POOL = 5_000_000
"""Below this many vertices in all, starting workers takes longer than the work."""


@dataclass(frozen=True)
class Estimate:
    mean: float
    interval: tuple[float, float] | None
    """Student's interval for the mean at this n; None with one replica."""
    limit: float | None
    """As n → ∞, where it is known."""
    exact: float | None = None
    """The mean at this n, on the circle."""
    out_of_reach: str | None = None
    """Why there is no exact mean on the circle."""


@dataclass(frozen=True)
class Simulation:
    n: int
    c: float
    tau: float
    replicas: int
    seed: int
    circle: bool = False

    @property
    def arrivals(self) -> int:
        return round(self.tau * self.n)

    @property
    def is_metric(self) -> bool:
        return math.isinf(self.c)

    def jobs_that_fit(self, jobs: int) -> int:
        return min(jobs_that_fit(jobs, BYTES_PER_VERTEX * self.n, f"--n {self.n}"), self.replicas)

    def run(
        self, jobs: int, on_replicas: Callable[[int], None], scheduler: str | None = None
    ) -> tuple[Estimate, Estimate | None]:
        """The estimates for CLOSEST and, on the line, for the offline optimum."""
        step = max(1, min(VERTICES_PER_TASK // self.n, 1000))
        batches = (range(self.replicas)[at : at + step] for at in range(0, self.replicas, step))
        results = np.empty((self.replicas, 2))

        def record(batch: range, found: list[tuple[float, float]]) -> None:
            results[batch.start : batch.stop] = found
            on_replicas(len(batch))

        # Compiled code cannot be interrupted, so anything long runs in a worker.
        if scheduler is None and self.n * self.replicas < WORTH_A_POOL:
            for batch in batches:
                record(batch, self.run_batch(batch))
        else:
            with executor(jobs, scheduler) as pool:
                # Each waiting task takes memory, and there can be ten million batches.
                while wave := list(islice(batches, MOST_WAITING_TASKS)):
                    futures = {pool.submit(self.run_batch, None, batch): batch for batch in wave}
                    for future in as_completed(futures):
                        record(futures[future], _result(future))
        online, optimum = self._limits()
        if self.circle:
            return self._with_exact_mean(_estimate(results[:, 0], online)), None
        return _estimate(results[:, 0], online), _estimate(results[:, 1], optimum)

    def run_batch(self, batch: range) -> list[tuple[float, float]]:
        self.jobs_that_fit(1)  # on a cluster, this is the first look at the worker's memory
        return [
            replica(self.n, self.arrivals, self.c, self.seed, index, self.circle) for index in batch
        ]

    def _with_exact_mean(self, estimate: Estimate) -> Estimate:
        try:
            if self.is_metric:
                return replace(estimate, exact=geomatch.expected_cost(self.n, self.arrivals))
            return replace(
                estimate, exact=geomatch.expected_size(self.n, self.arrivals, self.c) / self.n
            )
        except ValueError as error:
            return replace(estimate, out_of_reach=str(error))

    def _limits(self) -> tuple[float | None, float | None]:
        if self.is_metric:
            return float(geomatch.metric_cost(self.tau)) if self.tau < 1 else None, None
        optimum = float(geomatch.offline_fraction(self.c)) if self.tau == 1 else None
        return float(geomatch.matched_fraction(self.c, self.tau)), optimum


def _result(future: Future[list[tuple[float, float]]]) -> list[tuple[float, float]]:
    if future.cancelled():
        raise InputError("the cluster cancelled a batch of replicas. Check its workers' logs")
    if error := future.exception():
        raise InputError(
            f"a worker was lost ({type(error).__name__}: {error}). If memory ran out, lower --jobs"
        )
    return future.result()


def _estimate(samples: Floats, limit: float | None) -> Estimate:
    mean, count = float(samples.mean()), len(samples)
    if count == 1:
        return Estimate(mean, None, limit)
    quantile = scipy.special.stdtrit(count - 1, (1 + CONFIDENCE) / 2)
    margin = float(quantile * samples.std(ddof=1) / count**0.5)
    return Estimate(mean, (mean - margin, mean + margin), limit)
