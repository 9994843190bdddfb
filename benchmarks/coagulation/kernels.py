"""Correct and mistaken benchmark solvers for every coagulation kernel and initial distribution."""

import math
from functools import partial
from itertools import product

from benchmarks.coagulation.case import Case
from benchmarks.coagulation.discrete import Discrete
from benchmarks.coagulation.moment_method import Quadrature
from benchmarks.coagulation.monte_carlo import Rejection
from benchmarks.coagulation.sectional import CellAverage, FiniteVolume, FixedPivot, SemiImplicit

KERNELS = ("additive", "constant", "multiplicative")
SHAPES = (1, 2.5, math.inf)
REFINED = {"steps": (60, 120, 240), "states_dt": True}
CORRECT, BUGS = [], []


def usual_time(kernel, shape):
    """Return the scaled time to which a kernel is run: for the kernel x y, half the time to
    gelation.
    """
    return {"additive": 1, "constant": 8, "multiplicative": 0.5 / (1 + 1 / shape)}[kernel]


def other_cases(case, solver, kernel, shape):
    """Return benchmark entries whose solver is right, but not for the kernel or start that is
    stated.
    """
    other_kernel = "constant" if kernel == "additive" else "additive"
    other_start = {"start": "gamma", "shape": 6} if shape == 1 else {"start": "exponential"}
    claims = {"kernel": {"kernel": other_kernel}, "start": {"shape": None} | other_start}
    return [
        case(f"another {what} is claimed", solver(), "other-case", options={"claimed": claimed})
        for what, claimed in claims.items()
        # Skip a stated start that would have formed a gel by this time, and so has no solution.
        if not (kernel == "multiplicative" and what == "start" and shape == math.inf)
    ]


def common_bugs(case, solver):
    return [
        case("b 3% high", solver(b=1.03), "rate"),
        case("b 10% low", solver(b=0.9), "rate"),
        case("pairs halved twice", solver(b=0.5), "rate"),
        case("nothing merges", solver(b=1e-12), "rate"),
        case("gain 1% low", solver(gain=0.99), "lost-volume"),
    ]


def add_sectional(case, kernel, shape):
    for scheme in (FixedPivot, CellAverage, FiniteVolume):
        solver = partial(scheme, kernel, shape)
        # From equal initial volumes most particles have a few integer sizes, which such bins smear.
        CORRECT.append(case("adaptive steps", solver(), must_pass=shape < math.inf))
        if scheme is FixedPivot:
            BUGS.extend(common_bugs(case, solver) + other_cases(case, solver, kernel, shape))
        if scheme is CellAverage:
            BUGS.append(case("b 5% high", solver(b=1.05), "rate"))
            BUGS.append(case("pairs beyond 1:6 skipped", solver(largest_ratio=6), "skipped-pairs"))
            BUGS.append(case("kernel cut at 5", solver(kernel_ends_at=5), **REFINED))
    solver = SemiImplicit(kernel, shape)
    CORRECT.append(case("steps refined", solver, must_pass=shape < math.inf, **REFINED))
    CORRECT.append(case("a long fixed step", solver, steps=(20,) * 3, must_pass=False))


def add_discrete(case, kernel):
    case, solver = partial(case, **REFINED), partial(Discrete, kernel)
    CORRECT.extend(
        case(f"{method} steps", solver(method=method), order=order) for method, order in METHODS
    )
    CORRECT.append(case("adaptive steps", solver(), steps=None, states_dt=False, per_octave=(1,)))
    BUGS.extend(common_bugs(case, solver) + other_cases(case, solver, kernel, math.inf))
    BUGS.append(case("b 0.5% high", solver(b=1.005, method="heun"), "rate"))
    BUGS.append(case("equal sizes count twice", solver(diagonal=2), "diagonal"))
    BUGS.append(case("equal sizes never merge", solver(diagonal=0), "rate diagonal"))
    BUGS.append(case("dimers form twice as fast", solver(dimers=2), "diagonal"))
    BUGS.append(case("pairs beyond 1:6 skipped", solver(largest_ratio=6), "skipped-pairs"))
    BUGS.append(case("only 6 sizes", solver(largest=6), "leak lost-volume"))
    BUGS.append(case("Euler steps, second order claimed", solver(), order=2))


def add_moments(case, kernel, shape):
    case, solver = partial(case, **REFINED), partial(Quadrature, kernel, shape)
    CORRECT.extend(
        case(f"{method} steps", solver(method=method), order=order) for method, order in METHODS
    )
    CORRECT.append(case("only M0 is written", solver(written="M0")))
    CORRECT.append(case("few long steps", solver(), steps=(5, 10, 20), must_pass=False))
    BUGS.extend(common_bugs(case, solver) + other_cases(case, solver, kernel, shape))
    BUGS.append(case("b 1% high, only M0 is written", solver(b=1.01, written="M0"), "rate"))
    BUGS.append(case("the cross terms lack their 2", solver(cross_terms=0.5)))
    cause = "rate" if kernel == "constant" else ""
    BUGS.append(case("kernel + 0.1", solver(constant=0.1), cause))
    BUGS.append(case("Euler steps, second order claimed", solver(), order=2))
    BUGS.append(case("b 50% high, only M1 is written", solver(b=1.5, written="M1")))


def add_monte_carlo(case, kernel, shape):
    solver = partial(Rejection, kernel, shape)
    CORRECT.append(case("16 replicas", solver()))
    BUGS.append(case("b 25% low", solver(b=0.75), "rate"))
    BUGS.append(case("a fifth of the smaller partner is lost", solver(kept=0.8), "lost-volume"))
    BUGS.extend(other_cases(case, solver, kernel, shape))


METHODS = (("euler", 1), ("heun", 2))
for kernel, shape in product(KERNELS, SHAPES):
    case = partial(Case, time=usual_time(kernel, shape))
    add_sectional(case, kernel, shape)
    add_moments(case, kernel, shape)
    add_monte_carlo(case, kernel, shape)
    if shape == math.inf:
        add_discrete(case, kernel)
