"""The claim that the library's random walk for offline matching follows the paper's Algorithm 1."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, product
from types import SimpleNamespace
from typing import Any

import numpy as np

from geomatch.models import poisson_points
from geomatch.walk import small_first_generative, walk_along
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import entry
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.proving.reading import Method

MEANINGS: Meanings = {
    "N": lambda v: len(v._sides[0]),
    "M": lambda v: len(v._sides[1]),
    "T": lambda v: len(v._psi),
    "u_": lambda v, index: Fraction(entry(v._sides[0], index)),
    "v_": lambda v, index: Fraction(entry(v._sides[1], index)),
    r"\psi_": lambda v, time: entry(v._psi, time),
}


def iterations(psi: Any, **walk: object) -> Iterator[Case]:
    """Return test cases for one run ``psi`` of the random walk of offline matching, each naming an
    iteration t at which to check the walk.

    A walk of under 40 iterations is checked at each, and a longer one at two. An empty walk gives
    one case too.
    """
    times = range(1, len(psi) + 1) if len(psi) < 40 else (len(psi) // 3, len(psi))
    return (SimpleNamespace(**walk, t=t, _psi=psi) for t in times or [1])


def on_small_sides(walk: Callable[..., Any]) -> Method:
    def cases(context: Context) -> Iterator[Case]:
        cells = range(context.pick(4, 5, 6))
        sides = [np.array(chosen) / 8 for size in range(4) for chosen in combinations(cells, size)]
        for offline, online, c in product(sides, sides, [1.0, 2.0]):
            psi, size = walk(offline, online, 8, c)
            shown = {"offline": offline, "online": online, "n": 8, "c": c}
            yield from iterations(psi, **shown, s=size, _sides=(offline, online))

    return on_instances(cases, MEANINGS, every="iterations on small sides")


def on_two_processes(walk: Callable[..., Any]) -> Method:
    """Return a check that ``walk`` follows the paper's Algorithm 1, which draws two Poisson point
    processes and matches their points from left to right.

    The check draws the two processes again from the same seed, to know the points that were used.
    """

    def cases(context: Context) -> Iterator[Case]:
        for n, c, seed in [
            *product((1, 5, 15), (0.5, 2.0), range(3)),
            (300, 0.5, 0),
            (300, 2.0, 1),
        ]:
            done, rng = walk(n, c, np.random.default_rng(seed)), np.random.default_rng(seed)
            sides = poisson_points(n, rng), poisson_points(n, rng)
            yield from iterations(done.psi, n=n, c=c, seed=seed, s=done.size, _sides=sides)

    return on_instances(cases, MEANINGS)


CLAIM = Claim(
    id="walk-definition",
    title="The library's walk follows its definition",
    statement=(
        r"The library's walk runs along two independent Poisson processes of the intensity $n$, "
        r"with $N$ ascending points $u_i$ and $M$ ascending points $v_j$. It takes the values "
        r"$\psi_t$ in $T$ iterations, and makes $s$ matches. After $z$ iterations it has passed "
        r"$I(z)$ and $J(z)$ points of the two sides. Let $I(z) = \sum_{a=1}^{z} \mathbf 1_{\psi_a "
        r"< c}$ and $J(z) = \sum_{a=1}^{z} \mathbf 1_{\psi_a > -c}$. If $t \le T$, then $\psi_t = "
        r"n (u_{I(t - 1) + 1} - v_{J(t - 1) + 1})$. Also $s = \sum_{a=1}^{T} \mathbf 1_{|\psi_a| < "
        r"c}$ and $I(T) = N \lor J(T) = M$."
    ),
    parts=[
        Tested(
            "the steps",
            on_small_sides(walk_along),
            model_controls={
                "≤ for <": on_small_sides(lambda x, y, n, c: walk_along(x, y, n, c + 0.5))
            },
        ),
        Tested(
            "the walk on random points",
            on_two_processes(small_first_generative),
            model_controls={
                "c 10% high": on_two_processes(
                    lambda n, c, rng: small_first_generative(n, 1.1 * c, rng)
                )
            },
        ),
    ],
    expected=Verdict.SUPPORTED,
)
