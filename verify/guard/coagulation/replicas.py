"""Whether the mean of independent random runs is the exact solution: Student's tests."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri, stdtrit

from geomatch.arguments import Floats
from geomatch.coagulation.solution import ExactSolution
from verify.guard.baseline import MARGIN, Results
from verify.guard.coagulation.spectrum import MEASURES, NUMBER, VOLUME, Spectrum
from verify.guard.judgement import Judgement

FALSE_ALARM = 1e-3
POWER = 0.9
"""An error counts as noticed if it is with this probability."""
FLOOR = 1e-3
"""The bias that is let pass by default. A conserved volume has no scatter to hide its rounding."""
FINITE_SIZE = 6
"""N particles have a bias of order 1/N, as a run's variance is. So many of those are let pass."""
TOO_NOISY = 0.2
"""A relative error in the number that replicas must be able to notice, however late the time is."""
FEW_LARGE = 0.2
"""A margin in volume above this shows that a few particles hold much of each run's volume."""
VOLUME_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
TESTS = [
    (NUMBER, 1),
    (VOLUME, 1),
    *((NUMBER, share) for share in (1 / 3, 2 / 3)),
    *((VOLUME, share) for share in VOLUME_SHARES),
]
"""Each takes a measure below the size that has this share of it."""
SKEW = 4
"""The tests' levels add up to the false-alarm rate over this, as their statistics are skewed."""
RUNS_ARE_NO_STUDY = (
    "several files are a refinement study, which random runs are not; if the files are "
    "independent runs, give --replicas"
)
IF_RANDOM_RUNS = " If the files are independent random runs, give --replicas."
TIME_STEP_FIRST = "rule out the time step first: a long one biases all runs alike"


@dataclass(frozen=True, eq=False)
class Tests:
    """All figures are shares of the exact number or volume."""

    names: list[str]
    replicas: int
    bias: Floats
    standard_error: Floats
    slopes: Floats
    """How the exact values change with the scaled time."""
    allowed: float
    above_the_bins: float | None
    """The share of the exact volume that lies above the top bin; None if there are no bins."""
    excused: Floats | float = 0
    """What each test allows beyond chance and the usual bias of a finite system."""

    def _margins(self, standard_errors: float) -> Floats:
        # Values that are far too large have a large variance, which must not excuse them.
        finite_size = np.minimum(FINITE_SIZE * self.replicas * self.standard_error**2, 1)
        # A start that is sampled at N fixed quantiles lacks a volume of order 1/N in every run.
        # That volume has no scatter of its own, so the number's stands for 1/N.
        finite_size[self.standard_error < self.standard_error[NUMBER] / 100] = finite_size[NUMBER]
        margins = self.allowed + self.excused + finite_size + standard_errors * self.standard_error
        # In too small a box, the few largest particles hold much of the volume, and none is larger.
        # The tests above their size then lose their scatter, but keep the box's bias.
        quantiles = margins[-len(VOLUME_SHARES) :]
        if self.above_the_bins is not None and quantiles.max() > FEW_LARGE:
            quantiles[quantiles.argmax() :] = quantiles.max()
            margins[VOLUME] += self.above_the_bins
        return margins

    @property
    def margins(self) -> Floats:
        return self._margins(_critical(self.replicas))

    @property
    def fit_well(self) -> bool:
        """Whether the runs are evidence for this solution, which is more than not rejecting it."""
        return bool((abs(self.bias) <= self._margins(3)).all())

    @property
    def worst(self) -> int:
        return int((abs(self.bias) / self.margins).argmax())

    @property
    def excess(self) -> float:
        """Above 1, a test rejects."""
        return float((abs(self.bias) / self.margins).max())

    @property
    def noticed(self) -> float:
        """The smallest error in the scaled time that these tests would detect 9 times in 10."""
        # The next run's margin is random too, as it estimates its own scatter.
        spread = math.sqrt(1 + _critical(self.replicas) ** 2 / (2 * (self.replicas - 1)))
        needed = self.margins + spread * stdtrit(self.replicas - 1, POWER) * self.standard_error
        return float((needed / np.maximum(abs(self.slopes), 1e-300)).min())

    def judge(self, judgement: Judgement, solution: ExactSolution) -> None:
        """Add a failure if a test rejects, and a doubt if the scatter is too large for any to."""
        step = 1e-6 * (1 + solution.time)
        decay = (
            math.log(solution.total(NUMBER) / solution.kernel.number(solution.time + step)) / step
        )
        if not self.standard_error.any():
            judgement.doubts.append("all replicas are the same; give each a seed of its own")
        elif not self.excess <= 1:
            at = self.worst
            judgement.failures.append(
                f"{self.names[at]} is off by {100 * self.bias[at]:+.3g}% of the whole, where "
                f"{self.replicas} replicas allow ±{100 * self.margins[at]:.3g}%"
            )
        elif self.slopes.any() and self.noticed * decay > TOO_NOISY:
            judgement.doubts.append(
                f"{self.replicas} replicas with this scatter would miss a number that is "
                f"{TOO_NOISY:.0%} off; supply more replicas, or more particles in each"
            )

    @property
    def stored(self) -> Results:
        return [
            {"bias": abs(bias), "standard_error": error, "replicas": self.replicas}
            for bias, error in zip(self.bias.tolist(), self.standard_error.tolist(), strict=True)
        ]

    def regressions(self, stored: Results) -> list[str]:
        """Both runs are random, so only a difference that their scatter cannot explain counts."""
        found, earlier = [], max(2, int(stored[0]["replicas"]))
        critical = _critical(min(self.replicas, earlier))
        for name, before, now in zip(self.names, stored, self.stored, strict=True):
            chance = critical * math.hypot(before["standard_error"], now["standard_error"])
            if now["bias"] > (1 + MARGIN) * before["bias"] + chance + min(FLOOR, self.allowed):
                found.append(
                    f"the bias in {name} has grown from the baseline's {before['bias']:.2%} to "
                    f"{now['bias']:.2%}"
                )
        was = stored[0]["standard_error"] * math.sqrt(earlier)
        spread = float(self.standard_error[0]) * math.sqrt(self.replicas)
        ratio = fdtri(self.replicas - 1, earlier - 1, 1 - FALSE_ALARM / len(TESTS))
        if spread > was * math.sqrt(ratio) + 1e-9:
            found.append(
                f"the scatter of {self.names[0]} has grown from the baseline's {was:.2%} to "
                f"{spread:.2%}"
            )
        return found


def run_tests(spectrum: Spectrum, allowed: float | None) -> Tests:
    names, runs, slopes = [], [], []
    for measure, share in TESTS:
        exact = spectrum.exact[measure]
        below = exact.cumsum() / exact.sum()
        end = len(exact) if share == 1 else int(abs(below - share).argmin()) + 1
        part = "" if share == 1 else f" of the smallest {below[end - 1]:.0%}"
        names.append(f"the {MEASURES[measure]}{part}")
        runs.append((spectrum.runs[measure, :, :end].sum(axis=1) - exact[:end].sum()) / exact.sum())
        slopes.append(spectrum.slopes[measure, :end].sum())
    count = spectrum.replicas
    above = max(0, spectrum.above_the_bins)
    bias = np.mean(runs, axis=1)
    errors = standard_errors(np.array(runs))
    return Tests(names, count, bias, errors, np.array(slopes), allowed or FLOOR, above)


def standard_errors(runs: Floats) -> Floats:
    """The standard error of each row's mean. It is exactly 0 for a row of equal numbers."""
    return np.asarray(np.std(runs - runs[:, :1], axis=1, ddof=1) / math.sqrt(runs.shape[1]))


def _critical(replicas: int) -> float:
    return -float(stdtrit(replicas - 1, FALSE_ALARM / SKEW / len(TESTS) / 2))
