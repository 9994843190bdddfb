"""The values that the library and ``geomatch value`` give are those of the integrated equations."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial

from geomatch import gap_density, grid_density, matched_fraction
from geomatch.multiprecision import Exact
from geomatch.precise import values
from geomatch.precise.digits import established
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import (
    FLOAT_DIGITS,
    Comparison,
    Formula,
    agreement,
    slightly_off,
)
from proofs_checks.findings import Evidence
from proofs_checks.systems import integrated

STATEMENT = (
    "The library's floats agree with the integrated equations to 13 digits (12 past the kink), and "
    "the values of geomatch value to 30 (20 past the kink)."
)

Points = Callable[[Formula, Context], Iterator[Comparison]]


def fractions(formula: Formula, context: Context) -> Iterator[Comparison]:
    for each in integrated.f(context):
        yield each.compare(lambda f: 1 - f.mass, formula(**each.where))


def below_the_kink(formula: Formula, context: Context) -> Iterator[Comparison]:
    for each, x in integrated.g_at_points(context):
        yield each.compare_at(x, formula(x=x, **each.where))
    for each in integrated.f(context):
        yield each.compare_at(each.where["c"], formula(x=each.where["c"], **each.where))


def past_the_kink(formula: Formula, context: Context) -> Iterator[Comparison]:
    for each in integrated.f_past_the_kinks(context):
        for share in context.pick([6], [Fraction(201, 100), 3, 4, Fraction(9, 2), 6], range(3, 7)):
            x = share * each.where["c"]
            yield each.compare_at(x, formula(x=x, **each.where))


def on_the_grid(formula: Formula, context: Context) -> Iterator[Comparison]:
    for each in integrated.f_k(context) + integrated.g_k(False, context):
        yield each.compare_at(1, formula(ell=1, **each.where))


@cache
def printed(function: Formula, **given: Exact) -> Fraction:
    exact = {name: value if name == "k" else Fraction(value) for name, value in given.items()}
    return Fraction(established(partial(function, **{"c": None, **exact}), digits=34))


def precise_grid(ell: int, k: int, **given: Exact) -> Fraction:
    return printed(values.gap_density, x=Fraction(ell, k), k=k, **given)


def part(name: str, formula: Formula, points: Points, digits: int) -> Part[Formula]:
    def run(statement: Formula, context: Context) -> Evidence:
        return agreement("the integrated solution", points(statement, context), digits)

    return Part(name, formula, [Check(run, slightly_off(formula, digit=digits - 1))])


precise_density = partial(printed, values.gap_density)

CLAIM = Claim(
    id="reference-values",
    title="The reference values match the integrated equations",
    statement=STATEMENT,
    rests_on=["f-closed-form", "grid-closed-form", "laplace-equation"],
    parts=[
        part("float matched fraction", matched_fraction, fractions, FLOAT_DIGITS),
        part("float f and g up to 2c", gap_density, below_the_kink, FLOAT_DIGITS),
        part("float f on (2c, 6c]", gap_density, past_the_kink, FLOAT_DIGITS - 1),
        part("float f_k and g_k", grid_density, on_the_grid, FLOAT_DIGITS),
        part("precise matched fraction", partial(printed, values.matched_fraction), fractions, 30),
        part("precise f and g up to 2c", precise_density, below_the_kink, 30),
        part(
            "precise f on (2c, 6c]",
            precise_density,
            past_the_kink,
            integrated.DIGITS_PAST_THE_KINKS,
        ),
        part("precise f_k and g_k", precise_grid, on_the_grid, 30),
    ],
    expected=Verdict.SUPPORTED,
    effort=35,
    shares="integrations",
)
