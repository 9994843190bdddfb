"""Two random schemes for the kernel x + y, with switches that plant bugs."""

from dataclasses import dataclass

import numba
import numpy as np

EDGES = np.append(0, 2 ** np.arange(-9, 20, 0.5))


@dataclass(frozen=True)
class MonteCarlo:
    particles: int = 8192
    b: float = 1
    kept: float = 1
    """The share of the smaller partner's volume that survives a merger."""
    initial_mean: float = 1

    def __call__(self, time, replicas, rng):
        """The edges, and for each replica the number in each bin."""
        runs = (self.run(time, rng) for _ in range(replicas))
        return EDGES, np.array([np.histogram(x, EDGES, weights=weights)[0] for x, weights in runs])


@dataclass(frozen=True)
class DirectSimulation(MonteCarlo):
    """Every merger of a finite system, at its exact time."""

    uniform_pairs: float = 0
    """The share of mergers whose partners are drawn without regard to their volumes."""

    def run(self, time, rng):
        x = rng.exponential(self.initial_mean, self.particles)
        owner, alive = np.arange(len(x)), np.arange(len(x))
        count = _mergers(
            x, np.cumsum(x), owner, alive, self.b * time, self.kept, self.uniform_pairs, rng
        )
        return x[alive[:count]], np.full(count, 1 / self.particles)


@numba.njit
def _mergers(x, ends, owner, alive, time, kept, uniform_pairs, rng):
    """A particle is drawn by its volume as the owner of an initial one, drawn by that.

    The caller makes the arrays, which Numba is slow to compile.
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
    """Weighted particles, paired at random in each step. All of the rarer one collect."""

    particles: int = 2048
    step: float = 0.005
    shuffles: bool = True
    weighs_by_the_smaller: bool = False
    """The smaller multiplicity of a pair enters its probability, where the larger belongs."""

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
        shuffled = len(x) * (shuffles or number == 0)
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
