"""The ways in which a result's sizes can be read, where the file and the options leave a choice."""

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
"""Sizes that a list leaves out are filled in as empty only up to this size."""


def volumes(sizes: Floats, setup: Setup, result: Result) -> Floats:
    """Convert a result's sizes to volumes in units of V0."""
    if result.counts_monomers:
        return sizes
    return np.minimum((sizes / setup.mean_size) ** POWERS[setup.size], LARGEST_VOLUME)


def sizes_of(volumes: Floats, setup: Setup, result: Result) -> Floats:
    """Convert volumes in units of V0 to a result's sizes."""
    if result.counts_monomers:
        return volumes
    return np.asarray(volumes ** (1 / POWERS[setup.size]) * setup.mean_size)


def bins_to_an_octave(start: Start) -> int:
    """How finely particles are counted, so that no bin holds a third of a narrow start."""
    return 2 * math.ceil(1 / math.sqrt(start.second_moment - 1) / 2)


def is_nearly_whole(volumes: Floats) -> np.typing.NDArray[np.bool_]:
    """Whether each volume is a whole number, allowing for a radius saved with four digits."""
    return np.asarray(abs(volumes - np.rint(volumes)) <= 2e-3 * volumes)


@np.errstate(all="ignore")
def readings(result: Result, setup: Setup) -> list[Result]:
    """All that are plausible, from the most usual one. They differ at second order."""
    if not setup.start.is_discrete:
        if isinstance(result, Bins):
            return [*_of_bins(result, setup)]
        per_octave = bins_to_an_octave(setup.start)
        finer = f"counted in bins of {per_octave} to an octave"
        return [result if per_octave == 2 else replace(result, reading=finer)]
    is_whole = (result.x == np.rint(result.x)).all()
    is_whole &= isinstance(result, Particles) or 1 in result.x
    if isinstance(result, Bins) and result.cells:
        # Edges from 0.5 or from 1, in steps of whole sizes, count monomers too.
        is_whole = (2 * result.cells[1][:2] == np.rint(2 * result.cells[1][:2])).all()
        is_whole &= result.cells[0][0] <= 1 <= result.cells[1][0]
    units = [result, replace(result, counts_monomers=True)]
    found: list[Result] = []
    for each in units[: 1 + bool(is_whole and (setup.mean_size != 1 or setup.size != "volume"))]:
        counted = ", with x in monomers" * each.counts_monomers
        ways: list[Result] = [each] if isinstance(each, Particles) else [*_of_sizes(each, setup)]
        found += [replace(it, reading=it.reading + counted) for it in ways]
    return found


def _of_bins(bins: Bins, setup: Setup) -> Iterator[Bins]:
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
    for reading, cells in {
        "in bins with x at the geometric centres": geometric,
        "in bins with x at the centres": cells_around(bins.x) if geometric else None,
        "in bins that end halfway between the pivots": halfway,
    }.items():
        if cells and cells[0][0] >= 0 and (cells[0][0] > 0 or not setup.per.startswith("dl")):
            yield replace(bins, cells=cells, reading=reading)


def _of_sizes(bins: Bins, setup: Setup) -> Iterator[Bins]:
    """Read a result from a discrete start, whose exact solution has only whole sizes."""
    whole = [] if bins.cells else list(_of_whole_sizes(bins, setup))
    if bins.cells and np.allclose(np.diff(volumes(np.array(bins.cells), setup, bins).T), 1, 0.1):
        places = {"centres": bins.x, "left edges": bins.cells[0], "right edges": bins.cells[1]}
        whole = [
            replace(each, reading=f"{each.reading}, which are the bins' {place}")
            for place, x in places.items()
            for each in _of_whole_sizes(replace(bins, x=x), setup)
        ]
    yield from whole
    # A result that has every size is held to each, as any looser reading would fit it better.
    if whole and not (bins.cells and setup.per.startswith("dl")):
        sizes = volumes(whole[-1].x, setup, bins)
        if sizes[-1] - sizes[0] < len(sizes) - 0.5:
            return
    ways = [replace(each, holds=Holds.BIN) for each in _of_bins(bins, setup)]
    ways = [each for each in ways if each.reading != "at points" or setup.x_at == "point"]
    counted = [it for each in ways for it in _as_counts(each, setup)]
    shared = [it for each in ways[:1] for it in _as_pivots(each, bins)]
    # Random runs count particles in bins, and other solvers mostly keep them at pivots.
    yield from counted + shared if len(bins.values) > 1 else shared + counted


def _as_counts(bins: Bins, setup: Setup) -> Iterator[Bins]:
    assert bins.cells
    if is_nearly_whole(volumes(bins.cells[1], setup, bins)[:64]).any():
        for side, nudge in (("left", -0.01), ("right", 0.01)):
            yield replace(bins, nudge=nudge, reading=f"{bins.reading}, closed on the {side}")
    yield bins


def _as_pivots(bins: Bins, unread: Bins) -> Iterator[Bins]:
    pivots = {"x": bins.x}
    if unread.cells:
        left, right = unread.cells
        pivots = {} if bins.points is None else {"x": bins.points}
        pivots["the centres"] = bins.x
        pivots |= {"the geometric centres": np.sqrt(left) * np.sqrt(right)} if left[0] else {}
    for name, x in pivots.items():
        if len(x) > 2 and x[0] > 0:
            start = f"{bins.reading}, with" if unread.cells else "with"
            yield replace(bins, x=x, holds=Holds.SHARE, reading=f"{start} pivots at {name}")


def _of_whole_sizes(bins: Bins, setup: Setup) -> Iterator[Bins]:
    scaled = volumes(bins.x, setup, bins)
    kept = (scaled > 0) | bins.values.any(axis=0)  # arrays that count from 0 start with nothing
    sizes = np.rint(scaled[kept])
    if not (is_nearly_whole(scaled).all() and len(sizes) > 2 and 1 <= sizes[0] < sizes[-1] < 1e15):
        return
    if abs(scaled[kept] / (sizes[0] + np.arange(len(sizes))) - 1).max() <= 2e-3:
        sizes = sizes[0] + np.arange(len(sizes))  # large sizes may be off by more than a half
    arrays = [None if it is None else it[:, kept] for it in (bins.values, bins.volumes)]
    if (np.diff(sizes) < 1).any():
        return
    if sizes[-1] - sizes[0] >= len(sizes) and sizes[-1] <= MOST_FILLED and not setup.per:
        places = (sizes - sizes[0]).astype(int)
        filled = [None if it is None else np.zeros((len(it), places[-1] + 1)) for it in arrays]
        for whole, listed in zip(filled, arrays, strict=True):
            if whole is not None:
                whole[:, places] = listed
        reading = "at whole sizes, of which those that are not listed are empty"
        yield _at(bins, setup, np.arange(sizes[0], sizes[-1] + 1), filled, reading)
    yield _at(bins, setup, sizes, arrays, "at whole sizes")


def _at(bins: Bins, setup: Setup, sizes: Floats, arrays: list[Floats | None], reading: str) -> Bins:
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
