"""Three Monte Carlo coagulation solvers for the benchmark, with switches that plant mistakes.

Two of them solve only the kernel x + y from exponentially distributed volumes.
"""

import math
from dataclasses import dataclass

import numba
import numpy as np

from benchmarks.coagulation.physics import KERNELS, Physics

EDGES = np.append(0, 2 ** np.arange(-9, 20, 0.5))


@dataclass(frozen=True)
class MonteCarlo(Physics):
    particles: int = 8192
    kept: float = 1
    """A planted mistake unless it is 1: the share of an absorbed particle's volume that survives.
    """

    def __call__(self, time, replicas, rng):
        """Run independent simulations, and return the size bins' edges and each run's numbers per
        bin.
        """
        runs = (self.run(time, rng) for _ in range(replicas))
        return EDGES, np.array([np.histogram(x, EDGES, weights=weights)[0] for x, weights in runs])


@dataclass(frozen=True)
class DirectSimulation(MonteCarlo):
    """A coagulation solver that simulates every merger of finitely many particles, at its exact
    time.
    """

    uniform_pairs: float = 0
    """A planted mistake unless it is 0: the share of mergers whose partners are drawn uniformly."""

    def run(self, time, rng):
        x = rng.exponential(self.initial_mean, self.particles)
        owner, alive = np.arange(len(x)), np.arange(len(x))
        count = _mergers(
            x, np.cumsum(x), owner, alive, self.b * time, self.kept, self.uniform_pairs, rng
        )
        return x[alive[:count]], np.full(count, 1 / self.particles)


@numba.njit
def _mergers(x, ends, owner, alive, time, kept, uniform_pairs, rng):
    """Merge particles under the kernel x + y until ``time``, in place, and return how many are
    left.

    To draw a particle in proportion to its volume, an initial particle is drawn that way, and
    ``owner`` leads to the particle that now contains it. The caller makes the arrays, since Numba
    is slow to compile their creation.
    """
    count = len(x)
    while count > 1:
        time -= rng.exponential(len(x) / ((count - 1) * ends[-1]))
        if time < 0:
            break
        first = np.searchsorted(ends, rng.random() * ends[-1])
        if rng.random() < uniform_pairs:
            first = alive[int(rng.random() * count)]
        while owner[first] != first:
            owner[first] = owner[owner[first]]
            first = owner[first]
        at = int(rng.random() * count)
        while alive[at] == first:
            at = int(rng.random() * count)
        second = alive[at]
        x[first] = max(x[first], x[second]) + kept * min(x[first], x[second])
        owner[second], count = first, count - 1
        alive[at] = alive[count]
    return count


@dataclass(frozen=True)
class SuperDroplets(MonteCarlo):
    """A coagulation solver in which each simulated particle stands for many equal droplets.

    The particles are paired at random in each time step. In a collision, every droplet of the
    particle that has fewer absorbs droplets of the other.
    """

    particles: int = 2048
    step: float = 0.005
    shuffles: bool = True
    weighs_by_the_smaller: bool = False
    """A planted mistake: a pair collides in proportion to its smaller droplet count, not its
    larger.
    """

    def run(self, time, rng):
        edges = np.geomspace(1e-4, 16, self.particles + 1)
        weights = -np.diff(np.exp(-edges))
        x = -np.diff((1 + edges) * np.exp(-edges)) / weights * self.initial_mean
        steps = max(1, round(time / self.step))
        bugs = self.kept, self.shuffles, self.weighs_by_the_smaller
        _collide(x, weights, self.b * time / steps, steps, *bugs, rng)
        return x, weights


@numba.njit
def _collide(x, weights, step, steps, kept, shuffles, weighs_by_the_smaller, rng):
    order = np.arange(len(x))
    for number in range(steps):
        shuffled = len(x) if shuffles or number == 0 else 0
        for at in range(shuffled):
            other = at + int(rng.random() * (len(x) - at))
            order[at], order[other] = order[other], order[at]
        for at in range(0, len(x), 2):
            many, few = order[at], order[at + 1]
            if weights[many] < weights[few]:
                many, few = few, many
            weight = weights[few if weighs_by_the_smaller else many]
            expected = weight * (x[many] + x[few]) * step * (len(x) - 1)
            times = np.floor(expected + rng.random())
            if weights[few] > 0 and times > 0:
                times = min(times, np.floor(weights[many] / weights[few]))
                weights[many] -= times * weights[few]
                x[few] += kept * times * x[many]


@dataclass(frozen=True)
class Rejection(MonteCarlo):
    """A Monte Carlo coagulation solver for any kernel, by rejection sampling.

    Every pair is proposed at the rate of two of the largest particles, and most are rejected.
    """

    particles: int = 4096

    def run(self, time, rng):
        x = np.ones(self.particles)
        if self.shape < math.inf:
            x = rng.gamma(self.shape, 1 / self.shape, self.particles)
        x *= self.initial_mean
        count = _propose(x, list(KERNELS).index(self.kernel), self.b * time, self.kept, rng)
        return x[:count], np.full(count, 1 / self.particles)


@numba.njit
def _propose(x, kernel, time, kept, rng):
    count, largest = len(x), x.max()
    while count > 1:
        bound = (2 * largest, 1.0, largest**2)[kernel]
        time -= rng.exponential(2 * len(x) / (count * (count - 1) * bound))
        if time < 0:
            break
        first = int(rng.random() * count)
        second = (first + 1 + int(rng.random() * (count - 1))) % count
        if rng.random() * bound < (x[first] + x[second], 1.0, x[first] * x[second])[kernel]:
            x[first] = max(x[first], x[second]) + kept * min(x[first], x[second])
            largest, count = max(largest, x[first]), count - 1
            x[second] = x[count]
    return count
