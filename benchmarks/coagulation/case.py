"""One entry of the benchmark: a solver, how it is run and saved, and what is true of it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import repeat

import numpy as np

from benchmarks.coagulation.monte_carlo import MonteCarlo
from benchmarks.coagulation.physics import Physics
from verify.guard.coagulation.call import judge_results


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    solver: Physics
    causes: str = ""
    """The ids of the causes that would be true of it."""
    time: float = 1.8
    per_octave: tuple[float, ...] = (2, 4, 8)
    steps: tuple[int, ...] | None = None
    """The number of time steps of each run. By default the time step is adaptive."""
    states_dt: bool = False
    replicas: int = 16
    order: float | None = None
    saved: Callable[[dict], dict] | None = None
    """What happens to a run's columns on their way into the file."""
    options: dict = field(default_factory=dict)
    """The user's ``values``, ``y`` and ``resolutions``, and what case is wrongly ``claimed``."""
    must_pass: bool = True
    """False for a correct solver whose runs cannot show that it is."""

    def __str__(self):
        kernel, shape = self.solver.kernel, self.solver.shape
        case = "" if (kernel, shape) == ("additive", 1) else f", {kernel}, shape {shape:g}"
        return f"{type(self.solver).__name__}{case}: {self.name}"

    def results(self, rng):
        """The columns of each file."""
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
        """Judge results as the command would. The order and the resolutions need several."""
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
        """The L1 distance in number and in volume that the bug leaves, on bins twice as fine.

        It compares the solver with itself without the bug, so it rests on no extrapolation.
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
        return [each @ gaps / (each @ mended["value"]) for each in weights]


def summed_into(bins):
    """Sum a run's bins into this many wider ones."""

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
    """Add a column of volumes, as the numbers times the pivots or the left edges."""

    def save(columns):
        x = columns["left"] if at == "left" else (columns["left"] + columns["right"]) / 2
        return columns | {"volume": factor * x * columns["value"]}

    return save


def stranded(share):
    """Put this share of the volume into the top bin of a result that holds numbers."""

    def save(columns):
        extra = np.zeros(len(columns["value"]))
        extra[-1] = share / columns["left"][-1]
        return columns | {"value": columns["value"] * (1 - share) + extra}

    return save


def per_logarithm(factor):
    """Divide each value by its bin's width in ln v, and multiply it by the factor."""

    def save(columns):
        widths = np.log(columns["right"] / columns["left"])
        return columns | {"value": factor * columns["value"] / widths}

    return save


def times(factor):
    return lambda columns: columns | {"value": factor * columns["value"]}
