"""Build the claim that the library's floats for a coagulation solution match its formula."""

import re

from proofs_checks.beyond.coagulation.accuracy_cases import density_cases, moment_cases
from proofs_checks.beyond.coagulation.handing_over import handing_over
from proofs_checks.beyond.coagulation.in_mpmath import in_mpmath
from proofs_checks.beyond.coagulation.library_values import Library, latest
from proofs_checks.beyond.coagulation.problem import CoagulationProblem, listed
from proofs_checks.beyond.coagulation.solving import UNITS
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import Cases
from proofs_checks.proving.reading import Method

NAMES = (
    "At the volume $x$ and the time $T$, geomatch.coagulation gives in floats the density $F$, the "
    "moment $M_r$ of the order $r$, and the part $B_r$ of that moment which lies below $x$."
)
ROUNDING = (
    "The library is given the floats nearest to the parameters, and the formula is evaluated at "
    "the parameters themselves, in mpmath. So each bound includes the effect of that rounding."
)
_SLACK = 1.6
"""The factor by which a number in a claim on the accuracy of the library's coagulation values may
be wrong without the claim's tests noticing. It says how sharp those tests must be.

In an error bound such as 10⁻¹¹ the number in question is the base 10, so this factor changes the
bound about 200-fold.
"""


def accuracy(
    problem: CoagulationProblem, *, until: str | None, modest: float, late: float
) -> Claim:
    """Return the claim that the library evaluates one exact coagulation solution within stated
    error bounds.

    ``until`` is the latest time that the claim covers, as LaTeX. It is None if the solution ends
    when a gel, a particle of infinite volume, forms. The claim is tested at the time 0, at the
    latest time, and at the two times ``modest`` and ``late`` in between. If a gel forms, those two
    are given as shares of the time at which it does.
    """
    times = (modest, late, 0.999999999 if problem.before_gelation else latest(problem.kernel))
    densities, sums = density_cases(problem, *times), moment_cases(problem, *times)

    def method(cases: Cases, library: Library) -> Method:
        return handing_over(in_mpmath, cases, library.meanings, subject="the error")

    library = Library(problem.kernel)
    flushing = method(densities, Library(problem.kernel, flushed=1e-250))
    skipping = method(sums, Library(problem.kernel, skips_a_size=True))
    return Claim(
        id=f"{problem.id}-values",
        title=f"The library's coagulation values: {problem.name}",
        statement=_statement(problem, until),
        assumptions=[UNITS, ROUNDING],
        rests_on=[problem.id],
        parts=[
            Tested(
                "density",
                method(densities, library),
                {"|F -": r"|(1 + 2 \cdot 10^{-11}) F -"},
                about="F",
                model_controls={"densities below 1e-250 are given as 0": flushing},
                slack=_SLACK,
            ),
            Tested(
                "moments",
                method(sums, library),
                {f"|B_{power} -": f"|(1 + 10^{{-11}}) B_{power} -" for power in range(3)}
                | {f"|M_{power} -": f"|(1 + 10^{{-13}}) M_{power} -" for power in (0, 2)},
                about=["M_0", "M_1", "M_2"],
                model_controls={"the size 2049 is left out": skipping}
                if problem.is_discrete
                else {},
                slack=_SLACK,
            ),
        ],
        expected=Verdict.SUPPORTED,
        effort=1 if problem.is_discrete else 3,
    )


def _statement(problem: CoagulationProblem, until: str | None) -> str:
    """Return the statement, in prose and LaTeX, that the library's floating-point density and
    moments of one coagulation solution lie within given error bounds of the exact formulas.
    """
    if problem.is_discrete:
        definitions, given = problem.definitions, [r"$x \in \mathbb Z$", "$x > 0$"]
        below = r"\sum_{{y=1}}^{{x - 1}} {}n(y, T)"
    else:
        definitions, given = (
            [r"$0.1 \le \nu \le 100$", *problem.definitions],
            [r"$x \ge 10^{-200}$"],
        )
        below = r"\int_0^x {}n(y, T)\,dy"
    relative, of_second, below_second = "10^{-11}", "10^{-14}", "10^{-12}"
    if passed := problem.before_gelation:
        # Rounding moves the time left until gelation by about 1e-16, however little is left.
        given += [r"$T \ge 0$", rf"$1 - {passed} \ge 10^{{-9}}$"]
        definitions.append(rf"$\delta(T) = \frac{{10^{{-15}}}}{{1 - {passed}}}$")
        relative = rf"({relative} + 10^{{-15}}\, (1 - {passed})\, x)"
        of_second, below_second = r"\delta(T)", rf"({below_second} + \delta(T))"
    else:
        given.append(rf"$0 \le T \le {until}$")
    number, second = (
        f"({moment})" if re.fullmatch(r"\w [-+] .*", moment) else moment
        for moment in (problem.number, problem.second_moment)
    )
    parts = [below.format(power) for power in ("", r"y\, ", r"y^2\, ")]
    errors = [
        rf"$|F - n(x, T)| \le {relative}\, n(x, T) + 10^{{-300}}$",
        rf"$|M_0 - {number}| \le 10^{{-14}} M_0$",
        "$M_1 = 1$",
        rf"$|M_2 - {second}| \le {of_second}\, M_2$",
        rf"$|B_0 - {parts[0]}| \le 10^{{-12}} M_0$",
        rf"$|B_1 - {parts[1]}| \le 10^{{-12}} M_1$",
        rf"$|B_2 - {parts[2]}| \le {below_second}\, M_2$",
    ]
    return (
        f"{problem.description} {NAMES} Let {listed(*definitions)}. "
        f"If {listed(*given)}, then {listed(*errors)}."
    )
