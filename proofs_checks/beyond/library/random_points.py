"""The library's random point sets have the laws that the paper gives them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.random import Generator

from geomatch.arguments import Floats
from geomatch.models import poisson_points, resize, uniform_points
from geomatch.rounding import poissonize
from proofs_checks.claim import Claim, Part, Verdict
from proofs_checks.evidence.laws import law

MANY, RUNS = 500_000, 6000
Points = Callable[[int, Generator], Floats]


def repeated(observe: Callable[[Any, Generator], Any]) -> Callable[[Any, Generator], Any]:
    return lambda model, rng: np.hstack([observe(model, rng) for _ in range(RUNS)])


def stretched(model: Points, factor: float) -> Points:
    return lambda n, rng: (points := factor * model(n, rng))[points < 1]


def uniform_law(x: Floats) -> Floats:
    return np.clip(x, 0, 1)


def stops_at_n(n: int, rng: Generator) -> Floats:
    return poisson_points(n, rng)[:n]


PARTS: list[Part[Any]] = [
    law(
        "a uniform point",
        uniform_points,
        lambda model, rng: model(MANY, rng),
        uniform_law,
        {"1% short of the end": stretched(uniform_points, 0.99)},
    ),
    law(
        "the larger of two successive uniform points",
        uniform_points,
        lambda model, rng: model(MANY, rng).reshape(-1, 2).max(axis=1),
        lambda x: x**2,
        {"sorted": lambda n, rng: np.sort(uniform_points(n, rng))},
    ),
    law(
        "n times a Poisson spacing",
        poisson_points,
        # The count does not bias the first nine tenths, as it all but never falls below them.
        lambda model, rng: MANY * np.diff(model(MANY, rng)[: MANY * 9 // 10]),
        lambda x: scipy.stats.expon.cdf(x),
        {"2% too long": stretched(poisson_points, 1.02)},
    ),
    law(
        "the number of Poisson points at n = 100",
        poisson_points,
        repeated(lambda model, rng: len(model(100, rng))),
        lambda count: scipy.stats.poisson.cdf(count, 100),
        {"spacings 2% too long": stretched(poisson_points, 1.02), "at most n": stops_at_n},
    ),
    law(
        "a Poisson point at n = 3",
        poisson_points,
        repeated(lambda model, rng: model(3, rng)),
        uniform_law,
        {"at most n": stops_at_n},
    ),
    law(
        "how many of the lower half survive a deletion",
        resize,
        repeated(lambda model, rng: len({*model(np.arange(4.0), 3, rng)} & {0, 1}) - 1),
        lambda count: scipy.stats.binom.cdf(count, 1, 0.5),
        {"the last are deleted": lambda points, count, _: points[:count]},
    ),
    law(
        "an added point",
        resize,
        lambda model, rng: np.setdiff1d(model(np.arange(2.0, 9), MANY, rng), np.arange(2.0, 9)),
        uniform_law,
        {"1% short of the end": lambda *given: 0.99 * resize(*given)},
    ),
    law(
        "the size of 100 points once Poissonized",
        poissonize,
        repeated(lambda model, rng: len(model(np.zeros(100), rng))),
        lambda count: scipy.stats.poisson.cdf(count, 100),
        {"a mean of 102": lambda points, rng: resize(points, int(rng.poisson(102)), rng)},
    ),
]

CLAIM = Claim(
    id="random-points",
    title="The library's random points have the paper's laws",
    statement="Uniform points are independent and uniform on [0, 1). Poisson points are a Poisson "
    "process of intensity n. Poissonization deletes points at random, or adds uniform ones, until "
    "their number is Poisson with mean n.",
    parts=PARTS,
    expected=Verdict.SUPPORTED,
)
