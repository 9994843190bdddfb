"""The correct solvers and the planted bugs, each judged as a user would judge it."""

from dataclasses import dataclass, replace

import numpy as np

from benchmarks.golovin.monte_carlo import DirectSimulation, MonteCarlo, SuperDroplets
from benchmarks.golovin.sectional import CellAverage, FiniteVolume, FixedPivot, Sectional
from verify.guard.golovin.judgement import judge
from verify.guard.golovin.results import Bins
from verify.guard.golovin.setup import Setup


@dataclass(frozen=True)
class Case:
    name: str
    solver: Sectional | MonteCarlo
    causes: str = ""
    """Those that would be true of it."""
    time: float = 1.8
    per_octave: tuple[float, ...] = (2, 4, 8)
    replicas: int = 16
    order: float | None = None

    def __str__(self):
        return f"{type(self.solver).__name__}: {self.name}"

    def results(self, rng):
        if isinstance(self.solver, MonteCarlo):
            runs = [self.solver(self.time, self.replicas, rng)]
        else:
            runs = [self.solver(self.time, each) for each in self.per_octave]
        return [
            Bins(
                f"{len(edges) - 1} bins",
                "",
                (edges[1:] + edges[:-1]) / 2,
                np.atleast_2d(values),
                (edges[:-1], edges[1:]),
                None,
            )
            for edges, values in runs
        ]

    def judged(self, results):
        setup = Setup(time=self.time, values=getattr(self.solver, "values", "dN"))
        return judge(results, setup, None, self.order if len(results) > 1 else None)


def common_bugs(scheme):
    return [
        Case("b 2% high", scheme(b=1.02), "rate"),
        Case("b 5% high", scheme(b=1.05), "rate"),
        Case("b 10% low", scheme(b=0.9), "rate"),
        Case("pairs counted twice", scheme(b=2), "rate", time=1),
        Case("initial mean 5% high", scheme(initial_mean=1.05), "gained-volume"),
    ]


def sectional_bugs(scheme):
    return [
        *common_bugs(scheme),
        Case("gain 0.1% high", scheme(gain=1.001), "gained-volume"),
        Case("gain 0.1% low", scheme(gain=0.999), "lost-volume"),
        Case("kernel x + y + 0.1", scheme(constant=0.1)),
        Case("output 3% high", scheme(output_scale=1.03), "factor gained-volume"),
        Case("top bin leaks", scheme(top=128), "leak lost-volume"),
        Case("top bin fills", scheme(top=128, keeps_overflow=True), "leak"),
        Case("tail not written", scheme(output_ends_at=150), "lost-volume"),
    ]


BUGS = [
    *sectional_bugs(FixedPivot),
    *sectional_bugs(CellAverage),
    *sectional_bugs(FiniteVolume),
    Case("diagonal not halved, second order claimed", FixedPivot(diagonal=2), order=2),
    Case("diagonal not halved, second order claimed", CellAverage(diagonal=2), order=2),
    Case("Euler steps, second order claimed", CellAverage(euler_steps_a_bin=0.5), order=2),
    Case("upper pivot gets 2% too little", FixedPivot(upper_share=0.98), "lost-volume"),
    *common_bugs(DirectSimulation),
    *common_bugs(SuperDroplets),
    Case("a merger loses 3% of the smaller", DirectSimulation(kept=0.97), "lost-volume"),
    Case("a merger loses 3% of the collected", SuperDroplets(kept=0.97), "lost-volume"),
    Case("10% of pairs drawn uniformly", DirectSimulation(uniform_pairs=0.1)),
    Case("pairs never reshuffled", SuperDroplets(shuffles=False)),
    Case("step far too long", SuperDroplets(step=0.15)),
]

PLAIN = [
    Case("plain", FixedPivot(), order=2),
    Case("plain", CellAverage(), order=2),
    Case("plain", FiniteVolume(), order=1),
]
RANDOM = [Case("plain", DirectSimulation()), Case("plain", SuperDroplets())]
CORRECT = [
    *PLAIN,
    *(
        replace(case, name=name, order=None, **changes)
        for case in PLAIN
        for name, changes in {
            "early": {"time": 0.2},
            "late": {"time": 5.4},
            "coarse": {"per_octave": (1, 2, 4)},
            "two results": {"per_octave": (3, 6)},
            "small refinements": {"per_octave": (3, 4, 5, 6, 7)},
            "Euler steps": {"solver": replace(case.solver, euler_steps_a_bin=1)},
        }.items()
    ),
    Case("at b·N0·V0·t = 12", CellAverage(), time=12),
    *RANDOM,
    *(replace(case, name="early", time=0.3) for case in RANDOM),
    *(replace(case, name="64 replicas", replicas=64) for case in RANDOM),
    Case("late", DirectSimulation(particles=2**17), time=3.6),
]
