"""Choose the high-precision method for the matched fraction or the gap density, and refuse
parameters at which it would take too long.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from flint import arb, ctx

from geomatch.multiprecision import Real
from geomatch.ode import integrate_f_k
from geomatch.precise import continuum, grid, layers
from geomatch.precise.digits import Value

MOST_DIGITS = 1000
MOST_C = 10_000
MOST_CELLS_BELOW_KINK = 1000
MOST_CELLS = 100_000
MOST_DIGITS_PAST_KINK = 60
MOST_X_PAST_KINK = 60
MOST_X_SQUARED_OVER_C = 600
MOST_CELLS_PAST_KINK = 200
MOST_X = 10**15


def require_within_reach(
    digits: int,
    c: Fraction | None = None,
    x: Fraction | None = None,
    k: int | None = None,
) -> None:
    """Raise ValueError, naming the limit that is passed, if computing one of the paper's quantities
    to ``digits`` digits would take too long at these values of c, x and k.
    """
    limits: list[tuple[str, Fraction | int, int, str]] = [("digits", digits, MOST_DIGITS, "")]
    if c is not None:
        limits.append(("c", c, MOST_C, " (or inf)"))
    if k and c is not None:
        limits.append(("2ck", 2 * c * k, MOST_CELLS_BELOW_KINK, " on a grid"))
    if x is not None:
        limits.append(("kx", k * x, MOST_CELLS, " on a grid") if k else ("x", x, MOST_X, ""))
    if x is not None and c is not None and x > 2 * c:
        where = " beyond x = 2c"
        limits += [
            ("digits", digits, MOST_DIGITS_PAST_KINK, where),
            ("x", x, MOST_X_PAST_KINK, where),
        ]
        if k:
            limits.append(("kx", k * x, MOST_CELLS_PAST_KINK, where))
        else:
            limits.append(("x²/c", x * x / c, MOST_X_SQUARED_OVER_C, where))
    for name, value, most, where in limits:
        if value > most:
            given = (
                (Decimal(value.numerator) / value.denominator) if value > 1e300 else float(value)
            )
            raise ValueError(
                f"{name} must be at most {most:g}{where}, got {given:.6g}: past that limit, "
                "establishing every digit takes too long. Ask for less, or call the functions of "
                "the Python package geomatch, which give floats with no such limit."
            )


def matched_fraction(c: Fraction | None, tau: Fraction, k: int | None = None) -> Value:
    """Return the limiting fraction of vertices that the online algorithm CLOSEST has matched after
    τn arrivals. With k, the vertices are first rounded to a grid of nk cells.
    """
    return grid.matched_fraction(k, c, tau) if k else continuum.matched_fraction(c, tau)


def gap_density(
    x: Fraction,
    tau: Fraction,
    c: Fraction | None,
    k: int | None = None,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Value:
    """Return the limiting density f(x, τ) of gaps of length x/n between unmatched vertices.

    With k, the vertices lie on a grid of nk cells, and the result is the number of gaps of kx
    cells, divided by n. Raise ValueError unless kx is then a positive integer. On a grid, x > 2c is
    slow, and ``on_progress`` is called with the share of the work that is done.
    """
    if not k:
        if c is None or x <= 2 * c:
            return continuum.density_below_kink(x, tau, c)
        return layers.density_past_kink(x, tau, c)
    if x == 0 or (k * x).denominator != 1:
        raise ValueError(
            f"x must be a positive multiple of 1/k = 1/{k}, got {x}: on the grid, a gap is a whole "
            "number of cells"
        )
    if c is None or x <= 2 * c:
        return grid.density_below_kink(int(k * x), tau, k, c)
    return _grid_density_past_kink(int(k * x), tau, k, c, on_progress)


def _grid_density_past_kink(
    ell: int, tau: Fraction, k: int, c: Fraction, on_progress: Callable[[float], None]
) -> arb:
    """Return the limiting number of gaps of ℓ grid cells, divided by n, for ℓ/k > 2c.

    No closed form is known there, so the differential equations are integrated twice, at different
    precisions. The difference of the two results is taken as the error.
    """
    # The integrator's accuracy is absolute, so a small value needs more digits.
    digits = ctx.dps + math.ceil(ell / k / 2 + math.log10(k))

    def integrated(turn: int) -> arb:
        def report(now: Real) -> None:
            on_progress((turn + float(now / tau)) / 2)

        [f] = integrate_f_k(k, c, [tau], digits + 6 * turn, cells=ell, on_time=report)
        return arb(str(f(ell)))

    coarse, fine = integrated(0), integrated(1)
    return fine + arb(0, (fine - coarse).abs_upper())
