"""Build the claim that a formula solves the coagulation equation and has the stated moments."""

from collections.abc import Iterator, Sequence
from types import SimpleNamespace

from proofs_checks.beyond.coagulation.handing_over import handing_over
from proofs_checks.beyond.coagulation.in_floats import in_floats
from proofs_checks.beyond.coagulation.problem import CoagulationProblem, listed
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases

UNITS = (
    "Volumes are in units of the start's mean volume, and numbers in units of its number. The "
    "time T is scaled so that the kernel has no constant factor."
)
_SHAPES = ([1, 2.5], [1, 2.5, 0.4], [1, 2.5, 0.4, 0.7, 6])
"""The shapes of the initial gamma distribution to test, in three lists from quick to thorough."""
_RATES = {"1": ("", ""), "x + y": (r"x\, ", r"(x + y)\, "), "x y": (r"y\, (x - y)\, ", r"x y\, ")}
"""Each kernel K as two LaTeX factors: K(y, x − y) for the gain term, and K(x, y) for the loss."""


def solving(problem: CoagulationProblem, times: Sequence[float]) -> Claim:
    """Return the claim that a formula solves the coagulation equation from its initial volumes.

    The claim is tested at the ``times``, which are shares of the gelation time if a gel forms. They
    must be early enough for each series to be added from its first term.
    """
    equation, start, moments = _terms(problem)
    method = handing_over(in_floats, _cases(problem, times), {})
    parts = [
        Tested("equation", method, {**problem.controls, r"\frac12": "0.5000001"}, about=equation),
        Tested("start", method, {"n(x, 0)": "n(x, 10^{-6})"}, about=start),
        Tested(
            "moments",
            method,
            {f"{moment} =": f"1.000001 {moment} =" for moment in moments},
            about=moments,
        ),
    ]
    if problem.exponential:
        # The formula for ν = 1 holds vacuously at other shapes, which must not count as tests.
        cases = _cases(problem, times)
        at_one = handing_over(
            in_floats, lambda run: (case for case in cases(run) if case.nu == 1), {}
        )
        parts.append(Tested("exponential start", at_one, problem.controls, problem.exponential))
    return Claim(
        id=problem.id,
        title=f"Exact coagulation: {problem.name}",
        statement=_statement(problem),
        assumptions=[UNITS],
        parts=parts,
        expected=Verdict.SUPPORTED,
    )


def _over_all(problem: CoagulationProblem, term: str) -> str:
    """Return the LaTeX for a term's sum or integral over all particle volumes y."""
    return rf"\sum_{{y=1}}^\infty {term}" if problem.is_discrete else rf"\int_0^\infty {term}\,dy"


def _terms(problem: CoagulationProblem) -> tuple[str, str, list[str]]:
    """Return the LaTeX left sides of the coagulation equation, its initial value and moments."""
    moments = [_over_all(problem, f"{power}n(y, T)") for power in ("", r"y\, ", r"y^2\, ")]
    return r"\partial_T n(x, T)", "n(x, 0)", moments


def _statement(problem: CoagulationProblem) -> str:
    change, start, moments = _terms(problem)
    merging, meeting = _RATES[problem.rate]
    pairs = rf"{merging}n(y, T)\, n(x - y, T)"
    loss = _over_all(problem, f"{meeting}n(y, T)")
    if problem.is_discrete:
        shape, volume = [], [r"$x \in \mathbb Z$", "$x > 0$"]
        gain, initial = rf"\sum_{{y=1}}^{{x - 1}} {pairs}", r"\mathbf 1_{x = 1}"
    else:
        shape, volume = [r"$\nu > 0$"], ["$x > 0$"]
        gain, initial = rf"\int_0^x {pairs}\,dy", r"p(\nu, x)"
    no_gel = [f"${problem.before_gelation} < 1$"] if problem.before_gelation else []
    values = [problem.number, "1", problem.second_moment]
    totals = listed(
        *(f"${moment} = {value}$" for moment, value in zip(moments, values, strict=True))
    )
    solves = [rf"${change} = \frac12 {gain} - n(x, T) {loss}$"]
    if problem.exponential:
        solves.append(rf"$\nu = 1 \Rightarrow n(x, T) = {problem.exponential}$")
    since_the_start = listed(r"$T \ge 0$", *no_gel)
    return (
        f"{problem.description} Let {listed(*shape, *problem.definitions)}. "
        f"If {listed(*volume, '$T > 0$', *no_gel)}, then {listed(*solves)}. "
        f"If {listed(*volume)}, then ${start} = {initial}$. If {since_the_start}, then {totals}."
    )


def _cases(problem: CoagulationProblem, times: Sequence[float]) -> Cases:
    def case(shape: float, time: float, x: float) -> Case:
        if problem.is_discrete:
            return SimpleNamespace(T=time, x=x)
        gelation = shape / (shape + 1) if problem.before_gelation else 1
        return SimpleNamespace(nu=shape, T=round(time * gelation, 3), x=x)

    def cases(context: Context) -> Iterator[Case]:
        volumes = [1, 2, 3, 7, 30] if problem.is_discrete else [0.01, 0.7, 2, 9]
        for shape in [1] if problem.is_discrete else context.pick(*_SHAPES):
            yield case(shape, 0, 1)
            yield from (case(shape, time, x) for time in times for x in volumes)
        # These lie outside the hypotheses, so that a statement without one of them is rejected.
        yield from (case(1, time, 2) for time in (-0.05, -2))
        yield case(1, times[0], 0)
        yield case(0.5, times[0], 0.5 if problem.is_discrete else 0)
        if problem.before_gelation:
            yield case(1, 1.098, 2)
        if not problem.is_discrete:
            yield SimpleNamespace(nu=0, T=0.1, x=2)

    return cases
