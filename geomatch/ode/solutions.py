"""Integrate the equation of each gap density (f, f_k, g and g_k) in a suitable representation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np

from geomatch import arguments
from geomatch.equations import Space, cardinality_rate, metric_rate
from geomatch.former_names import with_former_names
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


@with_former_names(basis="representation")
@dataclass(frozen=True, eq=False)
class Solution:
    """A gap density at one time ``tau``, as the ``integrate_*`` functions return it.

    Call it with a gap length to get the density there as an mpmath number. A length outside the
    range that was integrated raises ValueError.

    >>> [f] = integrate_f(0.25, [0.5], digits=8)
    >>> round(float(f(0.5)), 6), round(float(f.mass), 6), round(float(f.length), 6)
    (0.412049, 0.819979, 1.0)
    """

    tau: Exact
    representation: Representation
    density: Vector
    cost: Real
    """The limiting total length of CLOSEST's edges up to this time, ∫₀^τ ∫ x²/4 g dx dt.

    Only ``integrate_g`` computes it. The other integrators leave it None.
    """

    def __call__(self, x: Exact) -> Real:
        """Return the density at the gap length x, which on a grid is a number of cells."""
        return self.representation.value(self.density, x)

    @property
    def mass(self) -> Real:
        """The integral of the gap density, which is the number of free vertices over n.

        ``integrate_g_up_to`` and ``integrate_g_k`` count only the gap lengths that they cover.
        """
        return self.representation.total(self.density)

    @property
    def length(self) -> Real:
        """The integral of x times the gap density, which is the total length of the gaps.

        ``integrate_g_up_to`` and ``integrate_g_k`` count only the gap lengths that they cover.
        """
        return self.representation.length(self.density)


def integrate_f(
    c: Exact, times: Sequence[Exact], digits: int, terms: int | None = None, *, pieces: int = 1
) -> list[Solution]:
    """Integrate the gap density f for the radius c/n, and return one solution for each of the
    ``times``.

    Each gives f for gap lengths in [0, 2c · pieces], and its mass and length over all gaps.
    ``terms`` overrides the length of the Taylor series. That series cancels by e^{8c · pieces}, so
    past c · pieces ≈ 4 the integration takes minutes.

    Raise ValueError unless 0 < c < ∞, the times ascend within [0, 1], and ``digits``, ``terms`` and
    ``pieces`` are positive integers.

    >>> [f] = integrate_f(1, [1], digits=8)
    >>> round(float(f.mass), 6), round(float(f(1)), 6)
    (0.363246, 0.078196)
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
    """Integrate the paper's ODEs for f_k, and return one solution for each time τ.

    f_k(ℓ) is the density of the gaps of ℓ cells between unmatched vertices, on a grid with k cells
    per vertex. The matching radius is ck cells. Each solution gives f_k for ℓ up to
    max(cells, ⌈2ck⌉), and the number ("mass") and the total length of all gaps, per vertex.
    ``rate`` replaces the right side of the equation. ``on_time`` is called with each τ at which
    that side is evaluated, to report progress.

    Raise ValueError unless 0 < c < ∞, the times ascend within [0, 1], and k, ``digits`` and
    ``cells`` are positive integers.

    >>> [f] = integrate_f_k(k=4, c=1, times=[1], digits=8)
    >>> round(float(f.mass), 6)
    0.277363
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
    """Integrate the gap density on a grid with no radius, and return one solution for each time.

    Each covers gaps of up to ``cells`` cells. By default the equation is that of f_k at c = ∞,
    whose share of free vertices is k (1 − exp(−1/k)) − τ. With ``as_printed`` it is that of the
    paper's g_k, which has 1 − τ instead.

    Raise ValueError unless the times ascend from 0 or later and keep that share positive, and k,
    ``digits`` and ``cells`` are positive integers.

    >>> [corrected] = integrate_g_k(k=1, times=[0.5], digits=8, cells=1)
    >>> [printed] = integrate_g_k(k=1, times=[0.5], digits=8, cells=1, as_printed=True)
    >>> round(float(corrected(1)), 6), round(float(printed(1)), 6)
    (0.050655, 0.121178)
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
    """Integrate the gap density g (no radius) for gap lengths in [0, reach].

    Return one solution for each of the ``times``. Unlike ``integrate_g``, this stays quick as τ
    nears 1. ``terms`` overrides the length of the Taylor series.

    Raise ValueError unless 0 < reach < ∞, the times ascend within [0, 1), and ``digits`` and
    ``terms`` are positive integers.

    >>> [g] = integrate_g_up_to(1, [0.5], digits=8)
    >>> round(float(g(1)), 6)
    0.14188
    """
    representation = _taylor(_finite("reach", reach), digits, terms)
    return _solve(
        representation,
        lambda t, g: metric_rate(representation, g, 1 - t),
        _times(times, below=1),
        digits,
    )


def integrate_g(times: Sequence[Exact], digits: int, terms: int | None = None) -> list[Solution]:
    """Integrate the gap density g (no radius) for all gap lengths, and return one solution for each
    time.

    Each also holds the matching's cost. ``terms`` overrides the length of the Laguerre series. The
    work grows quickly past τ = ½. Raise ValueError unless the times ascend within [0, 1), and
    ``digits`` and ``terms`` are positive integers.

    >>> [g] = integrate_g([0.2], digits=5)
    >>> round(float(g.mass), 4), round(float(g.cost), 4)
    (0.8, 0.125)
    """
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
    """Return an object that stores a gap density on the lengths [0, ``reach``] as a Taylor series,
    with enough terms and working precision for ``digits`` decimal places.

    ``terms``, if given, overrides the number of terms.
    """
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
    """Validate the times τ at which a solution of the gap equations is wanted, and return them.

    Raise ValueError unless there is at least one, they ascend within [0, 1], and all are less than
    ``below``.
    """
    if len(arguments.time([float(tau) for tau in times])) == 0:
        raise ValueError(
            "times must not be empty: give at least one time τ at which to return the gap density"
        )
    if any(later < earlier for earlier, later in pairwise(times)):
        raise ValueError("times must ascend: sort the times τ at which the gap density is wanted")
    if times[-1] >= below:
        raise ValueError(
            f"tau must be below {below:.6g}, the time at which every offline vertex is matched and "
            f"the gap equation ends, got {times[-1]}"
        )
    return times
