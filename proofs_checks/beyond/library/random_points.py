"""The claim that the library's random point sets have the distributions that the paper states."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from geomatch.arguments import Floats
from geomatch.models import poisson_points, resize, uniform_points
from geomatch.rounding import poissonize
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.laws import by_draws

MANY, RUNS = 500_000, 6000
Points = Callable[[int, Generator], Floats]


def repeated(observe: Callable[[Any, Generator], Any]) -> Callable[[Any, Generator], Any]:
    """Return a function that calls the random experiment ``observe`` ``RUNS`` times, and joins all
    the observed values in one array, as the sample for a statistical test.
    """
    return lambda model, rng: np.hstack([observe(model, rng) for _ in range(RUNS)])


def stretched(model: Points, factor: float) -> Points:
    """Return a deliberately wrong point sampler, which scales its points and keeps those below 1.

    A check of the points' distribution must reject it.
    """
    return lambda n, rng: (points := factor * model(n, rng))[points < 1]


def stops_at_n(n: int, rng: Generator) -> Floats:
    """Draw a deliberately wrong Poisson process, which never has more than n points."""
    return poisson_points(n, rng)[:n]


def law(
    name: str,
    variable: str,
    model: Callable[..., Floats],
    draw: Callable[[Any, Generator], Any],
    model_controls: dict[str, Callable[..., Floats]],
    **parameters: int,
) -> Tested:
    """Return the part of a claim that tests one random variable against its stated distribution.

    ``draw`` takes a point sampler and returns independent values of the variable. It is applied to
    ``model``, which must pass, and to each wrong sampler in ``model_controls``, which must fail.
    """
    method, *wrong = (
        by_draws(variable, partial(draw, sampler), **parameters)
        for sampler in (model, *model_controls.values())
    )
    return Tested(
        name, method, about=variable, model_controls=dict(zip(model_controls, wrong, strict=True))
    )


PARTS = [
    law(
        "a uniform point",
        "U",
        uniform_points,
        lambda model, rng: model(MANY, rng),
        {"1% short of the end": stretched(uniform_points, 0.99)},
    ),
    law(
        "the larger of two successive uniform points",
        "V",
        uniform_points,
        lambda model, rng: model(MANY, rng).reshape(-1, 2).max(axis=1),
        {"sorted": lambda n, rng: np.sort(uniform_points(n, rng))},
    ),
    law(
        "n times a Poisson spacing",
        "D",
        poisson_points,
        # Only the first 0.9 n points are used: they almost always fit in [0, 1), so are unbiased.
        lambda model, rng: MANY * np.diff(model(MANY, rng)[: MANY * 9 // 10]),
        {"2% too long": stretched(poisson_points, 1.02)},
        n=MANY,
    ),
    law(
        "the number of Poisson points at n = 100",
        "N",
        poisson_points,
        repeated(lambda model, rng: len(model(100, rng))),
        {"spacings 2% too long": stretched(poisson_points, 1.02), "at most n": stops_at_n},
        n=100,
    ),
    law(
        "the number of Poisson points at n = 2",
        "N",
        poisson_points,
        repeated(lambda model, rng: len(model(2, rng))),
        {"at most n": stops_at_n},
        n=2,
    ),
    law(
        "a Poisson point at n = 3",
        "X",
        poisson_points,
        repeated(lambda model, rng: model(3, rng)),
        {"at most n": stops_at_n},
        n=3,
    ),
    law(
        "the rank of a deleted point",
        "J",
        resize,
        repeated(lambda model, rng: 10 - model(np.arange(1.0, 5), 3, rng).sum()),
        {"the last are deleted": lambda points, count, _: points[:count]},
        n=4,
    ),
    law(
        "an added point",
        "Y",
        resize,
        lambda model, rng: np.setdiff1d(model(np.arange(2.0, 9), MANY, rng), np.arange(2.0, 9)),
        {"1% short of the end": lambda *given: 0.99 * resize(*given)},
    ),
    law(
        "the size of 100 points once Poissonized",
        "M",
        poissonize,
        repeated(lambda model, rng: len(model(np.zeros(100), rng))),
        {"a mean of 102": lambda points, rng: resize(points, int(rng.poisson(102)), rng)},
        n=100,
    ),
    law(
        "the size of 2 points once Poissonized",
        "M",
        poissonize,
        repeated(lambda model, rng: len(model(np.zeros(2), rng))),
        {"never empty": lambda points, rng: resize(points, max(1, int(rng.poisson(2))), rng)},
        n=2,
    ),
]

POISSON = r"e^{-n} \sum_{j=0}^{x} \frac{n^j}{j!}"

CLAIM = Claim(
    id="random-points",
    title="The library's random points have the paper's laws",
    statement=(
        r"Among the library's uniform points, $U$ is one, and $V$ is the larger of two successive "
        r"ones. Its Poisson points of the intensity $n$ number $N$, $X$ is one of them, and $D$ is "
        r"$n$ times a spacing. Poissonization turns $n$ points into $M$. A point that it adds is "
        r"$Y$, and one that it deletes from the $n$ has the rank $J$. If $0 \le x \le 1$, then "
        r"$\mathbb P(U \le x) = x$, $\mathbb P(V \le x) = x^2$, $\mathbb P(X \le x) = x$ and "
        r"$\mathbb P(Y \le x) = x$. If $x \ge 0$, then $\mathbb P(D \le x) = 1 - e^{-x}$. If $x "
        rf"\in \mathbb N$, then $\mathbb P(N \le x) = {POISSON}$, $\mathbb P(M \le x) = {POISSON}$ "
        r"and $\mathbb P(J \le x) = \min(x/n, 1)$."
    ),
    parts=PARTS,
    expected=Verdict.SUPPORTED,
)
