"""Simulate matching on many independent random graphs, and estimate the mean size or cost of the
matchings with confidence intervals.
"""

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
"""The number of offline vertices, summed over all simulated graphs, below which starting worker
processes takes longer than the simulation itself.
"""


@dataclass(frozen=True)
class Estimate:
    """One algorithm's mean result over the simulated graphs, with the values to compare it with.

    The result is the matched fraction of the vertices or, at c = ∞, the total length of the edges.
    """

    mean: float
    interval: tuple[float, float] | None
    """Student's 95% confidence interval for the mean at the simulated n, or None if only one graph
    was simulated.
    """
    limit: float | None
    """The limit of the simulated mean as the number n of vertices grows, or None where no finite
    limit is known.
    """
    exact: float | None = None
    """The exact value of the mean that the simulation estimates, at the same finite n. It is None
    unless the points lie on a circle and the value can be computed.
    """
    out_of_reach: str | None = None
    """The reason why the exact mean could not be computed for a simulation on the circle, or None.
    """


@dataclass(frozen=True)
class Simulation:
    """The parameters of a simulation: ``replicas`` independent random graphs, each with n offline
    vertices, τn arrivals and the matching radius c/n.
    """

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
        """Whether c = ∞, so that edges may have any length and their total length is what is
        measured.
        """
        return math.isinf(self.c)

    def jobs_that_fit(self, jobs: int) -> int:
        """Return how many worker processes to use: at most ``jobs``, at most one per graph, and no
        more than fit into memory. Raise InputError if not even one graph fits.
        """
        return min(jobs_that_fit(jobs, BYTES_PER_VERTEX * self.n, f"--n {self.n}"), self.replicas)

    def run(
        self, jobs: int, on_replicas: Callable[[int], None], scheduler: str | None = None
    ) -> tuple[Estimate, Estimate | None]:
        """Simulate all the graphs, and return the estimated means of the online algorithm CLOSEST
        and of the best offline matching. On the circle the second estimate is None.

        ``on_replicas`` is called with the number of graphs in each batch that finishes.
        """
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
        """Simulate the graphs whose indices are in ``batch``, and return for each the result of the
        online algorithm CLOSEST and that of the best offline matching.
        """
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
        """Return the limits as n → ∞ of the mean results of the online algorithm CLOSEST and of the
        best offline matching, with None for a limit that is not known or not finite.
        """
        if self.is_metric:
            return float(geomatch.metric_cost(self.tau)) if self.tau < 1 else None, None
        optimum = float(geomatch.offline_fraction(self.c)) if self.tau == 1 else None
        return float(geomatch.matched_fraction(self.c, self.tau)), optimum


def _result(future: Future[list[tuple[float, float]]]) -> list[tuple[float, float]]:
    if future.cancelled():
        raise InputError("the cluster cancelled a batch of replicas. Check its workers' logs")
    if error := future.exception():
        raise InputError(
            f"a worker process failed while simulating ({type(error).__name__}: {error}). If "
            "memory ran out, lower --jobs"
        )
    return future.result()


def _estimate(samples: Floats, limit: float | None) -> Estimate:
    mean, count = float(samples.mean()), len(samples)
    if count == 1:
        return Estimate(mean, None, limit)
    quantile = scipy.special.stdtrit(count - 1, (1 + CONFIDENCE) / 2)
    margin = float(quantile * samples.std(ddof=1) / count**0.5)
    return Estimate(mean, (mean - margin, mean + margin), limit)
