"""All the results that a user gave, read alike and ranked, beside the exact solution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from verify.errors import InputError
from verify.guard.coagulation.binning import compare
from verify.guard.coagulation.readings import readings, sizes_of
from verify.guard.coagulation.replicas import IF_RANDOM_RUNS, RUNS_ARE_NO_STUDY
from verify.guard.coagulation.results import Bins, Result
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import MEASURES, NUMBER, VOLUME, Spectrum
from verify.guard.convergence import Convergence, Level
from verify.guard.refinement import Refined, Refinement, find_refinement
from verify.guard.study import Amounts, Study


@dataclass(frozen=True, eq=False)
class Comparison:
    setup: Setup
    spectra: list[Spectrum]
    """From the coarsest to the finest."""
    steps: list[float]
    refined: Refined
    finest_readings: list[Spectrum]
    """The finest result, under each reading of x that was tried."""
    unread: list[Result]
    """The results as their files give them, before a reading was chosen, and in the same order."""

    def convergence(self, measure: int) -> Convergence:
        """The L1 errors of a measure, in all the results."""
        pairs = zip(self.steps, self.spectra, strict=True)
        levels = [Level(step, each.errors[measure], each.rounding) for step, each in pairs]
        return Convergence(f"error in {MEASURES[measure]}", levels)

    @cached_property
    def study(self) -> Study:
        """The results as a refinement study. There must be several, and so they are all bins."""
        results = [
            _amounts(*pair, self.setup) for pair in zip(self.spectra, self.steps, strict=True)
        ]
        is_exact = all(each.has_exact_bins for each in self.spectra)
        return Study(results, self.refined, MEASURES, self.setup.size, has_exact_grid=is_exact)

    def against(self, setup: Setup) -> "Comparison":
        """The same results, beside the solution for other options."""
        spectra = [compare(each.result, setup) for each in self.spectra]
        return replace(self, setup=setup, spectra=spectra)


def compare_all(
    results: Sequence[Result], setup: Setup, steps: Sequence[float] | None
) -> Comparison:
    """Compare and rank the results. All take the reading of x that fits the finest one."""
    offers = [[compare(it, setup) for it in readings(each, setup)] for each in results]
    if len(offers) > 1 and any(each[0].replicas > 1 or setup.of_particles for each in offers):
        raise InputError(RUNS_ARE_NO_STUDY)
    fitting = list(map(_fitting, offers))
    last = _ranked(fitting, steps).ranking[-1]
    finest, reading = offers[last], fitting[last].result.reading
    spectra = [
        next((it for it in each if it.result.reading == reading), own)
        for each, own in zip(offers, fitting, strict=True)
    ]
    found = _ranked(spectra, steps)
    ranked = [spectra[at] for at in found.ranking]
    unread = [results[at] for at in found.ranking]
    return Comparison(setup, ranked, found.steps, found.refined, finest, unread)


def best_reading(result: Result, setup: Setup) -> Spectrum:
    return _fitting([compare(each, setup) for each in readings(result, setup)])


def _fitting(offers: Sequence[Spectrum]) -> Spectrum:
    """The most usual reading of one result that fits nearly as well as any."""
    # Bins that hold none of the solution, or all of it in one, agree with anything.
    shown = [it for it in offers if len(it.left) >= 3 and it.covered[VOLUME] > 0.01] or offers
    if shown[0].solution.start.is_discrete and shown[0].replicas == 1:
        # A wrong solver can fit a wrong reading better, but hardly keeps its volume in it.
        shown = [each for each in shown if abs(each.volume_excess) < 1e-4] or shown
    least = min(each.error for each in shown)
    return next(each for each in shown if each.error <= 1.2 * least)


def _ranked(spectra: Sequence[Spectrum], steps: Sequence[float] | None) -> Refinement:
    widths = [each.width for each in spectra]
    if min(each.covered[VOLUME] for each in spectra) < 0.5:  # the sizes may be misread
        widths = [1 / len(each.result.x) for each in spectra]
    return find_refinement(
        [each.result.name for each in spectra],
        widths,
        [each.result.step for each in spectra],
        steps,
        advice=IF_RANDOM_RUNS,
    )


def _amounts(spectrum: Spectrum, step: float, setup: Setup) -> Amounts:
    result = spectrum.result
    assert isinstance(result, Bins)
    below = [spectrum.solution.below(spectrum.left[:1], power)[0] for power in (NUMBER, VOLUME)]
    return Amounts(
        result.name,
        step,
        sizes_of(np.append(spectrum.left[0], spectrum.right), setup, result),
        spectrum.found[:2],
        spectrum.exact[:2],
        np.array(below),
        spectrum.errors,
        [spectrum.rounding] * 2,
        (result.x, result.values[0]) if result.at_points else None,
    )
