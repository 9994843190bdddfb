"""The library's walk ψ is that of the paper's Algorithm 1."""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import Any

import numpy as np

from geomatch.arguments import Floats
from geomatch.models import poisson_points
from geomatch.walk import small_first_generative, walk_along
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.exhaustive import by_definition


def step_by_step(offline: Floats, online: Floats, n: int, c: float) -> list[Any]:
    """Match the two first points, or drop the smaller, until a side is empty."""
    sides, psi = (list(offline), list(online)), []
    while all(sides):
        psi.append(n * (sides[0][0] - sides[1][0]))
        for side in sides if -c < psi[-1] < c else [min(sides)]:
            del side[0]
    return [psi, sum(-c < each < c for each in psi)]


def small_sides() -> Iterator[tuple[Any, ...]]:
    sides = [np.array(each) / 8 for size in range(4) for each in combinations(range(5), size)]
    return product(sides, sides, [8], [1.0, 2.0])


def generated(walk: Callable[..., Any]) -> Callable[[int, float, int], object]:
    def run(n: int, c: float, seed: int) -> object:
        done = walk(n, c, np.random.default_rng(seed))
        return [done.psi, done.size]

    return run


def on_two_processes(n: int, c: float, seed: int) -> object:
    rng = np.random.default_rng(seed)
    return step_by_step(poisson_points(n, rng), poisson_points(n, rng), n, c)


CLAIM = Claim(
    id="walk-definition",
    title="The library's walk follows its definition",
    statement=r"The walk $\psi$ is $n (u - v)$ for the first remaining points of two independent "
    r"Poisson processes. Both go if $|\psi| < c$, and otherwise the smaller goes.",
    parts=[
        by_definition(
            "the steps",
            walk_along,
            step_by_step,
            small_sides,
            {"≤ for <": lambda offline, online, n, c: walk_along(offline, online, n, c + 0.5)},
        ),
        by_definition(
            "the walk on random points",
            generated(small_first_generative),
            on_two_processes,
            lambda: product((1, 5, 300), (0.5, 2.0), range(3)),
            {"c 10% high": generated(lambda n, c, rng: small_first_generative(n, 1.1 * c, rng))},
        ),
    ],
    expected=Verdict.SUPPORTED,
)
