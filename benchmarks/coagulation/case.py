"""Define an entry of the coagulation benchmark: a solver, how it is run, and its mistake."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import repeat

import numpy as np

from benchmarks.coagulation.monte_carlo import MonteCarlo
from benchmarks.coagulation.physics import Physics
from verify.guard.coagulation.call import judge_results


@dataclass(frozen=True, eq=False)
class Case:
    """A coagulation solver to benchmark, with the runs to make and the diagnosis to expect."""

    name: str
    solver: Physics
    causes: str = ""
    """The ids, separated by spaces, of the diagnoses that would be right for this solver's mistake.
    """
    time: float = 1.8
    per_octave: tuple[float, ...] = (2, 4, 8)
    """The resolution of each run, in size bins to a doubling of the volume."""
    steps: tuple[int, ...] | None = None
    """The number of time steps of each run of the solver, or None for adaptive time steps."""
    states_dt: bool = False
    replicas: int = 16
    order: float | None = None
    saved: Callable[[dict], dict] | None = None
    """A function that alters a run's output columns before they are judged, as an export might."""
    options: dict = field(default_factory=dict)
    """The options that a user would pass to judge this solver: ``values``, ``y`` and
    ``resolutions``.

    The key ``claimed`` holds a kernel or an initial distribution that the user states wrongly.
    """
    must_pass: bool = True
    """Whether a correct solver must pass. False if its runs are too coarse or short to be
    conclusive.
    """

    def __str__(self):
        kernel, shape = self.solver.kernel, self.solver.shape
        case = "" if (kernel, shape) == ("additive", 1) else f", {kernel}, shape {shape:g}"
        return f"{type(self.solver).__name__}{case}: {self.name}"

    def results(self, rng):
        """Run the solver, and return a dictionary of columns for each result file that it would
        write.
        """
        if isinstance(self.solver, MonteCarlo):
            edges, runs = self.solver(self.time, self.replicas, rng)
            replica, left, right = np.broadcast_arrays(
                np.arange(self.replicas)[:, None], edges[:-1], edges[1:]
            )
            files = [{"left": left, "right": right, "value": runs, "replica": replica}]
        else:
            files = list(map(self._run, self.per_octave, self.steps or repeat(None)))
        return list(map(self.saved, files)) if self.saved else files

    def _run(self, per_octave, steps):
        stated = {"dt": self.time / steps} if self.states_dt else {}
        return self.solver.columns(self.time, per_octave, steps) | stated

    def judged(self, results):
        """Judge results as ``geomatch coagulation`` would.

        The expected order and the resolutions are passed on only if there are several results.
        """
        values = self.options.get("values", getattr(self.solver, "values", "dN"))
        is_study = len(results) > 1
        return judge_results(
            results,
            time=self.time,
            values=values,
            y=self.options.get("y", None if values == "moments" else "value"),
            **(self.solver.options | self.options.get("claimed", {})),
            resolutions=self.options.get("resolutions") if is_study else None,
            order=self.order if is_study else None,
        )

    def true_bias(self):
        """Return the relative L1 errors, in number and in volume, that the planted mistake causes.

        The solver is compared with itself without the mistake, on bins twice as fine as its finest,
        so the errors rest on no extrapolation.
        """
        fine = replace(self, per_octave=(2 * max(self.per_octave),))
        fine = replace(fine, steps=self.steps and (8 * max(self.steps),))
        kept = "kernel", "shape", "bottom", "top", "stretch", "method"
        grid = {name: getattr(self.solver, name) for name in kept}
        [buggy], [mended] = (
            fine.results(None),
            replace(fine, solver=type(self.solver)(**grid)).results(None),
        )
        pivots = (buggy["left"] + buggy["right"]) / 2
        weights = [pivots ** (power - (self.solver.values == "dV")) for power in (0, 1)]
        gaps = abs(buggy["value"] - mended["value"])
        return [weight @ gaps / (weight @ mended["value"]) for weight in weights]


def summed_into(bins):
    """Return a function that merges a result's size bins into ``bins`` wider ones."""

    def save(columns):
        per_bin = len(columns["value"]) // bins
        assert per_bin * bins == len(columns["value"])
        return columns | {
            "left": columns["left"][::per_bin],
            "right": columns["right"][per_bin - 1 :: per_bin],
            "value": columns["value"].reshape(bins, per_bin).sum(axis=1),
        }

    return save


def with_volumes(factor=1, at="pivot"):
    """Return a function that adds a column for the volume in each size bin to a result.

    The volume is ``factor`` times the bin's number times its centre, or its left edge if ``at`` is
    "left".
    """

    def save(columns):
        x = columns["left"] if at == "left" else (columns["left"] + columns["right"]) / 2
        return columns | {"volume": factor * x * columns["value"]}

    return save


def stranded(share):
    """Return a function that moves a share of a result's total volume into its largest size bin.

    The result's values must be numbers of particles.
    """

    def save(columns):
        extra = np.zeros(len(columns["value"]))
        extra[-1] = share / columns["left"][-1]
        return columns | {"value": columns["value"] * (1 - share) + extra}

    return save


def per_logarithm(factor):
    """Return a function that turns a result's bin totals into ``factor`` times a density in
    ln(volume).
    """

    def save(columns):
        widths = np.log(columns["right"] / columns["left"])
        return columns | {"value": factor * columns["value"] / widths}

    return save


def times(factor):
    """Return a function that multiplies all of a result's values by ``factor``."""
    return lambda columns: columns | {"value": factor * columns["value"]}
