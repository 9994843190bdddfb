"""List the possible interpretations of a result's sizes, where its file and the options leave a
choice.

For example, a size may be a point at which a density is given, or the centre of a bin.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.start import Start
from verify.guard.coagulation.results import Bins, Holds, Particles, Result
from verify.guard.coagulation.setup import POWERS, Setup
from verify.guard.edges import cells_around, cells_between

LARGEST_VOLUME = 1e100
MOST_FILLED = 10**5
"""The largest particle size, in monomers, in a solver's file for which we try treating the sizes
that the file omits as holding no particles. Filling in a longer list would cost too much.
"""


def volumes(sizes: Floats, setup: Setup, result: Result) -> Floats:
    """Convert the sizes in a solver's file to volumes, in units of the initial mean volume."""
    if result.counts_monomers:
        return sizes
    return np.minimum((sizes / setup.mean_size) ** POWERS[setup.size], LARGEST_VOLUME)


def sizes_of(volumes: Floats, setup: Setup, result: Result) -> Floats:
    """Convert volumes, in units of the initial mean volume, to the sizes of a solver's file."""
    if result.counts_monomers:
        return volumes
    return np.asarray(volumes ** (1 / POWERS[setup.size]) * setup.mean_size)


def bins_to_an_octave(start: Start) -> int:
    """Return how many histogram bins to use for each doubling of the volume, when a solver's list
    of particles is binned for comparison with the exact solution.

    A narrow initial distribution gets more than the usual two, so that no bin holds a third of it.
    """
    return 2 * math.ceil(1 / math.sqrt(start.second_moment - 1) / 2)


def is_nearly_whole(volumes: Floats) -> np.typing.NDArray[np.bool_]:
    """Return, for each particle volume in units of one monomer, whether it is a whole number to
    within 0.2%. That allows for a volume computed from a radius that was saved with four digits.
    """
    return np.asarray(abs(volumes - np.rint(volumes)) <= 2e-3 * volumes)


@np.errstate(all="ignore")
def readings(result: Result, setup: Setup) -> list[Result]:
    """Return a copy of a result for each plausible interpretation of its sizes, the most usual
    first.

    For a smooth spectrum, the interpretations differ at second order in the bins' width.
    """
    if not setup.start.is_discrete:
        if isinstance(result, Bins):
            return [*_of_bins(result, setup)]
        per_octave = bins_to_an_octave(setup.start)
        finer = f"counted in bins of {per_octave} to an octave"
        return [result if per_octave == 2 else replace(result, reading=finer)]
    is_whole = (result.x == np.rint(result.x)).all()
    is_whole &= isinstance(result, Particles) or 1 in result.x
    if isinstance(result, Bins) and result.cells:
        # Edges such as 0.5, 1.5, 2.5 or 1, 2, 3 may count monomers too.
        is_whole = (2 * result.cells[1][:2] == np.rint(2 * result.cells[1][:2])).all()
        is_whole &= result.cells[0][0] <= 1 <= result.cells[1][0]
    in_each_unit = [(result, "")]
    if is_whole and (setup.mean_size != 1 or setup.size != "volume"):
        in_each_unit.append((replace(result, counts_monomers=True), ", with x in monomers"))
    found: list[Result] = []
    for scaled, unit in in_each_unit:
        ways: list[Result] = (
            [scaled] if isinstance(scaled, Particles) else [*_of_sizes(scaled, setup)]
        )
        found += [replace(way, reading=way.reading + unit) for way in ways]
    return found


def _of_bins(bins: Bins, setup: Setup) -> Iterator[Bins]:
    """Yield a solver's size spectrum once for each way in which its sizes x could be meant: as
    points at which a density is given, or as the centres of bins with various edges.
    """
    if bins.cells:
        yield bins
        if setup.per and bins.points is not None:
            yield replace(bins, x=bins.points, reading="at points", holds=Holds.POINT)
        return
    halfway = cells_between(bins.x, geometric=False)
    geometric = cells_between(bins.x, geometric=True) if bins.x[0] > 0 else None
    if setup.per and setup.x_at != "centre":
        yield replace(bins, cells=geometric or halfway, reading="at points", holds=Holds.POINT)
        if setup.x_at == "point":
            return
    centred = cells_around(bins.x) if geometric else None
    for reading, cells, assumes_centres in [
        ("in bins with x at the geometric centres", geometric, True),
        ("in bins with x at the centres", centred, True),
        ("in bins that end halfway between the pivots", halfway, False),
    ]:
        if cells and cells[0][0] >= 0 and (cells[0][0] > 0 or not setup.per.startswith("dl")):
            yield replace(bins, cells=cells, reading=reading, assumes_centres=assumes_centres)


def _of_sizes(bins: Bins, setup: Setup) -> Iterator[Bins]:
    """Yield a solver's size spectrum once for each way in which its values could be meant, when all
    particles are made of equal monomers.

    A value may count the particles with one number of monomers, or all those in a bin, or those
    assigned to a bin's representative volume when each particle is split between the two nearest.
    """
    whole = [] if bins.cells else list(_of_whole_sizes(bins, setup))
    if bins.cells and np.allclose(np.diff(volumes(np.array(bins.cells), setup, bins).T), 1, 0.1):
        places = {"centres": bins.x, "left edges": bins.cells[0], "right edges": bins.cells[1]}
        whole = [
            replace(
                way,
                reading=f"{way.reading}, which are the bins' {place}",
                assumes_centres=x is bins.x,
            )
            for place, x in places.items()
            for way in _of_whole_sizes(replace(bins, x=x), setup)
        ]
    yield from whole
    # A result that lists every number of monomers is compared size by size. A looser
    # interpretation would always fit better, and could hide a mistake.
    if whole and not (bins.cells and setup.per.startswith("dl")):
        sizes = volumes(whole[-1].x, setup, bins)
        if sizes[-1] - sizes[0] < len(sizes) - 0.5:
            return
    ways = [
        replace(way, holds=Holds.BIN)
        for way in _of_bins(bins, setup)
        if not way.at_points or setup.x_at == "point"
    ]
    counted = [counts for way in ways for counts in _as_counts(way, setup)]
    shared = [shares for way in ways[:1] for shares in _as_pivots(way, bins)]
    # Random runs count particles in bins, and other solvers mostly keep them at pivots.
    yield from counted + shared if len(bins.values) > 1 else shared + counted


def _as_counts(bins: Bins, setup: Setup) -> Iterator[Bins]:
    """Yield a solver's spectrum with its values taken as counts of particles in bins.

    If a bin edge lies at a whole number of monomers, versions that put particles of exactly that
    size in the upper bin and in the lower bin come first.
    """
    assert bins.cells
    if is_nearly_whole(volumes(bins.cells[1], setup, bins)[:64]).any():
        for side, nudge in (("left", -0.01), ("right", 0.01)):
            yield replace(bins, nudge=nudge, reading=f"{bins.reading}, closed on the {side}")
    yield bins


def _as_pivots(bins: Bins, unread: Bins) -> Iterator[Bins]:
    """Yield a solver's spectrum as the output of a scheme that keeps each bin's particles at one
    volume, the pivot. There is one version for each guess at the pivots: the file's x, the bins'
    centres, or their geometric centres.
    """
    pivots = {"x": bins.x}
    if unread.cells:
        left, right = unread.cells
        pivots = {} if bins.points is None else {"x": bins.points}
        pivots["the centres"] = bins.x
        pivots |= {"the geometric centres": np.sqrt(left) * np.sqrt(right)} if left[0] else {}
    for name, x in pivots.items():
        if len(x) > 2 and x[0] > 0:
            start = f"{bins.reading}, with" if unread.cells else "with"
            yield replace(
                bins,
                x=x,
                holds=Holds.SHARE,
                reading=f"{start} pivots at {name}",
                assumes_centres=name != "x",
            )


def _of_whole_sizes(bins: Bins, setup: Setup) -> Iterator[Bins]:
    """Yield a solver's spectrum with each value taken as the amount of particles of one exact size,
    if all its sizes are whole numbers of monomers.

    If the file omits some sizes, a version in which those hold no particles may come first.
    """
    scaled = volumes(bins.x, setup, bins)
    kept = (scaled > 0) | bins.values.any(axis=0)  # an array may begin with an unused size 0
    sizes = np.rint(scaled[kept])
    if not (is_nearly_whole(scaled).all() and len(sizes) > 2 and 1 <= sizes[0] < sizes[-1] < 1e15):
        return
    if abs(scaled[kept] / (sizes[0] + np.arange(len(sizes))) - 1).max() <= 2e-3:
        sizes = sizes[0] + np.arange(len(sizes))  # rounding can move a large size by over a half
    arrays = [None if array is None else array[:, kept] for array in (bins.values, bins.volumes)]
    if (np.diff(sizes) < 1).any():
        return
    if sizes[-1] - sizes[0] >= len(sizes) and sizes[-1] <= MOST_FILLED and not setup.per:
        places = (sizes - sizes[0]).astype(int)
        filled = [
            None if array is None else np.zeros((len(array), places[-1] + 1)) for array in arrays
        ]
        for whole, listed in zip(filled, arrays, strict=True):
            if whole is not None:
                whole[:, places] = listed
        reading = "at whole sizes, of which those that are not listed are empty"
        yield _at(bins, setup, np.arange(sizes[0], sizes[-1] + 1), filled, reading)
    yield _at(bins, setup, sizes, arrays, "at whole sizes")


def _at(bins: Bins, setup: Setup, sizes: Floats, arrays: list[Floats | None], reading: str) -> Bins:
    """Return a copy of a solver's spectrum with a bin one monomer wide around each of ``sizes``,
    which count monomers. ``arrays`` holds the bins' values, and their volumes if the solver saved
    any.
    """
    values, own_volumes = arrays
    assert values is not None
    left, x, right = (sizes_of(sizes + shift, setup, bins) for shift in (-0.5, 0, 0.5))
    return replace(
        bins,
        x=x,
        cells=(left, right),
        values=values,
        volumes=own_volumes,
        holds=Holds.WHOLE_SIZE,
        reading=reading,
    )
