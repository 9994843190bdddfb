"""Beyond the paper: f on [0, 2c] and the matched fraction, in closed form."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache

from geomatch import gap_density, matched_fraction
from geomatch.precision import Exact, Precision, Real, working_precision
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import FLOAT_DIGITS, agreement
from proofs_checks.findings import Evidence
from proofs_checks.fluid import integrated

STATEMENT = (
    r"$\int f = \exp\left( -2c\tau + \int_0^\tau \int_0^{2c} (2c - x)\, b(x, t)\,dx\,dt \right)$, "
    r"and $f = b \int f$ on $[0, 2c]$."
)


def busy_period(mp: Precision, x: Real, tau: Real) -> Real:
    return mp.exp(-(1 + tau) * x) * mp.hyp0f1(2, tau * x * x)


@cache
def mass(c: Exact, tau: Exact, digits: int) -> Real:
    mp = precision(digits)
    cap, end = 2 * mp.convert(c), mp.convert(tau)
    saved = mp.quadgl(lambda x, t: (cap - x) * busy_period(mp, x, t), [0, cap], [0, end])
    return mp.exp(saved - cap * end)


def density(x: Exact, c: Exact, tau: Exact, digits: int) -> Real:
    mp = precision(digits)
    return mass(c, tau, digits) * busy_period(mp, mp.convert(x), mp.convert(tau))


@lru_cache(maxsize=1)
def precision(digits: int) -> Precision:
    """Shared, because a context keeps its quadrature nodes."""
    return working_precision(digits + 6)


Formula = Callable[..., Real]


def measure_mass(formula: Formula, context: Context) -> Evidence:
    digits = integrated.digits(context)
    points = (
        each.compare(lambda f: f.mass, formula(**each.where, digits=digits))
        for each in integrated.f(context)
    )
    return agreement("the integrated ∫f", points, digits)


def measure_density(formula: Formula, context: Context) -> Evidence:
    digits = integrated.digits(context)
    points = (
        each.compare_at(x, formula(x, **each.where, digits=digits))
        for each in integrated.f(context)
        for x in (0, Fraction(2, 3) * each.where["c"], 2 * each.where["c"])
    )
    return agreement("the integrated f", points, digits)


def measure_library(formula: Formula, context: Context) -> Evidence:
    points = (
        each.compare(lambda f: 1 - f.mass, formula(**each.where)) for each in integrated.f(context)
    )
    return agreement("the integrated 1 − ∫f", points, FLOAT_DIGITS)


def measure_library_g(formula: Formula, context: Context) -> Evidence:
    points = (
        each.compare_at(x, formula(x, **each.where)) for each, x in integrated.g_at_points(context)
    )
    return agreement("the integrated g", points, FLOAT_DIGITS)


def slightly_off(formula: Formula, error: Exact) -> Formula:
    return lambda *values, **named: formula(*values, **named) * (1 + error)


def part(
    name: str, formula: Formula, run: Callable[[Formula, Context], Evidence], digit: int
) -> Part[Formula]:
    control = slightly_off(formula, Fraction(1, 10 ** (digit - 1)))
    return Part(name, formula, [Check(run, {f"off in the {digit}th digit": control})])


CLAIM = Claim(
    id="f-closed-form",
    title="The matched fraction, and f up to 2c, in closed form",
    statement=STATEMENT,
    rests_on=["g-closed-form"],
    parts=[
        part("∫f", mass, measure_mass, digit=26),
        part("f on [0, 2c]", density, measure_density, digit=26),
        part("geomatch.matched_fraction", matched_fraction, measure_library, digit=12),
        part("geomatch.gap_density", gap_density, measure_library_g, digit=12),
    ],
    expected=Verdict.SUPPORTED,
    effort=18,
)
