"""``geomatch value``."""

from enum import StrEnum
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from verify import installation
from verify.errors import InputError
from verify.parameters import read_c, read_tau, read_x

if TYPE_CHECKING:
    from geomatch.precise.digits import Value


class Quantity(StrEnum):
    OFFLINE_FRACTION = "offline-fraction"
    MATCHED_FRACTION = "matched-fraction"
    COMPETITIVE_RATIO = "competitive-ratio"
    METRIC_COST = "metric-cost"
    GAP_DENSITY = "gap-density"
    OFFLINE_VARIANCE = "offline-variance"
    EXPECTED_COST = "expected-cost"
    EXPECTED_SIZE = "expected-size"


# The options that each quantity needs, and those that it may take.
OPTIONS = {
    Quantity.OFFLINE_FRACTION: (["c"], []),
    Quantity.MATCHED_FRACTION: (["c"], ["tau", "k"]),
    Quantity.COMPETITIVE_RATIO: (["c"], []),
    Quantity.METRIC_COST: (["tau"], []),
    Quantity.GAP_DENSITY: (["x", "tau"], ["c", "k"]),
    Quantity.OFFLINE_VARIANCE: (["c"], []),
    Quantity.EXPECTED_COST: (["n", "arrivals"], []),
    Quantity.EXPECTED_SIZE: (["n", "arrivals", "c"], []),
}
# These have limits of their own on c, or none.
ANY_C = (Quantity.OFFLINE_FRACTION, Quantity.OFFLINE_VARIANCE, Quantity.EXPECTED_SIZE)


def value(
    quantity: Annotated[Quantity, typer.Argument(metavar="QUANTITY", help=" | ".join(Quantity))],
    c: Annotated[
        str | None,
        typer.Option("--c", metavar="C", help="The radius times n; inf is metric matching."),
    ] = None,
    tau: Annotated[
        str | None,
        typer.Option(metavar="T", help="Arrivals over n; 1 for matched-fraction by default."),
    ] = None,
    x: Annotated[
        str | None, typer.Option("--x", metavar="X", help="The gap's length times n.")
    ] = None,
    k: Annotated[
        int | None,
        typer.Option("--k", min=1, max=10**6, help="Use the grid of step 1/k: f_k at ℓ = kx."),
    ] = None,
    n: Annotated[
        int | None, typer.Option("--n", min=1, max=10**18, help="Offline vertices, on the circle.")
    ] = None,
    arrivals: Annotated[
        int | None, typer.Option(min=0, max=10**18, help="Online vertices, on the circle.")
    ] = None,
    digits: Annotated[int, typer.Option(min=1, help="Significant digits.")] = 15,
) -> None:
    """Print a limit or an exact mean, correctly rounded. 0.1 and 1/3 are read exactly."""
    exact_c = None if c is None else read_c(c)
    exact_tau = read_tau(
        "1" if tau is None else tau, below_one=tau is not None and quantity is Quantity.METRIC_COST
    )
    exact_x = read_x("0" if x is None else x)
    needed, optional = OPTIONS[quantity]
    # Spelling out what a quantity assumes anyway is harmless.
    implied = {"c": exact_c is None, "tau": exact_tau == 1 and "n" not in needed}
    for name, given in {"c": c, "tau": tau, "x": x, "k": k, "n": n, "arrivals": arrivals}.items():
        if given is None and name in needed:
            raise InputError(f"{quantity} needs --{name}")
        if given is not None and name not in needed + optional and not implied.get(name):
            raise InputError(f"{quantity} does not take --{name}")
    installation.require_modules("value", installation.FOR_PRECISE_VALUES)

    from geomatch.precise import circle, continuum, values
    from geomatch.precise.digits import established

    counts = n or 1, arrivals or 0
    evaluate = {
        Quantity.OFFLINE_FRACTION: partial(continuum.offline_fraction, exact_c),
        Quantity.MATCHED_FRACTION: partial(values.matched_fraction, exact_c, exact_tau, k),
        Quantity.COMPETITIVE_RATIO: partial(continuum.competitive_ratio, exact_c),
        Quantity.METRIC_COST: partial(continuum.metric_cost, exact_tau),
        Quantity.GAP_DENSITY: partial(_gap_density, exact_x, exact_tau, exact_c, k),
        Quantity.OFFLINE_VARIANCE: partial(continuum.offline_variance, exact_c),
        Quantity.EXPECTED_COST: partial(circle.expected_cost, *counts),
        Quantity.EXPECTED_SIZE: partial(circle.expected_size, *counts, exact_c, digits),
    }[quantity]
    try:
        values.require_within_reach(digits, None if quantity in ANY_C else exact_c, exact_x, k)
        print(f"{established(evaluate, digits):g}")
    except ValueError as error:
        raise InputError(str(error)) from None


def _gap_density(x: Fraction, tau: Fraction, c: Fraction | None, k: int | None) -> "Value":
    from geomatch.precise import values
    from verify.progress import progress_bar

    if not k or c is None or x <= 2 * c:
        return values.gap_density(x, tau, c, k)
    done = 0
    with progress_bar(100) as advance:

        def report(share: float) -> None:
            nonlocal done
            more = max(0, int(100 * share) - done)  # a step that is retried goes back
            advance("integrating", more)
            done += more

        return values.gap_density(x, tau, c, k, report)
