"""Compare all of a solver's results with the exact solution, and rank them from coarse to fine."""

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
    """All of a coagulation solver's results, each beside the exact solution in the same bins."""

    setup: Setup
    spectra: list[Spectrum]
    """Each result beside the exact solution, from the coarsest resolution to the finest."""
    steps: list[float]
    """The bin width, time step or inverse resolution by which each result is ranked."""
    refined: Refined
    finest_readings: list[Spectrum]
    """The finest result beside the exact solution, once for each interpretation of its sizes that
    was tried, such as bin centres or points.
    """
    unread: list[Result]
    """The results as their files give them, before their sizes were interpreted, from the coarsest
    to the finest.
    """

    def convergence(self, measure: int) -> Convergence:
        """Return how the relative L1 error in number (0) or in volume (1) falls from result to
        result.
        """
        pairs = zip(self.steps, self.spectra, strict=True)
        levels = [
            Level(step, spectrum.errors[measure], spectrum.rounding) for step, spectrum in pairs
        ]
        return Convergence(f"error in {MEASURES[measure]}", levels)

    @cached_property
    def study(self) -> Study:
        """The results as a refinement study, which can be extrapolated to infinitely fine
        resolution.

        There must be at least two results, and all must be binned.
        """
        results = [
            _amounts(*pair, self.setup) for pair in zip(self.spectra, self.steps, strict=True)
        ]
        is_exact = all(spectrum.has_exact_bins for spectrum in self.spectra)
        return Study(results, self.refined, MEASURES, self.setup.size, has_exact_grid=is_exact)

    def against(self, setup: Setup) -> "Comparison":
        """Return the same results, compared with the exact solution for other options, such as
        another rate.
        """
        spectra = [compare(spectrum.result, setup) for spectrum in self.spectra]
        return replace(self, setup=setup, spectra=spectra)


def compare_all(
    results: Sequence[Result], setup: Setup, steps: Sequence[float] | None
) -> Comparison:
    """Compare a solver's results with the exact solution, and rank them from coarse to fine.

    The sizes of all results are interpreted in the way that fits the finest one. Raise InputError
    if there are several results and they are random runs, or two have the same resolution.
    """
    offers = [[compare(way, setup) for way in readings(result, setup)] for result in results]
    if len(offers) > 1 and any(ways[0].replicas > 1 or setup.of_particles for ways in offers):
        raise InputError(RUNS_ARE_NO_STUDY)
    fitting = list(map(_fitting, offers))
    last = _ranked(fitting, steps).ranking[-1]
    finest, reading = offers[last], fitting[last].result.reading
    spectra = [
        next((way for way in ways if way.result.reading == reading), own)
        for ways, own in zip(offers, fitting, strict=True)
    ]
    found = _ranked(spectra, steps)
    ranked = [spectra[at] for at in found.ranking]
    unread = [results[at] for at in found.ranking]
    return Comparison(setup, ranked, found.steps, found.refined, finest, unread)


def best_reading(result: Result, setup: Setup) -> Spectrum:
    """Compare one result with the exact solution, interpreting its sizes as they fit best."""
    return _fitting([compare(reading, setup) for reading in readings(result, setup)])


def _fitting(offers: Sequence[Spectrum]) -> Spectrum:
    """Choose how to interpret the sizes in a solver's file, such as bin centres or points, given
    one comparison with the exact solution for each interpretation, the most usual first.

    Return the first comparison whose error is within 20% of the least.
    """
    # Bins that miss the exact solution, or hold all of it in one bin, would fit any result.
    shown = [
        offer for offer in offers if len(offer.left) >= 3 and offer.covered[VOLUME] > 0.01
    ] or offers
    if shown[0].solution.start.is_discrete and shown[0].replicas == 1:
        # A wrong solver can fit a wrong interpretation of its sizes better than the right one, but
        # will hardly conserve volume in it.
        shown = [offer for offer in shown if abs(offer.volume_excess) < 1e-4] or shown
    least = min(offer.error for offer in shown)
    return next(offer for offer in shown if offer.error <= 1.2 * least)


def _ranked(spectra: Sequence[Spectrum], steps: Sequence[float] | None) -> Refinement:
    widths = [spectrum.width for spectrum in spectra]
    # Bins that miss most of the volume may be in a wrong unit, so their count ranks them.
    if min(spectrum.covered[VOLUME] for spectrum in spectra) < 0.5:
        widths = [1 / len(spectrum.result.x) for spectrum in spectra]
    return find_refinement(
        [spectrum.result.name for spectrum in spectra],
        widths,
        [spectrum.result.step for spectrum in spectra],
        steps,
        advice=IF_RANDOM_RUNS,
    )


def _amounts(spectrum: Spectrum, step: float, setup: Setup) -> Amounts:
    """Convert a binned result to the form in which a refinement study is extrapolated."""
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
