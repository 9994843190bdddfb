"""Measure how well ``geomatch guard`` tells correct solvers from ones with planted mistakes.

The solvers and the mistakes are our own. Each is judged as a user would judge it: at three
resolutions and, unless its entry says otherwise, with the default tolerance and no expected order.
"""

import math
import sys
from dataclasses import dataclass

import numpy as np

from benchmarks.schemes import FiniteVolume, FixedPivot, Scheme, Stretched, Trapezoid
from verify.guard.equations.judgement import judge
from verify.guard.equations.problem import Problem
from verify.guard.equations.solvers import RESOLUTIONS, run_solver
from verify.guard.judgement import Status

INF = math.inf


@dataclass(frozen=True)
class Case:
    name: str
    solver: Scheme
    cause: str | None = None
    c: float = 1
    tau: float = 1
    cell_averages: bool = False
    order: float | None = None
    tol: float = 1e-3

    def __str__(self):
        return f"{type(self.solver).__name__}: {self.name}"

    def judged(self):
        problem = Problem(self.c, self.tau)
        with np.errstate(all="ignore"):
            samples = run_solver(self.solver, problem, RESOLUTIONS, self.cell_averages)
        return judge(samples, problem, self.tol, self.order)


def common_bugs(scheme, **options):
    return [
        Case("c for 2c", scheme(cap=1), "c-for-2c", **options),
        Case("4c for 2c", scheme(cap=4), "other-c", **options),
        Case("normalised output", scheme(normalises=True), "normalised", **options),
        Case("stops 3% early", scheme(time_scale=0.97), "other-tau", **options),
        Case(
            "no division by the mass", scheme(divides_by_mass=False), "smoluchowski-time", **options
        ),
        Case("output 2% high", scheme(output_scale=1.02), "factor", **options),
        Case("domain ends at 8", scheme(end=8), "short-domain", **options),
        Case("gain halved", scheme(gain=0.5), **options),
        Case("gain 1% high", scheme(gain=1.01), **options),
        # Without its non-local loss term, the equation for f gives the normalised density.
        Case("no non-local loss", scheme(loss=0), "normalised", **options),
        Case("initial decay 2% fast", scheme(initial_decay=1.02), **options),
    ]


BUGS = [
    *common_bugs(Trapezoid),
    *common_bugs(FiniteVolume, cell_averages=True),
    *common_bugs(Stretched),
    *common_bugs(FixedPivot),
    Case(
        "Smoluchowski time for g",
        Trapezoid(end=80, divides_by_mass=False),
        "smoluchowski-time",
        INF,
        0.4,
    ),
    Case("no cap on the weight", Trapezoid(end=80, cap=INF), "other-c", tau=0.4),
    Case("gain 0.02% high, within the tolerance", Trapezoid(end=40, gain=1.0002), tau=0.5),
    Case("no end correction", Trapezoid(end_correction=0)),
    Case("convolution shifted by a point", Trapezoid(shift=1)),
    Case("FFT without padding", Trapezoid(end=16, circular=True)),
    Case("m(x + y) for m(x) + m(y)", Trapezoid(weighs_the_sum=True)),
    Case("Euler steps, second order claimed", Trapezoid(method="euler"), order=2, tol=1e-2),
    Case("averages given at left edges", FiniteVolume(places="left"), "cell-averages"),
    Case("averages given at right edges", FiniteVolume(places="right"), "cell-averages"),
    Case("merges all go to the upper cell", FiniteVolume(upper_share=1), cell_averages=True),
    Case(
        "cell width left out",
        FiniteVolume(forgets_the_width=True, method="heun"),
        cell_averages=True,
    ),
    Case("next point taken for interpolation", Stretched(interpolates=False)),
    Case("pairs counted twice", Stretched(counts_pairs_twice=True)),
    Case("shares that lose length", FixedPivot(keeps_length=False)),
]

CORRECT = [
    Case("plain", Trapezoid(), order=2),
    Case("RK45", Trapezoid(method="RK45"), c=0.5, tau=0.5, order=2),
    Case("Heun steps", Trapezoid(method="heun"), order=2),
    Case("Euler steps, first order claimed", Trapezoid(method="euler"), order=1, tol=1e-2),
    Case("kink between points", Trapezoid(), c=0.737, tau=0.8),
    Case("small c", Trapezoid(end=40), c=0.05, order=2),
    Case("g", Trapezoid(end=120), c=INF, tau=0.4, order=2),
    Case("only the first part reported", Trapezoid(keep=slice(1, 600))),
    Case("centres", FiniteVolume(), cell_averages=True, order=2),
    Case("edges", FiniteVolume(places="edges"), c=2, tau=0.5, order=2),
    Case("averages taken as point values", FiniteVolume(), order=2),
    Case(
        "g, by Heun steps", FiniteVolume(end=60, method="heun"), c=INF, tau=0.25, cell_averages=True
    ),
    Case("plain", Stretched()),
    Case("less stretched", Stretched(end=80, stretch=5), c=0.5, order=2),
    Case("g", Stretched(), c=INF, tau=0.3),
    Case("plain", FixedPivot()),
    Case("more stretched", FixedPivot(stretch=8), c=0.5, tau=0.5),
    Case("g, with an erratic error", FixedPivot(stretch=5), c=INF, tau=0.3),
]


UNNAMED = ["FixedPivot: domain ends at 8"]
"""The mistaken solvers that are caught, but whose discretisation error hides the cause.

They count against the printed score, but do not make the benchmark exit with a failure.
"""


def is_right(case, judgement):
    """Return whether a solver was judged rightly: a correct one passed, or a mistaken one failed.

    A failure must name the cause that the benchmark lists, or no cause if it lists none.
    """
    if case in CORRECT:
        return judgement.status is Status.PASSED
    return (
        judgement.status is Status.FAILED and (judgement.cause and judgement.cause.id) == case.cause
    )


def main():
    results = [(case, case.judged()) for case in BUGS + CORRECT]
    for case, judgement in results:
        cause, order = (
            judgement.cause.id if judgement.cause else "",
            judgement.convergence.observed_order,
        )
        print(
            f"{'ok' if is_right(case, judgement) else 'WRONG':6}{case!s:52}{judgement.status:8}"
            f"{judgement.results[-1].error:9.1e}{order or math.nan:6.2f}  {cause}"
        )
    bugs, correct = results[: len(BUGS)], results[len(BUGS) :]
    named = [is_right(*pair) for pair in bugs if pair[0].cause]
    caught = sum(judgement.status is Status.FAILED for _, judgement in bugs)
    misnamed = sum(bool(judgement.cause) for case, judgement in bugs if not case.cause)
    print(
        f"\n{caught} of {len(bugs)} bugs caught; "
        f"{sum(named)} of {len(named)} listed causes named; "
        f"{misnamed} named where none fits; "
        f"{sum(not is_right(*pair) for pair in correct)} false alarms on {len(correct)} "
        "correct solvers"
    )
    return not all(is_right(*pair) for pair in results if str(pair[0]) not in UNNAMED)


if __name__ == "__main__":
    sys.exit(main())
