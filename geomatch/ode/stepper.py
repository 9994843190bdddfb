"""Solve a system of ODEs in mpmath, by adaptive Gragg–Bulirsch–Stoer extrapolation.

``mpmath.odefun`` multiplies the working precision by its order, which makes it too slow for systems
of a hundred unknowns.
"""

from collections.abc import Callable, Iterator, Sequence

from geomatch.multiprecision import Precision, Real
from geomatch.ode.vectors import Vector

Rate = Callable[[Real, Vector], Vector]


def guard_digits(digits: int) -> int:
    """Return how many extra decimal digits of working precision the ODE integrator needs, so that
    rounding does not spoil a result with ``digits`` digits.

    The number grows with ``digits``, because each level of Richardson extrapolation doubles the
    rounding error.
    """
    return 10 + digits // 8


def trajectory(
    mp: Precision, rate: Rate, state: Vector, times: Sequence[Real], digits: int, scales: Vector
) -> Iterator[Vector]:
    """Solve y′ = rate(t, y) from y(0) = ``state``, and yield y at each of the ascending ``times``.

    Each step keeps the estimated error of every entry, times its scale, below 10^−digits. Raise
    ArithmeticError if that takes a step shorter than 1e-9.
    """
    tolerance = mp.mpf(10) ** -digits
    levels = 4 + mp.dps // 3
    now, step = mp.zero, mp.mpf(1) / 4
    for end in times:
        while now < end:
            if step < 1e-9:
                raise ArithmeticError(
                    f"the integration stalls at tau = {mp.nstr(now, 6)}, where it needs steps "
                    "below 1e-9; the solution may be singular there, so ask for an earlier time"
                )
            steps_left = mp.ceil((end - now) / step)
            taken = (end - now) / steps_left
            for level, (best, previous) in enumerate(_extrapolations(rate, now, state, taken), 2):
                error = max(abs((best - previous) * scales))
                if error <= tolerance:
                    state, now = best, end if steps_left == 1 else now + taken
                    step = max(step, taken * min(2, mp.mpf(levels) / level))
                    break
                if level == levels or error > 1 / mp.eps:  # so large an error means a blow-up
                    step = taken * max(0.25, 0.8 * (tolerance / error) ** (mp.one / (2 * level)))
                    break
        yield state


def _extrapolations(
    rate: Rate, now: Real, state: Vector, step: Real
) -> Iterator[tuple[Vector, Vector]]:
    """Yield ever better estimates of an ODE's state after one step, each with the next best.

    They are extrapolated from the midpoint rule with 2, 4, 6, … substeps.
    """
    slope = rate(now, state)
    row: list[Vector] = []
    while True:
        level = len(row) + 1
        substep = step / (2 * level)
        before, current = state, state + slope * substep
        for index in range(1, 2 * level):
            before, current = current, before + rate(now + index * substep, current) * (2 * substep)
        coarser, row = row, [current]
        for back, estimate in enumerate(coarser, 1):
            factor = step.context.mpf((level - back) ** 2) / (level**2 - (level - back) ** 2)
            row.append(row[-1] + (row[-1] - estimate) * factor)
        if coarser:
            yield row[-1], row[-2]
