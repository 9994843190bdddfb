"""Benchmark solvers that were written after the rules of ``geomatch coagulation`` were fixed.

They show how the rules do on new cases: one more scheme, other grids, times and sizes of mistake,
and files as real codes write them.
"""

import numpy as np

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
    Collocation,
    FiniteVolume,
    FixedPivot,
    SemiImplicit,
    Sequential,
)


def centres_only(columns):
    rest = {name: column for name, column in columns.items() if name not in ("left", "right")}
    return rest | {"x": (columns["left"] + columns["right"]) / 2}


def five_digits(columns):
    rounded = np.vectorize(lambda number: float(f"{number:.4e}"))
    return {name: rounded(column) for name, column in columns.items()}


THIRDS = {"per_octave": (3, 5, 9), "time": 2.5}
EARLY = {"per_octave": (1.5, 3, 6), "time": 0.6}
LATE = {"per_octave": (2.5, 5, 10), "time": 4.2}
TWO = {"per_octave": (4, 7), "time": 1.2}
POINTS = {"per_octave": (2, 4, 8), "time": 1.4, "saved": centres_only}
REFINED = {"per_octave": (2, 4, 8), "time": 1.3, "steps": (70, 140, 280), "states_dt": True}
FIXED = {"per_octave": (3, 5, 9), "time": 2.2, "steps": (150,) * 3}
ONE_GRID = {"per_octave": (6,) * 3, "time": 0.9, "steps": (30, 50, 120), "states_dt": True}
SAME_OUTPUT = {
    "per_octave": (3, 6, 9),
    "saved": summed_into(72),
    "options": {"resolutions": (3, 6, 9)},
}
TWO_MOMENTS = {"y": "value,volume"}

BUGS = [
    *(
        Case(f"b = {b}, {name}", scheme(b=b), "rate", **run)
        for scheme, b, name, run in [
            (FixedPivot, 1.004, "uneven refinement", THIRDS),
            (FixedPivot, 0.996, "late", LATE),
            (FixedPivot, 0.96, "two grids", TWO),
            (CellAverage, 1.007, "early", EARLY),
            (CellAverage, 0.985, "same output bins", SAME_OUTPUT),
            (CellAverage, 1.12, "time step refined alone", ONE_GRID),
            (FiniteVolume, 1.01, "uneven refinement", THIRDS),
            (FiniteVolume, 0.5, "early", EARLY),
            (Collocation, 1.015, "points", POINTS),
            (Collocation, 0.93, "points", POINTS),
            (Sequential, 0.99, "time step refined too", REFINED),
            (Sequential, 1.15, "fixed time step", FIXED),
            (SemiImplicit, 1.025, "time step refined too", REFINED),
            (SemiImplicit, 1.008, "fixed time step", FIXED),
        ]
    ),
    Case("b 1% low, stretched", CellAverage(b=0.99, stretch=0.4), "rate", **THIRDS),
    Case("b 0.6% high, five digits", FixedPivot(b=1.006), "rate", **THIRDS, saved=five_digits),
    Case(
        "nothing merges, two grids", Collocation(b=1e-12), "rate", 0.02, (2, 4), saved=centres_only
    ),
    Case("nothing merges, one grid", FixedPivot(b=1e-12), "rate", 0.008, (6,)),
    Case("half the rate, short", CellAverage(b=0.5), "rate", 0.012),
    Case("partners below 0.5% dropped", FixedPivot(least_partner=0.005), "lost-volume", **LATE),
    Case("partners below 2% dropped", FixedPivot(least_partner=0.02), "lost-volume", **TWO),
    Case("upper pivot gets 4% too little", FixedPivot(upper_share=0.96), "lost-volume", **THIRDS),
    Case("gain 0.3% high", Collocation(gain=1.003), "gained-volume", **POINTS),
    Case("gain 0.05% low", CellAverage(gain=0.9995), "lost-volume", **REFINED),
    Case("initial mean 1% low", FiniteVolume(initial_mean=0.99), "lost-volume", **EARLY),
    Case("initial mean 2% high", SemiImplicit(initial_mean=1.02), "gained-volume", **FIXED),
    Case("kernel cut at 3000", FixedPivot(kernel_ends_at=3000), **THIRDS),
    Case("kernel cut at 30", CellAverage(kernel_ends_at=30), **EARLY),
    Case("kernel cut at 100", Sequential(kernel_ends_at=100), **REFINED),
    Case("pairs beyond 1:5000 skipped", CellAverage(largest_ratio=5000), "skipped-pairs", **THIRDS),
    Case("pairs beyond 1:200 skipped", FiniteVolume(largest_ratio=200), "skipped-pairs", **TWO),
    Case("pairs beyond 1:400 skipped", SemiImplicit(largest_ratio=400), "skipped-pairs", **REFINED),
    Case("kernel x + y + 0.03", FixedPivot(constant=0.03), **LATE),
    Case("kernel x + y + 0.4", CellAverage(constant=0.4), **TWO),
    Case(
        "diagonal doubled",
        SemiImplicit(diagonal=2),
        "diagonal",
        steps=(3000,) * 3,
        order=2,
        **EARLY,
    ),
    Case(
        "diagonal doubled, stretched",
        FixedPivot(diagonal=2, stretch=0.3),
        "diagonal",
        order=2,
        **THIRDS,
    ),
    Case("diagonal halved twice", CellAverage(diagonal=0.5), "diagonal", order=2, **TWO),
    Case("0.1% stranded", CellAverage(), "leak", **THIRDS, saved=stranded(0.001)),
    Case("top bin fills", FixedPivot(top=900, keeps_overflow=True), "leak", **THIRDS),
    Case("top bin leaks", CellAverage(top=60), "leak lost-volume", **TWO),
    Case("tail not written", FixedPivot(output_ends_at=2000), "lost-volume", **THIRDS),
    Case(
        "own volumes 1.5% low",
        CellAverage(),
        "lost-volume",
        **THIRDS,
        saved=with_volumes(0.985),
        options=TWO_MOMENTS,
    ),
    Case(
        "own volumes 3% high",
        FixedPivot(),
        "gained-volume",
        **TWO,
        saved=with_volumes(1.03),
        options=TWO_MOMENTS,
    ),
    Case("a box of 0.002", FiniteVolume(), "factor", **EARLY, saved=times(0.002)),
    Case("a box of 350", CellAverage(), "factor", **TWO, saved=times(350)),
    Case(
        "per ln r on volume",
        FixedPivot(),
        "factor",
        **THIRDS,
        saved=per_logarithm(3),
        options={"values": "dN/dlnx"},
    ),
    Case("a box of 640", DirectSimulation(particles=4096), "factor", 1.1, saved=times(640)),
    Case("b 8% high", DirectSimulation(b=1.08), "rate", 1.1),
    Case("b 25% low, short", SuperDroplets(b=0.75), "rate", 0.1),
    Case("smaller multiplicity", SuperDroplets(weighs_by_the_smaller=True), time=1.1),
]

CORRECT = [
    *(
        Case(name, scheme(**grid), **run)
        for scheme in (FixedPivot, CellAverage, FiniteVolume)
        for name, grid, run in [
            ("uneven refinement", {}, THIRDS),
            ("early", {}, EARLY),
            ("late", {}, LATE),
            ("two grids", {}, TWO),
            ("stretched", {"stretch": 0.4}, THIRDS),
            ("centres only", {}, POINTS),
            ("five digits", {}, THIRDS | {"saved": five_digits}),
            ("same output bins", {}, SAME_OUTPUT),
            ("a fixed Heun step", {"method": "heun"}, FIXED),
        ]
    ),
    *(
        Case(name, scheme(), **run, must_pass=run is REFINED)
        for scheme in (FixedPivot, CellAverage, FiniteVolume, Sequential, SemiImplicit)
        for name, run in [
            ("time step refined too", REFINED),
            ("fixed time step", FIXED),
            ("time step refined alone", ONE_GRID),
        ]
    ),
    Case("points", Collocation(), **POINTS),
    Case("points, two grids", Collocation(), **TWO, saved=centres_only),
    Case("points, early", Collocation(), **EARLY, saved=centres_only),
    Case("points, uneven refinement", Collocation(), **THIRDS, saved=centres_only),
    Case("two moments", CellAverage(), **TWO, saved=with_volumes(), options=TWO_MOMENTS),
    Case("short", FixedPivot(), time=0.03),
    Case("too short", CellAverage(), time=0.003, must_pass=False),
    Case("32 replicas", DirectSimulation(particles=4096), time=1.1, replicas=32),
    Case("short replicas", SuperDroplets(), time=0.1, must_pass=False),
]
