"""A result beside the exact solution, as the number and the volume in each bin."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geomatch.arguments import Floats
from verify.guard.coagulation.exact import Exact
from verify.guard.coagulation.results import Bins, Particles, Result
from verify.guard.coagulation.setup import POWERS, Setup
from verify.guard.digits import REFERENCE_NOISE, rounding

MEASURES = ("number", "volume")
MOMENTS = (*MEASURES, "second moment")
NUMBER, VOLUME = 0, 1
LARGEST_VOLUME = 1e100
_PARTICLE_EDGES = np.append(0, 2 ** np.arange(-12, 72, 0.5))


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Volumes are in units of V0, and numbers in units of N0."""

    result: Result
    solution: Exact
    left: Floats
    right: Floats
    runs: Floats
    """By moment, replica and bin."""
    exact: Floats
    """By moment and bin."""

    @cached_property
    def found(self) -> Floats:
        return np.asarray(self.runs.mean(axis=1))

    @property
    def replicas(self) -> int:
        return int(self.runs.shape[1])

    @cached_property
    def errors(self) -> list[float]:
        """Relative, in L1: of the number and of the volume."""
        return distances(self.found, self.exact)

    @property
    def error(self) -> float:
        return math.inf if np.isnan(self.errors).any() else max(self.errors)

    @cached_property
    def contents(self) -> Floats:
        """The bins' exact shares of all the number and of all the volume."""
        solution = self.solution
        return np.array(
            [solution.between(self.left, self.right, it) / solution.total(it) for it in (0, 1)]
        )

    @cached_property
    def slopes(self) -> Floats:
        """How fast the exact number and volume of each bin change with b·N0·V0·t, as shares."""
        now, later = (
            np.array([each.between(self.left, self.right, power) for power in (NUMBER, VOLUME)])
            for each in (self.solution, Exact(self.solution.time + 1e-3))
        )
        return np.asarray((later - now) / 1e-3 / now.sum(axis=1, keepdims=True))

    @property
    def covered(self) -> list[float]:
        return [float(each.sum()) for each in self.contents]

    @property
    def width(self) -> float:
        """That of the bins where the volume is: in ln v among large particles, in v among small."""
        widths = np.log1p(self.right) - np.log1p(self.left)
        return max(1e-100, float(np.average(widths, weights=self.contents[VOLUME] + 1e-100)))

    @property
    def factors(self) -> list[float]:
        """The result's total number and total volume, over the exact ones in the same bins."""
        return [float(self.found[it].sum() / self.exact[it].sum()) for it in (NUMBER, VOLUME)]

    @property
    def above_the_bins(self) -> float:
        """The share of the exact volume that lies above the top bin."""
        return 1 - float(self.solution.below(self.right[-1:], VOLUME)[0])

    @cached_property
    def _totals(self) -> Floats:
        """The exact number and the exact volume in all the bins, as a column."""
        return np.asarray(self.exact[:2].sum(axis=1, keepdims=True))

    @property
    def residuals(self) -> Floats:
        """The signed error of each bin's number and volume, as shares of the exact totals."""
        return np.asarray((self.found - self.exact)[:2] / self._totals)

    @property
    def volume_excess(self) -> float:
        return float(self.found[VOLUME].sum() - self.exact[VOLUME].sum())

    @cached_property
    def rounding(self) -> float:
        """What the digits that were saved can make of an error."""
        return self._rounding(counts_short_sizes=True)

    @property
    def rounding_between_runs(self) -> float:
        """How far rounding can move an error from one run to the next on the same bins.

        Sizes that were saved with few digits are off alike in both runs, so they excuse nothing.
        """
        return self._rounding(counts_short_sizes=False)

    def _rounding(self, *, counts_short_sizes: bool) -> float:
        noise = REFERENCE_NOISE + 1e-15 * math.exp(self.solution.time)
        if isinstance(result := self.result, Bins):
            has_edges = result.reading == Bins.reading
            x = result.cells[1] if result.cells and has_edges else result.x
            saved = [each[0] for each in (result.values, result.volumes) if each is not None]
            with np.errstate(all="ignore"):
                blurs = np.nan_to_num([rounding(each) / abs(each) for each in saved], posinf=0)
                shares = abs(self.runs[:2, 0]) / self._totals
                noise += float(np.fmin(blurs * shares, self.contents).sum(axis=1).max())
            noise += _shift_by_rounding(x[x > 0], counts_short_sizes) * (3 + 1 / self.width)
        return noise

    @cached_property
    def scatter(self) -> Floats:
        """By measure and bin: the standard deviation that the result's roughness suggests."""
        return np.asarray(abs(np.diff(self.residuals, 2, prepend=0, append=0)) / math.sqrt(6))

    @property
    def changes(self) -> Floats:
        """The derivative of the exact number and volume of each bin by the logarithm of b."""
        return np.asarray(self.slopes * self._totals * self.solution.time)

    def scaled(self, factor: float) -> "Spectrum":
        return replace(self, runs=self.runs * factor)


def _shift_by_rounding(sizes: Floats, counts_short_sizes: bool) -> float:
    """How far the saved digits may have moved the sizes, relative to them.

    Short sizes are those with fewer than 5 digits.
    """
    if (shift := float(np.median(rounding(sizes) / sizes))) <= 1e-4:
        return shift
    # Sizes with fewer digits may be round numbers. Rounded ones show it by their uneven ratios.
    wobble = float(np.median(abs(np.diff(np.log(sizes), 3))))
    return min(shift, wobble / 2) if counts_short_sizes and shift <= 0.01 else 0


def distances(found: Floats, exact: Floats) -> list[float]:
    return [float(abs(found[it] - exact[it]).sum() / exact[it].sum()) for it in (NUMBER, VOLUME)]


@np.errstate(all="ignore")  # a bin may start at 0, or lie where the solution has vanished
def compare(result: Result, setup: Setup) -> Spectrum:
    solution = Exact(setup.scaled_time)
    if isinstance(result, Particles):
        return _of_particles(result, setup, solution)
    assert result.cells
    low, high = result.cells
    left, right, centres = (volumes(each, setup) for each in (low, high, result.x))
    widths = {
        "": np.ones(len(low)),
        "dx": high - low,
        "dlnx": np.log(high / low),
        "dlog10x": np.log10(high / low),
    }[setup.per]
    given = VOLUME if setup.of_volume and result.volumes is None else NUMBER
    unit_volume = setup.v0 * (setup.density or 1)
    amounts = result.values * widths / (setup.n0 * unit_volume**given)
    if result.at_points and setup.per:
        power = POWERS[setup.size]
        slope = {  # of the volume, against what the values are a density in
            "dx": power * (result.x / setup.mean_size) ** (power - 1) / setup.mean_size,
            "dlnx": power * centres,
            "dlog10x": power * centres * math.log(10),
        }[setup.per]
        means = centres ** np.arange(3)[:, None]
        exact = solution.density(centres) * slope * widths * means
    else:
        exact = np.array([solution.between(left, right, power) for power in range(3)])
        # A bin's particles are taken to have the exact solution's mean volume in it.
        is_held = exact[:2] > 1e-9 * np.array([[solution.total(0)], [1]])
        ratios = np.where(is_held.any(axis=0), exact[1:] / exact[:2], centres)
        ratios = np.clip(np.nan_to_num(ratios), left + (right - left) / 1000, right)
        means = np.cumprod([np.ones(len(left)), *ratios], axis=0)
    weights = np.nan_to_num(means / means[given], posinf=0)
    runs = amounts * weights[:, None]
    if result.volumes is not None:
        runs[VOLUME] = result.volumes * widths / (setup.n0 * unit_volume)
        runs[2] = runs[VOLUME] * np.nan_to_num(means[2] / means[VOLUME], posinf=0)
    return Spectrum(result, solution, left, right, runs, exact[given] * weights)


def volumes(sizes: Floats, setup: Setup) -> Floats:
    return np.minimum((sizes / setup.mean_size) ** POWERS[setup.size], LARGEST_VOLUME)


def _of_particles(result: Particles, setup: Setup, solution: Exact) -> Spectrum:
    left, right = _PARTICLE_EDGES[:-1], _PARTICLE_EDGES[1:]
    each = volumes(result.x, setup)
    weights = (setup.weight or 1 if result.weights is None else result.weights) / setup.n0
    shape = int(result.replica.max()) + 1, len(left)
    places = result.replica * len(left) + np.searchsorted(left, each, side="right") - 1
    runs = [
        np.bincount(places, weights * each**power, math.prod(shape)).reshape(shape)
        for power in range(3)
    ]
    exact = [solution.between(left, right, power) for power in range(3)]
    return Spectrum(result, solution, left, right, np.array(runs), np.array(exact))
