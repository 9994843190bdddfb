"""The edges of a solver's cells, recovered from one place in each."""

import numpy as np

from geomatch.arguments import Floats

Edges = tuple[Floats, Floats]
"""The left ones and the right ones."""


def cells_around(centres: Floats) -> Edges | None:
    """Adjoining cells with these centres: from 0 if that fits, else with the smoothest widths."""
    signs = np.resize([1.0, -1.0], len(centres) + 1)
    from_zero = signs * np.append(0, np.cumsum(2 * centres * signs[1:]))
    near = slice(0, 12)
    wobble, unit = (
        np.diff(each[near], min(6, 1 + len(centres) // 2)) for each in (from_zero, signs)
    )
    start = -float(wobble @ unit / (unit @ unit))
    smoother = abs(wobble + start * unit).max() < abs(wobble).max() / 10
    edges = from_zero + (start if smoother and start > centres[0] / 20 else 0) * signs
    # Rounded centres make the recurrence drift, so it only supplies a correction to the midpoints.
    if len(centres) > 12 and abs(np.diff(centres, 3)).max() < np.diff(centres).min() / 10:
        inner = (5 * (centres[1:-2] + centres[2:-1]) - centres[:-3] - centres[3:]) / 8
        edges[2:-2] = inner
        edges[-2] = 2 * centres[-2] - edges[-3]
        edges[-1] = 2 * centres[-1] - edges[-2]
    return (edges[:-1], edges[1:]) if (np.diff(edges) > 0).all() else None


def cells_after(left: Floats) -> Edges:
    """The last cell continues the ratio of the widths before it."""
    widths = np.diff(left[-3:])
    return left, np.append(left[1:], left[-1] + widths[1] ** 2 / widths[0])


def cells_before(right: Floats) -> Edges:
    """The first cell continues the ratio of the widths after it, but starts no lower than 0."""
    widths = np.diff(right[:3])
    return np.append(max(0, right[0] - widths[0] ** 2 / widths[1]), right[:-1]), right


def cells_between(places: Floats, *, geometric: bool) -> Edges:
    """With each edge halfway from one place to the next, on a logarithmic scale or a linear one."""
    if geometric:
        inner = np.sqrt(places[:-1]) * np.sqrt(places[1:])
    else:
        inner = (places[:-1] + places[1:]) / 2
    if places[0] > 0:  # the outer cells continue the ratios
        first, last = inner[0] * (places[0] / places[1]), inner[-1] * (places[-1] / places[-2])
    else:
        first, last = 0, 2 * places[-1] - inner[-1]
    return np.append(first, inner), np.append(inner, last)
