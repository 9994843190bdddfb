"""Correct and mistaken solvers on which the rules of ``geomatch coagulation`` were developed."""

from dataclasses import replace
from itertools import cycle

from benchmarks.coagulation.case import (
    Case,
    per_logarithm,
    stranded,
    summed_into,
    times,
    with_volumes,
)
from benchmarks.coagulation.monte_carlo import DirectSimulation, SuperDroplets
from benchmarks.coagulation.sectional import (
    CellAverage,
    FiniteVolume,
    FixedPivot,
    SemiImplicit,
    Sequential,
)

TWO_MOMENTS = {"y": "value,volume"}
ONE_GRID = {"per_octave": (4, 4, 4), "steps": (50, 100, 200), "states_dt": True}
SAME_OUTPUT = {"saved": summed_into(48), "options": {"resolutions": (2, 4, 8)}}


def common_bugs(scheme):
    return [
        Case("b 2% high", scheme(b=1.02), "rate"),
        Case("b 5% high", scheme(b=1.05), "rate"),
        Case("b 10% low", scheme(b=0.9), "rate"),
        Case("pairs counted twice", scheme(b=2), "rate", time=1),
        Case("initial mean 5% high", scheme(initial_mean=1.05), "gained-volume"),
        Case("nothing merges in a short run", scheme(b=1e-12), "rate", time=0.005),
        Case("totals of a box", scheme(), "factor", saved=times(8000)),
    ]


def sectional_bugs(scheme):
    per_ln = {"values": f"{scheme.values}/dlnx"}
    return [
        *common_bugs(scheme),
        Case("b 0.3% high", scheme(b=1.003), "rate"),
        Case("b 0.3% low", scheme(b=0.997), "rate"),
        Case("b 3% high, two grids", scheme(b=1.03), "rate", per_octave=(4, 8)),
        Case("b 2% high, uneven refinement", scheme(b=1.02), "rate", per_octave=(2, 3, 7)),
        Case("b 5% high, time step refined alone", scheme(b=1.05), "rate", **ONE_GRID),
        Case("b 2% high, same output bins", scheme(b=1.02), "rate", **SAME_OUTPUT),
        Case("b 20% low, early", scheme(b=0.8), "rate", time=0.02),
        Case("b 1% high, late", scheme(b=1.01), "rate", time=5.4),
        Case("gain 0.1% high", scheme(gain=1.001), "gained-volume"),
        Case("gain 0.1% low", scheme(gain=0.999), "lost-volume"),
        Case("kernel x + y + 0.1", scheme(constant=0.1)),
        Case("kernel cut at 200", scheme(kernel_ends_at=200)),
        Case("kernel cut, coarse", scheme(kernel_ends_at=200), per_octave=(1, 2, 4)),
        Case("unequal pairs skipped", scheme(largest_ratio=1000), "skipped-pairs"),
        Case(
            "unequal pairs skipped, time step refined too",
            scheme(largest_ratio=1000),
            "skipped-pairs",
            steps=(100, 200, 400),
            states_dt=True,
        ),
        Case("output 3% high", scheme(output_scale=1.03), "factor gained-volume"),
        Case("per ln r on volume", scheme(), "factor", saved=per_logarithm(3), options=per_ln),
        Case("top bin leaks", scheme(top=128), "leak lost-volume"),
        Case("top bin fills", scheme(top=128, keeps_overflow=True), "leak"),
        Case("tail not written", scheme(output_ends_at=150), "lost-volume"),
    ]


def pivot_bugs(scheme):
    return [
        Case("diagonal doubled, second order claimed", scheme(diagonal=2), "diagonal", order=2),
        Case("diagonal left out, second order claimed", scheme(diagonal=0), "diagonal", order=2),
        Case("Euler steps, second order claimed", scheme(), steps=(24, 48, 96), order=2),
        Case("0.4% stranded in the top bin", scheme(), "leak", saved=stranded(0.004)),
        Case(
            "own volumes 7% low",
            scheme(),
            "lost-volume",
            saved=with_volumes(0.93),
            options=TWO_MOMENTS,
        ),
        Case(
            "own volumes at the left edges",
            scheme(),
            "lost-volume",
            saved=with_volumes(at="left"),
            options=TWO_MOMENTS,
        ),
    ]


BUGS = [
    *sectional_bugs(FixedPivot),
    *sectional_bugs(CellAverage),
    *sectional_bugs(FiniteVolume),
    *pivot_bugs(FixedPivot),
    *pivot_bugs(CellAverage),
    Case("upper pivot gets 2% too little", FixedPivot(upper_share=0.98), "lost-volume"),
    Case("partners below 0.2% dropped", FixedPivot(least_partner=0.002), "lost-volume"),
    Case("partners below 1% dropped", FixedPivot(least_partner=0.01), "lost-volume"),
    *common_bugs(DirectSimulation),
    *common_bugs(SuperDroplets),
    Case("a merger loses 3% of the smaller", DirectSimulation(kept=0.97), "lost-volume"),
    Case("a merger loses 3% of the collected", SuperDroplets(kept=0.97), "lost-volume"),
    Case("10% of pairs drawn uniformly", DirectSimulation(uniform_pairs=0.1)),
    Case("pairs never reshuffled", SuperDroplets(shuffles=False)),
    Case("step far too long", SuperDroplets(step=0.15)),
    Case("smaller multiplicity", SuperDroplets(weighs_by_the_smaller=True)),
]


def one_run_twice():
    """Return a function that saves results on 48 and 96 bins in turn, so that one run looks like
    two.
    """
    bins = cycle((48, 96))
    return lambda columns: summed_into(next(bins))(columns)


def correct_runs(scheme):
    return [
        Case("early", scheme(), time=0.2),
        Case("very early", scheme(), time=0.002, must_pass=False),
        Case("at the start", scheme(), time=0),
        Case("late", scheme(), time=5.4),
        Case("coarse", scheme(), per_octave=(1, 2, 4)),
        Case("coarse and late", scheme(), time=5.4, per_octave=(1, 2, 4), must_pass=False),
        Case("two grids", scheme(), per_octave=(3, 6)),
        Case("two grids, late", scheme(), time=4, per_octave=(4, 8)),
        Case("small refinements", scheme(), per_octave=(3, 4, 5, 6, 7)),
        Case("uneven refinement", scheme(), per_octave=(2, 3, 7)),
        Case("Euler steps refined with the bins", scheme(), steps=(48, 96, 192)),
        Case("the same, with dt stated", scheme(), steps=(48, 96, 192), states_dt=True),
        Case("a short fixed Euler step", scheme(), steps=(2000,) * 3),
        Case("a long fixed Euler step", scheme(), steps=(100,) * 3, must_pass=False),
        Case(
            "the same, on two grids", scheme(), per_octave=(4, 8), steps=(100,) * 2, must_pass=False
        ),
        Case("a fixed Heun step", scheme(method="heun"), steps=(100,) * 3),
        Case("time step refined alone", scheme(), **ONE_GRID, order=1, must_pass=False),
        Case("same output bins", scheme(), **SAME_OUTPUT),
        Case("one run twice", scheme(), per_octave=(8, 8), saved=one_run_twice(), must_pass=False),
        Case("bins start at 0.05", scheme(bottom=0.05), must_pass=False),
    ]


def split_steps(scheme):
    """Return the correct benchmark entries for a scheme that can only take fixed time steps."""
    return [
        Case("a short fixed step", scheme(), steps=(2000,) * 3, order=2),
        Case("steps refined with the bins", scheme(), steps=(60, 120, 240), states_dt=True),
        Case("time step refined alone", scheme(), **ONE_GRID, order=1, must_pass=False),
        *(
            Case(
                f"{steps} fixed steps to {time}",
                scheme(),
                "",
                time,
                steps=(steps,) * 3,
                states_dt=stated,
                order=order,
                must_pass=False,
            )
            for time, steps, stated, order in [
                (0.5, 20, False, None),
                (1.8, 20, True, None),
                (1.8, 120, False, 2),
                (5.4, 120, False, None),
            ]
        ),
    ]


RANDOM = [Case("plain", DirectSimulation()), Case("plain", SuperDroplets())]
CORRECT = [
    Case("plain", FixedPivot(), order=2),
    Case("plain", CellAverage(), order=2),
    Case("plain", FiniteVolume(), order=1),
    *correct_runs(FixedPivot),
    *correct_runs(CellAverage),
    *correct_runs(FiniteVolume),
    *split_steps(Sequential),
    *split_steps(SemiImplicit),
    Case("two moments", CellAverage(), saved=with_volumes(), options=TWO_MOMENTS),
    Case("two moments", FixedPivot(), saved=with_volumes(), options=TWO_MOMENTS),
    Case("at b·N0·V0·t = 12", CellAverage(), time=12),
    *RANDOM,
    *(replace(case, name="early", time=0.3) for case in RANDOM),
    *(replace(case, name="64 replicas", replicas=64) for case in RANDOM),
    Case("late", DirectSimulation(particles=2**17), time=3.6),
]
