"""Define the command ``geomatch value``, which prints one of the paper's quantities to any
precision.
"""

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
# These quantities are exempt from the general upper limit on c. The first two are rational in c,
# and the expected size checks c itself.
ANY_C = (Quantity.OFFLINE_FRACTION, Quantity.OFFLINE_VARIANCE, Quantity.EXPECTED_SIZE)


def value(
    quantity: Annotated[
        Quantity,
        typer.Argument(metavar="QUANTITY", help="The name of the quantity to compute."),
    ],
    c: Annotated[
        str | None,
        typer.Option(
            "--c",
            metavar="C",
            help="Two points can be matched if they are within the distance C/n, where n is the "
            "number of waiting points. With inf any two can, which is the default for gap-density.",
        ),
    ] = None,
    tau: Annotated[
        str | None,
        typer.Option(
            metavar="T",
            help="The number of points that have arrived, as a fraction of the n waiting points: "
            "from 0 to 1. For matched-fraction it is 1 by default.",
        ),
    ] = None,
    x: Annotated[
        str | None,
        typer.Option(
            "--x",
            metavar="X",
            help="For gap-density: the length of the gap between two neighbouring unmatched "
            "points, in units of 1/n.",
        ),
    ] = None,
    k: Annotated[
        int | None,
        typer.Option(
            "--k",
            min=1,
            max=10**6,
            help="For matched-fraction and gap-density: use the paper's discrete model, in which "
            "the points are rounded to a grid of k·n cells. gap-density then gives the number of "
            "gaps of exactly k·x cells, divided by n.",
        ),
    ] = None,
    n: Annotated[
        int | None,
        typer.Option(
            "--n",
            min=1,
            max=10**18,
            help="For expected-cost and expected-size: the number of points that wait on the "
            "circle to be matched.",
        ),
    ] = None,
    arrivals: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=10**18,
            help="For expected-cost and expected-size: the number of points that arrive on the "
            "circle, one at a time.",
        ),
    ] = None,
    digits: Annotated[
        int, typer.Option(min=1, help="The number of significant digits to print.")
    ] = 15,
) -> None:
    """Print one of the paper's quantities, correctly rounded to the digits that you ask for.

    In the paper's model, n random points wait on a line of length 1 and others
    arrive one at a time. The algorithm CLOSEST matches each arrival to the
    nearest free point within the radius c/n. Numbers such as 0.1 and 1/3 are read
    exactly. These quantities are limits as n → ∞:

    matched-fraction (--c)    the fraction of the n points that CLOSEST matches
    offline-fraction (--c)    the fraction in a maximum matching of n arrivals
    competitive-ratio (--c)   matched-fraction divided by offline-fraction
    offline-variance (--c)    the variance of a maximum matching's size, over n
    metric-cost (--tau)       the total length of CLOSEST's edges, at c = ∞
    gap-density (--x, --tau)  the density of gap lengths between free points

    These are exact means at a finite n, on a circle of length 1:

    expected-size (--n, --arrivals, --c)  the number of CLOSEST's edges
    expected-cost (--n, --arrivals)       their total length, at c = ∞

    Example: geomatch value matched-fraction --c 1 --tau 1/2 --digits 50
    """
    exact_c = None if c is None else read_c(c)
    exact_tau = read_tau(
        "1" if tau is None else tau, below_one=tau is not None and quantity is Quantity.METRIC_COST
    )
    exact_x = read_x("0" if x is None else x)
    needed, optional = OPTIONS[quantity]
    # An option that the quantity does not take is let through if it has the value that the quantity
    # assumes anyway, as in `metric-cost --c inf`.
    implied = {"c": exact_c is None, "tau": exact_tau == 1 and "n" not in needed}
    for name, given in {"c": c, "tau": tau, "x": x, "k": k, "n": n, "arrivals": arrivals}.items():
        if given is None and name in needed:
            raise InputError(
                f"{quantity} needs --{name}. `geomatch value --help` explains that option"
            )
        if given is not None and name not in needed + optional and not implied.get(name):
            taken = ", ".join(f"--{option}" for option in (*needed, *optional, "digits"))
            raise InputError(f"{quantity} does not take --{name}. Its options are {taken}")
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
    """Return the gap density at x, with a progress bar where that is slow: on a grid, past 2c."""
    from geomatch.precise import values
    from verify.progress import progress_bar

    if not k or c is None or x <= 2 * c:
        return values.gap_density(x, tau, c, k)
    done = 0
    with progress_bar(100) as advance:

        def report(share: float) -> None:
            nonlocal done
            # The share falls back if the computation restarts at a higher precision.
            more = max(0, int(100 * share) - done)
            advance("integrating", more)
            done += more

        return values.gap_density(x, tau, c, k, report)
