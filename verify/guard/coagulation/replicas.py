"""Test whether the mean of independent random runs is the exact solution, by Student's t-tests."""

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
"""The probability with which the statistical tests may reject a correct random solver."""
POWER = 0.9
"""A mistake counts as detectable if the statistical tests reject it with at least this probability.
"""
FLOOR = 1e-3
"""The relative bias that always passes by default.

Without it, rounding alone would fail a conserved volume, which does not vary from run to run.
"""
FINITE_SIZE = 6
"""The mean of random runs may be biased by this many times the relative variance of one run.

A correct simulation of N particles has a bias of order 1/N, and a run's variance is of that order
too.
"""
TOO_NOISY = 0.2
"""Random runs can pass only if they would detect this relative error in the number of particles."""
FEW_LARGE = 0.2
"""The threshold above which a few large particles are taken to dominate each run of a random
coagulation solver, so that the statistical tests are loosened. It applies to the relative scatter
of the second moment between runs, and to the relative error that a test of volume allows.
"""
VOLUME_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
TESTS = [
    (NUMBER, 1),
    (VOLUME, 1),
    *((NUMBER, share) for share in (1 / 3, 2 / 3)),
    *((VOLUME, share) for share in VOLUME_SHARES),
]
"""The quantities whose mean over a solver's random runs is tested against the exact solution. A
pair (VOLUME, 0.3) means the volume of all particles below the size under which the exact solution
has 30% of its volume; NUMBER counts the particles instead.
"""
SKEW = 4
"""A safety factor for the t-tests on a solver's random runs: their significance levels add up to
the accepted probability of failing a correct solver, divided by this factor. It is needed because
the tested quantities are skewed, and not quite normal.
"""
RUNS_ARE_NO_STUDY = (
    "several files are taken for runs at different resolutions, which random runs cannot be; if "
    "the files are independent runs of one simulation, give --replicas"
)
IF_RANDOM_RUNS = " If the files are independent random runs, give --replicas."
TIME_STEP_FIRST = (
    "rule out the time step first, by running with a shorter one: a long step biases all random "
    "runs alike"
)


@dataclass(frozen=True, eq=False)
class Tests:
    """The t-tests of the mean of independent random runs against the exact solution.

    Each array has one entry for each test, as a share of the exact total of the tested moment.
    """

    names: list[str]
    replicas: int
    bias: Floats
    """For each test, the mean of the random runs minus the exact value, as a share of the exact
    total.
    """
    standard_error: Floats
    slopes: Floats
    """For each statistical test on random runs: how fast the tested quantity changes with
    dimensionless time in the exact solution, as a share of the exact total. It shows how strongly
    the test responds to a wrong merging rate.
    """
    allowed: float
    """The relative bias that every test lets pass, in addition to chance."""
    above_the_bins: float | None
    """The share of the exact volume that lies above the top bin; None if there are no bins."""
    excused: Floats | float = 0
    """The extra relative error that each test allows, beyond chance and the bias of a finite number
    of particles.
    """

    def _margins(self, standard_errors: float) -> Floats:
        """Return, for each statistical test, the largest relative error that it accepts in the mean
        of a solver's random runs, if chance is allowed ``standard_errors`` standard errors.
        """
        # Values that are far too large have a large variance, which must not excuse them.
        finite_size = np.minimum(FINITE_SIZE * self.replicas * self.standard_error**2, 1)
        # Initial volumes that are placed at N fixed quantiles fall short by a share of order 1/N,
        # alike in every run. The total volume then has no variance, so the number's is used.
        finite_size[self.standard_error < self.standard_error[NUMBER] / 100] = finite_size[NUMBER]
        margins = self.allowed + self.excused + finite_size + standard_errors * self.standard_error
        # In a small simulation a few particles hold much of the volume, and none is larger. Tests
        # above their size then have little scatter, but keep the bias, so their margins are raised.
        quantiles = margins[-len(VOLUME_SHARES) :]
        if self.above_the_bins is not None and quantiles.max() > FEW_LARGE:
            quantiles[quantiles.argmax() :] = quantiles.max()
            margins[VOLUME] += self.above_the_bins
        return margins

    @property
    def margins(self) -> Floats:
        """The largest relative error of the mean that each statistical test accepts."""
        return self._margins(_critical(self.replicas))

    @property
    def fit_well(self) -> bool:
        """Whether the mean of a solver's random runs agrees closely with the exact solution: in
        every test, with only 3 standard errors allowed for chance. Passing the check allows more.
        """
        return bool((abs(self.bias) <= self._margins(3)).all())

    @property
    def worst(self) -> int:
        """The index of the statistical test in which the mean of a solver's random runs is furthest
        from the exact solution, relative to the error that the test allows.
        """
        return int((abs(self.bias) / self.margins).argmax())

    @property
    def excess(self) -> float:
        """The error in the mean of a solver's random runs divided by the error that is allowed, in
        the statistical test where this ratio is largest. Above 1, the solver fails.
        """
        return float((abs(self.bias) / self.margins).max())

    @property
    def noticed(self) -> float:
        """The smallest shift in dimensionless time, as a wrong merging rate would cause, that the
        statistical tests on a solver's random runs would detect 9 times in 10.
        """
        # The margins of another set of runs are random too, as they come from its own scatter.
        spread = math.sqrt(1 + _critical(self.replicas) ** 2 / (2 * (self.replicas - 1)))
        needed = self.margins + spread * stdtrit(self.replicas - 1, POWER) * self.standard_error
        return float((needed / np.maximum(abs(self.slopes), 1e-300)).min())

    def judge(self, judgement: Judgement, solution: ExactSolution) -> None:
        """Add a failure if a test rejects the random runs, or a doubt if they are identical or
        scatter too much to show a mistake.
        """
        step = 1e-6 * (1 + solution.time)
        decay = (
            math.log(solution.total(NUMBER) / solution.kernel.number(solution.time + step)) / step
        )
        if not self.standard_error.any():
            judgement.doubts.append(
                "all the random runs are identical; give each run a seed of its own"
            )
        elif not self.excess <= 1:
            at = self.worst
            judgement.failures.append(
                f"{self.names[at]} is off by {100 * self.bias[at]:+.3g}% of the exact total in the "
                f"mean of {self.replicas} random runs, where ±{100 * self.margins[at]:.3g}% is "
                "allowed"
            )
        elif self.slopes.any() and self.noticed * decay > TOO_NOISY:
            judgement.doubts.append(
                f"these {self.replicas} random runs scatter so much that an error of "
                f"{TOO_NOISY:.0%} in the number of particles could go unnoticed; supply more "
                "runs, or more particles in each"
            )

    @property
    def stored(self) -> Results:
        """The absolute bias, the standard error and the number of runs of each statistical test on
        a random solver, as they are saved in a baseline file for later runs to be compared with.
        """
        return [
            {"bias": abs(bias), "standard_error": error, "replicas": self.replicas}
            for bias, error in zip(self.bias.tolist(), self.standard_error.tolist(), strict=True)
        ]

    def regressions(self, stored: Results) -> list[str]:
        """Return a message for each bias or scatter that has grown since the stored baseline.

        Both sets of runs are random, so only growth that chance cannot explain counts.
        """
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
                f"the run-to-run scatter of {self.names[0]} has grown from the baseline's "
                f"{was:.2%} to {spread:.2%}"
            )
        return found


def run_tests(spectrum: Spectrum, allowed: float | None) -> Tests:
    """Test the mean spectrum of random runs against the exact one, in total and below several
    sizes.

    ``allowed`` is the relative bias that passes in addition to chance, or None for the default.
    """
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
    """Return the standard error of each row's mean. It is exactly 0 for a row of equal numbers."""
    return np.asarray(np.std(runs - runs[:, :1], axis=1, ddof=1) / math.sqrt(runs.shape[1]))


def _critical(replicas: int) -> float:
    """Return how many standard errors the mean of so many runs may be off in a t-test."""
    return -float(stdtrit(replicas - 1, FALSE_ALARM / SKEW / len(TESTS) / 2))
