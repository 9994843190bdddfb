"""All the results that a user gave, read alike and ranked, beside the exact solution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from verify.errors import InputError
from verify.guard.coagulation.results import Bins, Result
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import MEASURES, NUMBER, VOLUME, Spectrum, compare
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

    def convergence(self, measure: int) -> Convergence:
        """The L1 errors of a measure, in all the results."""
        pairs = zip(self.steps, self.spectra, strict=True)
        levels = [Level(step, each.errors[measure], each.rounding) for step, each in pairs]
        return Convergence(f"error in {MEASURES[measure]}", levels)

    @cached_property
    def study(self) -> Study:
        """The results as a refinement study. There must be several, and so they are all bins."""
        results = list(map(_amounts, self.spectra, self.steps))
        return Study(results, self.refined, MEASURES, self.setup.size)

    def against(self, setup: Setup) -> "Comparison":
        """The same results, beside the solution for other options."""
        spectra = [compare(each.result, setup) for each in self.spectra]
        return replace(self, setup=setup, spectra=spectra)


def compare_all(
    results: Sequence[Result], setup: Setup, steps: Sequence[float] | None
) -> Comparison:
    """Compare and rank the results. All take the reading of x that fits the finest one."""
    offers = [[compare(it, setup) for it in each.readings(setup)] for each in results]
    if len(offers) > 1 and any(each[0].replicas > 1 or setup.of_particles for each in offers):
        raise InputError(
            "several files are a refinement study, which random runs are not; put independent "
            "runs into one file, with a column named replica"
        )
    # The readings of one result differ too little in width to change the ranking.
    by_width = _ranked([each[0] for each in offers], steps)
    finest = offers[by_width.ranking[-1]]
    least = min(each.error for each in finest)
    reading = next(each for each in finest if each.error <= 1.2 * least).result.reading
    spectra = [
        next((it for it in each if it.result.reading == reading), each[0]) for each in offers
    ]
    found = _ranked(spectra, steps)
    ranked = [spectra[at] for at in found.ranking]
    return Comparison(setup, ranked, found.steps, found.refined, finest)


def _ranked(spectra: Sequence[Spectrum], steps: Sequence[float] | None) -> Refinement:
    widths = [each.width for each in spectra]
    if min(each.covered[VOLUME] for each in spectra) < 0.5:  # the sizes may be misread
        widths = [1 / len(each.left) for each in spectra]
    return find_refinement(
        [each.result.name for each in spectra],
        widths,
        [each.result.step for each in spectra],
        steps,
        advice=" Random runs go into one file, with a column named replica.",
    )


def _amounts(spectrum: Spectrum, step: float) -> Amounts:
    result = spectrum.result
    assert isinstance(result, Bins)
    assert result.cells
    below = [spectrum.solution.below(spectrum.left[:1], power)[0] for power in (NUMBER, VOLUME)]
    return Amounts(
        result.name,
        step,
        np.append(result.cells[0][0], result.cells[1]),
        spectrum.found[:2],
        spectrum.exact[:2],
        np.array(below),
        spectrum.errors,
        [spectrum.rounding] * 2,
        (result.x, result.values[0]) if result.at_points else None,
    )
