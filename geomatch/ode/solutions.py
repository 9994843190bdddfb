"""f, f_k, g and g_k: each equation paired with a representation, and integrated."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np

from geomatch import arguments
from geomatch.equations import Space, cardinality_rate, metric_rate
from geomatch.multiprecision import Exact, Precision, Real, working_precision
from geomatch.ode.representations import (
    GridCells,
    Kinked,
    Laguerre,
    Representation,
    Taylor,
    WithTail,
)
from geomatch.ode.stepper import Rate, guard_digits, trajectory
from geomatch.ode.vectors import Vector


@dataclass(frozen=True, eq=False)
class Solution:
    """A density at one time. Its integrals cover what the representation covers."""

    tau: Exact
    representation: Representation
    density: Vector
    cost: Real
    """∫₀^τ ∫ x²/4 g dx dt, from ``integrate_g``; otherwise None."""

    def __call__(self, x: Exact) -> Real:
        """The density at x, or on the grid at the cell ℓ."""
        return self.representation.value(self.density, x)

    @property
    def mass(self) -> Real:
        return self.representation.total(self.density)

    @property
    def length(self) -> Real:
        return self.representation.length(self.density)


def integrate_f(
    c: Exact, times: Sequence[Exact], digits: int, terms: int | None = None, *, pieces: int = 1
) -> list[Solution]:
    """f on [0, 2c · pieces], with its mass and length over the whole half-line.

    The series cancels by e^{8c · pieces}, so past c · pieces ≈ 4 this takes minutes.

    >>> [f] = integrate_f(1, [1], digits=15)
    >>> round(float(f.mass), 12), round(float(f(1)), 12)
    (0.363245857539, 0.078195677575)
    """
    taylor = _taylor(2 * _finite("c", c) * arguments.whole_number("pieces", pieces), digits, terms)
    mp, cap = taylor.mp, taylor.mp.convert(2 * c)
    head = taylor if pieces == 1 else Kinked(mp, cap, pieces, len(taylor.initial))
    beyond = mp.exp(-taylor.reach)
    representation = WithTail(head, cap, beyond, (1 + taylor.reach) * beyond)
    return _solve(
        representation, lambda _, f: cardinality_rate(representation, f), _times(times), digits
    )


def integrate_f_k(
    k: int,
    c: Exact,
    times: Sequence[Exact],
    digits: int,
    cells: int = 1,
    *,
    rate: Callable[[Space, Vector], Vector] = cardinality_rate,
    on_time: Callable[[Real], None] = lambda tau: None,
) -> list[Solution]:
    """f_k up to ℓ = max(cells, 2ck), with its mass and length over the whole grid.

    ``on_time`` is told each τ at which the rate is evaluated.
    """
    k, mp = arguments.whole_number("k", k), _precision(digits)
    cells = max(arguments.whole_number("cells", cells), math.ceil(2 * _finite("c", c) * k))
    cap, beyond = 2 * mp.convert(c), mp.exp(-mp.mpf(cells) / k)
    head = GridCells(mp, k, cap, cells)
    representation = WithTail(head, cap, k * head.p_k * beyond, (1 + cells * head.p_k) * beyond)

    def reporting(tau: Real, f: Vector) -> Vector:
        on_time(tau)
        return rate(representation, f)

    return _solve(representation, reporting, _times(times), digits)


def integrate_g_k(
    k: int, times: Sequence[Exact], digits: int, cells: int, *, as_printed: bool = False
) -> list[Solution]:
    """Integrate f_k at c = ∞ up to ℓ = cells or, with ``as_printed``, the paper's g_k.

    The share of free vertices is k p_k − τ in the equation for f_k, and 1 − τ in that for g_k.
    """
    k, mp = arguments.whole_number("k", k), _precision(digits)
    representation = GridCells(mp, k, mp.inf, arguments.whole_number("cells", cells))
    share = mp.one if as_printed else k * representation.p_k
    times = _times(times, below=float(share))
    return _solve(
        representation, lambda t, g: metric_rate(representation, g, share - t), times, digits
    )


def integrate_g_up_to(
    reach: Exact, times: Sequence[Exact], digits: int, terms: int | None = None
) -> list[Solution]:
    """g on [0, reach]. Unlike ``integrate_g`` it stays quick as τ nears 1."""
    representation = _taylor(_finite("reach", reach), digits, terms)
    return _solve(
        representation,
        lambda t, g: metric_rate(representation, g, 1 - t),
        _times(times, below=1),
        digits,
    )


def integrate_g(times: Sequence[Exact], digits: int, terms: int | None = None) -> list[Solution]:
    """g on the whole half-line, with the cost. The work grows quickly past τ = ½."""
    mp, last = _precision(digits), _times(times, below=1)[-1]
    if terms is None:  # the coefficients fall by about √τ each, and the moments weigh them by j²
        terms = math.ceil(2 * (digits + 6) / -math.log10(max(last, 0.01)))
    representation = Laguerre(mp, 1 - mp.convert(last), arguments.whole_number("terms", terms))

    def rate(t: Real, state: Vector) -> Vector:
        g = state[:-1]
        return np.append(
            metric_rate(representation, g, 1 - t),
            representation.length(representation.weigh(g)) / 4,
        )

    start, scales = (
        np.append(representation.initial, mp.zero),
        np.append(representation.scales, mp.one),
    )
    states = trajectory(mp, rate, start, [mp.convert(tau) for tau in times], digits, scales)
    return [
        Solution(tau, representation, state[:-1], state[-1])
        for tau, state in zip(times, states, strict=True)
    ]


def _solve(
    representation: Representation, rate: Rate, times: Sequence[Exact], digits: int
) -> list[Solution]:
    ends = [representation.mp.convert(tau) for tau in times]
    states = trajectory(
        representation.mp, rate, representation.initial, ends, digits, representation.scales
    )
    return [
        Solution(tau, representation, state, None) for tau, state in zip(times, states, strict=True)
    ]


def _taylor(reach: Exact, digits: int, terms: int | None) -> Taylor:
    # The j-th derivative grows like 4^j at most, so the series cancels by up to e^(4 reach).
    mp = _precision(digits, cancellation=math.ceil(4 * reach / math.log(10)))
    if terms is None:
        smallest = -digits * math.log(10)
        terms = next(j for j in count(4) if j * math.log(4 * reach) - math.lgamma(j + 1) < smallest)
    return Taylor(mp, mp.convert(reach), arguments.whole_number("terms", terms))


def _precision(digits: int, cancellation: int = 0) -> Precision:
    digits = arguments.whole_number("digits", digits)
    return working_precision(digits + guard_digits(digits) + cancellation)


def _finite(name: str, value: Exact) -> Exact:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be in (0, inf), got {value}")
    return value


def _times(times: Sequence[Exact], below: float = math.inf) -> Sequence[Exact]:
    if len(arguments.time([float(tau) for tau in times])) == 0:
        raise ValueError("times must not be empty")
    if any(later < earlier for earlier, later in pairwise(times)):
        raise ValueError("times must ascend")
    if times[-1] >= below:
        raise ValueError(f"tau must be below {below:.6g}, where no vertex is left, got {times[-1]}")
    return times
