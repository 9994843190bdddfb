"""The claim that the library's closed-form values agree with direct integration of the equations.

It covers both the floating-point functions and the digits that ``geomatch value`` prints.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from types import SimpleNamespace

from geomatch import gap_density, grid_density, matched_fraction
from geomatch.multiprecision import Exact, Real
from geomatch.ode import Solution
from geomatch.precise import values
from geomatch.precise.digits import established
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.systems import integrated
from proofs_checks.systems.integrated import SolutionPair

STATEMENT = (
    r"Take the matched fraction, or a value of $f$ up to its kink, or of $g$ or $f_k$. It "
    r"is $Y$ by integration of the equations, $F$ in the library's floats, and $P$ as geomatch "
    r"value gives it. Past the kink of $f$ they are $Y'$, $F'$ and $P'$. Then $|F - Y| \le "
    r"10^{-13} Y$, $|P - Y| \le 10^{-30} Y$, $|F' - Y'| \le 10^{-12} Y'$ and $|P' - Y'| \le "
    r"10^{-20} Y'$."
)

Formula = Callable[..., Real]


def point(solution: SolutionPair, read: Callable[[Solution], Real], **place: Exact) -> Case:
    return SimpleNamespace(**solution.where, **place, _integrated=solution.enclosure(read))


def at(solution: SolutionPair, **place: Exact) -> Case:
    return point(solution, lambda density: density(*place.values()), **place)


@cache
def fractions(context: Context) -> list[Case]:
    return [point(solution, lambda f: 1 - f.mass) for solution in integrated.f(context)]


@cache
def below_the_kink(context: Context) -> list[Case]:
    of_g = (at(solution, x=x) for solution, x in integrated.g_at_points(context))
    return [*of_g, *(at(solution, x=solution.where["c"]) for solution in integrated.f(context))]


@cache
def past_the_kink(context: Context) -> list[Case]:
    shares = context.pick([6], [Fraction(201, 100), 3, 4, Fraction(9, 2), 6], range(3, 7))
    solutions = integrated.f_past_the_kinks(context)
    return [
        at(solution, x=share * solution.where["c"]) for solution in solutions for share in shares
    ]


def on_the_grid(context: Context) -> Iterator[Case]:
    yield from (at(solution, ell=1) for solution in integrated.f_k(context))
    for k in integrated.uncapped_grids(context):
        yield from (at(solution, ell=1) for solution in integrated.uncapped_f_k(k, context))


def printed(function: Formula, **given: Exact) -> Fraction:
    """Evaluate one of the library's high-precision formulas at the ``given`` parameters, to 34
    significant digits, in the way that the command ``geomatch value`` does.
    """
    exact = {name: value if name == "k" else Fraction(value) for name, value in given.items()}
    return Fraction(established(partial(function, **{"c": None, **exact}), digits=34))


def precise_grid(ell: int, k: int, **given: Exact) -> Fraction:
    return printed(values.gap_density, x=Fraction(ell, k), k=k, **given)


def part(title: str, name: str, formula: Formula, points: Cases, wrong_digit: int) -> Tested:
    """Return a test that the library function ``formula`` agrees with a numerical integration of
    the paper's differential equations.

    ``name`` is the symbol for the function's value in the claim's statement. To show that the test
    can fail, it must also reject that value altered in about the significant digit number
    ``wrong_digit``.
    """
    reference, remembered = "Y" + name[1:], cache(formula)
    meanings: Meanings = {
        name: lambda v: Fraction(remembered(**{key: getattr(v, key) for key in shown(v.case)})),
        reference: lambda v: v._integrated,
    }
    off = {f"|{name} -": f"|(1 + 10^{{{1 - wrong_digit}}}) {name} -"}
    method = on_instances(points, meanings, subject="the error")
    return Tested(title, method, off, about=name, slack=1.6 if reference == "Y" else 2.5)


precise_fraction = partial(printed, values.matched_fraction)
precise_density = partial(printed, values.gap_density)

CLAIM = Claim(
    id="reference-values",
    title="The reference values match the integrated equations",
    statement=STATEMENT,
    rests_on=["f-closed-form", "grid-closed-form", "laplace-equation"],
    parts=[
        part("float matched fraction", "F", matched_fraction, fractions, 12),
        part("float f and g up to 2c", "F", gap_density, below_the_kink, 12),
        part("float f on (2c, 6c]", "F'", gap_density, past_the_kink, 11),
        part("float f_k", "F", grid_density, on_the_grid, 12),
        part("precise matched fraction", "P", precise_fraction, fractions, 29),
        part("precise f and g up to 2c", "P", precise_density, below_the_kink, 29),
        part("precise f on (2c, 6c]", "P'", precise_density, past_the_kink, 19),
        part("precise f_k", "P", precise_grid, on_the_grid, 29),
    ],
    expected=Verdict.SUPPORTED,
    effort=35,
    shares="integrations",
)
